"""Plans in Django admin: to look at, rename and delete. Their content changes only through the checker."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from planning.models import Approval, Change, StoredPlan


class Record(admin.TabularInline):  # type: ignore[type-arg]
    extra = 0

    def get_queryset(self, request: HttpRequest) -> QuerySet[Approval | Change]:
        return super().get_queryset(request).select_related("user")

    def has_add_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False


class Approvals(Record):
    model = Approval
    fields = ("month", "state", "user", "at", "comment")


class HistoryInline(Record):
    model = Change
    fields = ("revision", "action", "text", "user", "at")


@admin.register(StoredPlan)
class StoredPlanAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    list_display = (
        "__str__",
        "quarter",
        "kind",
        "method",
        "broken_count",
        "missed_count",
        "created_by",
        "created_at",
    )
    list_filter = ("quarter", "kind", "method")
    list_select_related = ("created_by",)
    search_fields = ("name",)
    readonly_fields = (*list_display[1:], "changed_at", "revision", "parent", "outdated", "summary")
    fields = ("name", *readonly_fields)
    inlines = (Approvals, HistoryInline)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: StoredPlan, form: object, change: bool) -> None:
        obj.save(update_fields=["name"])
