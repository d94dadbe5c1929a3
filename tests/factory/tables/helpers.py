"""Files made in memory, read against the small factory."""

import io
import zipfile
from functools import cache

import openpyxl

from factory.tables.faults import BadInput
from factory.tables.options import Options
from factory.tables.reading import read_grids
from factory.tables.sources import open_files
from factory.tables.validate import settings_rows
from factory.tables.write import csv_bytes, factory_sheets
from tests.builders import small_factory

ORDERS = "reference,customer,style,material,quantity\n"


def stored(name):
    factory = small_factory()
    return settings_rows(factory.settings) if name == "settings" else getattr(factory, name)


def as_files(files):
    return [(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]


def read(files, **answers):
    options = Options(answers)
    return read_grids(open_files(as_files(files), options), options, stored=stored)


def values(name, content, column, /, **answers):
    """One column of the one table in a file that must read without a fault or a question."""
    reading = read({name: content}, **answers)
    reading.raise_obstacles()
    (records,) = reading.tables.values()
    return [getattr(record, column) for record in records]


def faults(name, content, **answers):
    try:
        return list(map(str, read({name: content}, **answers).report.obstacles))
    except BadInput as error:
        return list(map(str, error.faults))


def notes(reading):
    return "\n".join(map(str, reading.report.notes))


@cache
def clean_files():
    return {f"{sheet.name}.csv": csv_bytes(sheet).decode() for sheet in factory_sheets(small_factory())}


def folder(path, **changes):
    """The small factory as CSV files. None removes a table."""
    path.mkdir(exist_ok=True)
    for name, content in (clean_files() | {f"{name}.csv": text for name, text in changes.items()}).items():
        if content is not None:
            (path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def workbook(sheets, finish=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    finish(book)
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
