"""The lots of a trial: which cloth the one order gets, and which is left for the others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import totals
from planning.engine.core.stock import Stock
from planning.engine.promise.standing import Standing
from planning.engine.schedule import lots
from planning.engine.schedule.carrying_on import Beginning
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.lots import Lot

FEW_LOTS = 40  # so few are quick to search, in every way and from scratch


def ways_to_share(
    standing: Standing, facts: ScheduleFacts, beginning: Beginning, key: OrderKey
) -> Iterator[list[Lot]]:
    """The one order takes the cloth that the others do not need yet.

    In the first way they need it on their planned days; in the second only at their limits; and in the third
    as soon as it comes. Ways that give the order the same cloth are tried once.
    """
    frozen = totals(beginning.frozen, lambda task: task.order)
    placed = frozen[key] + sum(lot.pieces for lot in beginning.kept if lot.order == key)
    new = lots.whole_orders(facts, {key: facts.open_pieces[key] - placed})
    new = [replace(lot, release=max(lot.release, beginning.open_from)) for lot in new]
    wanted = lots.with_pins(facts, [*beginning.kept, *new], beginning.frozen)
    own, others = ([lot for lot in wanted if (lot.order == key) == side] for side in (True, False))
    as_planned, at_limits = beginning.stock.copy(), beginning.stock.copy()
    for other in {lot.order for lot in others}:
        if facts.needs[other.product].keys() & facts.needs[key.product].keys():
            last_day, done = facts.last_day_for(other.style, standing.limits[other]), frozen[other]
            for task in standing.tasks[other]:
                pieces, done = max(task.quantity - done, 0), max(done - task.quantity, 0)
                as_planned.take(other.product, task.date, pieces)
                at_limits.take(other.product, last_day, pieces)
    first, sooner = (list(lots.with_cloth(facts, own, free)) for free in (as_planned, at_limits))
    yield _with_the_rest(facts, beginning.stock, first, others)
    if sooner != first:
        by_limit = sorted(
            others, key=lambda lot: facts.last_day_for(lot.order.style, standing.limits[lot.order])
        )
        yield _with_the_rest(facts, beginning.stock, sooner, by_limit)
    if len(others) <= FEW_LOTS:
        last = list(lots.with_cloth(facts, [*others, *own], beginning.stock.copy()))
        if [lot for lot in last if lot.order == key] != first:
            yield lots.joined(last)


def _with_the_rest(
    facts: ScheduleFacts, stock: Stock, own: Sequence[Lot], others: Sequence[Lot]
) -> list[Lot]:
    stock = stock.copy()
    for lot in own:
        stock.take(lot.order.product, lot.release, lot.pieces)
    return lots.joined([*own, *lots.with_cloth(facts, others, stock)])
