"""One small form for each kind of change that a what-if can try."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from factory import formats
from factory.records import PlanInput, Quarter
from factory.tables.faults import BadInput
from factory.tables.spec import MOST_PIECES
from factory.widgets import Select
from planning.engine.check.wording import product_name
from planning.engine.core.facts import Facts
from planning.engine.core.keys import order_key
from planning.engine.core.plan import Plan, totals
from planning.engine.why.naming import names
from planning.engine.why.notation import known_products, read_changes
from planning.models import StoredPlan

Row = dict[str, Any]
Choices = list[tuple[Row, str]]
Kinds = Iterator[tuple[str, str, dict[str, forms.Field]]]  # kind, title and fields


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

    def rows(self, tables: PlanInput, plan: Plan) -> list[Row]:
        """The changes entered; none if they cannot be made to `tables`, and then the form says why."""
        if not self.is_valid():
            return []
        row: Row = {"kind": self.kind}
        for name, value in self.cleaned_data.items():
            row |= value if isinstance(value, dict) else {name: str(value)}
        rows = [row]
        if self.kind == "order" and (month := row.pop("month", "")):
            product = (row["style"], row["material"])
            planned = totals(plan.months, lambda batch: (batch.month, batch.style, batch.material))
            pinned = {(p.month, p.style, p.material): p.quantity for p in tables.pins if not p.line}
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
            read_changes(tables, rows)
        except BadInput as error:
            for fault in error.faults:
                self.add_error(fault.column if fault.column in self.fields else None, fault.message)
            return []
        return rows


def change_forms(stored: StoredPlan, tables: PlanInput, data: Mapping[str, Any] | None) -> list[ChangeForm]:
    """`tables` has the changes made so far. A form with nothing to choose from is left out."""
    return [
        ChangeForm(kind, title, fields, data)
        for kind, title, fields in _kinds(stored, tables)
        if all(field.choices for field in fields.values() if isinstance(field, Pick))
    ]


def _amount(label: str, help_text: str = "") -> forms.Field:
    return forms.DecimalField(label=label, help_text=help_text, widget=forms.NumberInput({"step": "any"}))


def _date(label: str, help_text: str = "") -> forms.Field:
    return forms.DateField(label=label, help_text=help_text, widget=forms.DateInput({"type": "date"}))


def _coded(key: str, table: Mapping[str, Any]) -> Choices:
    return [
        ({key: code}, code if row.name == code else f"{row.name} ({code})")
        for code, row in table.items()
        if code
    ]


def _listed(facts: Facts, records: Iterable[Any], keys: str, text: str) -> Choices:
    return [({key: getattr(r, key) for key in keys.split()}, text % names(facts, r)) for r in records]


def _kinds(stored: StoredPlan, tables: PlanInput) -> Kinds:
    facts = stored.any_facts()
    months: Choices = []
    if not stored.is_schedule:
        months = [({"month": m}, formats.month(m)) for m, days in stored.facts().days.items() if days]
        yield from _funds(facts, months)
    yield from _days(facts)
    yield from _orders(facts, tables, months)
    yield from _cloth(facts, tables)
    yield from _rules(facts, tables)


def _funds(facts: Facts, months: Choices) -> Kinds:
    lines, less = _coded("line", facts.lines), _("With a minus for less.")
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


def _days(facts: Facts) -> Kinds:
    lines = _coded("line", facts.lines)
    yield "shift", _("A longer shift, a short day or a shutdown"), {
        "line": Pick(_("Line"), [({}, _("All lines")), *lines]),
        "date": _date(_("First day")),
        "to_date": _date(_("Last day"), _("To open a closed day, make it both the first and the last.")),
        "hours": _amount(_("Hours of the whole shift"), _("0 for a shutdown.")),
    }  # fmt: skip
    yield "move_workers", _("Workers move to another line"), {
        "line": Pick(_("From line"), lines),
        "to_line": Pick(_("To line"), _coded("to_line", facts.lines)),
        "workers": forms.IntegerField(label=_("Workers"), min_value=1),
        "date": _date(_("First day")),
        "to_date": _date(_("Last day")),
    }  # fmt: skip


def _orders(facts: Facts, tables: PlanInput, months: Choices) -> Kinds:
    products = [(key._asdict(), product_name(facts, *key)) for key in sorted(known_products(tables))]
    rush: dict[str, forms.Field] = {
        "customer": Pick(_("Customer"), [*_coded("customer", facts.customers), ({}, _("No customer"))]),
        "product": Pick(_("Product"), products),
        "quantity": forms.IntegerField(label=_("Pieces"), min_value=1, max_value=MOST_PIECES),
    }
    if isinstance(tables, Quarter):
        month = Pick(_("Sew it in"), [({"month": ""}, _("Any month")), *months])
        yield "order", _("A rush order"), rush | {"month": month}
        return
    yield "order", _("A rush order"), rush | {"due": _date(_("Due"))}
    orders = {(o.reference, o.item): names(facts, o) for o in sorted(tables.orders, key=order_key)}
    choices = [
        (
            {"reference": reference, "item": item},
            " / ".join(filter(None, (reference, item))) + _(": %(style)s, due %(due)s") % words,
        )
        for (reference, item), words in orders.items()
    ]
    yield "due", _("An order gets another date"), {
        "order": Pick(_("Order"), choices),
        "due": _date(_("New due date")),
    }  # fmt: skip


def _cloth(facts: Facts, tables: PlanInput) -> Kinds:
    yield "cloth", _("More cloth"), {
        "material": Pick(_("Material"), _coded("material", facts.materials)),
        "date": _date(_("Arrives on")),
        "quantity": _amount(_("Quantity")),
    }  # fmt: skip
    supplies = sorted((s for s in tables.supplies if s.quantity), key=lambda s: (s.material, s.date))
    deliveries = _listed(facts, supplies, "material date", "%(material)s, %(date)s: %(quantity)s %(unit)s")
    never = _("After the quarter, if it does not come.") if isinstance(tables, Quarter) else ""
    yield "move_cloth", _("A delivery comes earlier or later"), {
        "delivery": Pick(_("Delivery"), deliveries),
        "quantity": _amount(_("Quantity that moves")),
        "to_date": _date(_("New date"), never),
    }  # fmt: skip


def _rules(facts: Facts, tables: PlanInput) -> Kinds:
    yield "rate", _("A line learns a style, or changes pace"), {
        "line": Pick(_("Line"), _coded("line", facts.lines)),
        "style": Pick(_("Style"), _coded("style", facts.styles)),
        "minutes": _amount(_("Minutes a piece")),
    }  # fmt: skip
    bans = _listed(facts, tables.bans, "line material", _("%(material)s on %(line)s"))
    yield "lift_ban", _("Lift a ban"), {"ban": Pick(_("Ban"), bans)}
    text = "%(month)s: %(quantity)s %(style)s, %(material)s %(line)s"
    pins = _listed(facts, tables.pins, "month style material line", text)
    yield "release_pin", _("Release a pin"), {"pin": Pick(_("Pin"), pins)}
