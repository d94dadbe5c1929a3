"""CSV, TSV and pasted cells to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from factory.tables.grids import MOST_COLUMNS, MOST_ROWS, Budget, Grid, refusal, too_large
from factory.tables.headers import is_header
from factory.text import gettext as _

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t ]*(\r\n?|\n)', re.IGNORECASE)
_MOST_LINES = 2**20 + 1  # Excel may save every empty row of a sheet


def read_text(name: str, title: str, text: str, budget: Budget) -> Grid:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta|head)", text[:200], re.IGNORECASE):
        raise refusal(name, _("This is a web page or XML. Open it in Excel and save it as xlsx."))
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda mark: _fit(text[:50_000], mark))
    lines = max(text.count("\n"), text.count("\r"))
    if lines > _MOST_LINES:
        raise refusal(name, too_large())
    budget.spend(name, cells=text.count(delimiter) + lines)
    try:
        rows = _collect(name, _parse(text, delimiter, strict=True))
    except csv.Error:
        rows = _with_stray_quotes(name, text, delimiter)
    return Grid(name, title, rows, delimiter=delimiter)


def _parse(text: str, delimiter: str, *, strict: bool = False, quotes: bool = True) -> Iterator[list[str]]:
    return csv.reader(
        io.StringIO(text, newline=""),
        delimiter=delimiter,
        skipinitialspace=delimiter != " ",
        strict=strict,
        quoting=csv.QUOTE_MINIMAL if quotes else csv.QUOTE_NONE,
    )


def _fit(sample: str, delimiter: str) -> tuple[bool, int, int]:
    """The right delimiter uncovers a header; failing that, it gives rows of equal length."""
    rows = list(islice(_parse(sample, delimiter), 50))
    known = max((sum(map(is_header, row)) for row in rows if len(row) > 1), default=0)
    lengths = Counter(len(row) for row in rows if len(row) > 1)
    return bool(lengths), known, max(lengths.values(), default=0)


def _collect(name: str, lines: Iterator[list[str]]) -> list[list[str]]:
    rows: list[list[str]] = []
    nothing: list[str] = []
    for row in lines:
        if any(row) and len(rows) > MOST_ROWS:
            raise refusal(name, too_large())
        if len(row) > MOST_COLUMNS:
            message = _("The row is beyond the limit of %(most)s cells.") % {"most": f"{MOST_COLUMNS:,}"}
            raise refusal(name, message, len(rows) + 1)
        rows.append(row if any(row) else nothing)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _with_stray_quotes(name: str, text: str, delimiter: str) -> list[list[str]]:
    """A quotation mark out of place is harmless as long as it swallows no rows."""
    try:  # Excel puts `"Alfa" Ltd` on the clipboard as it stands
        rows = _collect(name, _parse(text, delimiter, quotes=delimiter != "\t"))
    except csv.Error:
        raise refusal(
            name, _("A cell is too long. Look for a quotation mark that is never closed.")
        ) from None
    for number, row in enumerate(rows, 1):
        if any("\n" in cell or "\r" in cell or (cell[:1] == '"' and cell.count('"') == 1) for cell in row):
            raise refusal(name, _("A quotation mark opens here and is not closed in its cell."), number)
    return rows
