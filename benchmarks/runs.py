"""One timed run of a planning command, and the table that runs are printed in. Needs Unix."""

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
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planning.engine.check.verdict import Kind


@dataclass(frozen=True)
class Run:
    solver: str
    limit: float
    seconds: float
    megabytes: float
    first_plan: float | None = None
    summary: dict[str, Any] | None = None  # None: it found no plan
    broken: int = 0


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


def print_heads(heads: tuple[str, ...]) -> None:
    print()
    print_row(heads)
    print(f"|---|---|{'--:|' * (len(heads) - 2)}")


def print_row(cells: tuple[str, ...]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
