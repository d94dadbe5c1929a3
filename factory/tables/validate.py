"""The one validation of a value and of a row, for files, forms and the API alike.

Values come typed or as text in the clean form. How people spell numbers and dates is the file reader's job.
"""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from factory import periods, time_zones
from factory.records import Settings
from factory.tables.faults import BadInput, BadValue, Fault, quoted
from factory.tables.spec import FIRST_DATE, LAST_DATE, SETTINGS, Column, Kind, Setting, Table, fold
from factory.text import gettext as _

PLAIN_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def clean_value(column: Column, value: object) -> Any:
    """The value as records hold it. Raises `BadValue`."""
    if isinstance(value, str):
        value = tidy(value)
    if value is None or value == "":
        if column.required:
            raise BadValue(_("A value is needed here."))
        return column.default
    return _CLEANERS[column.kind](column, value)


def clean_row(table: Table, values: Mapping[str, object]) -> Any:
    """The table's record. Raises `BadInput`, with a fault for each bad column. Codes are not looked up."""
    cleaned, faults = {}, []
    for column in table.columns:
        value = values.get(column.name)
        try:
            # A setting's value has the kind of its key.
            cleaned[column.name] = value if column.name == "value" else clean_value(column, value)
        except BadValue as error:
            faults.append(Fault(str(error), table.name, column=column.name))
    if faults:
        raise BadInput(faults)
    return make_record(table, cleaned)


def make_record(table: Table, cleaned: dict[str, Any]) -> Any:
    """Applies the rules that span columns to values that passed `clean_value`."""
    if table.name == "settings":
        return _setting(cleaned["key"], cleaned["value"])
    if table.name == "market" and cleaned["least"] > cleaned["most"]:
        message = _("The most, %(most)s, is below the least, %(least)s.") % cleaned
        raise BadInput([Fault(message, table.name, column="most")])
    fewest, most = cleaned.get("min_workers"), cleaned.get("max_workers")
    if fewest is not None and most is not None and fewest > most:
        message = _("The most workers, %(max_workers)s, is below the fewest, %(min_workers)s.") % cleaned
        raise BadInput([Fault(message, table.name, column="max_workers")])
    if "code" in cleaned and not cleaned["name"]:
        cleaned["name"] = cleaned["code"]
    return table.record(**cleaned)


def settings_from(rows: Iterable[Setting], today: dt.date | None = None) -> Settings:
    """A later row overrides an earlier one. A dated factory gives `today`, and needs no first day.

    Raises `BadInput` if no first day can be found.
    """
    given = {row.key: clean_value(SETTINGS[row.key], row.value) for row in rows}
    if "quarter_start" in given:
        return Settings(**given)
    if first := given.get("start") or today:
        return Settings(first, has_quarter_start=False, **given)
    message = _("The setting quarter_start is missing. Give the quarter's first day, such as 2027-01-01.")
    raise BadInput([Fault(message, "settings", column="key")])


def settings_rows(settings: Settings) -> tuple[Setting, ...]:
    keys = (key for key in SETTINGS if settings.has_quarter_start or key != "quarter_start")
    return tuple(Setting(key, as_text(getattr(settings, key))) for key in keys)


