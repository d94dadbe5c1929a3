"""The checker's first half: the hard rules, one function each."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from quicktions import Fraction

from factory import periods
from factory.text import figure
from factory.text import gettext as _
from planning.engine.check.verdict import Kind, Problem
from planning.engine.check.wording import about_order, problem
from planning.engine.core.keys import product_key
from planning.engine.core.plan import BatchRow, Delivery, Plan, RunRow, Task, totals
from planning.engine.core.stock import Shortage
from planning.engine.quarter.facts import QuarterFacts

Row = TypeVar("Row", BatchRow, Delivery, RunRow, Task)


def broken(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    yield from _tables_agree(facts, plan)
    yield from _within_orders(facts, plan)
    yield from _within_demand(facts, plan)
    yield from _lines_may_sew(facts, plan)
    over_fund = list(_within_funds(facts, plan))
    yield from over_fund
    yield from _within_days(facts, plan, told={(p.line, p.month) for p in over_fund})
    yield from _within_stock(facts, plan)
    yield from _extras_join_runs(facts, plan)


def without_bad_rows(facts: QuarterFacts, plan: Plan) -> tuple[Plan, list[Problem]]:
    """Sets aside the rows that no other rule could make sense of."""
    problems: list[Problem] = []

    def sound(rows: tuple[Row, ...]) -> tuple[Row, ...]:
        kept = []
        for row in rows:
            if fault := _fault_of(facts, row):
                where = {"month": row.month, "style": row.style, "material": row.material}
                problems.append(problem(facts, Kind.BAD_ROW, fault, row.quantity, None, **where))
            else:
                kept.append(row)
        return tuple(kept)

    tables = (
        sound(plan.months),
        sound(plan.deliveries),
        sound(plan.runs),
        sound(plan.extras),
        sound(plan.days),
    )
    return Plan(*tables), problems


def _fault_of(facts: QuarterFacts, row: BatchRow | Delivery | RunRow | Task) -> str:
    if not isinstance(row.quantity, int) or row.quantity <= 0:
        return _("%(product)s in %(month)s: %(amount)s is not a whole number of pieces above zero")
    if row.month not in facts.months:
        return _("%(product)s is planned for %(month)s, which is outside the quarter")
    if (row.style, row.material) not in facts.price:
        return _("%(product)s is not a product")
    if isinstance(row, (RunRow, Task)) and row.line not in facts.lines:
        return _("%(product)s in %(month)s is on a line that does not exist")
    if isinstance(row, Delivery):
        order = facts.orders.get(row.order)
        if order is None or order.customer != row.customer:
            return _("%(product)s in %(month)s is delivered for an order that does not exist")
    return ""


def month_hours(facts: QuarterFacts, rows: Iterable[RunRow]) -> dict[tuple[str, str], Fraction]:
    """Sewing hours by line and month."""
    hours: dict[tuple[str, str], Fraction] = defaultdict(Fraction)
    for (line, month, style), pieces in totals(rows, lambda r: (r.line, r.month, r.style)).items():
        hours[line, month] += pieces * facts.hours_a_piece.get((line, style), 0)
    return hours


def _tables_agree(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    """Deliveries and runs are the months' pieces again, and days are the runs and extras again."""

    def by_batch(rows: Iterable[Row]) -> Counter[tuple[str, ...]]:
        return totals(rows, lambda row: (row.month, row.style, row.material, ""))

    def by_line(rows: Iterable[RunRow | Task]) -> Counter[tuple[str, ...]]:
        return totals(rows, lambda row: (row.month, row.style, row.material, row.line))

    months = by_batch(plan.months)
    pairs = [
        (
            months,
            by_batch(plan.deliveries),
            _("%(planned)s %(product)s in %(month)s, but %(found)s delivered"),
        ),
        (months, by_batch(plan.runs), _("%(planned)s %(product)s in %(month)s, but %(found)s on lines")),
    ]
    if plan.days:
        message = _("%(line)s has %(planned)s %(product)s in %(month)s, but %(found)s in its days")
        pairs.append((by_line(plan.runs + plan.extras), by_line(plan.days), message))
    for planned, found, message in pairs:
        for key in sorted(key for key in planned.keys() | found.keys() if planned[key] != found[key]):
            words = {"planned": figure(planned[key]), "found": figure(found[key])}
            where = dict(zip(("month", "style", "material", "line"), key, strict=True))
            yield problem(facts, Kind.MISMATCH, message, abs(planned[key] - found[key]), words, **where)


