"""Which order gets its cloth first. As a rule it is the one that is due first, but see `wisely_ordered`."""

import datetime as dt
import random
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from planning.engine.core.keys import OrderKey
from planning.engine.core.stock import Stock
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.lots import Lot

FARTHEST = 30  # places by which an order is moved in a material's queue


@dataclass
class _Claim:
    order: OrderKey
    amount: int
    needed_by: dt.date  # after this day, its last cloth makes it late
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
    for material, own in _queues(facts, lots, stock).items():
        free = sorted((n for n in own if not lots[n].deadline), key=place.__getitem__)
        pinned = facts.needs.of((lots[n].order.product, lots[n].pieces) for n in own if lots[n].deadline)
        claims = _claims(facts, material, [lots[n] for n in free])
        if _improve(claims, [(day, amount - pinned[material]) for day, amount in stock.arrivals(material)]):
            turn, places = {claim.order: n for n, claim in enumerate(claims)}, [place[n] for n in free]
            for n, new in zip(sorted(free, key=lambda n: turn[lots[n].order]), places, strict=True):
                place[n] = new
    return [lots[n] for n in sorted(range(len(lots)), key=place.__getitem__)]


def _claims(facts: ScheduleFacts, material: str, lots: Sequence[Lot]) -> list[_Claim]:
    claims: dict[OrderKey, _Claim] = {}
    for lot in lots:
        key = lot.order
        if key not in claims:
            lines = facts.working_lines(key.product)
            a_day = facts.capacity.usual_day(lines[0]) * min(facts.max_lines(key.style), len(lines))
            hours = facts.open_pieces[key] * facts.hours_a_piece[lines[0], key.style]
            sewing = dt.timedelta(min(int(hours / a_day), len(facts.horizon)) if a_day else 0)
            needed_by = max(facts.last_day_in_time(key) - sewing, lot.release)
            claims[key] = _Claim(key, 0, needed_by, float(facts.late_day_price(key)))
        claims[key].amount += lot.pieces * facts.needs[key.product][material]
    return list(claims.values())


def _improve(claims: list[_Claim], arrivals: Sequence[tuple[dt.date, int]]) -> bool:
    """Moves one claim at a time while that saves lateness, and says whether any was moved."""
    amounts = [amount for _, amount in arrivals]

    def cost(claim: _Claim, taken: int) -> float:
        """`taken` includes the claim itself."""
        return claim.price * max((arrivals[bisect_left(amounts, taken)][0] - claim.needed_by).days, 0)

    def best_move(place: int, taken: Sequence[int]) -> tuple[float, int]:
        moved, best = claims[place], (0.0, place)
        for step in (-1, 1):
            rise = -cost(moved, taken[place])
            for other in range(place + step, place + step * FARTHEST, step):
                if not 0 <= other < served:
                    break
                passed = claims[other]
                rise += cost(passed, taken[other] - step * moved.amount) - cost(passed, taken[other])
                own = taken[other] if step > 0 else taken[other] - passed.amount + moved.amount
                best = min(best, (rise + cost(moved, own), other))
        return best

    # Those for which the cloth runs out stay last: who goes without is not decided here.
    taken = list(accumulate(claim.amount for claim in claims))
    served = bisect_left(taken, amounts[-1] + 1)
    improved, looking = False, any(map(cost, claims[:served], taken))
    while looking:
        looking = False
        for place in range(served):
            rise, other = best_move(place, taken)
            if rise < -1e-6:
                claims.insert(other, claims.pop(place))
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
