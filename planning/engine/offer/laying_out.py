"""An offer's lots on their days, with the changeovers and learning that the months model does not know."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import fields, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from factory.records import ZERO, DatedBook, Factory, Order, Quarter
from planning.engine.check.checker import check
from planning.engine.check.replay import replay
from planning.engine.core.changed_hours import with_hours_times
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Plan, Task
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Lot
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, Work, merged
from planning.engine.schedule.tables import plan_of


class LaidOut(NamedTuple):
    plan: Plan  # a checked schedule of what is finished within the quarter
    lost_hours: Counter[str]  # by line, to changeovers and learning, rounded up


def loses_hours(quarter: Quarter) -> bool:
    """Whether any style of the market has a changeover or a learning curve."""
    facts = ScheduleFacts(_as_book(quarter, {}))
    return any(facts.setup_hours(row.style) or min(facts.curve(row.style)) < 1 for row in quarter.market)


def laid_out(quarter: Quarter, offered: QuarterFacts, lots: Mapping[Lot, int]) -> LaidOut:
    """A line sews each family in one run, except for lots that wait for their cloth."""
    last = quarter.horizon.last
    opening = min((days[0] for days in offered.days.values() if days), default=last)
    need = offered.needs.of(offered.to_sew.items())
    scarce = {material for material, amount in need.items() if offered.stock.free(material, opening) < amount}
    waiting: Counter[tuple[dt.date, OrderKey]] = Counter()
    ordered: Counter[OrderKey] = Counter()
    for lot, pieces in lots.items():
        key = OrderKey(lot.line, "", *lot.product)  # each line's part is an order, named after the line
        waits = scarce.intersection(offered.needs[lot.product])
        waiting[offered.days[lot.month][lot.day] if waits else opening, key] += pieces
        ordered[key] += pieces
    facts = ScheduleFacts(_as_book(quarter, +ordered))
    layouts = {line: LineLayout(facts, line) for line in facts.lines}
    days: dict[str, list[Task]] = defaultdict(list)
    stock = facts.stock.copy()
    for day, key in sorted(+waiting, key=lambda own: (own[0], facts.family(own[1].style), own[1])):
        days[key.reference] += layouts[key.reference].sew(Work(key, waiting[day, key]), stock)
    lost = Counter({line: math.ceil(_lost_hours(facts, line, merged(tasks))) for line, tasks in days.items()})
    plan = plan_of(facts, {line: merged(t for t in tasks if t.date <= last) for line, tasks in days.items()})
    if broken := check(facts, plan).broken:
        raise AssertionError(f"The offer's schedule breaks a rule: {broken[0].message}")
    return LaidOut(plan, lost)


def without_hours(quarter: Quarter, lost: Mapping[str, int]) -> Quarter:
    """Each line loses these hours, evenly over its days."""
    facts = QuarterFacts(quarter)
    for line, hours in lost.items():
        if fund := sum(facts.fund[line, month] for month in facts.months):
            left = Decimal(f"{max(1 - hours / float(fund), 0):.6f}")
            quarter = with_hours_times(quarter, left, [(line, month) for month in facts.months])
    return quarter


def _lost_hours(facts: ScheduleFacts, line: str, tasks: list[Task]) -> Fraction:
    spent = sum((setup + sewing for setup, sewing in replay(facts, line, tasks).hours), Fraction(0))
    return spent - sum(task.quantity * facts.piece_hours(line, task.style) for task in tasks)


def _as_book(quarter: Quarter, pieces: Mapping[OrderKey, int]) -> DatedBook:
    """No line has a style running, since what it will sew by then is not known."""
    return replace(
        DatedBook(**{field.name: getattr(quarter, field.name) for field in fields(Factory)}),
        settings=replace(quarter.settings, start=quarter.horizon.first, early_days=None),
        lines=tuple(replace(line, running="", running_days=ZERO) for line in quarter.lines),
        orders=tuple(
            Order(k.reference, "", *k.product, n, due=quarter.horizon.last) for k, n in pieces.items()
        ),
        pins=(),
    )
