"""Remedies by arithmetic alone, for when there is no time to find the least.

The plan stays as it is, the pieces that a problem lacks are added to it, and whatever then overflows is
asked for. That is usually more than is needed, since no other work moves aside.
"""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from quicktions import Fraction

from factory.records import Supply
from planning.engine.check import goals
from planning.engine.check.rules import month_hours
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.keys import product_key
from planning.engine.core.plan import Plan, RunRow, totals
from planning.engine.core.stock import UNIT
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import RunPart, run_part
from planning.engine.why.changes import Change, Cloth, Hours, LiftBan, MoveCloth, ReleasePin, SetRate, changed
from planning.engine.why.findings import Remedy

Runs = Counter[RunPart]


def missing_rates(facts: QuarterFacts, plan: Plan) -> list[SetRate]:
    """An ordered style that no line sews goes, at its norm, to the line of its shop with most spare hours."""
    used = month_hours(facts, plan.runs)
    spare = {line: sum(facts.fund[line, m] - used[line, m] for m in facts.months) for line in facts.lines}
    sewn = {style for _, style in facts.hours_a_piece}
    rates = []
    for code in sorted({style for style, _ in facts.to_sew} - sewn) if facts.lines else ():
        style = facts.styles[code]
        line = max(facts.lines, key=lambda line: (facts.lines[line].shop == style.shop, spare[line]))
        rates.append(SetRate(line, code, style.minutes))
    return rates


def supplies_of(facts: QuarterFacts) -> dict[str, list[Supply]]:
    """By material, one for each date."""
    amounts: dict[tuple[str, dt.date], Decimal] = defaultdict(Decimal)
    for supply in facts.quarter.supplies:
        amounts[supply.material, supply.date] += supply.quantity
    supplies = defaultdict(list)
    for (material, date), quantity in amounts.items():
        supplies[material].append(Supply(material, date, quantity))
    return supplies


def overdrawn(facts: QuarterFacts, material: str, day: dt.date) -> Decimal:
    """What settled work takes beyond the cloth that has come by a day. New cloth makes that good first."""
    work = totals(facts.quarter.settled.work, product_key)
    if not (taken := facts.needs.of(work.items())[material]):
        return Decimal(0)
    come = sum(
        s.quantity for s in facts.quarter.supplies if s.material == material and facts.usable_from(s) <= day
    )
    return Decimal(max(math.ceil(Decimal(taken) / UNIT - come), 0))


def guess_remedy(facts: QuarterFacts, plan: Plan, problems: Sequence[Problem]) -> Remedy:
    """For these problems together. A missed pin is simply released."""
    changes: list[Change] = list(missing_rates(facts, plan))
    facts = QuarterFacts(changed(facts.quarter, changes)) if changes else facts
    changes += [ReleasePin(p.month, p.style, p.material, p.line) for p in problems if p.kind is Kind.PIN]
    months = [month for month in facts.months if facts.days[month]]
    runs: Runs = totals(plan.runs, run_part)
    before = runs.copy()
    kinds = {problem.kind for problem in problems}
    if months and kinds - {Kind.PIN}:
        _add_the_unplanned(facts, runs, months[-1])
        if kinds - {Kind.PIN, Kind.UNPLANNED, Kind.NO_LINE}:
            _sew_the_late_earlier(facts, plan, runs)
        for style in {p.style for p in problems if p.kind in (Kind.SMALL_BATCH, Kind.SMALL_RUN)}:
            _gather(facts, runs, style)
    moved = {(month, style, material) for month, _, style, material in (runs - before) + (before - runs)}
    changes += [ReleasePin.of(p) for p in facts.quarter.pins if (p.month, p.style, p.material) in moved]
    changes += [LiftBan(line, material) for _, line, _, material in +runs if (line, material) in facts.bans]
    changes += [*_hours(facts, runs), *_cloth(facts, runs, before)]
    return Remedy(tuple(dict.fromkeys(changes)), least=False)


def _line_for(facts: QuarterFacts, style: str, material: str) -> str:
    """The fastest; a banned one only if there is no other."""
    lines = facts.lines_for(style, material) or [line for line, s in facts.hours_a_piece if s == style]
    return min(lines, key=lambda line: facts.hours_a_piece[line, style], default="")


def _add_the_unplanned(facts: QuarterFacts, runs: Runs, month: str) -> None:
    missing = facts.to_sew.copy()
    for key, pieces in runs.items():
        missing[key.product] -= pieces
    for product, pieces in (+missing).items():
        if line := _line_for(facts, *product):
            runs[RunPart(month, line, *product)] += pieces


