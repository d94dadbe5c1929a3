"""Model D alone: the lines for months that are already fixed."""

from collections import Counter
from dataclasses import replace

from quicktions import Fraction

from factory.records import Pin, Quarter
from planning.engine.check.rules import cloth_shortages, month_hours, without_bad_rows
from planning.engine.core.clock import Clock
from planning.engine.core.keys import product_key
from planning.engine.core.plan import BatchRow, Plan, RunRow, totals
from planning.engine.method import Options, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import RunPart, run_part
from planning.engine.quarter.lots import Waived, rows_of
from planning.engine.quarter.search.run import best_lots
from planning.engine.quarter.steps import on_open_months


def assign(quarter: Quarter, plan: Plan, options: Options = Options(), watch: Watch = Watch()) -> Plan:
    """New runs for the plan's months. What does not fit overloads a line; what none can sew is left."""
    return on_open_months(_assign, quarter, plan, options, watch)


def _assign(facts: QuarterFacts, plan: Plan, options: Options, clock: Clock) -> Plan:
    months = without_bad_rows(facts, Plan(plan.months))[0].months
    # No choice of lines helps a month that lacks cloth, so such cloth must not hold its pieces back.
    waived = Waived(spread=True, materials=frozenset(cloth_shortages(facts, months)))
    fixed = QuarterFacts(_with_months_fixed(facts, months))
    found = best_lots(fixed, replace(options, objective="hours"), clock, waived=waived)
    return replace(plan, runs=_with_the_rest(facts, months, rows_of(found.lots)))


def _with_months_fixed(facts: QuarterFacts, months: tuple[BatchRow, ...]) -> Quarter:
    """A quarter that sews just these months, pinned. Their batches are given, so none counts as small."""
    pieces = totals(months, lambda row: (row.month, row.style, row.material))
    products = totals(months, product_key)
    pins = [Pin(month, *product, pieces[month, *product]) for product in products for month in facts.months]
    pins += [pin for pin in facts.quarter.pins if pin.line]
    quarter = facts.quarter.only_sewing(products.items())
    return replace(quarter, settings=replace(facts.settings, min_batch=0), pins=tuple(pins))


def _with_the_rest(
    facts: QuarterFacts, months: tuple[BatchRow, ...], runs: tuple[RunRow, ...]
) -> tuple[RunRow, ...]:
    """Pieces that did not fit go where they are pinned, else where they overload least; best in a run."""
    placed = totals(runs, run_part)
    busy = month_hours(facts, runs)
    pinned = {run_part(p): p.quantity for p in facts.quarter.pins if p.line}
    missing = Counter(totals(months, lambda row: (row.month, row.style, row.material)))
    missing -= totals(runs, lambda row: (row.month, row.style, row.material))
    for (month, style, material), left in missing.items():
        keys = [RunPart(month, line, style, material) for line in facts.lines_for(style, material)]

        def add(key: RunPart, pieces: int) -> int:
            placed[key] += pieces
            busy[key.line, key.month] += pieces * facts.hours_a_piece[key.line, key.style]
            return pieces

        def harm(key: RunPart, pieces: int) -> tuple[bool, Fraction, bool]:
            room = max(facts.fund[key.line, key.month] - busy[key.line, key.month], Fraction(0))
            over = max(pieces * facts.hours_a_piece[key.line, key.style] - room, Fraction(0))
            return key in pinned, over * (1 if placed[key] else 2), not placed[key]

        for key in keys:
            left -= add(key, max(min(pinned.get(key, 0) - placed[key], left), 0))
        if keys and left:
            add(min((harm(key, left), key) for key in keys)[1], left)
    return tuple(RunRow(*key, pieces) for key, pieces in sorted(placed.items()) if pieces)
