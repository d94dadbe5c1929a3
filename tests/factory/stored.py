"""The small factory with a row in every table, and ways to find its stored rows."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from factory import store
from factory.records import (
    CalendarDay,
    Component,
    CurvePoint,
    Experience,
    FinishedStock,
    Market,
    OrderSize,
    Output,
    PastUsage,
    Pin,
    Shipment,
    StockCount,
)
from factory.store.queries import select
from factory.tables.spec import TABLES
from tests.builders import small_factory


def full_factory():
    small = small_factory()
    return replace(
        small,
        orders=tuple(replace(order, quarter="2027-Q1") for order in small.orders),
        pins=(Pin("2027-01", "CHINO", "TWL", 0),),
        output=(
            Output(date(2027, 1, 4), "L1", "OFFICE", "LIN", 90, Decimal("41.5")),
            Output(date(2027, 1, 5), "L1", "OFFICE", "LIN", 0),
        ),
        shipments=(Shipment(date(2027, 1, 8), "SO-1", "OFFICE", "LIN", 80),),
        curves=(CurvePoint("usual", 1, Decimal(50)), CurvePoint("usual", 3, Decimal(100))),
        sizes=(OrderSize("SO-4", "", "CHINO", "TWL", "XL", 600),),
        calendar=(CalendarDay("", date(2027, 6, 1), Decimal(0)),),
        experience=(Experience("L1", "CAMP", Decimal(2)),),
        components=(Component("CHINO", "", "OXF", Decimal(0)),),
        usages=(PastUsage("CAMP", "LIN", "LIN", date(2026, 12, 1), Decimal(2)),),
        counts=(StockCount("TWL", date(2027, 1, 1), Decimal(2000)),),
        finished=(FinishedStock("CAMP", "LIN", date(2027, 1, 1), 0),),
        market=(Market("CAMP", "LIN", 100, 900),),
    )


def store_full_factory():
    store.save_factory(full_factory())


def rows(name, **filters):
    return select(TABLES[name], filters)


def id_of(name, **filters):
    return rows(name, **filters).get().id
