"""A file, a folder or a zip to a whole factory, with no database."""

import datetime as dt
from collections.abc import Collection, Iterable
from pathlib import Path
from zoneinfo import ZoneInfo

from factory import periods
from factory.records import Factory
from factory.tables.options import Options
from factory.tables.reading import Reading, read_grids
from factory.tables.sources import open_path
from factory.tables.spec import FIRST_DATE, PLANNING_TABLES, Setting
from factory.tables.validate import settings_from


def read_factory(
    path: Path | str, need: Collection[str] = PLANNING_TABLES, options: Options | None = None
) -> Factory:
    """`need` names the tables that must be there; others are read if they are. Raises `BadInput`."""
    return factory_of(read_path(path, need, options or Options()), need)


def read_path(path: Path | str, need: Collection[str], options: Options) -> Reading:
    return read_grids(open_path(Path(path), options), options, need)


def factory_of(reading: Reading, need: Collection[str]) -> Factory:
    reading.require(need)
    reading.raise_obstacles()
    tables = dict(reading.tables)
    settings = tables.pop("settings", ())
    if reading.is_dated:
        return Factory(settings_from(settings, _today(settings)), **tables)
    if not reading.quarter_start:  # the command does without, but its funds should still count
        months = [fund.month for fund in tables.get("funds", ())]
        start = periods.first_day(min(months)) if months else FIRST_DATE
        settings += (Setting("quarter_start", start.isoformat()),)
    return Factory(settings_from(settings), **tables)


def _today(settings: Iterable[Setting]) -> dt.date:
    zone = next((row.value for row in settings if row.key == "time_zone"), "")
    return dt.datetime.now(ZoneInfo(zone) if zone else None).date()
