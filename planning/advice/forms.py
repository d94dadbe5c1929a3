"""One small form for each kind of change that a what-if can try."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from factory import formats
from factory.records import Quarter
from factory.tables.faults import BadInput
from factory.tables.spec import MOST_PIECES
from factory.widgets import Select
from planning.engine.core.plan import Plan, totals
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why.changes import names
from planning.engine.why.notation import read_changes

Row = dict[str, Any]


class Pick(forms.TypedChoiceField):
    """A choice that stands for one or several fields of a change."""

    widget = Select

    def __init__(self, label: str, choices: Iterable[tuple[Row, str]], help_text: str = "") -> None:
        listed = [(json.dumps(values, default=str), text) for values, text in choices]
        super().__init__(label=label, choices=listed, coerce=json.loads, help_text=help_text)


class ChangeForm(forms.Form):
    def __init__(
        self, kind: str, title: str, fields: dict[str, forms.Field], data: Mapping[str, Any] | None
    ) -> None:
        super().__init__(data if data and data.get("add") == kind else None, prefix=kind)
        self.kind, self.title, self.fields = kind, title, fields

    def rows(self, quarter: Quarter, plan: Plan) -> list[Row]:
        """The changes entered; none if they cannot be made to `quarter`, and then the form says why."""
        if not self.is_valid():
            return []
        row: Row = {"kind": self.kind}
        for name, value in self.cleaned_data.items():
            row |= value if isinstance(value, dict) else {name: str(value)}
        rows = [row]
        if self.kind == "order" and (month := row.pop("month")):
            product = (row["style"], row["material"])
            planned = totals(plan.months, lambda batch: (batch.month, batch.style, batch.material))
            pinned = {(p.month, p.style, p.material): p.quantity for p in quarter.pins if not p.line}
            pieces = pinned.get((month, *product), planned[month, *product]) + int(row["quantity"])
            rows.append(
                {
                    "kind": "pin",
                    "month": month,
                    "style": product[0],
                    "material": product[1],
                    "quantity": pieces,
                }
            )
        try:
            read_changes(quarter, rows)
        except BadInput as error:
            for fault in error.faults:
                self.add_error(fault.column if fault.column in self.fields else None, fault.message)
            return []
        return rows


def change_forms(facts: QuarterFacts, quarter: Quarter, data: Mapping[str, Any] | None) -> list[ChangeForm]:
    """`quarter` has the changes made so far. A form with nothing to choose from is left out."""
    return [
        ChangeForm(kind, title, fields, data)
        for kind, title, fields in _kinds(facts, quarter)
        if all(field.choices for field in fields.values() if isinstance(field, Pick))
    ]


def _amount(label: str, help_text: str = "") -> forms.Field:
    return forms.DecimalField(label=label, help_text=help_text, widget=forms.NumberInput({"step": "any"}))


def _date(label: str, help_text: str = "") -> forms.Field:
    return forms.DateField(label=label, help_text=help_text, widget=forms.DateInput({"type": "date"}))


def _kinds(facts: QuarterFacts, quarter: Quarter) -> Iterator[tuple[str, str, dict[str, forms.Field]]]:
    def coded(key: str, table: Mapping[str, Any]) -> list[tuple[Row, str]]:
        return [
            ({key: code}, code if row.name == code else f"{row.name} ({code})") for code, row in table.items()
        ]

    def listed(records: Iterable[Any], keys: str, text: str) -> list[tuple[Row, str]]:
        return [({key: getattr(r, key) for key in keys.split()}, text % names(facts, r)) for r in records]

    lines, less = coded("line", facts.lines), _("With a minus for less.")
    months: list[tuple[Row, str]] = [({"month": m}, formats.month(m)) for m in facts.months if facts.days[m]]
    products = listed(quarter.products, "style material", _("%(style)s in %(material)s"))
    yield "hours", _("More or fewer hours on a line"), {
        "line": Pick(_("Line"), lines),
        "month": Pick(_("Month"), months),
        "hours": _amount(_("Hours"), less),
    }  # fmt: skip
    yield "percent", _("Overtime or absence, in percent"), {
        "line": Pick(_("Line"), [({}, _("All lines")), *lines]),
        "month": Pick(_("Month"), [({}, _("All months")), *months]),
        "percent": _amount(_("Percent"), less),
    }  # fmt: skip
    yield "order", _("A rush order"), {
        "customer": Pick(_("Customer"), coded("customer", facts.customers)),
        "product": Pick(_("Product"), products),
        "quantity": forms.IntegerField(label=_("Pieces"), min_value=1, max_value=MOST_PIECES),
        "month": Pick(_("Sew it in"), [({"month": ""}, _("Any month")), *months]),
    }  # fmt: skip
    yield "cloth", _("More cloth"), {
        "material": Pick(_("Material"), coded("material", facts.materials)),
        "date": _date(_("Arrives on")),
        "quantity": _amount(_("Quantity")),
    }  # fmt: skip
    supplies = sorted((s for s in quarter.supplies if s.quantity), key=lambda s: (s.material, s.date))
    deliveries = listed(supplies, "material date", "%(material)s, %(date)s: %(quantity)s %(unit)s")
    yield "move_cloth", _("A delivery comes earlier, later or not at all"), {
        "delivery": Pick(_("Delivery"), deliveries),
        "quantity": _amount(_("Quantity that moves")),
        "to_date": _date(_("New date"), _("After the quarter, if it does not come.")),
    }  # fmt: skip
    yield "rate", _("A line learns a style, or changes pace"), {
        "line": Pick(_("Line"), lines),
        "style": Pick(_("Style"), coded("style", facts.styles)),
        "minutes": _amount(_("Minutes a piece")),
    }  # fmt: skip
    bans = listed(quarter.bans, "line material", _("%(material)s on %(line)s"))
    yield "lift_ban", _("Lift a ban"), {"ban": Pick(_("Ban"), bans)}
    pins = listed(
        quarter.pins, "month style material line", "%(month)s: %(quantity)s %(style)s, %(material)s %(line)s"
    )
    yield "release_pin", _("Release a pin"), {"pin": Pick(_("Pin"), pins)}
