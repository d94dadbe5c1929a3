"""`seamplan promise`: plans a factory's files, and then fits one enquiry in at no other order's cost."""

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

from factory.tables.arguments import add_factory_arguments, print_warnings, read_as, reading_from
from factory.tables.cautions import cautions
from factory.tables.read import factory_of
from factory.tables.spec import PLANNING_TABLES
from factory.text import figure, short_date
from planning.engine.chances import basis, scatter_of
from planning.engine.core.clock import Clock
from planning.engine.lateness.causes import causes, columns
from planning.engine.method import Options, Result, Watch
from planning.engine.position import first_day
from planning.engine.promise.answering import EnquiryAnswer, answer
from planning.engine.promise.enquiry import BadEnquiry, Enquiry
from planning.engine.promise.fields import COLUMNS
from planning.engine.promise.standing import THOROUGH, Effort, Standing
from planning.engine.promise.summing_up import Quote, summed_up
from planning.engine.replan.following import Following
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve
from planning.export import check_plan_writable, order_sheets, write_plan
from seamplan.exits import Refused
from seamplan.plan_report import ProgressLines
from seamplan.time_limit import LEAVING, add_time_limit, command_began

FLAGS = ("style", "quantity", "material", "minutes", "shop", "cloth", "earliest", "wanted")
PLANNING_SHARE = 0.5  # of the time goes to the schedule without the enquiry
SEARCH_SHARE = 0.7  # of the rest; the remainder checks and writes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_factory_arguments(parser)
    for column in (COLUMNS[name] for name in FLAGS):
        parser.add_argument(
            f"--{column.name}",
            type=read_as(column),
            required=column.required,
            help=f"{column.label}. {column.help}",
        )
    parser.add_argument(
        "--out", required=True, type=Path, metavar="PATH", help="a folder, or a .xlsx or .zip file"
    )
    parser.add_argument(
        "--from", dest="from_date", type=read_as(COLUMNS["earliest"]), help="the schedule's first day"
    )
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    began = command_began()
    reading = reading_from(args)
    factory = factory_of(reading, PLANNING_TABLES)
    print_warnings(cautions(factory))
    now = Following(factory, args.from_date or first_day(factory))
    print_warnings(now.cautions())
    book = now.book
    given = {f.name: value for f in fields(Enquiry) if (value := getattr(args, f.name, None)) is not None}
    try:
        enquiry = Enquiry(**{"style": "", **given})
        enquiry.fitted_to(book)
    except BadEnquiry as error:
        raise Refused(f"--{error.field}: {error}" if error.field in FLAGS else str(error)) from None
    check_plan_writable(args.out)
    clock = Clock(began + args.time_limit - LEAVING)
    watch = Watch(report=ProgressLines(sys.stderr, began))
    planned = solve(book, Options(time_limit=PLANNING_SHARE * clock.left), watch)
    clock = Clock(clock.deadline + planned.details["compiling_seconds"])
    before = Standing(ScheduleFacts(book), planned.plan)
    effort = Effort(clock.share(SEARCH_SHARE), THOROUGH)
    found = answer(before, enquiry, effort)
    notes = [*effort.notes(), *found.assumptions]
    scatter = scatter_of(before.facts)
    offers = [summed_up(before, proposal, found.enquiry.key, scatter) for proposal in found.proposals]
    after = found.proposals[0].schedule if found.promised else before.under(found.enquiry.added_to(book))
    nine_in_ten = offers[0].nine_in_ten if found.promised else None
    summary = Result(after.plan, after.verdict, "schedule", time.monotonic() - began).summary() | {
        "promised": found.promised and str(found.promised),
        "promised_nine_in_ten": nine_in_ten and str(nine_in_ten),
        "late_piece_days_before": planned.summary()["late_piece_days"],
    }
    problems, tables = after.verdict.problems, after.facts.book
    advice = columns(causes(after), problems)
    more = order_sheets(tables, after.plan, reading.bad_rows)
    write_plan(after.plan, problems, summary, args.out, advice, tables.settings.week_starts, more)
    print("\n".join([*_report(found, offers), *notes, *basis(before.facts, scatter)]))
    print(f"Written to {args.out} in {time.monotonic() - began:.1f} s.")
    return 0


def _report(found: EnquiryAnswer, offers: list[Quote]) -> Iterator[str]:
    if not found.promised:
        yield f"No date can be promised. {found.cause}"
    else:
        first, *offers = offers
        yield f"Earliest date: {short_date(found.promised)}. No other order becomes late, or later."
        if first.nine_in_ten:
            yield f"  Nine times in ten it is ready by {short_date(first.nine_in_ten)}."
        for share in first.shares:
            days = f"{short_date(share.first_day)} to {short_date(share.last_day)}"
            yield f"  {share.line} sews {figure(share.pieces)} pieces, {days}."
    if not (wanted := found.enquiry.wanted):
        return
    if found.promised and found.promised <= wanted:
        yield f"The wanted date, {short_date(wanted)}, can be kept."
        return
    if found.promised:
        yield f"{short_date(wanted)} cannot be kept as things stand. {found.cause}"
    yield "Each of these would help:" if offers else "Nothing that was tried helps."
    for offer in offers:
        yield f"  {'. '.join(offer.words)}. {offer.outcome}."
