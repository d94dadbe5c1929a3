"""`--time-limit`, which covers a whole command: starting, reading and writing too."""

import argparse
import math
import time

from planning.engine.method import Options

LONGEST_START = 0.4  # seconds; a process that has worked longer than this was not started for this command
LEAVING = 0.08  # seconds that Python takes to end


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=Options().time_limit,
        metavar="S",
        help="seconds for the whole command (default: %(default)g)",
    )


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above zero")


def command_began() -> float:
    """On `time.monotonic()`. Ask before doing anything else."""
    return time.monotonic() - min(time.process_time(), LONGEST_START)
