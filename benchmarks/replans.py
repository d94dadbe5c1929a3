"""How long "Re-plan around my changes" takes after one edit, and how much else it moves."""

import argparse
import random
import statistics

from benchmarks.factories import NAMES, factory_named
from factory.records import Pin
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import totals
from planning.engine.editing.draft import with_pins
from planning.engine.method import Options
from planning.engine.quarter.optimal import solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("factory", nargs="?", default="paper", help=NAMES)
    parser.add_argument("--edits", type=int, default=20)
    args = parser.parse_args()
    quarter = factory_named(args.factory).for_quarter()
    plan = solve(quarter, Options(time_limit=5)).plan
    before = totals(plan.months, lambda row: (row.month, row.style, row.material))
    rng, seconds = random.Random(0), []
    for row in rng.sample(plan.months, min(args.edits, len(plan.months))):
        # All or half of a product's month goes to another month, whether it can or not.
        month = rng.choice([month for month in quarter.months if month != row.month])
        pieces = row.quantity // rng.choice((1, 2))
        pins = (
            Pin(row.month, row.style, row.material, row.quantity - pieces),
            Pin(month, row.style, row.material, before[month, row.style, row.material] + pieces),
        )
        result = solve(with_pins(quarter, pins), Options(near=plan))
        moved = (before - totals(result.plan.months, lambda r: (r.month, r.style, r.material))).total()
        missed = ", ".join(kind for kind in Kind if any(p.kind == kind for p in result.verdict.problems))
        print(f"{result.seconds:5.1f} s  edited {pieces:6,} pieces, moved {moved:6,}  {missed}")
        seconds.append(result.seconds)
    print(f"Median {statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s")


if __name__ == "__main__":
    main()
