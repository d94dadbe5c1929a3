"""`seamplan plan`: from a factory's files to a checked plan, without a database."""

import argparse
import gc
import pkgutil
import sys
import time
from datetime import date
from pathlib import Path
from typing import NamedTuple

from factory.records import Factory, PlanInput, Quarter
from factory.tables.arguments import add_factory_arguments, print_warnings, reading_from
from factory.tables.cautions import cautions
from factory.tables.read import factory_of
from factory.tables.spec import PLANNING_TABLES
from planning.engine.core.clock import Clock
from planning.engine.lateness.causes import causes, columns
from planning.engine.method import Method, Options, Result, Watch
from planning.engine.position import Position, first_day
from planning.engine.position.cautions import left_out_of_quarter
from planning.engine.promise.standing import Standing
from planning.engine.replan.following import Following
from planning.engine.schedule.facts import ScheduleFacts
from planning.export import Advice, check_plan_writable, order_sheets, write_plan
from seamplan.methods import METHODS
from seamplan.plan_report import (
    PrintedFigures,
    ProgressLines,
    quarter_figures,
    schedule_figures,
    summary_lines,
)
from seamplan.time_limit import LEAVING, add_time_limit, command_began

DOUBTS_SHOWN = 10
RARE_COLLECTIONS = 200_000  # new objects between them; a large plan makes millions, and next to no garbage
CAUSES_SHARE = 0.05  # of the time limit, by which the causes of many late orders may overrun it
ADVICE_SECONDS = 3.0  # the longest that a finished plan waits for its remedies


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_factory_arguments(parser)
    parser.add_argument(
        "--out", required=True, type=Path, metavar="PATH", help="a folder, or a .xlsx or .zip file"
    )
    add_time_limit(parser)
    parser.add_argument(
        "--method", choices=METHODS, help="by default schedule if an order has a due date, or else optimal"
    )
    parser.add_argument(
        "--from",
        dest="from_date",
        type=_date,
        metavar="DATE",
        help="plan the work from this date on, given the output and shipments before it",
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


class Planned(NamedTuple):
    tables: PlanInput
    result: Result
    advice: Advice | None
    figures: PrintedFigures


def run(args: argparse.Namespace) -> int:
    began, called = command_began(), time.monotonic()
    gc.set_threshold(RARE_COLLECTIONS)
    reading = reading_from(args)
    factory = factory_of(reading, PLANNING_TABLES)
    print_warnings(cautions(factory))
    check_plan_writable(args.out)
    # A plan takes about as long to write as its factory took to read.
    deadline = began + args.time_limit - LEAVING - (time.monotonic() - called)
    method = args.method or ("schedule" if factory.is_dated else "optimal")
    watch = Watch(report=ProgressLines(sys.stderr, began))
    if method == "schedule":
        planned = _schedule(factory, args, deadline, watch)
    else:
        planned = _quarter_plan(factory, method, args, deadline, watch)
    tables, result, advice, figures = planned
    summary = result.summary() | {"seconds": round(time.monotonic() - began, 2)}
    more = order_sheets(tables, result.plan, reading.bad_rows)
    write_plan(
        result.plan, result.verdict.problems, summary, args.out, advice, tables.settings.week_starts, more
    )
    print("\n".join(summary_lines(figures, result, advice or ())))
    gc.freeze()  # or Python goes through all of numba's objects once more as it ends
    print(f"Written to {args.out} in {time.monotonic() - began:.1f} s.")
    return 0


def _schedule(factory: Factory, args: argparse.Namespace, deadline: float, watch: Watch) -> Planned:
    from planning.engine.schedule.method import get_ready, solve

    if args.objective != "hours":
        print_warnings(["--objective is for quarter plans. It does not steer a schedule."])
    now = Following(factory, args.from_date or first_day(factory))
    print_warnings(now.cautions())
    book = now.book
    facts = ScheduleFacts(book)
    deadline += get_ready(watch)
    result = solve(facts, Options(time_limit=max(deadline - time.monotonic(), 0.0)), watch)
    problems, clock = result.verdict.problems, Clock.after(CAUSES_SHARE * args.time_limit)
    advice = columns(causes(Standing(facts, result.plan), clock=clock), problems)
    return Planned(book, result, advice, schedule_figures(book, result))


def _quarter_plan(
    factory: Factory, method: str, args: argparse.Namespace, deadline: float, watch: Watch
) -> Planned:
    from planning.engine.why.doubts import doubts  # loads the solver, which a schedule does without

    position = Position.before_quarter(factory)
    quarter = position.quarter()
    print_warnings(left_out_of_quarter(position, quarter, from_its_start=not args.from_date))
    print_warnings(doubt.message for doubt in doubts(quarter)[:DOUBTS_SHOWN])
    if args.from_date:
        from planning.engine.replan import progress
        from planning.engine.replan.settle import from_date

        print_warnings(progress.cautions(quarter, args.from_date))
        quarter = from_date(quarter, args.from_date, time_limit=args.time_limit / 4)
    solve: Method = pkgutil.resolve_name(METHODS[method])
    seconds = deadline - _seconds_for_advice(args.time_limit) - time.monotonic()
    result = solve(quarter, Options(time_limit=max(seconds, 0.0), objective=args.objective), watch)
    advice = _advice(quarter, result, min(deadline, time.monotonic() + ADVICE_SECONDS))
    return Planned(quarter, result, advice, quarter_figures(quarter, result))


def _seconds_for_advice(time_limit: float) -> float:
    """A tenth of the time; but under a short limit the plan needs it all, and causes are only estimated."""
    return min(0.1 * time_limit, 0.3 * max(time_limit - 10, 0), ADVICE_SECONDS)


def _advice(quarter: Quarter, result: Result, deadline: float) -> Advice:
    """The cause and the remedy of each problem."""
    if not (problems := result.verdict.problems):
        return []
    if result.method == "optimal" and result.bound_hours is None:
        return [("The time limit ended the search as it began.", "Allow more time.")] * len(problems)
    from planning.engine.why import explain

    return explain(quarter, result.plan, problems, max(deadline - time.monotonic(), 0.0)).columns(problems)
