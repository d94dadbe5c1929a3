"""Seamplan, the plain models and the 1968 methods side by side. Each run is a whole command. Needs Unix."""

import argparse
import csv
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from factory import synthetic
from factory.tables.write import write_factory
from planning.engine.check.verdict import Kind

SOLVERS = ("seamplan", "highs", "cbc", "1968")
HEADS = (
    *("Factory", "Solver", "Limit, s", "Broken", "Unplanned", "Late", "Small", "Spread", "Cost hours"),
    *("Over bound", "First plan, s", "Total, s", "Peak MB"),
)


@dataclass(frozen=True)
class Run:
    solver: str
    limit: float
    seconds: float
    megabytes: float
    first_plan: float | None = None
    summary: dict[str, Any] | None = None  # None: it found no plan
    broken: int = 0


def measure(folder: Path, solver: str, limit: float) -> Run:
    if solver in ("highs", "cbc"):
        command = ["benchmarks.plain_model", "--solver", solver]
    else:
        command = ["seamplan", "plan", "--method", "optimal" if solver == "seamplan" else solver]
    return run_command(command, folder, solver, limit, "cost hours")


def run_command(command: list[str], folder: Path, solver: str, limit: float, figure: str) -> Run:
    """The first line of progress that names the `figure` tells when there was a first plan."""
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+") as log:
        out = Path(scratch, "plan")
        command = [sys.executable, "-m", *command, str(folder), "--out", str(out), "--time-limit", str(limit)]
        began = time.monotonic()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log, process_group=0)
        # CBC can overrun its limit by minutes, and its process outlives its parent.
        overdue = threading.Timer(2 * limit + 30, os.killpg, (child.pid, signal.SIGKILL))
        overdue.start()
        _, child.returncode, usage = os.wait4(child.pid, 0)
        overdue.cancel()
        seconds = time.monotonic() - began
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        log.seek(0)
        said = log.read()
        if child.returncode:
            print(said, end="", file=sys.stderr)
            return Run(solver, limit, seconds, megabytes)
        first = re.search(rf"([\d.]+) s .* {figure}", said)
        with (out / "problems.csv").open(encoding="utf-8", newline="") as problems:
            broken = sum(Kind(row["kind"]).hard for row in csv.DictReader(problems))
        summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    return Run(solver, limit, seconds, megabytes, float(first[1]) if first else seconds, summary, broken)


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


def folder_of(factory: str, scratch: Path) -> Path:
    """A folder as it is, or SIZE[:SEED[:LOAD]] generated."""
    size, seed, load = (*factory.split(":"), "", "")[:3]
    if size not in synthetic.SIZES:
        return Path(factory)
    write_factory(synthetic.generate(size, seed=int(seed or 0), load=float(load or 0.9)), scratch / factory)
    return scratch / factory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "factories",
        nargs="*",
        default=["paper", "paper:0:1.1", "limit", "many-lines", "tenfold"],
        help=f"folders, or SIZE[:SEED[:LOAD]] of {', '.join(synthetic.SIZES)}",
    )
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--limits", nargs="+", type=float, default=[6, 60], help="the others get the longest")
    args = parser.parse_args()
    print(f"| {' | '.join(HEADS)} |\n|---|---|{'--:|' * (len(HEADS) - 2)}")
    with tempfile.TemporaryDirectory() as scratch:
        for factory in args.factories:
            folder = folder_of(factory, Path(scratch))
            runs = [
                measure(folder, solver, limit)
                for solver in args.solvers
                for limit in (args.limits if solver == "seamplan" else [max(args.limits)])
            ]
            for row in rows(folder.name, runs):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
