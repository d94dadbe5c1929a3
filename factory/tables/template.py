"""A workbook to fill in: each table with a few synthetic rows, and what its columns mean."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal

from factory import periods
from factory.records import Settings
from factory.tables.spec import SCHEDULE_TABLES, SETTINGS, TABLES, Column, Kind
from factory.tables.validate import clean_row, settings_rows
from factory.tables.write import Sheet, table_sheet
from factory.text import gettext as _


def template_sheets(today: dt.date) -> list[Sheet]:
    """The examples are orders due in the next quarter. They can be scheduled, or planned as that quarter."""
    start = periods.first_day(periods.add_months(periods.month_of(today), 3 - (today.month - 1) % 3))
    headings = (_("Sheet"), _("Column"), _("Needed"), _("Holds"), _("Meaning"))
    sheets = [
        Sheet("read me", headings, list(_guide())),
        table_sheet(
            "settings", settings_rows(Settings(start, start=today, curve="basic", setup_hours=Decimal(2)))
        ),
    ]
    for name, rows in _examples(start, today).items():
        table = TABLES[name]
        sheets.append(
            table_sheet(name, [clean_row(table, dict(zip(table.names, row, strict=False))) for row in rows])
        )
    return sheets


def holds(column: Column) -> str:
    """What a column takes, in a few words."""
    if column.choices:
        return _("one of %(choices)s") % {"choices": ", ".join(column.choices)}
    if column.refers:
        return _("a code from %(table)s") % {"table": column.refers}
    return {
        Kind.CODE: _("a code"),
        Kind.TEXT: _("text"),
        Kind.WHOLE: _("a whole number"),
        Kind.NUMBER: _("a number above 0") if column.positive else _("a number"),
        Kind.DATE: _("a date"),
        Kind.MONTH: _("a month, like 2027-01"),
        Kind.QUARTER: _("a quarter, like 2027-Q1"),
        Kind.WEEKDAYS: _("days, like Mon Tue Wed"),
        Kind.TIME_ZONE: _("a time zone"),
    }[column.kind]


def _guide() -> Iterator[tuple[str, ...]]:
    needed = {True: _("yes"), False: _("no")}
    yield "", "", "", "", _("Replace the example rows with your own. Delete those of sheets you do not use.")
    for name, table in TABLES.items():
        yield ()
        for_quarter = table.required and name not in SCHEDULE_TABLES
        yield name, "", _("without due dates") if for_quarter else needed[table.required], "", _(table.help)
        for column in SETTINGS.values() if name == "settings" else table.columns:
            need = _("without due dates") if column.name == "quarter_start" else needed[column.required]
            yield "", column.name, need, holds(column), column.help and _(column.help)


def _examples(start: dt.date, today: dt.date) -> dict[str, list[tuple[object, ...]]]:
    """Each row gives the table's first columns."""
    months = [periods.add_months(periods.month_of(start), n) for n in range(3)]
    before, dues = today - dt.timedelta(7), [periods.last_day(month) for month in months]
    shirt, jeans = ("SH-1", "POP"), ("JN-1", "DEN")
    return {
        "customers": [("C-01", _("Example wholesaler")), ("C-02", _("Example store"))],
        "materials": [("POP", _("Poplin"), "m"), ("DEN", _("Denim"), "m"), ("ZIP", _("Zip"), "pcs")],
        "styles": [
            ("SH-1", _("Example shirt"), "26.5", "shirts", "shirts"),
            ("JN-1", _("Example jeans"), 38, "jeans", "jeans", "basic", 4, 5, 2),
        ],
        "products": [(*shirt, "9.9", "1.7", "1.4"), (*jeans, "16.5", "1.35", "2.8")],
        "lines": [
            ("L-1", _("Shirt line"), "shirts", 20, 8, 70, "SH-1", 5),
            ("L-2", _("Jeans line"), "jeans", 25, 8, 65),
        ],
        "funds": [("L-2", months[1], 3200)],
        "orders": [
            ("SO-1", "C-01", *shirt, 6000, "", "10", dues[1]),
            ("SO-2", "C-02", *jeans, 2000, "", "10", dues[1], "", 3),
            ("SO-2", "C-02", *jeans, 2500, "", "20", dues[2]),
        ],
        "supplies": [
            ("POP", start, 14000, ""),
            ("DEN", start, 3000, ""),
            ("DEN", start.replace(day=20), 5000, "PO-1"),
        ],
        "rates": [("L-1", "SH-1", "24.8")],
        "bans": [("L-1", "DEN")],
        "holidays": [(start, _("Example holiday"))],
        "demand": [(*shirt, 1500)],
        "pins": [(months[0], *shirt, 2000)],
        "output": [(before, "L-1", *shirt, 180, 76, "SO-1", "10")],
        "shipments": [(before, "SO-1", *shirt, 100, "10")],
        "curves": [("basic", 1, 50), ("basic", 2, 70), ("basic", 3, 85), ("basic", 5, 100)],
        "sizes": [("SO-1", "10", *shirt, "M", 3500), ("SO-1", "10", *shirt, "L", 2500)],
        "calendar": [("L-1", start.replace(day=15), 10)],
        "experience": [("L-1", "SH-1", 3)],
        "components": [("JN-1", "", "ZIP", 1)],
        "usages": [(*shirt, "POP", before, "1.8")],
        "counts": [("ZIP", today, 6000)],
        "finished": [(*shirt, today, 120)],
        "market": [(*shirt, 2000, 9000), (*jeans, 0, 6000)],
    }
