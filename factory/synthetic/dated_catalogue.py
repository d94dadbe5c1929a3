"""A dated factory before it has orders: shops, lines with their calendars, and families of styles."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from factory import periods, records
from factory.synthetic import names
from factory.synthetic.catalogue import HOLIDAYS, rounded
from factory.synthetic.sizes import DatedSize

CURVES = {
    "easy": {1: 60, 2: 80, 3: 92, 4: 100},
    "usual": {1: 42, 2: 60, 3: 76, 4: 88, 6: 100},
    "hard": {1: 30, 2: 45, 3: 58, 5: 75, 8: 90, 11: 100},
}
COMPONENTS = (records.Material("ZIP", "Zip", "pcs"), records.Material("RIB", "Rib knit", "kg"))


@dataclass(frozen=True, slots=True)
class Shop:
    name: str
    garments: tuple[tuple[str, int, float], ...]  # name, norm minutes, metres a piece
    cloths: tuple[str, ...]
    workers: tuple[int, int]
    curves: tuple[str, ...]
    component: tuple[str, str] | None = None  # its code, and how much a piece takes


SHOPS = (
    Shop("Knits", names.KNITS, names.JERSEYS, (18, 32), ("easy", "easy", "usual"), ("RIB", "0.02")),
    Shop("Shirts", names.SHIRTS, names.WEAVES, (28, 45), ("usual",)),
    Shop("Jeans", names.JEANS, names.DENIMS, (35, 60), ("usual", "hard"), ("ZIP", "1")),
)


def dated_catalogue(size: DatedSize, start: dt.date, rng: Random) -> records.Factory:
    shops = SHOPS[: max(1, min(size.lines // 3, size.families // 2))]
    styles, materials, products, components = [], [], [], []
    for number in range(size.families):
        shop = shops[number % len(shops)]
        garment, minutes, metres = rng.choice(shop.garments)
        family, curve, cloth = f"F{101 + number}", rng.choice(shop.curves), rng.choice(shop.cloths)
        colours = rng.sample(names.COLOURS, rng.randint(1, 3))
        cloths = [
            records.Material(f"C{101 + number}-{n}", f"{colour} {cloth}")
            for n, colour in enumerate(colours, 1)
        ]
        materials += cloths
        for letter in "ABC"[: rng.choice((1, 1, 2, 3))]:
            style = records.Style(
                f"S{101 + number}{letter}",
                f"{names.COLLECTIONS[number % len(names.COLLECTIONS)]} {garment} {101 + number}{letter}",
                rounded(minutes * rng.uniform(0.85, 1.15), 1),
                shop.name,
                family,
                curve="" if curve == "usual" else curve,
                setup_hours=Decimal(6) if curve == "hard" else None,
                finishing_days=5 if shop.name == "Jeans" else None,  # they are washed
            )
            styles.append(style)
            price = rounded((1.8 + float(style.minutes) * 0.12) * rng.uniform(0.85, 1.15), 2)
            usage, profit = rounded(metres * rng.uniform(0.93, 1.07), 2), rounded(float(price) * 0.12, 2)
            products += [records.Product(style.code, each.code, price, usage, profit) for each in cloths]
            if shop.component and rng.random() < 0.5:
                code, amount = shop.component
                components.append(records.Component(style.code, "", code, Decimal(amount)))
    lines = [_line(number, shops[(number - 1) % len(shops)], rng) for number in range(1, size.lines + 1)]
    end = start + dt.timedelta(size.days)
    return records.Factory(
        records.Settings(
            start,
            has_quarter_start=False,
            start=start,
            work_days=periods.WEEKDAYS[:6],
            curve="usual",
            setup_hours=Decimal(3),
            finishing_days=2,
            cutting_days=2,
        ),
        customers=tuple(
            records.Customer(f"C{n + 1:03}", names.pair(n, names.PLACES, names.TRADES))
            for n in range(size.customers)
        ),
        materials=(*materials, *COMPONENTS),
        curves=tuple(
            records.CurvePoint(name, day, Decimal(percent))
            for name, points in CURVES.items()
            for day, percent in points.items()
        ),
        styles=tuple(styles),
        products=tuple(products),
        components=tuple(components),
        lines=tuple(lines),
        holidays=tuple(
            records.Holiday(day, name)
            for year in range(start.year, end.year + 2)
            for month, number, name in HOLIDAYS
            if start <= (day := dt.date(year, month, number)) <= end + dt.timedelta(90)
        ),
        calendar=tuple(row for line in lines for row in _unusual_week(line, start, size.days, rng)),
    )


def _line(number: int, shop: Shop, rng: Random) -> records.Line:
    return records.Line(
        f"L{number:02}",
        f"Line {number}",
        shop.name,
        workers=Decimal(rng.randint(*shop.workers)),
        shift_hours=Decimal(rng.choice((8, 8, 8, 9))),
        efficiency=Decimal(rng.randint(58, 92)),
    )


def _unusual_week(line: records.Line, start: dt.date, days: int, rng: Random) -> list[records.CalendarDay]:
    """For half of the lines: overtime, short days, an overhaul, or a week with a part of the crew away."""
    assert line.workers
    hours, workers = rng.choice(((10, None), (4, None), (0, None), (8, line.workers - 5)))
    first = start + dt.timedelta(rng.randrange(days))
    week = [first + dt.timedelta(n) for n in range(rng.randint(2, 6) if rng.random() < 0.5 else 0)]
    return [records.CalendarDay(line.code, day, Decimal(hours), workers) for day in week if day.weekday() < 6]
