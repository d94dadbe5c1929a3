"""`seamplan plan`: from a factory's files to a checked plan, without a database."""

import argparse
import pkgutil
import sys
import time
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from factory.records import Quarter
from factory.tables.arguments import add_factory_arguments, factory_from
from factory.tables.write import check_writable
from planning.engine.method import Method, Options, Result, Watch
from planning.engine.why import explain
from planning.engine.why.doubts import doubts
from planning.export import write_plan
from seamplan.methods import METHODS
from seamplan.plan_report import ProgressLines, summary_lines
from seamplan.time_limit import LEAVING, add_time_limit, command_began

DOUBTS_SHOWN = 10
ADVICE_SECONDS = 3.0  # the longest that a finished plan waits for its remedies


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_factory_arguments(parser)
    parser.add_argument(
        "--out", required=True, type=Path, metavar="PATH", help="a folder, or a .xlsx or .zip file"
    )
    add_time_limit(parser)
    parser.add_argument("--method", choices=METHODS, default="optimal")
    parser.add_argument(
        "--from",
        dest="from_date",
        type=_date,
        metavar="DATE",
        help="replan the work from this date on, given the output and shipments before it",
    )
    parser.add_argument(
        "--objective",
        choices=("hours", "max-min"),
        default="hours",
        help="max-min makes the smallest batch as large as can be before it saves hours",
    )


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date like 2027-01-31") from None


def run(args: argparse.Namespace) -> int:
    began, called = command_began(), time.monotonic()
    quarter = factory_from(args).for_quarter()
    check_writable(args.out)
    # A plan takes about as long to write as its factory took to read.
    deadline = began + args.time_limit - LEAVING - (time.monotonic() - called)
    for doubt in doubts(quarter)[:DOUBTS_SHOWN]:
        print(f"Warning: {doubt.message}", file=sys.stderr)
    if args.from_date:
        from planning.engine.replan import from_date
        from planning.engine.replan.progress import cautions

        for caution in cautions(quarter, args.from_date):
            print(caution, file=sys.stderr)
        quarter = from_date(quarter, args.from_date, time_limit=args.time_limit / 4)
    result = _solve(quarter, args, began, deadline - _seconds_for_advice(args.time_limit))
    advice = _advice(quarter, result, min(deadline, time.monotonic() + ADVICE_SECONDS))
    summary = result.summary() | {"seconds": round(time.monotonic() - began, 2)}
    write_plan(result.plan, result.verdict.problems, summary, args.out, advice, quarter.settings.week_starts)
    print("\n".join(summary_lines(quarter, result, advice)))
    print(f"Written to {args.out} in {time.monotonic() - began:.1f} s.")
    return 0


def _solve(quarter: Quarter, args: argparse.Namespace, began: float, deadline: float) -> Result:
    method: Method = pkgutil.resolve_name(METHODS[args.method])
    options = Options(time_limit=max(deadline - time.monotonic(), 0.0), objective=args.objective)
    return method(quarter, options, Watch(report=ProgressLines(sys.stderr, began)))


def _seconds_for_advice(time_limit: float) -> float:
    """A tenth of the time; but under a short limit the plan needs it all, and causes are only estimated."""
    return min(0.1 * time_limit, 0.3 * max(time_limit - 10, 0), ADVICE_SECONDS)


def _advice(quarter: Quarter, result: Result, deadline: float) -> Sequence[tuple[str, str]]:
    """The cause and the remedy of each problem."""
    if not (problems := result.verdict.problems):
        return []
    if result.method == "optimal" and result.bound_hours is None:
        return [("The time limit ended the search as it began.", "Allow more time.")] * len(problems)

    return explain(quarter, result.plan, problems, max(deadline - time.monotonic(), 0.0)).columns(problems)
