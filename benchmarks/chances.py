"""How honest and how quick the chances are: `python -m benchmarks.chances [FACTORY]`.

With no argument, synthetic factories are sewn on the simulated shop floor: once for records, and again to
see which orders keep their dates. With a factory, its schedule's chances are timed.
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.shop_floor import Habits, ShopFloor, planned, with_records
from factory.records import Factory
from factory.tables.read import read_factory
from planning.engine.chances import chances, scatter_of
from planning.engine.core.plan import Plan
from planning.engine.method import Options
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve

HABITS = {
    "usual": Habits(),
    "steady": Habits(1.0, 0.03, 0.04, 0.06, stoppages=0, late_cloth=0.1),
    "erratic": Habits(1.15, 0.1, 0.15, 0.25, stoppages=0.05, late_cloth=0.5, mean_delay=8),
    "changeovers in the hours": Habits(changeovers_in_hours=True),
}


class Trial(NamedTuple):
    """One order, sewn once."""

    chance: float
    on_time: bool
    kept_nine_in_ten: bool
    kept_planned: bool


def trials(habits: Habits, seed: int, size: str = "small", runs: int = 3) -> Iterator[Trial]:
    factory, plan = planned(size, seed)
    floor, facts = ShopFloor(habits, seed), ScheduleFacts(factory.for_schedule())
    recorded = with_records(factory, floor.run(facts, plan, luck=0))
    found = chances(ScheduleFacts(recorded.for_schedule()), plan)
    for luck in range(1, runs + 1):
        ready = floor.run(facts, plan, luck).ready
        for row in plan.completions:
            chance, day = found[row.order], ready[row.order]
            assert chance.nine_in_ten
            assert row.ready
            yield Trial(chance.on_time, day <= row.due, day <= chance.nine_in_ten, day <= row.ready)


def calibration(seeds: range) -> None:
    print(f"{'':26} {'planned':>8} {'9 in 10':>8} {'chance':>8} {'on time':>8}")
    for name, habits in HABITS.items():
        chance, on_time, sure, as_planned = zip(*(t for s in seeds for t in trials(habits, s)), strict=True)
        print(f"{name:26}", *(f"{fmean(own):8.1%}" for own in (as_planned, sure, chance, on_time)))


def timing(factory: Factory, plan: Plan) -> None:
    """With the output of the whole schedule as its records, unless the factory has some."""
    if not factory.output:
        past = ShopFloor(Habits(), 0).run(ScheduleFacts(factory.for_schedule()), plan, luck=0)
        factory = with_records(factory, past)
    began = time.process_time()
    facts = ScheduleFacts(factory.for_schedule())
    scatter, measured = scatter_of(facts), time.process_time()
    found = chances(facts, plan, scatter)
    print(f"The scatter of {len(factory.output):,} output rows: {measured - began:.1f} CPU s")
    print(f"The chances of {len(found):,} orders: {time.process_time() - measured:.1f} CPU s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("factory", nargs="?", type=Path)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--time-limit", type=float, default=20, help="for the factory's schedule")
    args = parser.parse_args()
    if args.factory:
        factory = read_factory(args.factory)
        timing(factory, solve(factory.for_schedule(), Options(time_limit=args.time_limit)).plan)
    else:
        calibration(range(1000, 1000 + args.seeds))
        timing(*planned("large", 0))


if __name__ == "__main__":
    main()