def as_text(value: object) -> str:
    """Any value of a record, in the clean form."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        value = Decimal(f"{value:.15g}")  # the digits that Excel shows
    if isinstance(value, Decimal):
        text = f"{value:f}"
        return text.rstrip("0").rstrip(".") if "." in text else text
    if isinstance(value, tuple):
        return " ".join(value)
    return "" if value is None else str(value)


def tidy(text: str) -> str:
    """Without outer spaces, line breaks and invisible marks."""
    if not (text.isascii() and text.isprintable()):
        text = re.sub("[\t-\r\x85\u2028\u2029]+|\xa0", " ", _INVISIBLE.sub("", text))
        text = unicodedata.normalize("NFC", text)
    return text.strip()


def did_you_mean(word: str, choices: Iterable[str], cutoff: float = 0.5) -> str:
    """A sentence to append to a message, or nothing."""
    import difflib

    by_fold = {fold(choice): choice for choice in choices}
    word = fold(word)
    bare = word.replace(" ", "").lstrip("0")  # Excel drops a code's leading zeros
    close = [key for key in by_fold if key.replace(" ", "").lstrip("0") == bare]
    close = close or difflib.get_close_matches(word, by_fold, n=1, cutoff=cutoff)
    return " " + _("Did you mean %(code)s?") % {"code": quoted(by_fold[close[0]])} if close else ""


def setting_key(text: str) -> str:
    """`Min batch` is `min_batch`."""
    return re.sub("[ -]", "_", fold(text))


def _setting(key: str, value: object) -> Setting:
    column = SETTINGS.get(setting_key(key))
    if column is None:
        message = _("There is no setting %(key)s.") % {"key": quoted(key)} + did_you_mean(key, SETTINGS)
        raise BadInput([Fault(message, "settings", column="key")])
    try:
        return Setting(column.name, as_text(clean_value(column, value)))
    except BadValue as error:
        raise BadInput([Fault(f"{column.name}: {error}", "settings", column="value")]) from None


def _refuse(message: str, value: object, **details: object) -> BadValue:
    return BadValue(message % {"value": quoted(value), **details})


def _text(column: Column, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, (str, int, float, Decimal)):
        raise _refuse(_("%(value)s is not text."), value)
    text = as_text(value)
    if len(text) > column.max_length:
        raise _refuse(_("%(value)s is longer than %(most)s characters."), text, most=column.max_length)
    if _UNWRITABLE.search(text):
        raise _refuse(_("%(value)s holds a control character."), text)
    return _choice(column, text) if column.choices else text


def _choice(column: Column, text: str) -> str:
    spellings = {fold(choice): choice for choice in column.choices}
    if column.choices == periods.WEEKDAYS:
        spellings |= dict(zip(_WEEK, periods.WEEKDAYS, strict=True))
    if fold(text) not in spellings:
        raise _refuse(_("%(value)s is not one of %(choices)s."), text, choices=", ".join(column.choices))
    return spellings[fold(text)]


def _number(column: Column, value: object) -> Decimal:
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    if not PLAIN_NUMBER.fullmatch(text):
        raise _refuse(_("%(value)s is not a number."), value)
    number = Decimal(text)
    if column.positive and number <= 0:
        raise _refuse(_("%(value)s must be more than zero."), text)
    if number < 0 and not column.least:
        raise _refuse(_("%(value)s must not be negative."), text)
    if not column.least <= number <= column.most:
        limit = column.most if number > 0 else column.least
        raise _refuse(_("%(value)s is beyond the limit of %(limit)s."), text, limit=f"{limit:,}")
    rounded = number.quantize(Decimal(1).scaleb(-column.places), ROUND_HALF_UP)
    if column.positive and not rounded:
        raise _refuse(_("%(value)s is too small: it rounds to zero."), text)
    return Decimal(as_text(rounded)) if rounded else Decimal(0)


def _whole(column: Column, value: object) -> int:
    number = _number(column, value)
    if number != int(number):
        raise _refuse(_("%(value)s is not a whole number."), as_text(number))
    return int(number)


def _date(column: Column, value: object) -> dt.date:
    text = str(value.date() if isinstance(value, dt.datetime) else value)
    if not re.fullmatch(r"\d{4}-\d\d-\d\d", text, re.ASCII):
        raise _refuse(_("%(value)s is not a date. Write it like 2027-01-31."), value)
    try:
        day = dt.date.fromisoformat(text)
    except ValueError:
        raise _refuse(_("%(value)s is not a day of the calendar."), value) from None
    _check_year(text)
    return day


def _month(column: Column, value: object) -> str:
    if not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", str(value), re.ASCII):
        raise _refuse(_("%(value)s is not a month. Write it like 2027-01."), value)
    return _check_year(str(value))


def _quarter(column: Column, value: object) -> str:
    if not re.fullmatch(r"\d{4}-[Qq][1-4]", str(value), re.ASCII):
        raise _refuse(_("%(value)s is not a quarter. Write it like 2027-Q1."), value)
    return _check_year(str(value).upper())


def _check_year(text: str) -> str:
    first, last = FIRST_DATE.year, LAST_DATE.year
    if not first <= int(text[:4]) <= last:
        raise _refuse(
            _("%(value)s is outside the years %(first)s to %(last)s."), text, first=first, last=last
        )
    return text


def _weekdays(column: Column, value: object) -> tuple[str, ...]:
    text = " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    text = _text(column, text)
    refusal = _refuse(_("%(value)s is not a list of days. Write it like Mon Tue Wed Thu Fri."), text)
    chosen: set[int] = set()
    for word in re.findall(r"[^\s,;/.]+", re.sub(r"\s*(?:[-–]|\bto\b)\s*", "-", text.casefold())):
        ends = word.split("-")
        found = [n for end in ends for n, day in enumerate(_WEEK) if len(end) > 1 and day.startswith(end)]
        if len(found) != len(ends):
            raise refusal
        if len(found) == 2:
            found = [(found[0] + n) % 7 for n in range((found[1] - found[0]) % 7 + 1)]
        chosen.update(found)
    if not chosen:
        raise refusal
    return tuple(periods.WEEKDAYS[n] for n in sorted(chosen))


def _time_zone(column: Column, value: object) -> str:
    if name := time_zones.proper_name(_text(column, value)):
        return name
    raise _refuse(_("%(value)s is not a time zone. Write it like Europe/Tallinn."), value)


_CLEANERS: dict[Kind, Callable[[Column, object], Any]] = {
    Kind.CODE: _text,
    Kind.TEXT: _text,
    Kind.WHOLE: _whole,
    Kind.NUMBER: _number,
    Kind.DATE: _date,
    Kind.MONTH: _month,
    Kind.QUARTER: _quarter,
    Kind.WEEKDAYS: _weekdays,
    Kind.TIME_ZONE: _time_zone,
}
