"""Machine time and real time of the Ural-4's programs, and whether they agree with the Python versions.

python -m benchmarks.ural4 [FACTORY ...]; without arguments, synthetic factories of three sizes.
Exits with 1 if a plan differs without a reason, or if the size of the 1966 experiment takes over 30 s.
"""

import sys
import time
from pathlib import Path

from factory.records import Quarter
from factory.synthetic import generate
from factory.tables.read import read_factory
from planning.engine.classic.book import Register
from planning.engine.classic.gabovich import split_quarter
from planning.engine.classic.method import ordered_work
from planning.engine.classic.vogel import assign_lines
from planning.engine.method import Watch
from planning.engine.quarter.facts import QuarterFacts
from ural4_sim.machine.console import report_of
from ural4_sim.method import MachineWork, refuse_beyond_limits

MOST_SECONDS = {"paper": 30}
HEADS = (
    "Factory",
    "Instructions",
    "Machine time, B",
    "D",
    "Processor's share",
    "Real s",
    "CPU s",
    "Same plan",
)


def minutes(seconds: float) -> str:
    return "{} min {} s".format(*divmod(round(seconds), 60))


def measure(name: str, quarter: Quarter) -> bool:
    refuse_beyond_limits(quarter)
    register, shift = Register(QuarterFacts(quarter)), MachineWork()
    real, cpu = time.perf_counter(), time.process_time()
    plan = ordered_work(register, shift.split_quarter, shift.assign_lines, Watch())
    real, cpu = time.perf_counter() - real, time.process_time() - cpu
    same = plan == ordered_work(register, split_quarter, assign_lines, Watch())
    whole, model_b = report_of(shift.outcomes), report_of(shift.outcomes[:1])
    row = (
        name,
        f"{whole['instructions']:,}",
        minutes(model_b["machine_seconds"]),
        minutes(whole["machine_seconds"] - model_b["machine_seconds"]),
        f"{whole['clock']['processor'] / (whole['machine_seconds'] or 1):.0%}",
        f"{real:.1f}",
        f"{cpu:.1f}",
        "yes" if same else f"no: {whole['chopped']} results chopped",
    )
    print("|", " | ".join(row), "|", flush=True)
    return (same or whole["chopped"] > 0) and real <= MOST_SECONDS.get(name, real)


def main(paths: list[Path]) -> int:
    factories = [(path.name, read_factory(path)) for path in paths]
    factories = factories or [(size, generate(size)) for size in ("small", "paper", "limit")]
    print("|", " | ".join(HEADS), "|\n" + "|---" * len(HEADS) + "|")
    passed = [measure(name, factory.for_quarter()) for name, factory in factories]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main([Path(argument) for argument in sys.argv[1:]]))
