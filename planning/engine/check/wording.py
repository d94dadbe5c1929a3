"""How the checker names things to a planner."""

from collections.abc import Mapping

from factory.records import Customer, Line, Material, Style
from factory.text import Number, figure, in_money, month_name
from factory.text import gettext as _
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.facts import Facts
from planning.engine.core.keys import OfOrder, OrderKey


def name_of(table: Mapping[str, Customer | Line | Material | Style], code: str) -> str:
    return (table[code].name if code in table else "") or code


def order_name(row: OfOrder) -> str:
    """`PO-17`, or with an item `PO-17/2`."""
    return "/".join(filter(None, (row.reference, row.item))) if row.reference else _("Extra")


def product_name(facts: Facts, style: str, material: str) -> str:
    names = {"style": name_of(facts.styles, style), "material": name_of(facts.materials, material)}
    return _("%(style)s in %(material)s") % names if material else names["style"]


def money(facts: Facts, value: Number) -> str:
    return in_money(value, facts.settings.currency)


def problem(
    facts: Facts,
    kind: Kind,
    message: str,
    amount: Number,
    words: Mapping[str, str] | None = None,
    *,
    month: str = "",
    customer: str = "",
    reference: str = "",
    item: str = "",
    line: str = "",
    style: str = "",
    material: str = "",
) -> Problem:
    """`message` may use `words`, the amount, the month, and the name of each code that is given."""
    names = {
        "amount": figure(amount, 1),
        "month": month_name(month) if month in facts.months else month,
        "customer": name_of(facts.customers, customer),
        "reference": reference,
        "order": order_name(OrderKey(reference, item, style, material)),
        "product": product_name(facts, style, material),
        "line": name_of(facts.lines, line),
        "style": name_of(facts.styles, style),
        "material": name_of(facts.materials, material),
    }
    return Problem(
        kind=kind,
        subject=" / ".join(code for code in (reference or customer, item, line, style, material) if code),
        month=month,
        amount=round(float(amount), 2) or float(amount),
        message=message % (names | dict(words or {})),
        customer=customer,
        reference=reference,
        line=line,
        style=style,
        material=material,
        item=item,
    )


def about_order(
    facts: Facts,
    kind: Kind,
    message: str,
    amount: Number,
    key: OrderKey,
    words: Mapping[str, str] | None = None,
    **where: str,
) -> Problem:
    customer = facts.orders[key].customer if key in facts.orders else ""
    return problem(facts, kind, message, amount, words, customer=customer, **key._asdict(), **where)
