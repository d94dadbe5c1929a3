"""Rows to CSV files, a zip of them, or a workbook. Text never becomes a formula in either."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

from factory.records import Factory
from factory.tables.faults import BadInput, Fault
from factory.tables.saving import refusal, save, try_out
from factory.tables.spec import SETTINGS, TABLES, Kind
from factory.tables.validate import as_text, clean_value, settings_rows
from factory.text import gettext as _

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
EXCEL_ERROR = r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!)"
SHORTENED = r"\d[.,]\d+E\+\d\d"  # how Excel saves a long number
# CSV text that Excel would run, or that looks like Excel's damage, gets an apostrophe in front.
# The reader takes exactly one off again.
GUARDED = re.compile(rf"(?![+-]\d+$)'*([=+\-@\t\r]|{EXCEL_ERROR}$|{SHORTENED}$)")
_EXCEL_ROWS = 1_048_576


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    columns: Sequence[str]
    rows: Iterable[Sequence[object]]
    text_columns: Sequence[str] = ()  # where Excel must keep `007` as it is typed


def table_sheet(name: str, records: Iterable[Any]) -> Sheet:
    table = TABLES[name]
    if name == "settings":  # with real numbers and dates
        return Sheet(name, table.names, [(s.key, clean_value(SETTINGS[s.key], s.value)) for s in records])
    codes = [column.name for column in table.columns if not column.numeric and column.kind is not Kind.DATE]
    return Sheet(name, table.names, [table.values_of(record) for record in records], codes)


def factory_sheets(factory: Factory) -> list[Sheet]:
    return [
        table_sheet(name, settings_rows(factory.settings) if name == "settings" else getattr(factory, name))
        for name in TABLES
    ]


def write_factory(factory: Factory, path: Path | str) -> None:
    write_sheets(factory_sheets(factory), path)


def write_sheets(sheets: Sequence[Sheet], path: Path | str, extra: Mapping[str, bytes] | None = None) -> None:
    """A workbook, a zip or a folder, as the path's ending says. `extra` goes in it, or beside a workbook."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        save(path.parent, {path.name: workbook_bytes(sheets), **(extra or {})})
    elif suffix == ".zip":
        save(path.parent, {path.name: zip_bytes(sheets, extra)})
    elif suffix == ".csv" and len(sheets) == 1:
        write_sheet(sheets[0], path)
    else:
        save(path, _files(sheets, extra))


def write_sheet(sheet: Sheet, path: Path | str) -> None:
    path = Path(path)
    content = workbook_bytes([sheet]) if path.suffix.lower() == ".xlsx" else csv_bytes(sheet)
    save(path.parent, {path.name: content})


def check_writable(
    path: Path | str, *, one_file: bool = False, sheets: Iterable[str] = (), extra: Iterable[str] = ()
) -> None:
    """Refuses a path that cannot be written, before any long work is done for it. The rest are names."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix in (".xls", ".ods"):
        raise refusal(path, _("workbooks are written as .xlsx"))
    if one_file or suffix == ".zip":
        try_out(path.parent, [path.name])
    elif suffix == ".xlsx":
        try_out(path.parent, [path.name, *extra])
    else:
        try_out(path, [*(f"{name}.csv" for name in sheets), *extra])


def csv_bytes(sheet: Sheet, *, for_excel: bool = False) -> bytes:
    """The clean form. Excel needs a byte-order mark to recognise UTF-8; other programs trip over it."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, sheet.columns))
    writer.writerows(map(_csv_cell, row) for row in sheet.rows)
    return text.getvalue().encode("utf-8-sig" if for_excel else "utf-8")


def zip_bytes(sheets: Sequence[Sheet], extra: Mapping[str, bytes] | None = None) -> bytes:
    import zipfile

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _files(sheets, extra).items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    import xlsxwriter

    packed = io.BytesIO()
    with xlsxwriter.Workbook(
        packed, {"in_memory": True, "remove_timezone": True, "default_date_format": "yyyy-mm-dd"}
    ) as book:
        heading = book.add_format({"bold": True, "bg_color": "#E8EDF3", "bottom": 1})
        text = book.add_format({"num_format": "@"})
        for sheet in sheets:
            _fill(book.add_worksheet(_sheet_name(sheet.name, book.sheetnames)), sheet, heading, text)
    return packed.getvalue()


def _sheet_name(name: str, taken: Iterable[str]) -> str:
    """Excel wants names short, distinct and without a few characters."""
    base = re.sub(r"[\[\]:*?/\\']", " ", name).strip() or "sheet"
    used, name, number = {"history", *(other.lower() for other in taken)}, base[:31], 1
    while name.lower() in used:
        number += 1
        name = f"{base[:25]} {number}"
    return name


def _fill(page: Any, sheet: Sheet, heading: Any, text: Any) -> None:
    widths = [len(name) + 2 for name in sheet.columns]  # room for the filter's arrow
    for index, name in enumerate(sheet.columns):
        _write_text(page, 0, index, name, heading)
    number = 0
    for number, row in enumerate(sheet.rows, 1):
        if number >= _EXCEL_ROWS:
            raise BadInput([Fault(_("Too many rows for a workbook. Write CSV files instead."), sheet.name)])
        for index, value in enumerate(row):
            shown = as_text(value)
            widths[index] = max(widths[index], len(shown))
            if isinstance(value, dt.date):
                page.write_datetime(number, index, value)
            elif isinstance(value, int | float | Decimal):
                page.write_number(number, index, float(value))
            elif shown:
                _write_text(page, number, index, shown)
    for index, name in enumerate(sheet.columns):
        page.set_column(
            index, index, min(widths[index] + 2, 100), text if name in sheet.text_columns else None
        )
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    page.autofilter(0, 0, number, len(widths) - 1)


def _write_text(page: Any, row: int, column: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for its own markup
        page.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        page.write_string(row, column, text, *style)


@lru_cache(maxsize=4096, typed=True)  # a plan repeats the same few codes and dates
def _csv_cell(value: object) -> str:
    if isinstance(value, str) and GUARDED.match(value):
        return "'" + value
    return as_text(value)


def _files(sheets: Sequence[Sheet], extra: Mapping[str, bytes] | None) -> dict[str, bytes]:
    return {f"{sheet.name}.csv": csv_bytes(sheet) for sheet in sheets} | dict(extra or {})
