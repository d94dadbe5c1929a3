"""Seamplan's schedules beside a planner's rule and a CP-SAT model. Runs are whole commands. Needs Unix."""

import argparse
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path

from benchmarks import tardiness
from benchmarks.plans import Run, run_command
from factory.synthetic import DATED_SIZES, generate_dated
from factory.tables.write import write_factory

SOLVERS = ("seamplan", "rule", "cp-sat")
HEADS = (
    *("Factory", "Solver", "Limit, s", "Broken", "Unplanned", "Late piece-days", "Least", "Late orders"),
    *("Line hours", "Over bound", "Changeovers", "First plan, s", "Total, s", "Peak MB"),
)
TARDINESS_HEADS = ("Case", "Solver", "Limit, s", "Optimum", "Found", "Over optimum", "Bound", "Total, s")
MOST_ORDERS_FOR_RIVALS = 10_000  # the rule tries every order on every line


def measure(folder: Path, solvers: list[str], limits: list[float]) -> Iterator[Run]:
    for solver in solvers:
        if solver == "seamplan":
            command = ["seamplan", "plan", "--method", "schedule"]
        else:
            command = ["benchmarks.schedule_rivals", "--solver", solver]
        for limit in limits if solver == "seamplan" else [max(limits)]:
            yield run_command(command, folder, solver, limit, "line hours")


def rows(name: str, runs: list[Run]) -> Iterator[tuple[str, ...]]:
    """A bound holds for plans that miss no more than the one it came with; only those are measured by it."""
    proofs = [run.summary for run in runs if run.summary and run.summary["bound_line_hours"] is not None]
    for run in runs:
        head, spent = (name, run.solver, f"{run.limit:g}"), (f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
        if not (s := run.summary):
            yield *head, "", "", "no plan", *[""] * 6, *spent
            continue
        held = [p for p in proofs if not run.broken and s["unplanned_pieces"] <= p["unplanned_pieces"]]
        hours = max(
            (p["bound_line_hours"] for p in held if s["late_piece_days"] <= p["late_piece_days"]), default=0
        )
        yield (
            *(*head, str(run.broken), f"{s['unplanned_pieces']:,}", f"{s['late_piece_days']:,.0f}"),
            f"{max(p['bound_late_piece_days'] for p in held):,.0f}" if held else "",
            *(f"{s['late_orders']:,}", f"{s['line_hours']:,.0f}"),
            f"{s['line_hours'] / hours - 1:.1%}" if hours else "",
            *(f"{s['changeovers']:,}", f"{run.first_plan:.1f}", *spent),
        )


def generate(size: str, seed: int, load: float, folder: Path) -> int:
    """Gives the number of orders."""
    factory = generate_dated(size, seed=seed, load=load)
    write_factory(factory, folder)
    return len(factory.orders)


def compare(factories: list[str], solvers: list[str], limits: list[float], scratch: Path) -> None:
    print_heads(HEADS)
    for name in factories:
        size, seed, load = (*name.split(":"), "", "")[:3]
        folder, own = Path(name), solvers
        if size in DATED_SIZES:
            # In a process of its own: on Linux a child's peak memory is at least its parent's.
            with ProcessPoolExecutor(1) as pool:
                writing = pool.submit(
                    generate, size, int(seed or 0), float(load or 0.9), folder := scratch / name
                )
            if writing.result() > MOST_ORDERS_FOR_RIVALS and "seamplan" in solvers:
                own = ["seamplan"]
        for row in rows(folder.name, list(measure(folder, own, limits))):
            print_row(row)


def compare_with_optima(path: Path, solvers: list[str], limits: list[float], scratch: Path) -> None:
    print_heads(TARDINESS_HEADS)
    gaps: dict[tuple[str, float], list[float]] = {}
    for n, (name, factory, optimum) in enumerate(tardiness.cases(path)):
        write_factory(factory, scratch / str(n))
        for run in measure(scratch / str(n), solvers, limits):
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


def print_heads(heads: tuple[str, ...]) -> None:
    print_row(heads)
    print(f"|---|---|{'--:|' * (len(heads) - 2)}")


def print_row(cells: tuple[str, ...]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "factories",
        nargs="*",
        default=["small", "small:0:1.2", "medium", "large", "huge"],
        help=f"folders, or SIZE[:SEED[:LOAD]] of {', '.join(DATED_SIZES)}",
    )
    parser.add_argument(
        "--tardiness", type=Path, metavar="FILE", help="cases with known optima, in their place"
    )
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument(
        "--limits", nargs="+", type=float, help="10 60, or 5 for --tardiness. Rivals get the longest"
    )
    args = parser.parse_args()
    if "cp-sat" in args.solvers and not find_spec("ortools"):
        parser.error("cp-sat needs OR-Tools: pip install -e '.[bench]', or leave it out with --solvers")
    if "seamplan" in args.solvers:  # or the first run's time and memory would be the compiler's
        subprocess.run([sys.executable, "-m", "planning.engine.schedule.compiling"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        if args.tardiness:
            compare_with_optima(args.tardiness, args.solvers, args.limits or [5], Path(scratch))
        else:
            compare(args.factories, args.solvers, args.limits or [10, 60], Path(scratch))


if __name__ == "__main__":
    main()