def _sew_the_late_earlier(facts: QuarterFacts, plan: Plan, runs: Runs) -> None:
    by_product = defaultdict(list)
    for key in runs:
        by_product[key.product].append(key)
    sent = totals(plan.deliveries, lambda d: (d.month, d.order))
    for milestone, _gap in goals.shortfalls(facts, plan):
        month, orders = milestone.month, milestone.orders
        had = {order: sum(sent[m, order] for m in facts.months if m <= month) for order in orders}
        gap = milestone.due - milestone.credited - facts.value_of(had, orders)
        for order in (order for order in orders if facts.price_of(order) and facts.days[month]):
            wanted = min(math.ceil(gap / facts.price_of(order)), facts.open_pieces[order] - had[order])
            for key in (key for key in by_product[order.product] if key.month > month):
                if (pieces := min(wanted, runs[key])) > 0:
                    runs.update({key: -pieces, key._replace(month=month): pieces})
                    sent[month, order] += pieces
                    wanted -= pieces
                    gap -= pieces * facts.price_of(order)


def _gather(facts: QuarterFacts, runs: Runs, style: str) -> None:
    """From the last month back, a small batch joins the one before; then each small run joins the largest."""

    def keys(month: str) -> list[RunPart]:
        return [key for key in runs if (key.month, key.style) == (month, style) and runs[key]]

    def move(key: RunPart, month: str, line: str) -> None:
        runs[RunPart(month, line, *key.product)] += runs.pop(key)

    months = [month for month in facts.months if keys(month)]
    for earlier, later in reversed(list(pairwise(months))):
        sizes = (
            sum(runs[key] for key in keys(month)) for month in (later, *months[:1] * (earlier == months[0]))
        )
        if min(sizes) < facts.least_batch[style]:
            for key in keys(later):
                move(key, earlier, key.line)
    for month in months:
        by_line: Counter[str] = Counter()
        for key in keys(month):
            by_line[key.line] += runs[key]
        for key in (key for key in keys(month) if by_line[key.line] < facts.settings.min_run):
            move(key, month, by_line.most_common(1)[0][0])


def _hours(facts: QuarterFacts, runs: Runs) -> Iterator[Hours]:
    used = month_hours(facts, (RunRow(*key, pieces) for key, pieces in runs.items()))
    for (line, month), hours in sorted(used.items()):
        if (over := hours - facts.fund[line, month]) > 0 and (share := facts.share_of_fund(line, month)):
            yield Hours(line, month, Decimal(math.ceil((over + 3 * facts.longest_piece[line]) / share)))


def _cloth(facts: QuarterFacts, runs: Runs, before: Runs) -> Iterator[Cloth | MoveCloth]:
    """Added pieces count on cloth that comes by mid-month. What they lack is asked for by its first day."""
    used: dict[tuple[str, str], Fraction] = defaultdict(Fraction)
    added = used.copy()
    for key in runs | before:
        for material, usage in facts.needs[key.product].items():
            used[material, key.month] += Fraction(runs[key] * usage, UNIT)
            added[material, key.month] += Fraction((runs[key] - before[key]) * usage, UNIT)
    supplies = supplies_of(facts)
    for material in sorted({material for (material, _), amount in added.items() if amount > 0}):
        need = Fraction(overdrawn(facts, material, dt.date.min))
        coming = defaultdict(Decimal, {supply.date: supply.quantity for supply in supplies[material]})
        for month, days in ((month, days) for month, days in facts.days.items() if days):
            need += used[material, month]
            first, middle, last = map(facts.last_arrival_for, (days[0], days[len(days) // 2], days[-1]))
            by_middle, by_end = (
                need - Fraction(sum(quantity for date, quantity in coming.items() if date <= day))
                for day in (middle, last)
            )
            short = Decimal(math.ceil(max(by_end, min(by_middle, added[material, month]))))
            for date in sorted((date for date in coming if date > middle), reverse=True):
                if (quantity := min(short, coming[date])) > 0:
                    yield MoveCloth(material, date, first, quantity)
                    coming[date] -= quantity
                    coming[first] += quantity
                    short -= quantity
            if (short := Decimal(math.ceil(need - Fraction(sum(coming.values()))))) > 0:
                yield Cloth(material, first, short)
                coming[first] += short
