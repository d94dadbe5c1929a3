"""Which order gets its cloth first. As a rule it is the one that is due first, but see `wisely_ordered`."""

import datetime as dt
import random
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import accumulate
from typing import NamedTuple

from planning.engine.core.keys import OrderKey
from planning.engine.core.stock import Stock
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.lots import Lot

_Need = tuple[float, int, float]
FARTHEST = 30  # places by which an order is moved in a material's queue


class _Claim(NamedTuple):
    order: OrderKey
    amount: int
    days: float  # that it takes to sew, on as many lines as it may
    spare_until: int  # the ordinal of the last day on which it can end at no further cost
    price: float  # of a day late


def _queues(facts: ScheduleFacts, lots: Sequence[Lot], stock: Stock) -> dict[str, list[int]]:
    """For each material that several orders wait for, the numbers of its lots."""
    places = defaultdict(list)
    for place, lot in enumerate(lots):
        for material in facts.needs[lot.order.product]:
            places[material].append(place)
    return {
        material: own
        for material, own in places.items()
        if len(stock.arrivals(material)) > 1 and len({lots[place].order for place in own}) > 1
    }


def wisely_ordered(facts: ScheduleFacts, lots: Sequence[Lot], stock: Stock) -> list[Lot]:
    """Where cloth comes too late for all, those wait whose lateness costs least. Pinned lots stay first."""
    place = list(range(len(lots)))  # of each lot
    needs = cache(partial(_need, facts))
    for material, own in _queues(facts, lots, stock).items():
        free = sorted((n for n in own if not lots[n].deadline), key=place.__getitem__)
        pinned = facts.needs.of((lots[n].order.product, lots[n].pieces) for n in own if lots[n].deadline)
        claims = _claims(facts, material, [lots[n] for n in free], needs)
        if _improve(claims, [(day, amount - pinned[material]) for day, amount in stock.arrivals(material)]):
            turn, places = {claim.order: n for n, claim in enumerate(claims)}, [place[n] for n in free]
            for n, new in zip(sorted(free, key=lambda n: turn[lots[n].order]), places, strict=True):
                place[n] = new
    return [lots[n] for n in sorted(range(len(lots)), key=place.__getitem__)]


def _need(facts: ScheduleFacts, key: OrderKey) -> _Need:
    """The order's `days`, `spare_until` and `price`, as `_Claim` has them."""
    lines = facts.working_lines(key.product)
    a_day = facts.capacity.usual_day(lines[0]) * min(facts.max_lines(key.style), len(lines))
    hours = facts.open_pieces[key] * facts.hours_a_piece[lines[0], key.style]
    days = float(hours / a_day) if a_day else 0.0
    last_day = max(facts.last_day_in_time(key).toordinal(), facts.earliest(key).toordinal() + int(days))
    return days, last_day, float(facts.late_day_price(key))


def _claims(
    facts: ScheduleFacts,
    material: str,
    lots: Sequence[Lot],
    needs: Callable[[OrderKey], _Need],
) -> list[_Claim]:
    amounts: dict[OrderKey, int] = defaultdict(int)
    for lot in lots:
        amounts[lot.order] += lot.pieces * facts.needs[lot.order.product][material]
    return [_Claim(key, amount, *needs(key)) for key, amount in amounts.items()]


def _improve(claims: list[_Claim], arrivals: Sequence[tuple[dt.date, int]]) -> bool:
    """Moves one claim at a time while that saves lateness, and says whether any was moved."""
    amounts = [amount for _, amount in arrivals]

    def cost(claim: _Claim, taken: int) -> float:
        """`taken` includes the claim itself. What comes with a delivery, or later, is sewn after it."""
        end = 0
        for step in range(bisect_right(amounts, taken - claim.amount), bisect_left(amounts, taken) + 1):
            share = min((taken - amounts[step - 1]) / claim.amount, 1) if step else 1
            end = max(end, arrivals[step][0].toordinal() + int(share * claim.days))
        return claim.price * max(end - claim.spare_until, 0)

    def moves(late: int) -> Iterator[tuple[float, int, int]]:
        """The rise in cost, and from where to where: the late claim goes forward, or another behind it."""
        own, passed_by = claims[late], 0.0
        for other in range(late - 1, max(late - FARTHEST, 0) - 1, -1):
            ahead = claims[other]
            passed_by += cost(ahead, taken[other] + own.amount) - cost(ahead, taken[other])
            now = cost(own, taken[late])
            yield passed_by + cost(own, taken[other] - ahead.amount + own.amount) - now, late, other
            # The claims in between can only gain by the second move, so they are left out of its price.
            waiting = cost(ahead, taken[late]) - cost(ahead, taken[other])
            yield waiting + cost(own, taken[late] - ahead.amount) - now, other, late

    # Those for which the cloth runs out stay last: who goes without is not decided here.
    taken = list(accumulate(claim.amount for claim in claims))
    served = bisect_left(taken, amounts[-1] + 1)
    improved, looking = False, True
    while looking:
        looking = False
        for late in range(1, served):
            if cost(claims[late], taken[late]) and (best := min(moves(late)))[0] < -1e-6:
                claims.insert(best[2], claims.pop(best[1]))
                taken = list(accumulate(claim.amount for claim in claims))
                improved = looking = True
    return improved


def other_turns(facts: ScheduleFacts, lots: Sequence[Lot], stock: Stock, seed: int) -> Iterator[list[Lot]]:
    """The lots with one order first in the queue, or last, for each order that shares a cloth."""
    queues = _queues(facts, lots, stock).values()
    orders = sorted({lots[place].order for places in queues for place in places})
    turns = [(key, first) for key in orders for first in (True, False)]
    random.Random(seed).shuffle(turns)
    for key, first in turns:
        yield sorted(lots, key=lambda lot: (not lot.deadline, (lot.order == key) != first))
