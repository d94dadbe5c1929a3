"""Seamplan's schedules beside a planner's rule and a CP-SAT model."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.runs import Run, run_command

FACTORIES = ("small", "small:0:1.2", "medium", "large", "huge")
LIMITS = (10.0, 60.0)
SOLVERS = ("seamplan", "rule", "cp-sat")
HEADS = (
    *("Factory", "Solver", "Limit, s", "Broken", "Unplanned", "Late piece-days", "Least", "Late orders"),
    *("Line hours", "Over bound", "Changeovers", "First plan, s", "Total, s", "Peak MB"),
)


def measure(folder: Path, solver: str, limit: float) -> Run:
    if solver == "seamplan":
        command = ["seamplan", "plan", "--method", "schedule"]
    else:
        command = ["benchmarks.schedule_rivals", "--solver", solver]
    return run_command(command, folder, solver, limit, "line hours")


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
