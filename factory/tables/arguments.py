"""The FACTORY argument and the reading options, for every command that reads files."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Collection, Iterable
from typing import Any

from factory.records import Factory
from factory.tables.answers import clean_answer, clean_subject
from factory.tables.cautions import cautions
from factory.tables.faults import BadValue, Fault
from factory.tables.left_out import left_out_sentence
from factory.tables.options import Options, Topic
from factory.tables.read import factory_of, read_path
from factory.tables.reading import Reading
from factory.tables.spec import PLANNING_TABLES, Column
from factory.tables.validate import clean_value

_HELP = {
    Topic.DECIMAL: (
        "[TABLE.COLUMN=]point|comma",
        "the decimal mark, where a number such as 1,200 leaves it open",
    ),
    Topic.DATES: ("[TABLE.COLUMN=]dmy|mdy|ymd", "the order of day, month and year, as in 03/04/2027"),
    Topic.SERIALS: ("[TABLE.COLUMN=]1900|1904", "the year from which dates given as numbers count"),
    Topic.ENCODING: ("[FILE=]NAME", "the encoding of text that is not Unicode, such as windows-1257"),
    Topic.TABLE: ("[SHEET=]TABLE", "the table that a sheet or a file holds; none leaves it out"),
    Topic.COLUMN: ("[TABLE.]HEADER=COLUMN", "the column that a header stands for; none leaves it out"),
    Topic.UNIT: ("TABLE.COLUMN=UNIT", "the unit of a column, such as dozen, pack, yd, percent or fraction"),
    Topic.RATE: (
        "[MATERIAL.]UNIT=N",
        "how many of the factory's units it holds, such as pack=6 or JER.kg=3.2",
    ),
    Topic.STATUS: ("[WORD=]STATUS", "what a status means: open, provisional, cancelled or closed"),
    Topic.BLANKS: (
        "[TABLE.COLUMN=]above|empty|rising",
        "what a blank PO or buyer, or a gap in a curve, means",
    ),
    Topic.SAME: ("[TABLE.CODE=]CODE|new", "the code that a new one is another spelling of, or new"),
    Topic.SMV: ("STYLE=MINUTES", "the SMV of a style that has several"),
    Topic.CONSTANT: ("TABLE.COLUMN=VALUE", "a value for the rows that give none; or settings.KEY=VALUE"),
    Topic.CELL: ("[SHEET!]E7=VALUE", "what to read in place of a cell; - empties it"),
    Topic.LINE: ("CODE=WORKERS[/HOURS[/EFFICIENCY]]", "a sewing line, such as L1=30/8/60"),
}


def add_factory_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "factory", metavar="FACTORY", help="a folder or a zip of CSV files, or a workbook (xlsx, xls, ods)"
    )
    group = parser.add_argument_group(
        "reading files", "Needed only when a message asks. Each may be repeated."
    )
    for topic, (metavar, text) in _HELP.items():
        group.add_argument(f"--{topic}", action="append", type=_parser(topic), metavar=metavar, help=text)
    group.add_argument(
        "--skip-bad-rows", action="store_true", help="leave out the rows that have faults, and use the rest"
    )


def options_from(args: Namespace) -> Options:
    answers = {str(topic): dict(getattr(args, topic) or ()) for topic in Topic}
    return Options(answers, skip_bad_rows=args.skip_bad_rows)


def factory_from(args: Namespace, need: Collection[str] = PLANNING_TABLES) -> Factory:
    """Prints the notes, and the warnings for a plan. Raises `BadInput`."""
    factory = factory_of(reading_from(args, need), need)
    print_warnings(cautions(factory) if "orders" in need else ())
    return factory


def print_warnings(warnings: Iterable[Fault | str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def reading_from(args: Namespace, need: Collection[str] = PLANNING_TABLES) -> Reading:
    reading = read_path(args.factory, need, options_from(args))
    print_notes(reading)
    return reading


def print_notes(reading: Reading) -> None:
    """And the rows that were left out."""
    for note in reading.report.notes:
        print(f"Note: {note}", file=sys.stderr)
    if reading.bad_rows and not reading.report.obstacles:
        for fault in reading.report.row_faults:
            print(f"Left out: {fault}", file=sys.stderr)
        pieces = sum(row.pieces for row in reading.bad_rows)
        print(f"Warning: {left_out_sentence(len(reading.bad_rows), pieces)}", file=sys.stderr)


def read_as(column: Column) -> Callable[[str], Any]:
    """For a flag whose value is read like a cell of this column."""

    def read(text: str) -> Any:
        try:
            return clean_value(column, text)
        except BadValue as error:
            raise ArgumentTypeError(str(error)) from None

    return read


def _parser(topic: Topic) -> Callable[[str], tuple[str, str]]:
    def parse(text: str) -> tuple[str, str]:
        is_free = topic in (Topic.CONSTANT, Topic.CELL) and "=" in text
        subject, _equals, answer = text.partition("=") if is_free else text.rpartition("=")
        try:
            return clean_subject(topic, subject), clean_answer(topic, answer)
        except BadValue as error:
            raise ArgumentTypeError(str(error)) from None

    return parse