def _within_orders(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    """No order gets more than it asked for, and no product is sewn beyond its orders."""
    told = set()
    for key, pieces in totals(plan.deliveries, lambda d: d.order).items():
        if (over := pieces - facts.open_pieces[key]) > 0:
            told.add(key.product)
            message = _("Order %(order)s gets %(amount)s more %(product)s than it asked for")
            yield about_order(facts, Kind.OVER_ORDER, message, over, key)
    for product, pieces in totals(plan.months, product_key).items():
        if (over := pieces - facts.to_sew[product]) > 0 and product not in told:
            message = _("%(amount)s more %(product)s are planned than are ordered")
            yield problem(facts, Kind.OVER_ORDER, message, over, **product._asdict())


def _within_demand(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    for product, pieces in totals(plan.extras, product_key).items():
        if (over := pieces - facts.demand.get(product, 0)) > 0:
            message = _("The extras hold %(amount)s more %(product)s than can be sold")
            yield problem(facts, Kind.OVER_DEMAND, message, over, **product._asdict())


def _lines_may_sew(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    sewn = totals(plan.runs + plan.extras, lambda row: (row.month, row.line, row.style, row.material))
    for (month, line, style, material), pieces in sewn.items():
        if (line, style) not in facts.hours_a_piece:
            message = _("%(line)s has no rate for %(style)s, but sews it in %(month)s")
        elif (line, material) in facts.bans:
            message = _("%(material)s is banned on %(line)s, which sews it in %(month)s")
        else:
            continue
        yield problem(
            facts, Kind.CANNOT_SEW, message, pieces, month=month, line=line, style=style, material=material
        )


def _within_funds(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    for (line, month), hours in month_hours(facts, plan.runs + plan.extras).items():
        if (over := hours - facts.fund[line, month]) > 0:
            message = _("%(line)s is %(amount)s h over in %(month)s")
            yield problem(facts, Kind.OVER_FUND, message, over, month=month, line=line)


def _within_days(facts: QuarterFacts, plan: Plan, told: set[tuple[str, str]]) -> Iterator[Problem]:
    """A day holds its hours plus one piece, and the running total never leads."""
    hours: dict[tuple[str, str], dict[dt.date, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for (line, day, style), pieces in totals(plan.days, lambda t: (t.line, t.date, t.style)).items():
        hours[line, periods.month_of(day)][day] += pieces * facts.hours_a_piece.get((line, style), 0)
    for (line, month), by_day in hours.items():
        days = {day: facts.capacity.hours_on(line, day) for day in facts.days[month]}
        # A line without any hours in the month is told of as over its fund, not day by day.
        working = {day for day, share in days.items() if share or not facts.fund[line, month]}
        for day in sorted(by_day.keys() - working):
            message = _("%(line)s sews on %(day)s, which is not an open working day")
            yield problem(
                facts, Kind.DAY_OFF, message, by_day[day], {"day": str(day)}, month=month, line=line
            )
        if (line, month) in told or not days:
            continue
        lead, piece = Fraction(0), facts.longest_piece[line]
        for day, share in days.items():
            lead += by_day[day] - share
            if day in working and (lead > 0 or by_day[day] - share > piece):
                message = _("%(line)s is %(amount)s h over on %(day)s")
                over = max(lead, by_day[day] - share)
                yield problem(
                    facts, Kind.DAY_OVERLOAD, message, over, {"day": str(day)}, month=month, line=line
                )
                break


def _within_stock(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    """Stock never goes below zero, by months or by days. Tells each material's worst shortage."""
    by_month = cloth_shortages(facts, plan.runs + plan.extras)
    by_day = _shortages(facts, totals(plan.days, lambda task: (task.style, task.material, task.date)))
    for material, _first_day, day, short in (by_day | by_month).values():
        if material in by_month:
            message = _("%(material)s is %(amount)s %(unit)s short in %(month)s")
        else:
            message = _("%(material)s is %(amount)s %(unit)s short on %(day)s")
        words = {"unit": facts.materials[material].unit, "day": str(day)}
        yield problem(
            facts, Kind.CLOTH_SHORT, message, short, words, month=periods.month_of(day), material=material
        )


def cloth_shortages(facts: QuarterFacts, rows: Iterable[BatchRow | RunRow]) -> dict[str, Shortage]:
    """By material, where each month takes its cloth at its end."""
    month_end = {month: periods.last_day(month) for month in facts.months}
    return _shortages(facts, totals(rows, lambda row: (row.style, row.material, month_end[row.month])))


def _shortages(facts: QuarterFacts, sewn: Counter[tuple[str, str, dt.date]]) -> dict[str, Shortage]:
    stock = facts.free_stock.copy()
    for (style, material, day), pieces in sewn.items():
        stock.take((style, material), day, pieces)
    return {shortage.material: shortage for shortage in sorted(stock.shortages())}


def _extras_join_runs(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    """An extra joins a run that exists, or starts one of at least the minimum."""
    running = totals(plan.runs, lambda run: (run.month, run.line, run.style)) + facts.settled_runs
    for (month, line, style), pieces in totals(plan.extras, lambda e: (e.month, e.line, e.style)).items():
        if (month, line, style) not in running and pieces < facts.settings.min_run:
            message = _("Extra %(style)s start a run of only %(amount)s on %(line)s in %(month)s")
            yield problem(facts, Kind.SMALL_EXTRA, message, pieces, month=month, line=line, style=style)
