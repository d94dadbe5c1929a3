"""An offer's lots on their days, with the changeovers and learning that the months model does not know."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import NamedTuple

from quicktions import Fraction

from factory.records import ZERO, DatedBook, Factory, Order, Quarter
from planning.engine.check.checker import check
from planning.engine.check.replay import replay
from planning.engine.core.keys import OrderKey, ProductKey
from planning.engine.core.plan import Plan, Task
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Lot
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, Work, merged
from planning.engine.schedule.tables import plan_of

Pace = dict[tuple[str, str], Fraction]  # hours a piece, by line and style


class LaidOut(NamedTuple):
    plan: Plan  # a checked schedule of what is finished within the quarter
    pace: Pace


def loses_hours(quarter: Quarter) -> bool:
    """Whether any style of the market has a changeover or a learning curve."""
    facts = ScheduleFacts(_as_book(quarter, {}))
    return any(facts.setup_hours(row.style) or min(facts.curve(row.style)) < 1 for row in quarter.market)


def laid_out(
    quarter: Quarter, offered: QuarterFacts, lots: Mapping[Lot, int], least: Counter[ProductKey]
) -> LaidOut:
    """A line sews each family in one run, except for lots that wait for their cloth.

    What is not finished in time is lost, so the products with most to spare above their `least` come last.
    """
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
    spare = offered.to_sew - least
    by_family: Counter[str] = Counter()
    for product, pieces in spare.items():
        by_family[facts.family(product.style)] += pieces

    def turn(day: dt.date, key: OrderKey) -> tuple[object, ...]:
        family = facts.family(key.style)
        return day, by_family[family], family, spare[key.product], key

    for day, key in sorted(+waiting, key=lambda own: turn(*own)):
        days[key.reference] += layouts[key.reference].sew(Work(key, waiting[day, key]), stock)
    pace = {key: hours for line, tasks in days.items() for key, hours in _pace(facts, line, merged(tasks))}
    plan = plan_of(facts, {line: merged(t for t in tasks if t.date <= last) for line, tasks in days.items()})
    if broken := check(facts, plan).broken:
        raise AssertionError(f"The offer's schedule breaks a rule: {broken[0].message}")
    return LaidOut(plan, pace)


def _pace(facts: ScheduleFacts, line: str, tasks: list[Task]) -> Iterator[tuple[tuple[str, str], Fraction]]:
    """Of the families that the line sews: each piece bears its part of their changeovers and learning."""
    spent: dict[str, Fraction] = defaultdict(Fraction)
    plain: dict[str, Fraction] = defaultdict(Fraction)
    for task, (setup, sewing) in zip(tasks, replay(facts, line, tasks).hours, strict=True):
        spent[facts.family(task.style)] += setup + sewing
        plain[facts.family(task.style)] += task.quantity * facts.piece_hours(line, task.style)
    for style in facts.styles:
        if (family := facts.family(style)) in plain and (line, style) in facts.hours_a_piece:
            slower = Fraction(math.ceil(1000 * spent[family] / plain[family]), 1000)
            yield (line, style), facts.hours_a_piece[line, style] * slower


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
