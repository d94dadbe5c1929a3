"""Form fields made from the description of a table's columns."""

import zoneinfo
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from typing import Any

from django import forms
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from factory import periods
from factory.models import MODELS, Line, Style
from factory.tables.faults import BadValue, Fault, quoted
from factory.tables.numbers import readings
from factory.tables.spec import Column, Kind, Table
from factory.tables.validate import PLAIN_NUMBER, as_text, clean_value
from factory.widgets import Select

ATTRIBUTES: dict[Kind, dict[str, str]] = {
    Kind.WHOLE: {"inputmode": "numeric"},
    Kind.NUMBER: {"inputmode": "decimal"},
    Kind.DATE: {"type": "date"},
    Kind.MONTH: {"type": "month", "placeholder": "2027-01"},
    Kind.QUARTER: {"placeholder": "2027-Q1"},
}


def read_typed(column: Column, text: str) -> Any:
    """A value as a person types it: `13,75` and `1 200` are numbers. Raises `BadValue`."""
    text = text.strip()
    meanings = (
        sorted({Decimal(number) for number in readings(text).values()}, key=abs) if column.numeric else []
    )
    if not meanings or (column.kind is Kind.NUMBER and PLAIN_NUMBER.fullmatch(text)):
        return clean_value(column, text)
    if len(meanings) > 1 and column.kind is Kind.NUMBER:
        details = {"value": quoted(text), "small": as_text(meanings[0]), "large": as_text(meanings[1])}
        raise BadValue(_("%(value)s could be %(small)s or %(large)s. Type the one you mean.") % details)
    return clean_value(column, meanings[-1])  # pieces have no decimals, so a mark in them groups thousands


class CellField(forms.Field):
    def __init__(self, column: Column, **options: Any) -> None:
        self.column = column
        options.setdefault("widget", _widget(column))
        options.setdefault("help_text", _(column.help) if column.help else "")
        super().__init__(label=_(column.label), required=column.required, **options)

    def clean(self, value: Any) -> Any:
        text = " ".join(value) if isinstance(value, list) else value or ""
        if self.column.kind is Kind.WEEKDAYS and not text:
            raise forms.ValidationError(_("Choose at least one day."))
        try:
            return read_typed(self.column, text)
        except BadValue as error:
            raise forms.ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return list(value) if isinstance(value, list | tuple) else as_text(value)


class CellsForm(forms.Form):
    def __init__(self, columns: Iterable[Column], *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields.update({column.name: CellField(column) for column in columns})

    def refuse(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            self.add_error(fault.column if fault.column in self.fields else None, fault.message)


def in_reading_order(table: Table) -> list[Column]:
    """Files have the newer columns last. On a page, an item follows its order and a due date the pieces."""
    names = list(table.names)
    for name, after in (("item", "reference"), ("due", "quantity"), ("status", "due")):
        if name in names:
            names.remove(name)
            names.insert(names.index(after) + 1, name)
    return [table.column(name) for name in names]


def row_form(table: Table, data: Any, initial: dict[str, Any]) -> CellsForm:
    form = CellsForm(in_reading_order(table), data, initial=initial)
    form.fields[table.names[0]].widget.attrs["autofocus"] = True
    if "shop" in form.fields and (known := shops()):
        form.fields["shop"].help_text += ". " + _("Shops so far: %(shops)s") % {"shops": ", ".join(known)}
    return form


def shops() -> list[str]:
    found = Style.objects.values_list("shop", flat=True).union(Line.objects.values_list("shop", flat=True))
    return sorted(filter(None, found))


def code_choices(name: str) -> list[tuple[str, str]]:
    named = MODELS[name].objects.values_list("code", "name")
    choices = [(code, code if label in ("", code) else f"{label} ({code})") for code, label in named]
    return sorted(choices, key=lambda choice: choice[1].casefold())


@cache
def _zones() -> list[tuple[str, str]]:
    return [(zone, zone) for zone in sorted(zoneinfo.available_timezones() - {"localtime"})]


def _widget(column: Column) -> forms.Widget:
    if column.refers:
        empty = _("Choose…") if column.required else _("All lines") if column.refers == "lines" else "–"
        return Select(choices=[("", empty), *code_choices(column.refers)])
    if column.choices:
        return Select(choices=[(choice, choice) for choice in column.choices])
    if column.name == "curve" and not column.required:
        names = sorted(set(MODELS["curves"].objects.values_list("curve", flat=True)), key=str.casefold)
        return Select(choices=[("", "–"), *((name, name) for name in names)])
    if column.kind is Kind.WEEKDAYS:
        return forms.CheckboxSelectMultiple(
            choices=list(zip(periods.WEEKDAYS, WEEKDAYS_ABBR.values(), strict=True))
        )
    if column.kind is Kind.TIME_ZONE:
        return Select(choices=[("", _("The server's own")), *_zones()])
    return forms.TextInput({"autocomplete": "off", **ATTRIBUTES.get(column.kind, {})})
