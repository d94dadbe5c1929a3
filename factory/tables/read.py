"""Files to records."""

import csv
from collections.abc import Collection
from pathlib import Path
from typing import Any

from factory.records import Factory
from factory.tables.faults import BadInput, Fault
from factory.tables.spec import PLANNING_TABLES, TABLES
from factory.tables.validate import clean_row, settings_from
from factory.text import gettext as _


def read_factory(path: Path | str, need: Collection[str] = PLANNING_TABLES) -> Factory:
    tables: dict[str, Any] = {}
    for name, table in TABLES.items():
        file = Path(path) / f"{name}.csv"
        if file.exists():
            with file.open(encoding="utf-8-sig", newline="") as lines:
                tables[name] = tuple(clean_row(table, row) for row in csv.DictReader(lines))
        elif name in need:
            raise BadInput([Fault(_("This table is missing."), name)])
    return Factory(settings_from(tables.pop("settings", ())), **tables)
