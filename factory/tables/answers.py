"""What may be answered to the reader's questions, on the command line and on the page alike."""

import codecs
from collections.abc import Collection
from decimal import Decimal

from factory.records import ORDER_STATUSES
from factory.tables import dates, meanings, numbers, units
from factory.tables.conversions import FRACTION, PERCENT
from factory.tables.faults import BadValue, printable, quoted
from factory.tables.headers import subject_of, words
from factory.tables.options import ABOVE, EMPTY, NEW, NONE, RISING, Topic
from factory.tables.side_columns import columns_of
from factory.tables.spec import SETTINGS, TABLES, TEXT_LENGTH, fold
from factory.tables.validate import as_text, clean_value, did_you_mean, tidy
from factory.text import gettext as _

_COLUMNS = [f"{name}.{column.name}" for name, table in TABLES.items() for column in columns_of(table)]
_LISTED: dict[Topic, Collection[str]] = {
    Topic.DECIMAL: (numbers.POINT, numbers.COMMA),
    Topic.DATES: (dates.DMY, dates.MDY, dates.YMD),
    Topic.SERIALS: tuple(dates.EPOCHS),
    Topic.TABLE: (*TABLES, NONE),
    Topic.COLUMN: (*dict.fromkeys(subject.partition(".")[2] for subject in _COLUMNS), NONE),
    Topic.STATUS: ORDER_STATUSES,
    Topic.BLANKS: (ABOVE, EMPTY, RISING),
}
_ABOUT_A_COLUMN = (Topic.DECIMAL, Topic.DATES, Topic.SERIALS, Topic.UNIT, Topic.BLANKS, Topic.CONSTANT)
_NEVER_GENERAL = (Topic.COLUMN, Topic.RATE, Topic.SMV, Topic.CONSTANT, Topic.CELL, Topic.LINE)


def clean_subject(topic: Topic, subject: str) -> str:
    """As answers are filed. Raises `BadValue`."""
    if topic in _NEVER_GENERAL and not (words(subject) if topic is Topic.COLUMN else subject.strip()):
        raise BadValue(_("Say what it is about, then =, then the answer."))
    if topic is Topic.COLUMN:
        table, _dot, header = subject.partition(".")
        return subject_of(TABLES[table], header) if table in TABLES and header else words(subject)
    subjects = [*_COLUMNS, *(f"settings.{key}" for key in SETTINGS)]
    if topic in _ABOUT_A_COLUMN and subject not in ("", *subjects):
        raise BadValue(
            _("There is no column %(name)s.") % {"name": quoted(subject)} + did_you_mean(subject, subjects)
        )
    if topic is Topic.STATUS:
        return meanings.plain_words(subject)
    return fold(subject) if topic in (Topic.RATE, Topic.SAME, Topic.SMV) else printable(subject)


def clean_answer(topic: Topic, answer: str) -> str:
    """Raises `BadValue`."""
    answer = printable(tidy(answer))[:TEXT_LENGTH]
    if not answer:
        raise BadValue(_("A value is needed here."))
    if topic in (Topic.CONSTANT, Topic.CELL, Topic.LINE, Topic.SAME):
        return NEW if topic is Topic.SAME and answer.lower() == NEW else answer
    answer = answer.lower()
    if topic in (Topic.RATE, Topic.SMV):
        return _above_zero(answer)
    if topic is Topic.ENCODING:
        _check_encoding(answer)
    elif topic is Topic.UNIT:
        if answer not in (PERCENT, FRACTION) and not units.stated_in(answer):
            raise BadValue(
                _("%(value)s is not a unit. Write it like dozen or yd.") % {"value": quoted(answer)}
            )
    elif answer not in _LISTED[topic]:
        message = _("%(value)s is not one of %(choices)s.")
        raise BadValue(message % {"value": quoted(answer), "choices": ", ".join(_LISTED[topic])})
    return answer


def _above_zero(text: str) -> str:
    """A point is a decimal point. A comma is one too, unless it may be a thousands mark."""
    found = numbers.readings(text)
    if "," in text and len(set(map(Decimal, found.values()))) > 1:
        raise BadValue(
            _("%(value)s can be read in two ways. Write it with a point.") % {"value": quoted(text)}
        )
    number = found.get(numbers.POINT) or found.get(numbers.COMMA) or text
    return as_text(clean_value(TABLES["styles"].column("minutes"), number))


def _check_encoding(name: str) -> None:
    try:
        is_text = b"a,b.".decode(codecs.lookup(name).name, "replace")
    except (LookupError, ValueError):
        is_text = ""
    if not is_text:
        message = _("%(value)s is not an encoding. Try windows-1251, windows-1252 or windows-1257.")
        raise BadValue(message % {"value": quoted(name)})
