"""The form of an enquiry."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from factory.views.forms import CellField
from planning.engine.promise.fields import COLUMNS

FIRST = ("style", "quantity", "material", "cloth", "wanted")  # the others are folded away
SUGGESTED = ("style", "material", "customer", "shop")  # from a list of the same name


class EnquiryForm(forms.Form):
    def __init__(self, data: Mapping[str, Any] | None, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.fields = {name: CellField(column) for name, column in COLUMNS.items()}
        for name in SUGGESTED:
            self.fields[name].widget.attrs["list"] = f"known-{name}"
        self.fields["thorough"] = forms.BooleanField(
            label=_("Search longer for an earlier date"), required=False
        )

    def first(self) -> list[forms.BoundField]:
        return [self[name] for name in FIRST]

    def more(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in FIRST]

    def more_is_used(self) -> bool:
        return any(field.value() or field.errors for field in self.more())
