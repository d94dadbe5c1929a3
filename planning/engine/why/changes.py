"""Changes to a copy of a plan's data: what a remedy consists of, and what a what-if tries."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count

from quicktions import Fraction

from factory.records import Ban, Order, Pin, Quarter, Rate, Supply
from factory.tables.faults import BadValue
from factory.text import day_and_month, figure, month_name
from factory.text import gettext as _
from planning.engine.check.wording import name_of, product_name
from planning.engine.core.capacity import Capacity
from planning.engine.core.changed_hours import (
    Tables,
    with_funds,
    with_hours_times,
)
from planning.engine.core.facts import Facts
from planning.engine.why.naming import names
from planning.engine.why.shift_changes import MoveWorkers, SetShift


@dataclass(frozen=True, slots=True)
class Hours:
    """More hours in one fund, or fewer."""

    line: str
    month: str
    hours: Decimal

    def apply(self, tables: Tables) -> Tables:
        capacity = Capacity(tables)
        had, days = capacity.fund(self.line, self.month), capacity.fund_days(self.line, self.month)
        if capacity.calendar_of(self.line).keys() >= set(days):
            raise BadValue(
                _("The calendar sets that line's hours on every day of that month: change its shift.")
            )
        if (hours := had + Fraction(self.hours)) < 0:
            raise BadValue(_("That month has only %(hours)s h.") % {"hours": figure(had, 2)})
        return with_funds(tables, {(self.line, self.month): hours})

    def words(self, facts: Facts) -> str:
        if self.hours < 0:
            text = _("Take %(hours)s h from %(line)s in %(month)s")
        else:
            text = _("Add %(hours)s h on %(line)s in %(month)s")
        return text % (names(facts, self) | {"hours": figure(abs(self.hours), 2)})


@dataclass(frozen=True, slots=True)
class Percent:
    """Funds raised or lowered by a percentage; an empty line or month means all."""

    percent: Decimal
    line: str = ""
    month: str = ""

    def apply(self, tables: Tables) -> Tables:
        lines = [line.code for line in tables.lines if self.line in ("", line.code)]
        months = [month for month in tables.horizon.months if self.month in ("", month)]
        funds = [(line, month) for line in lines for month in months]
        return with_hours_times(tables, 1 + self.percent / 100, funds)

    def words(self, facts: Facts) -> str:
        if self.percent < 0:
            text = _("Lower the hours of %(line)s by %(percent)s%% in %(month)s")
        else:
            text = _("Raise the hours of %(line)s by %(percent)s%% in %(month)s")
        words = {"month": _("every month")} | names(facts, self) | {"percent": figure(abs(self.percent), 2)}
        return text % (words | {"line": words["line"] or _("all lines")})


@dataclass(frozen=True, slots=True)
class Cloth:
    """A new delivery; or, with a negative quantity, less in the delivery of that date."""

    material: str
    date: dt.date
    quantity: Decimal

    def apply(self, tables: Tables) -> Tables:
        own = [s for s in tables.supplies if (s.material, s.date) == (self.material, self.date)]
        had = sum(supply.quantity for supply in own)
        if had + self.quantity < 0:
            text = _("Only %(had)s of that material arrives on %(date)s.")
            raise BadValue(text % {"had": figure(had, 2), "date": day_and_month(self.date)})
        others = (supply for supply in tables.supplies if supply not in own)
        return replace(tables, supplies=(*others, Supply(self.material, self.date, had + self.quantity)))

    def words(self, facts: Facts) -> str:
        if self.quantity < 0:
            return _("%(quantity)s %(unit)s less of %(material)s arrives on %(date)s") % names(facts, self)
        return _("Get %(quantity)s %(unit)s more of %(material)s by %(date)s") % names(facts, self)


@dataclass(frozen=True, slots=True)
class MoveCloth:
    """Part of the delivery of `date` comes earlier or later."""

    material: str
    date: dt.date
    to_date: dt.date
    quantity: Decimal

    def apply(self, tables: Tables) -> Tables:
        tables = Cloth(self.material, self.date, -self.quantity).apply(tables)
        return Cloth(self.material, self.to_date, self.quantity).apply(tables)

    def words(self, facts: Facts) -> str:
        if self.to_date < self.date:
            text = _("Get %(quantity)s %(unit)s of %(material)s by %(to_date)s instead of %(date)s")
        else:
            text = _("%(quantity)s %(unit)s of %(material)s arrives on %(to_date)s instead of %(date)s")
        return text % names(facts, self)


@dataclass(frozen=True, slots=True)
class RushOrder:
    customer: str
    style: str
    material: str
    quantity: int
    due: dt.date | None = None  # of a schedule's order

    def apply(self, tables: Tables) -> Tables:
        quarter = tables.name if isinstance(tables, Quarter) else ""
        if quarter and self.due:
            raise BadValue(_("A quarter plan does not keep due dates."))
        if not (quarter or self.due):
            raise BadValue(_("An order of a schedule needs a due date."))
        taken = {order.reference for order in tables.orders}
        reference = next(name for n in count(1) if (name := f"RUSH-{n}") not in taken)
        order = Order(
            reference, self.customer, self.style, self.material, self.quantity, quarter, due=self.due
        )
        return replace(tables, orders=(*tables.orders, order))

    def words(self, facts: Facts) -> str:
        words = names(facts, self)
        product = product_name(facts, self.style, self.material)
        text = _("%(customer)s orders %(quantity)s more %(product)s")
        text += _(", due %(due)s") if self.due else ""
        return text % (words | {"product": product, "customer": words["customer"] or _("A customer")})


@dataclass(frozen=True, slots=True)
class SetDue:
    """Another due date for every line of an order, or for one item of it."""

    reference: str
    item: str
    due: dt.date

    def apply(self, tables: Tables) -> Tables:
        if isinstance(tables, Quarter):
            raise BadValue(_("A quarter plan does not keep due dates."))
        meant = {o for o in tables.orders if o.reference == self.reference and self.item in ("", o.item)}
        if not meant:
            raise BadValue(_("The plan has no such order."))
        return replace(
            tables, orders=tuple(replace(o, due=self.due) if o in meant else o for o in tables.orders)
        )

    def words(self, facts: Facts) -> str:
        order = " / ".join(filter(None, (self.reference, self.item)))
        return _("Order %(order)s is due on %(due)s") % (names(facts, self) | {"order": order})


@dataclass(frozen=True, slots=True)
class SetPin:
    """Fixes a product's pieces in a month: the way to have a rush order sewn by then."""

    month: str
    style: str
    material: str
    quantity: int

    def apply(self, tables: Tables) -> Tables:
        key = (self.month, self.style, self.material)
        others = (pin for pin in tables.pins if (pin.month, pin.style, pin.material) != key)
        return replace(tables, pins=(*others, Pin(*key, self.quantity)))

    def words(self, facts: Facts) -> str:
        return _("Sew exactly %(quantity)s %(style)s in %(material)s in %(month)s") % names(facts, self)


