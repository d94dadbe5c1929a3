"""Synthetic factories small enough to reason about by hand."""

from dataclasses import fields, replace
from datetime import date
from decimal import Decimal

from factory.records import (
    Ban,
    Customer,
    Demand,
    Factory,
    Fund,
    Holiday,
    Line,
    Material,
    Order,
    Product,
    Rate,
    Settings,
    Style,
    Supply,
)

MONTHS = ("2027-01", "2027-02", "2027-03")


def small_factory():
    """Two shops, a ban, a line without rates, oxford that comes in mid-February, and one big customer.

    Its best plan misses nothing.
    """
    return Factory(
        settings=Settings(date(2027, 1, 1), changeover_hours=Decimal(8), currency="EUR"),
        customers=(
            Customer("042", "Harbour Stores"),
            Customer("MILL", "Mill & Co, Ltd"),
            Customer("OUN", "Õun"),
        ),
        materials=(Material("LIN", "Linen"), Material("OXF", "Oxford"), Material("TWL", "Twill")),
        styles=(
            Style("OFFICE", "Office shirt", Decimal(30), "shirts"),
            Style("CAMP", "Camp shirt", Decimal(24), "shirts"),
            Style("CHINO", "Chinos", Decimal(42), "trousers"),
        ),
        products=(
            Product("OFFICE", "LIN", Decimal(12), Decimal(2), Decimal(2)),
            Product("OFFICE", "OXF", Decimal(10), Decimal(2), Decimal("1.5")),
            Product("CAMP", "LIN", Decimal("7.5"), Decimal("1.5"), Decimal(1)),
            Product("CHINO", "TWL", Decimal(14), Decimal("1.25"), Decimal("2.5")),
        ),
        lines=(
            Line("L1", "Line 1", "shirts"),
            Line("L2", "Line 2", "shirts"),
            Line("T1", "Trouser line", "trousers"),
        ),
        funds=tuple(
            Fund(line, month, Decimal(hours))
            for line, hours in (("L1", 900), ("L2", 600), ("T1", 1000))
            for month in MONTHS
        ),
        orders=(
            Order("SO-1", "042", "OFFICE", "LIN", 3000),
            Order("SO-2", "MILL", "OFFICE", "OXF", 1200),
            Order("SO-2", "MILL", "CAMP", "LIN", 800),
            Order("SO-3", "OUN", "CAMP", "LIN", 1400),
            Order("SO-4", "OUN", "CHINO", "TWL", 600),
        ),
        supplies=(
            Supply("LIN", date(2026, 12, 28), Decimal(10000)),
            Supply("OXF", date(2027, 2, 15), Decimal(3000)),
            Supply("TWL", date(2027, 1, 1), Decimal(2000)),
        ),
        rates=(
            Rate("L1", "OFFICE", Decimal(27)),
            Rate("L1", "CAMP", Decimal(24)),
            Rate("L2", "OFFICE", Decimal(33)),
            Rate("L2", "CAMP", Decimal(21)),
        ),
        bans=(Ban("L2", "OXF"),),
        holidays=(Holiday(date(2027, 1, 1), "New Year"),),
        demand=(Demand("CAMP", "LIN", 400), Demand("CHINO", "TWL", 700)),
    )


def quarter_with(**changes):
    """The small factory's quarter with tables or settings replaced: `quarter_with(pins=[], min_run=0)`."""
    factory = small_factory()
    settings = {field.name: changes.pop(field.name) for field in fields(Settings) if field.name in changes}
    tables = {name: tuple(rows) for name, rows in changes.items()}
    return replace(factory, settings=replace(factory.settings, **settings), **tables).for_quarter()
