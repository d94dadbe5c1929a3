"""One column's cells to clean values. The spelling of numbers and dates is decided for all of them."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from factory import periods
from factory.tables import dates, numbers, units
from factory.tables.faults import BadValue, Fault, quoted
from factory.tables.grids import Cell, Grid, Merged, Unreadable
from factory.tables.options import Options, Question, Report, Topic
from factory.tables.spec import Column, Kind
from factory.tables.validate import as_text, clean_value, tidy
from factory.tables.write import EXCEL_ERROR, GUARDED, SHORTENED
from factory.text import gettext as _
from factory.text import month_name

# A merged cell of these cannot count for each of its rows.
AMOUNTS = ("quantity", "hours", "value", "least", "most", "done", "shipped", "balance", "size_quantity")
PERCENTS = ("efficiency", "percent", "allowance")
DASHES = ("-", "–", "—")
_MONEY = ("price", "profit", "value", "half_threshold", "thirds_threshold")
_PLAIN_CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9/_-]{0,40}")
_DAY = Column("day", Kind.DATE, "")
_LONGEST = 60  # no number or date is longer


class Undecided(BadValue):
    """The cell waits for the answer to a question."""


@dataclass
class ColumnReader:
    column: Column
    subject: str  # `orders.quantity`
    grid: Grid
    options: Options
    report: Report
    place: Callable[[Cell], Fault]  # of the first cell with this content
    sheet_marks: Callable[[], set[str]]  # the decimal marks that the sheet's other columns show
    near: dt.date | None = None  # a day that the dates should lie around
    currency: units.Unit | None = None  # of its money, if that is known

    def read(self, cells: Iterable[Cell]) -> dict[Cell, Any]:
        """Each distinct cell's value, or the `BadValue` that says why it has none."""
        distinct = dict.fromkeys(cells)
        plain = self._as_they_stand(distinct)
        values = {cell: self._plain(cell) for cell in distinct if cell not in plain}
        if self.column.numeric:
            values |= self._numbers(_texts(values))
        elif self.column.kind in (Kind.DATE, Kind.MONTH, Kind.QUARTER):
            values |= self._dates(values)
        for cell, value in values.items():
            if not isinstance(value, BadValue):
                # A day in a column of quarters stays a day: it is the order's due date.
                is_day = self.column.kind is Kind.QUARTER and isinstance(value, dt.date)
                try:
                    values[cell] = clean_value(_DAY if is_day else self.column, value)
                except BadValue as error:
                    values[cell] = error.with_traceback(None)
        return plain | values

    def _as_they_stand(self, cells: Iterable[Cell]) -> dict[Cell, Any]:
        """A quick way for the commonest cells of a long table: plain codes and whole numbers."""
        column = self.column
        if column.kind is Kind.CODE:
            return {cell: cell for cell in cells if isinstance(cell, str) and _PLAIN_CODE.fullmatch(cell)}
        if column.kind is not Kind.WHOLE:
            return {}
        digits = (c for c in cells if isinstance(c, str) and len(c) < 10 and c.isascii() and c.isdigit())
        whole = (c for c in cells if isinstance(c, float) and c.is_integer())
        plain: list[str | float] = [*digits, *whole]
        return {cell: n for cell in plain if max(column.least, 1) <= (n := int(cell)) <= column.most}

    def _plain(self, cell: Cell) -> Any:
        kind = self.column.kind
        if isinstance(cell, Merged):
            if self.column.name in AMOUNTS or (self.column.numeric and not cell.below):
                return BadValue(_("This cell is merged with another. Give each cell its own figure."))
            cell = cell.value if cell.below else ""
        if isinstance(cell, str):
            return self._text(tidy(cell))
        if isinstance(cell, Unreadable):
            return unreadable(cell.shown)
        if isinstance(cell, int | float) or kind in (Kind.DATE, Kind.MONTH, Kind.QUARTER):
            return cell
        if kind is Kind.TEXT:
            return str(cell)
        message = _(
            "Excel has turned this into the date or time %(value)s. Format the column and type it again."
        )
        return BadValue(message % {"value": cell})

    def _text(self, text: str) -> Any:
        if text[:1] in "'=" and self.grid.delimiter:
            if GUARDED.match(text) and text[0] == "'":
                return text[1:]
            if kept := re.fullmatch(r'="([^"]*)"', text):  # how programs make Excel keep leading zeros
                return kept[1]
        if self.column.kind not in (Kind.CODE, Kind.TEXT):
            return "" if text in DASHES else text.removeprefix("'")
        if not self.grid.delimiter or not GUARDED.match(text):
            return text
        if re.fullmatch(EXCEL_ERROR, text):
            return unreadable(text)
        if self.column.kind is Kind.CODE and re.fullmatch(SHORTENED, text):
            message = _(
                "Excel has shortened this code to %(value)s. Format the column as text and type it again."
            )
            return BadValue(message % {"value": text})
        return text

    def _numbers(self, texts: dict[Cell, str]) -> dict[Cell, Any]:
        refused: dict[Cell, Any] = {}
        if self.column.name in _MONEY:
            refused = self._strip_currency(texts)
        elif self.column.name in (*PERCENTS, "fine_percent"):
            texts = {cell: text.removesuffix("%").strip() for cell, text in texts.items()}
        readings = {cell: found for cell, text in texts.items() if (found := numbers.readings(text))}
        shown = _shown(readings)
        if len(shown) > 1:
            message = _("Both a decimal point and a decimal comma are used in this column.")
            self.report.notes.append(self.place(next(iter(readings))).saying(message))
        doubts = _doubts(readings)
        mark = self.options.about(Topic.DECIMAL, self.subject)
        if doubts and not mark and not shown and self._has_no_cents(doubts):
            mark = self._decide(Topic.DECIMAL, set(), doubts, _as_number)
        elif doubts and not mark:
            shown = shown or self.sheet_marks()
            if not shown and self._is_clean([texts[cell] for cell in doubts]):
                shown = {numbers.POINT}
            mark = self._decide(Topic.DECIMAL, shown, doubts, _as_number)
        return _chosen(readings, mark) | refused

    def _has_no_cents(self, cells: Iterable[Cell]) -> bool:
        """A price of 169.000 dong is hardly 169, whatever the point means in other columns."""
        signs = (units.currency_named(numbers.without_currency(as_text(cell))[1]) for cell in cells)
        return self.column.name in _MONEY and any(map(units.has_no_cents, (self.currency, *signs)))

    def _is_clean(self, doubts: list[str]) -> bool:
        """In the clean form, a comma file, a point is the decimal mark. But it never has `3.000` pieces."""
        padded = self.column.kind is Kind.WHOLE and all(text.endswith(".000") for text in doubts)
        return self.grid.delimiter == "," and not padded and not any("," in text for text in doubts)

    def _strip_currency(self, texts: dict[Cell, str]) -> dict[Cell, BadValue]:
        """Returns the cells that are in another currency than the first."""
        first, refused = "", {}
        for cell, text in texts.items():
            texts[cell], currency = numbers.without_currency(text)
            first = first or currency
            if currency not in (first, ""):
                message = _("%(value)s is not in %(currency)s, as the rows above are. Use one currency.")
                refused[cell] = BadValue(message % {"value": quoted(text), "currency": first})
        return refused

    def _dates(self, values: dict[Cell, Any]) -> dict[Cell, Any]:
        texts = _texts({c: as_text(v) if isinstance(v, int | float) else v for c, v in values.items()})
        found = {cell: value for cell, value in values.items() if isinstance(value, dt.date)}
        days = found | self._spelled_days(texts) | self._serial_days(texts)
        if self.column.kind is Kind.DATE:
            return days
        is_month = self.column.kind is Kind.MONTH
        spelled = dates.month_from if is_month else dates.quarter_from
        # As a number, 10.2030 has lost its last zero and 2027.10 reads as January.
        named = {c: name for c, text in texts.items() if (name := spelled(text)) and not _has_fraction(c)}
        if is_month:
            days = {c: _month_of(day) if isinstance(day, dt.date) else day for c, day in days.items()}
        return days | named

    def _spelled_days(self, texts: dict[Cell, str]) -> dict[Cell, Any]:
        readings = {cell: found for cell, text in texts.items() if (found := dates.day_readings(text))}
        if not readings:
            return {}
        # The orders that fit every cell. A cell that reads alike in all of them rules none out.
        fitting = {dates.DMY, dates.MDY, dates.YMD}.intersection(*readings.values())
        doubts = _doubts(readings)
        order = self.options.about(Topic.DATES, self.subject)
        if doubts and not order:
            if len(fitting) > 1 and self.column.kind is not Kind.DATE:  # a month's date is its first day
                fitting = {o for o in fitting if all(r[o].day == 1 for r in doubts.values())} or fitting
            if dates.DMY in fitting and all(dates.is_dotted(texts[cell]) for cell in doubts):
                fitting = {dates.DMY}
            order = self._decide(Topic.DATES, fitting, doubts, _as_day)
        return _chosen(readings, order)

    def _serial_days(self, texts: dict[Cell, str]) -> dict[Cell, Any]:
        readings = {cell: found for cell, text in texts.items() if (found := dates.serial_readings(text))}
        system = self.options.answer(Topic.SERIALS, self.subject)
        if readings and not system:
            if not self.grid.delimiter:
                system = "1904" if self.grid.from_1904 else "1900"
            elif self._looks_like_1904(list(readings.values())):
                system = self._decide(Topic.SERIALS, set(), readings, _as_day)
            else:
                system = "1900"
        return _chosen(readings, system)

    def _looks_like_1904(self, readings: list[dict[str, dt.date]]) -> bool:
        """A text file does not say which system it counts in, and nearly all count from 1900."""
        if self.near and self.column.kind is Kind.DATE:
            latest = max(readings, key=lambda reading: reading["1900"])
            return abs(latest["1904"] - self.near) < abs(latest["1900"] - self.near)
        return all(reading["1904"].day == 1 for reading in readings)

    def _decide(
        self,
        topic: Topic,
        fitting: set[str],
        doubts: Mapping[Cell, Mapping[str, Any]],
        show: Callable[[Any], str],
    ) -> str:
        if len(fitting) == 1:
            return next(iter(fitting))
        if answer := self.options.answer(topic, self.subject):
            return answer
        cell, readings = next(iter(doubts.items()))
        message = _(
            "%(value)s can be read in more than one way, and the column does not show which is meant."
        )
        doubt = self.place(cell).saying(message % {"value": quoted(cell)})
        choices = {answer: show(value) for answer, value in readings.items()}
        self.report.questions.append(Question(topic, self.subject, doubt, choices))
        return _ASKED


