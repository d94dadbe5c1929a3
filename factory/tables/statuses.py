"""Each row's status, from however many columns speak of it."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from factory.records import ORDER_STATUSES
from factory.tables import meanings
from factory.tables.columns import DASHES, Undecided, unreadable
from factory.tables.faults import BadValue, Fault, quoted
from factory.tables.grids import Cell, Unreadable
from factory.tables.layout import text_of
from factory.tables.options import Question, Topic
from factory.tables.values import SheetValues, Values
from factory.tables.write import EXCEL_ERROR
from factory.text import gettext as _

STATUS_COLUMNS = ("status", "remark", "cancelled_mark", "closed_mark", "open_mark")
_MOST_QUESTIONS = 30

Place = Callable[[], Fault]


def read_statuses(sheet: SheetValues) -> Values:
    """Of several, the one that is furthest from open counts."""
    body = sheet.body
    statuses: Values = ["open"] * len(sheet)
    for name in STATUS_COLUMNS:
        places: list[int | None] = [*body.layout.places.get(name, ())]
        for index in places or [None] * (name in sheet):
            cells = body.cells[name] if index is None else body.cells_at(index)

            def place(cell: Cell, cells: list[Cell] = cells, index: int | None = index) -> Fault:
                return body.fault("", cells.index(cell), "status", index)

            meant = {cell: _status(sheet, name, cell, partial(place, cell)) for cell in dict.fromkeys(cells)}
            for at, cell in enumerate(cells):
                if meant[cell] != "open":
                    statuses[at] = max(statuses[at], meant[cell], key=_rank)
    return statuses


def _rank(status: Any) -> float:
    """A row that is closed anyway is not refused for its other column."""
    return 1.5 if isinstance(status, BadValue) else meanings.STATUS_ORDER.index(status)


def _status(sheet: SheetValues, column: str, cell: Cell, place: Place) -> str | BadValue:
    if isinstance(cell, Unreadable) or (isinstance(cell, str) and re.fullmatch(EXCEL_ERROR, cell)):
        return "open" if column == "remark" else unreadable(str(cell))
    text, is_orders = text_of(cell), sheet.table.name == "orders"
    if column == "open_mark":
        return "closed" if meanings.is_no(text) else "open"
    if column.endswith("_mark"):
        return "open" if meanings.is_no(text) else column.removesuffix("_mark")
    if column == "remark" or not (is_orders or meanings.status_of(text)):
        text = meanings.stop_word(text)
    if text in ("", *DASHES):
        return "open"
    options, word = sheet.context.options, meanings.plain_words(text[:100])
    if (
        status := options.about(Topic.STATUS, word)
        or meanings.status_of(text)
        or options.about(Topic.STATUS, "")
    ):
        return status
    choices = {"open": _("it counts"), "cancelled": _("it does not count")}
    if is_orders:
        planned = (_("open: plan it"), _("provisional: plan it"))
        choices = dict(zip(ORDER_STATUSES, (*planned, _("cancelled"), _("shipped or closed")), strict=True))
    report = sheet.context.report
    if sum(question.topic is Topic.STATUS for question in report.questions) < _MOST_QUESTIONS:
        doubt = place().saying(_("What does the status %(text)s mean?") % {"text": quoted(text)})
        report.ask(Question(Topic.STATUS, word, doubt, choices))
    return Undecided()
