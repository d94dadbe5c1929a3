"""Seamplan's quarter plans beside the plain models and the 1968 methods."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.runs import Run, run_command

FACTORIES = ("paper", "paper:0:1.1", "limit", "many-lines", "tenfold")
LIMITS = (6.0, 60.0)
SOLVERS = ("seamplan", "highs", "cbc", "1968")
HEADS = (
    *("Factory", "Solver", "Limit, s", "Broken", "Unplanned", "Late", "Small", "Spread", "Cost hours"),
    *("Over bound", "First plan, s", "Total, s", "Peak MB"),
)


def measure(folder: Path, solver: str, limit: float) -> Run:
    if solver in ("highs", "cbc"):
        command = ["benchmarks.plain_model", "--solver", solver]
    else:
        command = ["seamplan", "plan", "--method", "optimal" if solver == "seamplan" else solver]
    return run_command(command, folder, solver, limit, "cost hours")


def rows(name: str, runs: list[Run]) -> Iterator[tuple[str, ...]]:
    """A bound holds for plans that miss no more than the one it came with; only those are measured by it."""
    goals = ("unplanned_value", "late_value", "small_batches", "small_runs")
    bounds = [run.summary for run in runs if run.summary and run.summary["bound_hours"]]
    for run in runs:
        spent = f"{run.seconds:.1f}", f"{run.megabytes:.0f}"
        if not (s := run.summary):
            yield name, run.solver, f"{run.limit:g}", *[""] * 5, "no plan", "", "", *spent
            continue
        held = [b["bound_hours"] for b in bounds if not run.broken and all(s[g] <= b[g] for g in goals)]
        yield (
            *(name, run.solver, f"{run.limit:g}", str(run.broken)),
            *(
                f"{s['unplanned_value']:,.0f}",
                f"{s['late_value']:,.0f}",
                str(s["small_batches"] + s["small_runs"]),
            ),
            *(str(s["batch_spread"]), f"{s['cost_hours']:,.0f}"),
            *(f"{s['cost_hours'] / max(held) - 1:.2%}" if held else "", f"{run.first_plan:.1f}", *spent),
        )
