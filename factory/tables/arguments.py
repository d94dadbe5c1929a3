"""The FACTORY argument and the reading options, for every command that reads files."""

import codecs
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Collection, Iterable

from factory.records import Factory
from factory.tables import dates, numbers
from factory.tables.faults import Fault
from factory.tables.headers import columns_of, subject_of, words
from factory.tables.options import NONE, Options, Topic
from factory.tables.read import factory_of, read_path
from factory.tables.spec import PLANNING_TABLES, SETTINGS, TABLES
from factory.tables.validate import did_you_mean

_COLUMNS = [f"{name}.{column.name}" for name, table in TABLES.items() for column in columns_of(table)]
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
}
ANSWERS: dict[Topic, Collection[str]] = {
    Topic.DECIMAL: (numbers.POINT, numbers.COMMA),
    Topic.DATES: (dates.DMY, dates.MDY, dates.YMD),
    Topic.SERIALS: tuple(dates.EPOCHS),
    Topic.TABLE: (*TABLES, NONE),
    Topic.COLUMN: (*dict.fromkeys(subject.partition(".")[2] for subject in _COLUMNS), NONE),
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


def options_from(args: Namespace) -> Options:
    return Options({topic: dict(getattr(args, topic) or ()) for topic in Topic})


def factory_from(args: Namespace, need: Collection[str] = PLANNING_TABLES) -> Factory:
    """Prints the notes. Raises `BadInput`."""
    reading = read_path(args.factory, need, options_from(args))
    print_notes(reading.report.notes)
    return factory_of(reading, need)


def print_notes(notes: Iterable[Fault]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def _parser(topic: Topic) -> Callable[[str], tuple[str, str]]:
    def parse(text: str) -> tuple[str, str]:
        subject, _equals, answer = text.rpartition("=")
        answer = answer.strip().lower()
        if topic is Topic.ENCODING:
            _check_encoding(answer)
        elif answer not in ANSWERS[topic]:
            raise ArgumentTypeError(f"{answer!r} is not one of: {', '.join(ANSWERS[topic])}")
        if topic is Topic.COLUMN:
            return _header(subject), answer
        subjects = [*_COLUMNS, *(f"settings.{key}" for key in SETTINGS)]
        if topic not in (Topic.TABLE, Topic.ENCODING) and subject not in ("", *subjects):
            raise ArgumentTypeError(f"there is no column {subject!r}.{did_you_mean(subject, subjects)}")
        return subject, answer

    return parse


def _header(subject: str) -> str:
    if not words(subject):
        raise ArgumentTypeError("write it as HEADER=COLUMN, such as 'Pcs ordered=quantity'")
    table, _dot, header = subject.partition(".")
    return subject_of(TABLES[table], header) if table in TABLES and header else words(subject)


def _check_encoding(name: str) -> None:
    try:
        is_text = b"a,b.".decode(codecs.lookup(name).name, "replace")
    except (LookupError, ValueError):
        is_text = ""
    if not is_text:
        raise ArgumentTypeError(
            f"{name!r} is not an encoding; try windows-1251, windows-1252 or windows-1257"
        )
