"""How well known learning curves come back: `python -m benchmarks.curves`.

Synthetic factories are sewn on the simulated shop floor. Their curves and experience are then forgotten, and
every line is entered at the norm.
"""

import argparse
from dataclasses import replace
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from benchmarks.shop_floor import Habits, ShopFloor, planned
from factory.records import Factory
from planning.engine.rates import estimate
from planning.engine.schedule.facts import ScheduleFacts

HABITS = {
    "daily noise of 5%": Habits(day_spread=0.05, stoppages=0),
    "daily noise of 12%": Habits(stoppages=0),
    "and stoppages": Habits(),
    "and changeovers in the hours": Habits(changeovers_in_hours=True),
}


class Errors(NamedTuple):
    curves: list[float]  # for each curve that was learnt, the points by which its worst day is off
    rates: float  # the mean, by pieces


def forgotten(factory: Factory) -> Factory:
    lines = tuple(replace(line, efficiency=Decimal(100), running="") for line in factory.lines)
    return replace(factory, curves=(), experience=(), rates=(), lines=lines)


def errors(habits: Habits, seed: int, size: str) -> Errors:
    factory, plan = planned(size, seed)
    facts, floor = ScheduleFacts(factory.for_schedule()), ShopFloor(habits, seed)
    output = tuple(floor.run(facts, plan, luck=0).output)
    found = estimate(replace(forgotten(factory), output=output), learn_curves=True)
    assert found.for_schedules
    worst = []
    for curve in found.for_schedules.curves:
        true, learnt = facts.curves[curve.name], curve.percents
        days = range(max(len(true), len(learnt)))
        worst.append(max(abs(100 * float(true[: n + 1][-1]) - learnt[: n + 1][-1]) for n in days))
    off = [abs(float(row.minutes) / floor.true_minutes(row.line, row.style) - 1) for row in found.rows]
    return Errors(worst, fmean(off, [row.pieces for row in found.rows]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--size", default="medium")
    args = parser.parse_args()
    print(f"{'':30} {'curves':>8} {'mean':>8} {'worst':>8} {'within 6':>8} {'rates':>8}")
    for name, habits in HABITS.items():
        found = [errors(habits, seed, args.size) for seed in range(1000, 1000 + args.seeds)]
        worst = [points for own in found for points in own.curves]
        print(
            f"{name:30} {len(worst):8} {fmean(worst):8.1f} {max(worst):8.1f}",
            f"{fmean(points <= 6 for points in worst):8.0%} {fmean(own.rates for own in found):8.1%}",
        )


if __name__ == "__main__":
    main()