_ASKED = "?"


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only."""
    texts = _texts({cell: cell.strip() for cell in set(cells) if isinstance(cell, str)})
    return _shown({cell: numbers.readings(numbers.without_currency(text)[0]) for cell, text in texts.items()})


def _as_number(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def _as_day(day: dt.date) -> str:
    return f"{day.day} {month_name(periods.month_of(day))} {day.year}"


def _texts(values: Mapping[Cell, Any]) -> dict[Cell, str]:
    return {
        cell: text for cell, text in values.items() if isinstance(text, str) and 0 < len(text) <= _LONGEST
    }


def _shown(readings: Mapping[Cell, Mapping[str, str]]) -> set[str]:
    return {next(iter(found)) for found in readings.values() if len(found) == 1}


def _doubts(readings: Mapping[Cell, Mapping[str, Any]]) -> dict[Cell, Mapping[str, Any]]:
    return {cell: found for cell, found in readings.items() if len(set(found.values())) > 1}


def _chosen(readings: Mapping[Cell, Mapping[str, Any]], way: str) -> dict[Cell, Any]:
    chosen = {}
    for cell, found in readings.items():
        if way in found or len(set(found.values())) == 1:
            chosen[cell] = found.get(way, next(iter(found.values())))
        elif way == _ASKED:
            chosen[cell] = Undecided()
        else:
            chosen[cell] = BadValue(
                _("%(value)s cannot be read as %(way)s.") % {"value": quoted(cell), "way": way}
            )
    return chosen


def _has_fraction(cell: Cell) -> bool:
    return isinstance(cell, float) and not cell.is_integer()


def _month_of(day: dt.date) -> str | BadValue:
    """Excel takes a typed `Jan-27` for 27 January of this year, so only a month's ends stand for it."""
    month = periods.month_of(day)
    if day.day == 1 or (day.year < dt.MAXYEAR and day.day == periods.last_day(month).day):
        return month
    message = _("%(value)s is a day, not a month. Write the month like 2027-01.")
    return BadValue(message % {"value": _as_day(day)})


def unreadable(error: str) -> BadValue:
    if error:
        return BadValue(_("The cell holds the error %(error)s.") % {"error": quoted(error)})
    return BadValue(_("The formula has no stored value. Open the workbook in Excel and save it again."))
