"""Seamplan beside what a user would do instead. Each run is a whole command. Needs Unix."""

import argparse
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from itertools import product
from pathlib import Path

from benchmarks import quarters, schedules, tardiness
from benchmarks.factories import NAMES, factory_named, is_size
from benchmarks.runs import print_heads, print_row
from factory.tables.write import write_factory

SOLVERS = tuple(dict.fromkeys((*schedules.SOLVERS, *quarters.SOLVERS)))
TARDINESS_HEADS = ("Case", "Solver", "Limit, s", "Optimum", "Found", "Over optimum", "Bound", "Total, s")
MOST_ORDERS_FOR_RIVALS = 10_000  # the planner's rule tries every order on every line


def prepare(name: str, scratch: Path) -> tuple[Path, bool, int]:
    """The factory's folder, whether it has due dates, and its number of orders."""
    factory, folder = factory_named(name), scratch / name if is_size(name) else Path(name)
    if is_size(name):
        write_factory(factory, folder)
    return folder, factory.is_dated, len(factory.orders)


def compare(factories: list[str], solvers: list[str], limits: list[float], scratch: Path) -> None:
    last_kind = None
    for name in factories:
        # In a process of its own: on Linux a child's peak memory is at least its parent's.
        with ProcessPoolExecutor(1) as pool:
            folder, is_dated, orders = pool.submit(prepare, name, scratch).result()
        kind = schedules if is_dated else quarters
        if kind is not last_kind:
            print_heads((last_kind := kind).HEADS)
        own = [solver for solver in solvers if solver in kind.SOLVERS]
        if is_dated and orders > MOST_ORDERS_FOR_RIVALS and "seamplan" in own:
            own = ["seamplan"]
        seconds = limits or kind.LIMITS
        runs = [
            kind.measure(folder, solver, limit)
            for solver in own
            for limit in (seconds if solver == "seamplan" else [max(seconds)])
        ]
        for row in kind.rows(folder.name, runs):
            print_row(row)


def compare_with_optima(path: Path, solvers: list[str], limits: list[float], scratch: Path) -> None:
    print_heads(TARDINESS_HEADS)
    gaps: dict[tuple[str, float], list[float]] = {}
    for n, (name, factory, optimum) in enumerate(tardiness.cases(path)):
        write_factory(factory, scratch / str(n))
        for solver, limit in product(solvers, limits):
            run = schedules.measure(scratch / str(n), solver, limit)
            s = run.summary
            if not s or run.broken or s["unplanned_pieces"]:
                sys.exit(f"{run.solver} gave no whole plan for {name}")
            found, bound = s["late_piece_days"], s["bound_late_piece_days"]
            if not (bound or 0) <= optimum <= found:
                sys.exit(f"{name}: the optimum {optimum} is not between the bound {bound} and {found}")
            gaps.setdefault((run.solver, run.limit), []).append(gap := (found - optimum) / max(optimum, 1))
            figures = f"{optimum:,}", f"{found:,.0f}", f"{gap:.2%}", "" if bound is None else f"{bound:,.0f}"
            print_row((name, run.solver, f"{run.limit:g}", *figures, f"{run.seconds:.1f}"))
    for (solver, limit), own in gaps.items():
        mean = statistics.mean(own)
        print(f"\n{solver}, {limit:g} s: {own.count(0)} of {len(own)} optima; {mean:.3%} over on average")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "factories", nargs="*", default=[*schedules.FACTORIES, *quarters.FACTORIES], help=NAMES
    )
    parser.add_argument("--tardiness", type=Path, metavar="FILE", help="run cases with known optima instead")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument(
        "--limits", nargs="+", type=float, help="Seamplan's, in seconds. The others get the longest"
    )
    args = parser.parse_args()
    if "cp-sat" in args.solvers and not find_spec("ortools"):
        parser.error("cp-sat needs OR-Tools: pip install -e '.[bench]', or leave it out with --solvers")
    if "seamplan" in args.solvers:  # or the first run's time and memory would be the compiler's
        subprocess.run([sys.executable, "-m", "planning.engine.schedule.compiling"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        if args.tardiness:
            solvers = [solver for solver in args.solvers if solver in schedules.SOLVERS]
            compare_with_optima(args.tardiness, solvers, args.limits or [5], Path(scratch))
        else:
            compare(args.factories, args.solvers, args.limits, Path(scratch))


if __name__ == "__main__":
    main()