@dataclass(frozen=True, slots=True)
class ReleasePin:
    month: str
    style: str
    material: str
    line: str = ""

    def apply(self, tables: Tables) -> Tables:
        pins = tuple(pin for pin in tables.pins if ReleasePin.of(pin) != self)
        if len(pins) == len(tables.pins):
            raise BadValue(_("There is no such pin."))
        return replace(tables, pins=pins)

    @staticmethod
    def of(pin: Pin) -> "ReleasePin":
        return ReleasePin(pin.month, pin.style, pin.material, pin.line)

    def words(self, facts: Facts) -> str:
        if self.line:
            text = _("Release the pin of %(style)s in %(material)s on %(line)s in %(month)s")
        else:
            text = _("Release the pin of %(style)s in %(material)s in %(month)s")
        return text % names(facts, self)


@dataclass(frozen=True, slots=True)
class LiftBan:
    line: str
    material: str

    def apply(self, tables: Tables) -> Tables:
        lifted = Ban(self.line, self.material)
        if lifted not in tables.bans:
            raise BadValue(_("There is no such ban."))
        return replace(tables, bans=tuple(ban for ban in tables.bans if ban != lifted))

    def words(self, facts: Facts) -> str:
        return _("Lift the ban of %(material)s on %(line)s") % names(facts, self)


@dataclass(frozen=True, slots=True)
class SetRate:
    line: str
    style: str
    minutes: Decimal

    def apply(self, tables: Tables) -> Tables:
        rates = tables.rates
        if not any(rate.line == self.line for rate in rates):  # with one rate it would lose its other styles
            line = next(line for line in tables.lines if line.code == self.line)
            rates += tuple(
                Rate(self.line, style.code, line.minutes_for(style))
                for style in tables.styles
                if style.shop == line.shop
            )
        others = (rate for rate in rates if (rate.line, rate.style) != (self.line, self.style))
        return replace(tables, rates=(*others, Rate(self.line, self.style, self.minutes)))

    def words(self, facts: Facts) -> str:
        text = _("Let %(line)s sew %(style)s, at %(minutes)s minutes a piece")
        return text % (names(facts, self) | {"minutes": figure(self.minutes, 2)})


Change = (
    Hours
    | Percent
    | SetShift
    | MoveWorkers
    | SetDue
    | Cloth
    | MoveCloth
    | RushOrder
    | SetPin
    | ReleasePin
    | LiftBan
    | SetRate
)


def changed(tables: Tables, changes: Iterable[Change]) -> Tables:
    """A copy of the tables with the changes made in order. Raises `BadValue` for one that cannot be."""
    for change in changes:
        tables = change.apply(tables)
    return tables


def sentences(facts: Facts, changes: Iterable[Change]) -> Iterator[str]:
    """The changes in words, with each line's added hours in one sentence."""
    added = defaultdict(list)
    for change in changes:
        if isinstance(change, Hours) and change.hours > 0:
            added[change.line].append(change)
        else:
            yield change.words(facts)
    for line, rows in added.items():
        if len(rows) == 1:
            yield rows[0].words(facts)
        else:
            part = _("%(hours)s in %(month)s")
            months = (part % {"hours": figure(row.hours, 2), "month": month_name(row.month)} for row in rows)
            yield _("Add %(hours)s h on %(line)s: %(months)s") % {
                "hours": figure(sum(row.hours for row in rows), 2),
                "line": name_of(facts.lines, line),
                "months": ", ".join(months),
            }
