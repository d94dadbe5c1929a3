"""A table described once, for the page (searched, sorted, paged, totalled) and for its workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from html import escape
from typing import Any, Literal

from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.timezone import localtime
from django.utils.translation import gettext as _

from factory import formats

PAGE_SIZE = 100
PLACES = {
    "number": 0,
    "signed": 0,
    "percent": 1,
    "hours": 2,
    "money": 2,
    "amount": 2,
    "figure": 2,
    "change": 2,
}

Row = Sequence[Any]
Kind = Literal[
    "text", "code", "named", "month", "day", "date", "time",
    "number", "signed", "percent", "hours", "money", "amount", "figure", "change",
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class Column:
    """A `named` column holds things with a code and a name, and a `time` column datetimes.

    A `day` reads with its weekday, and a `date` without. A `code` is text that stays on one line.

    `figure` and `change` columns mix counts with amounts. Any cell may be None.
    """

    label: str
    kind: Kind = "text"
    total: bool = False

    @property
    def css(self) -> str:
        if self.kind in PLACES:
            return "num"
        return "text-nowrap" if self.kind in ("code", "month", "day", "date", "time") else ""

    def plain(self, value: Any) -> list[Any]:
        """The workbook's cells: a named thing takes two, and figures are rounded as on the page."""
        value = value.value if isinstance(value, Cell) else value
        if self.kind == "named":
            return [None, None] if value is None else [value.code, value.name]
        if self.kind in PLACES and value is not None:
            return [formats.rounded(value, PLACES[self.kind])]
        if self.kind == "time" and value is not None:
            return [f"{localtime(value):%Y-%m-%d %H:%M}"]
        return [value]

    def text(self, value: Any) -> str:
        if value is None:
            return ""
        if self.kind == "named":
            return name_and_code(value.name, value.code)
        if self.kind in PLACES:
            places = 0 if self.kind in ("figure", "change") and isinstance(value, int) else PLACES[self.kind]
            writers = {"signed": formats.signed, "change": formats.signed, "percent": formats.percent}
            return writers.get(self.kind, formats.number)(value, places)
        if self.kind == "month":
            return formats.month(value)
        if self.kind == "date":
            return formats.day(value, "j M Y")
        if self.kind == "time":
            return formats.day(localtime(value), "j M Y, H:i")
        return formats.day(value, "D j M Y") if self.kind == "day" else str(value)

    def html(self, value: Any) -> str:
        cell = value if isinstance(value, Cell) else Cell(value)
        text = self.text(cell.value)
        if self.kind != "named":
            text = SafeString(escape(text))
        if cell.url:
            text = format_html('<a href="{}">{}</a>', cell.url, text)
        if cell.note:
            badge = format_html('<span class="badge {}">{}</span>', cell.tone, cell.note)
            text = f"{badge} {text}" if self.kind in PLACES else f"{text} {badge}"
        return SafeString(f'<td class="{self.css}">{text}</td>')


@dataclass(frozen=True, slots=True)
class Cell:
    """A value with a link, or with a word of `note` beside it. The workbook gets the value alone."""

    value: Any
    url: str = ""
    note: str = ""
    tone: Literal["", "good", "warn", "bad", "info"] = ""


@dataclass(frozen=True)
class Table:
    """What `parts/table.html` shows."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    page: "Page[Row] | None" = None
    sort: str = ""  # a column's number from 1, with a minus for descending

    def without_empty(self, *labels: str) -> "Table":
        """Leaves out those of the named columns in which no row has anything."""
        named = (pair for pair in enumerate(self.columns) if pair[1].label in labels)
        return self.without(*(c.label for index, c in named if not any(row[index] for row in self.rows)))

    def without(self, *labels: str) -> "Table":
        kept = [index for index, column in enumerate(self.columns) if column.label not in labels]
        if len(kept) == len(self.columns):
            return self
        rows = [tuple(row[index] for index in kept) for row in self.rows]
        return replace(self, columns=[self.columns[index] for index in kept], rows=rows)

    def browse(self, request: HttpRequest) -> "Table":
        """The table as the query's `q`, `sort` and `page` ask for it."""
        rows = list(self.rows)
        if search := request.GET.get("q", ""):
            rows = [row for row in rows if matches(self._words(row), search)]
        sort = request.GET.get("sort", "")
        for number, column in enumerate(self.columns, 1):
            if sort.removeprefix("-") == str(number):
                rows = _sorted(rows, column, number - 1, descending=sort.startswith("-"))
        page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
        return replace(self, rows=rows, page=page, sort=sort)

    def _words(self, row: Row) -> str:
        pairs = zip(self.columns, row, strict=True)
        cells = (cell for column, value in pairs if column.kind not in PLACES for cell in column.plain(value))
        return " ".join(str(cell) for cell in cells if cell is not None)

    def heads(self) -> list[dict[str, str]]:
        return [
            {
                "label": column.label,
                "css": column.css,
                "sort": "" if self.page is None else f"-{n}" if self.sort == str(n) else str(n),
                "sorted": {str(n): "ascending", f"-{n}": "descending"}.get(self.sort, ""),
            }
            for n, column in enumerate(self.columns, 1)
        ]

    def body(self) -> list[str]:
        return [
            SafeString("".join(column.html(value) for column, value in zip(self.columns, row, strict=True)))
            for row in (self.rows if self.page is None else self.page)
        ]

    def totals(self) -> list[str]:
        """A cell for each column, over all pages. Figures add up as shown, like a sum in the workbook."""
        return [
            column.html(sum(column.plain(row[index])[0] or 0 for row in self.rows) if column.total else None)
            for index, column in enumerate(self.columns)
        ]

    @cached_property
    def foot(self) -> str:
        if not self.rows or not any(column.total for column in self.columns):
            return ""
        return SafeString(format_html('<th scope="row">{}</th>', _("Total")) + "".join(self.totals()[1:]))

    def labels(self) -> Iterator[str]:
        for column in self.columns:
            yield column.label
            if column.kind == "named":
                yield _("%(column)s name") % {"column": column.label}

    def plain_rows(self) -> Iterator[list[Any]]:
        for row in self.rows:
            yield [
                cell for column, value in zip(self.columns, row, strict=True) for cell in column.plain(value)
            ]


@lru_cache(maxsize=4096)  # a table repeats a few names many times
def name_and_code(name: str, code: str) -> str:
    if not name or name == code:
        return SafeString(escape(code))
    return format_html('{} <span class="code">{}</span>', name, code)


def matches(text: str, search: str) -> bool:
    """Every word of the search occurs in the text, in any case."""
    text = text.casefold()
    return all(word in text for word in search.casefold().split())


def _sorted(rows: list[Row], column: Column, index: int, *, descending: bool) -> list[Row]:
    """Things sort by the name that the page shows first, and empty cells before all others."""

    def key(row: Row) -> tuple[bool, Any]:
        value = column.plain(row[index])[-1]
        return value is not None, value.casefold() if isinstance(value, str) else value

    return sorted(rows, key=key, reverse=descending)
