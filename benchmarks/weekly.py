"""A schedule's replan after one week's noise: how long it takes, and how much of the next two weeks moves."""

import argparse
import datetime as dt
import time
from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal
from random import Random

from benchmarks.factories import NAMES, factory_named
from factory.records import Factory, Output, Supply
from planning.engine.core.keys import order_key
from planning.engine.core.plan import Plan, Strip, totals
from planning.engine.core.stock import UNIT
from planning.engine.method import Options
from planning.engine.position import Position, first_day
from planning.engine.replan.following import Following
from planning.engine.replan.outlook import Outlook
from planning.engine.schedule.carrying_on import carry_on
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve

WEEK = dt.timedelta(7)
PACES = (0.85, 1.05)  # each line's in the week, against its plan
NEW, CANCELLED, LATE_CLOTH = 0.02, 0.01, 0.05  # shares of the orders, and of the deliveries to come


def after_a_week(factory: Factory, facts: ScheduleFacts, plan: Plan, rng: Random) -> Factory:
    day = facts.horizon.first + WEEK
    paces = {line: rng.uniform(*PACES) for line in facts.lines}
    lines = (replace(row, efficiency=row.efficiency * Decimal(paces[row.code])) for row in factory.lines)
    rates = (replace(row, minutes=row.minutes / Decimal(paces[row.line])) for row in factory.rates)
    real = ScheduleFacts(replace(facts.book, lines=tuple(lines), rates=tuple(rates)))
    sewn = totals(carry_on(real, plan, day).frozen, lambda task: (task.date, task.line, task.order))
    output = (
        Output(date, line, *key.product, n, None, key.reference, key.item)
        for (date, line, key), n in sewn.items()
    )
    later = [order for order in factory.orders if order.due and order.due > day + 3 * WEEK]
    cancelled = set(map(order_key, rng.sample(later, round(CANCELLED * len(later)))))
    copied = rng.sample(later, round(NEW * len(later)))
    new = [replace(order, reference=f"NEW-{n}") for n, order in enumerate(copied)]
    cloth = [
        Supply(material, day + WEEK, Decimal(units * order.with_allowance) / UNIT, order.reference)
        for order in new
        for material, units in facts.needs[order_key(order).product].items()
    ]
    supplies = (
        replace(row, date=row.date + dt.timedelta(rng.randint(2, 7)))
        if row.date > day and rng.random() < LATE_CLOTH
        else row
        for row in factory.supplies
    )
    orders = (order for order in factory.orders if order_key(order) not in cancelled)
    return replace(factory, orders=(*orders, *new), supplies=(*supplies, *cloth), output=tuple(output))


def moves(strips: list[Strip], new: Plan) -> tuple[int, int, int]:
    """Of these strips: on another line; out of turn on their own; starting over two days from before."""
    found = defaultdict(list)
    for strip in new.strips:
        found[strip.line, strip.order].append(strip)
    places, shifted = defaultdict(list), 0
    for old in strips:
        if own := found[old.line, old.order]:
            same = min(own, key=lambda strip: abs(strip.first_day - old.first_day))
            places[old.line].append(same.position)
            shifted += abs(same.first_day - old.first_day).days > 2
    stayed = sum(map(len, places.values()))
    return len(strips) - stayed, stayed - sum(map(_in_turn, places.values())), shifted


def _in_turn(positions: list[int]) -> int:
    """The length of the longest subsequence that does not fall."""
    ends: list[int] = []
    for position in positions:
        at = bisect_right(ends, position)
        ends[at : at + 1] = [position]
    return len(ends)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("factory", nargs="?", default="medium", help=NAMES)
    parser.add_argument("--first", type=float, default=20, help="seconds for the first schedule")
    parser.add_argument("--time-limit", type=float, default=4, help="seconds for the replan")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    factory = factory_named(args.factory)
    facts = ScheduleFacts(Position(factory, first_day(factory)).book())
    first = solve(facts.book, Options(time_limit=args.first))
    later, day = after_a_week(factory, facts, first.plan, Random(args.seed)), facts.horizon.first + WEEK

    began = time.monotonic()
    now = Following(later, day, facts, first.plan, "idle")
    book = now.book
    thaw = facts.capacity.first_day_after(day, book.settings.frozen_days)
    result = solve(book, Options(time_limit=args.time_limit, near=first.plan, frozen_before=thaw))
    seconds = time.monotonic() - began

    wanted = +Counter(ScheduleFacts(book).open_pieces)
    soon = [s for s in first.plan.strips if day <= s.first_day < day + 2 * WEEK and s.order in wanted]
    elsewhere, out_of_turn, shifted = moves(soon, result.plan)
    as_it_stands = sum(bool(row.days_late) for row in Outlook(now).orders)
    print(f"Replan, with its position: {seconds:.1f} s")
    print(
        f"Strips of the next two weeks: {len(soon)}; on another line: {elsewhere}; out of turn: {out_of_turn}"
    )
    print(f"Of those that kept their line, {shifted} start more than two days from before")
    late = first.verdict.score.late_orders, as_it_stands, result.verdict.score.late_orders
    print("Late orders: {} as first planned, {} with no replan, {} replanned".format(*late))


if __name__ == "__main__":
    main()
