"""Model D alone: the lines for months that are already fixed."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from factory.records import Order, Pin, Quarter, Supply
from planning.engine.check.rules import cloth_shortages, month_hours, without_bad_rows
from planning.engine.core.clock import Clock
from planning.engine.core.plan import BatchRow, Plan, RunRow, totals
from planning.engine.method import Options, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import rows_of
from planning.engine.quarter.search.run import best_lots
from planning.engine.quarter.steps import on_open_months


def assign(quarter: Quarter, plan: Plan, options: Options = Options(), watch: Watch = Watch()) -> Plan:
    """New runs for the plan's months. What does not fit overloads a line; what none can sew is left."""
    return on_open_months(_assign, quarter, plan, options, watch)


def _assign(facts: QuarterFacts, plan: Plan, options: Options, clock: Clock) -> Plan:
    months = without_bad_rows(facts, Plan(plan.months))[0].months
    found = best_lots(
        QuarterFacts(_with_months_fixed(facts, months)), replace(options, objective="hours"), clock
    )
    return replace(plan, runs=_with_the_rest(facts, months, rows_of(found.lots)))


def _with_months_fixed(facts: QuarterFacts, months: tuple[BatchRow, ...]) -> Quarter:
    """A quarter whose only orders are these months, pinned, with no goal left but runs and hours."""
    quarter = facts.quarter
    pieces = totals(months, lambda row: (row.month, row.style, row.material))
    products = totals(months, lambda row: (row.style, row.material))
    pins = [Pin(month, *product, pieces[month, *product]) for product in products for month in facts.months]
    pins += [pin for pin in quarter.pins if pin.line]
    # No choice of lines mends a month that lacks cloth, so such cloth must not hold its pieces back.
    short = cloth_shortages(facts, months)
    enough = sum(count * facts.usage[product] for product, count in products.items()) // 1 + 1
    supplies = [Supply(material, facts.settings.quarter_start, Decimal(enough)) for material in short]
    never = Decimal("1e30")
    return replace(
        quarter,
        settings=replace(
            facts.settings, min_batch=0, half_threshold=never, thirds_threshold=never, max_batch_spread=10**9
        ),
        orders=tuple(Order("", "", *product, count) for product, count in products.items()),
        pins=tuple(pins),
        supplies=(*quarter.supplies, *supplies),
        settled=replace(quarter.settled, credits=()),
    )


def _with_the_rest(
    facts: QuarterFacts, months: tuple[BatchRow, ...], runs: tuple[RunRow, ...]
) -> tuple[RunRow, ...]:
    """Pieces that did not fit go where they are pinned, else where they overload least, liking a run."""
    placed = totals(runs, lambda row: (row.month, row.line, row.style, row.material))
    busy = month_hours(facts, runs)
    pinned = {(p.month, p.line, p.style, p.material): p.quantity for p in facts.quarter.pins if p.line}
    missing = Counter(totals(months, lambda row: (row.month, row.style, row.material)))
    missing -= totals(runs, lambda row: (row.month, row.style, row.material))
    for (month, style, material), left in missing.items():
        keys = [(month, line, style, material) for line in facts.lines_for(style, material)]

        def add(key: tuple[str, str, str, str], pieces: int) -> int:
            placed[key] += pieces
            busy[key[1], key[0]] += pieces * facts.hours_a_piece[key[1:3]]
            return pieces

        def harm(key: tuple[str, str, str, str], pieces: int) -> tuple[bool, Fraction, bool]:
            room = max(facts.fund[key[1], key[0]] - busy[key[1], key[0]], Fraction(0))
            over = max(pieces * facts.hours_a_piece[key[1:3]] - room, Fraction(0))
            return key in pinned, over * (1 if placed[key] else 2), not placed[key]

        for key in keys:
            left -= add(key, max(min(pinned.get(key, 0) - placed[key], left), 0))
        if keys and left:
            add(min((harm(key, left), key) for key in keys)[1], left)
    return tuple(RunRow(*key, pieces) for key, pieces in sorted(placed.items()) if pieces)
