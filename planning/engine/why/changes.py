"""Changes to a copy of a quarter's data: what a remedy consists of, and what a what-if tries."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import count

from factory.records import Ban, Order, Pin, Quarter, Rate, Supply
from factory.tables.faults import BadValue
from factory.text import figure, month_name
from factory.text import gettext as _
from planning.engine.check.wording import name_of
from planning.engine.core.capacity import Capacity
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.funds import with_funds, with_hours_times


def day_name(day: dt.date) -> str:
    return _("%(day)s %(month)s") % {"day": day.day, "month": month_name(day.isoformat())}


def names(facts: QuarterFacts, thing: object) -> dict[str, str]:
    """The words for whichever codes, month and date a change or record has."""
    tables = {
        "line": facts.lines,
        "style": facts.styles,
        "material": facts.materials,
        "customer": facts.customers,
    }
    words = {key: name_of(table, getattr(thing, key, "")) for key, table in tables.items()}  # type: ignore[arg-type]
    if material := facts.materials.get(getattr(thing, "material", "")):
        words["unit"] = material.unit
    if month := getattr(thing, "month", ""):
        words["month"] = month_name(month)
    for key in ("date", "to_date"):
        if day := getattr(thing, key, None):
            words[key] = day_name(day)
    words["quantity"] = figure(abs(getattr(thing, "quantity", 0)), 2)
    return words


@dataclass(frozen=True, slots=True)
class Hours:
    """More hours in one fund, or fewer."""

    line: str
    month: str
    hours: Decimal

    def apply(self, quarter: Quarter) -> Quarter:
        had = Capacity(quarter).fund(self.line, self.month)
        if (hours := had + Fraction(self.hours)) < 0:
            raise BadValue(_("That month has only %(hours)s h.") % {"hours": figure(had, 2)})
        return with_funds(quarter, {(self.line, self.month): hours})

    def words(self, facts: QuarterFacts) -> str:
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

    def apply(self, quarter: Quarter) -> Quarter:
        lines = [line.code for line in quarter.lines if self.line in ("", line.code)]
        months = [month for month in quarter.months if self.month in ("", month)]
        funds = [(line, month) for line in lines for month in months]
        return with_hours_times(quarter, 1 + self.percent / 100, funds)

    def words(self, facts: QuarterFacts) -> str:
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

    def apply(self, quarter: Quarter) -> Quarter:
        own = [s for s in quarter.supplies if (s.material, s.date) == (self.material, self.date)]
        had = sum(supply.quantity for supply in own)
        if had + self.quantity < 0:
            text = _("Only %(had)s of that material arrives on %(date)s.")
            raise BadValue(text % {"had": figure(had, 2), "date": day_name(self.date)})
        others = (supply for supply in quarter.supplies if supply not in own)
        return replace(quarter, supplies=(*others, Supply(self.material, self.date, had + self.quantity)))

    def words(self, facts: QuarterFacts) -> str:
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

    def apply(self, quarter: Quarter) -> Quarter:
        quarter = Cloth(self.material, self.date, -self.quantity).apply(quarter)
        return Cloth(self.material, self.to_date, self.quantity).apply(quarter)

    def words(self, facts: QuarterFacts) -> str:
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

    def apply(self, quarter: Quarter) -> Quarter:
        taken = {order.reference for order in quarter.orders}
        reference = next(name for n in count(1) if (name := f"RUSH-{n}") not in taken)
        order = Order(reference, self.customer, self.style, self.material, self.quantity, quarter.name)
        return replace(quarter, orders=(*quarter.orders, order))

    def words(self, facts: QuarterFacts) -> str:
        return _("%(customer)s orders %(quantity)s more %(style)s in %(material)s") % names(facts, self)


@dataclass(frozen=True, slots=True)
class SetPin:
    """Fixes a product's pieces in a month: the way to have a rush order sewn by then."""

    month: str
    style: str
    material: str
    quantity: int

    def apply(self, quarter: Quarter) -> Quarter:
        key = (self.month, self.style, self.material)
        others = (pin for pin in quarter.pins if (pin.month, pin.style, pin.material) != key)
        return replace(quarter, pins=(*others, Pin(*key, self.quantity)))

    def words(self, facts: QuarterFacts) -> str:
        return _("Sew exactly %(quantity)s %(style)s in %(material)s in %(month)s") % names(facts, self)


@dataclass(frozen=True, slots=True)
class ReleasePin:
    month: str
    style: str
    material: str
    line: str = ""

    def apply(self, quarter: Quarter) -> Quarter:
        pins = tuple(pin for pin in quarter.pins if ReleasePin.of(pin) != self)
        if len(pins) == len(quarter.pins):
            raise BadValue(_("There is no such pin."))
        return replace(quarter, pins=pins)

    @staticmethod
    def of(pin: Pin) -> "ReleasePin":
        return ReleasePin(pin.month, pin.style, pin.material, pin.line)

    def words(self, facts: QuarterFacts) -> str:
        if self.line:
            text = _("Release the pin of %(style)s in %(material)s on %(line)s in %(month)s")
        else:
            text = _("Release the pin of %(style)s in %(material)s in %(month)s")
        return text % names(facts, self)


@dataclass(frozen=True, slots=True)
class LiftBan:
    line: str
    material: str

    def apply(self, quarter: Quarter) -> Quarter:
        lifted = Ban(self.line, self.material)
        if lifted not in quarter.bans:
            raise BadValue(_("There is no such ban."))
        return replace(quarter, bans=tuple(ban for ban in quarter.bans if ban != lifted))

    def words(self, facts: QuarterFacts) -> str:
        return _("Lift the ban of %(material)s on %(line)s") % names(facts, self)


@dataclass(frozen=True, slots=True)
class SetRate:
    line: str
    style: str
    minutes: Decimal

    def apply(self, quarter: Quarter) -> Quarter:
        rates = quarter.rates
        if not any(rate.line == self.line for rate in rates):  # with one rate it would lose its other styles
            line = next(line for line in quarter.lines if line.code == self.line)
            rates += tuple(
                Rate(self.line, style.code, round(style.minutes * 100 / line.efficiency, 6))
                for style in quarter.styles
                if style.shop == line.shop
            )
        others = (rate for rate in rates if (rate.line, rate.style) != (self.line, self.style))
        return replace(quarter, rates=(*others, Rate(self.line, self.style, self.minutes)))

    def words(self, facts: QuarterFacts) -> str:
        text = _("Let %(line)s sew %(style)s, at %(minutes)s minutes a piece")
        return text % (names(facts, self) | {"minutes": figure(self.minutes, 2)})


Change = Hours | Percent | Cloth | MoveCloth | RushOrder | SetPin | ReleasePin | LiftBan | SetRate


def changed(quarter: Quarter, changes: Iterable[Change]) -> Quarter:
    """A copy of the quarter with the changes made in order. Raises `BadValue` for one that cannot be."""
    for change in changes:
        quarter = change.apply(quarter)
    return quarter


def sentences(facts: QuarterFacts, changes: Iterable[Change]) -> Iterator[str]:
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
