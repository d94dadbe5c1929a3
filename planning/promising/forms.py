"""The form of an enquiry."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from factory.tables.faults import BadValue
from factory.tables.spec import Column, Kind
from factory.tables.validate import clean_value
from planning.engine.promise.fields import COLUMNS

FIRST = ("style", "quantity", "material", "cloth", "wanted")  # the others are folded away
SUGGESTED = ("style", "material", "customer", "shop")  # from a list of the same name


class CellField(forms.CharField):
    """Read like a cell of a table."""

    def __init__(self, column: Column) -> None:
        if column.kind is Kind.DATE:
            widget: forms.Widget = forms.DateInput({"type": "date"})
        elif column.numeric:
            widget = forms.NumberInput({"min": 0, "step": 1 if column.kind is Kind.WHOLE else "any"})
        else:
            listed = {"list": f"known-{column.name}"} if column.name in SUGGESTED else {}
            widget = forms.TextInput({"autocomplete": "off", **listed})
        super().__init__(
            label=_(column.label), help_text=_(column.help), required=column.required, widget=widget
        )
        self.column = column

    def clean(self, value: Any) -> Any:
        try:
            return clean_value(self.column, super().clean(value))
        except BadValue as error:
            raise forms.ValidationError(str(error)) from None


class EnquiryForm(forms.Form):
    def __init__(self, data: Mapping[str, Any] | None, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.fields = {name: CellField(column) for name, column in COLUMNS.items()}
        self.fields["thorough"] = forms.BooleanField(
            label=_("Search longer for an earlier date"), required=False
        )

    def first(self) -> list[forms.BoundField]:
        return [self[name] for name in FIRST]

    def more(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in FIRST]

    def more_is_used(self) -> bool:
        return any(field.value() or field.errors for field in self.more())
