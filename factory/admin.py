"""Every input table in Django admin, validated and stored like everywhere else."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from factory import store
from factory.models import MODELS, Row
from factory.store.queries import search
from factory.tables.faults import BadInput
from factory.tables.spec import Table


class RowForm(forms.ModelForm):  # type: ignore[type-arg]
    def cells(self) -> dict[str, object]:
        return {name: getattr(value, "code", value) for name, value in self.cleaned_data.items()}

    def clean(self) -> None:
        """Tries the save and takes it back, since the store alone knows every reason to refuse one."""
        if self.errors:
            return
        try:
            with store.locked(), transaction.atomic():
                store.save_row(self.instance.table.name, self.cells(), self.instance.id)
                transaction.set_rollback(True)
        except BadInput as error:
            for fault in error.faults:
                self.add_error(fault.column or None, fault.message)

    def _post_clean(self) -> None:
        """The model is filled by the store, not from the form."""


class RowAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    table: Table
    form = RowForm
    search_fields = ("words",)
    ordering = ("id",)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        return search(self.table, queryset, search_term), False

    def has_delete_permission(self, request: HttpRequest, obj: Row | None = None) -> bool:
        is_needed = getattr(obj, "key", "") == "quarter_start" and not store.has_due_dates()
        return not is_needed and super().has_delete_permission(request, obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Tries the deletion and takes it back, so that a refusal is shown like a row still in use."""
        listed, counts, forbidden, protected = super().get_deleted_objects(objs, request)
        if not protected:
            try:
                with store.locked(), transaction.atomic():
                    store.delete(self.table.name, self.model.objects.filter(id__in=[obj.id for obj in objs]))
                    transaction.set_rollback(True)
            except BadInput as error:
                protected = [fault.message for fault in error.faults]
        return listed, counts, forbidden, protected

    def save_model(self, request: HttpRequest, obj: Row, form: Any, change: bool) -> None:
        obj.id = store.save_row(self.table.name, form.cells(), obj.id, request.user)
        obj.refresh_from_db()

    def delete_model(self, request: HttpRequest, obj: Row) -> None:
        self.delete_queryset(request, self.model.objects.filter(id=obj.id))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        store.delete(self.table.name, queryset)


for model in MODELS.values():
    links = [column.name for column in model.table.columns if column.refers]
    admin.site.register(
        model,
        RowAdmin,
        table=model.table,
        fields=model.table.names,
        list_display=(*model.table.names, "changed_at"),
        list_select_related=links,
        autocomplete_fields=links,
    )
