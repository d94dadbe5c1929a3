"""Work that may not move: the past, frozen days and approved months.

All of it becomes the input's `Settled`, so that a method plans the open work alone.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from factory import periods
from factory.records import Credit, Output, Pin, PlanInput, Settled
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.core.plan import Plan, totals

Input = TypeVar("Input", bound=PlanInput)


def freeze(tables: Input, more: Settled, sold: Mapping[ProductKey, int]) -> Input:
    """With `more` settled too. Pins lose its pieces, and the demand loses those `sold` as extras."""
    had = tables.settled
    settled = Settled(
        before=more.before or had.before,
        months=had.months + more.months,
        work=had.work + more.work,
        credits=had.credits + more.credits,
    )
    demand = (replace(d, quantity=max(d.quantity - sold.get(product_key(d), 0), 0)) for d in tables.demand)
    return replace(tables, settled=settled, demand=tuple(demand), pins=pins_left(tables.pins, more))


def pins_left(pins: Iterable[Pin], settled: Settled) -> tuple[Pin, ...]:
    """A pin fixes a whole month, so it loses that month's settled pieces. A settled month needs none."""
    done = pieces_by_pin(settled)
    return tuple(
        replace(pin, quantity=max(pin.quantity - done[pin.month, pin.line, pin.style, pin.material], 0))
        for pin in pins
        if pin.month not in settled.months
    )


def pieces_by_pin(settled: Settled) -> Counter[tuple[str, str, str, str]]:
    """By month, line, style and material; under the empty line, those of all lines together."""
    pieces: Counter[tuple[str, str, str, str]] = Counter()
    for row in settled.work:
        for line in {"", row.line}:
            pieces[periods.month_of(row.date), line, row.style, row.material] += row.quantity
    return pieces


def only(plan: Plan, wanted: Callable[[str], bool]) -> Plan:
    """The rows of the wanted months."""
    return Plan(
        tuple(row for row in plan.months if wanted(row.month)),
        tuple(row for row in plan.deliveries if wanted(row.month)),
        tuple(row for row in plan.runs if wanted(row.month)),
        tuple(row for row in plan.extras if wanted(row.month)),
        tuple(row for row in plan.days if wanted(row.month)),
    )


def split(tables: Input, plan: Plan | None, months: Collection[str]) -> tuple[Input, Plan]:
    """The input with these months of the plan frozen, and the rows of those months."""
    if not months:
        return tables, Plan()
    kept = only(plan or Plan(), months.__contains__)
    dated = {task.month for task in kept.days}
    work = [Output(t.date, t.line, t.style, t.material, t.quantity) for t in kept.days]
    work += [
        Output(periods.last_day(row.month), row.line, row.style, row.material, row.quantity)
        for row in kept.runs + kept.extras
        if row.month not in dated
    ]
    products = {*map(product_key, tables.products), *map(product_key, tables.orders)}
    settled = Settled(
        months=tuple(months),
        work=tuple(row for row in work if product_key(row) in products),
        credits=tuple(
            Credit(d.month, d.reference, d.style, d.material, d.quantity, d.item) for d in kept.deliveries
        ),
    )
    return freeze(tables, settled, totals(kept.extras, product_key)), kept


def joined(kept: Plan, rest: Plan) -> Plan:
    """Within a month the rows keep their order."""
    if kept == Plan():
        return rest
    return Plan(
        tuple(sorted(kept.months + rest.months, key=lambda row: row.month)),
        tuple(sorted(kept.deliveries + rest.deliveries, key=lambda row: row.month)),
        tuple(sorted(kept.runs + rest.runs, key=lambda row: row.month)),
        tuple(sorted(kept.extras + rest.extras, key=lambda row: row.month)),
        tuple(sorted(kept.days + rest.days, key=lambda row: row.month)),
    )
