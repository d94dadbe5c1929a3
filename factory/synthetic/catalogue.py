"""What a synthetic factory is, before it has any orders: customers, cloth, styles, products and lines."""

import datetime as dt
from decimal import Decimal
from random import Random

from factory.records import Customer, Factory, Holiday, Line, Material, Product, Settings, Style
from factory.synthetic import names
from factory.synthetic.sizes import Size

JEANS = "Jeans"
NEVER = Decimal(100_000_000)
HOLIDAYS = (
    (1, 1, "New Year's Day"),
    (3, 26, "Spring holiday"),
    (5, 1, "May Day"),
    (6, 24, "Midsummer"),
    (8, 20, "Summer holiday"),
    (11, 2, "Autumn holiday"),
    (12, 25, "Christmas Day"),
)


def rounded(number: float, places: int) -> Decimal:
    return Decimal(f"{number:.{places}f}")


def catalogue(size: Size, start: dt.date, rng: Random) -> Factory:
    shirts = "Shirts" if size.jeans_styles else ""
    denims = max(1, size.materials // 6) if size.jeans_styles else 0
    cloth = {
        shirts: [
            Material(f"M{201 + n}", names.pair(n, names.COLOURS, names.WEAVES))
            for n in range(size.materials - denims)
        ],
        JEANS: [Material(f"D{101 + n}", names.pair(n, names.WASHES, names.DENIMS)) for n in range(denims)],
    }
    styles, metres = [], {}
    for shop, count in ((shirts, size.styles - size.jeans_styles), (JEANS, size.jeans_styles)):
        kinds = names.JEANS if shop == JEANS else names.SHIRTS
        for n in range(count):
            _, minutes, usage = kinds[n % len(kinds)]
            code = f"{'J' if shop == JEANS else 'S'}{101 + n}"
            name = names.pair(n, names.COLLECTIONS, tuple(kind[0] for kind in kinds))
            styles.append(Style(code, name, rounded(minutes * rng.uniform(0.88, 1.12), 1), shop))
            metres[code] = usage
    lines = [Line(f"L{n}", f"Line {n}", shirts) for n in range(1, size.lines - size.jeans_lines + 1)]
    lines += [Line(f"JL{n}", f"Jeans line {n}", JEANS) for n in range(1, size.jeans_lines + 1)]
    return Factory(
        _settings(size, start),
        customers=tuple(
            Customer(f"C{n + 1:03}", names.pair(n, names.PLACES, names.TRADES)) for n in range(size.customers)
        ),
        materials=(*cloth[shirts], *cloth[JEANS]),
        styles=tuple(styles),
        products=tuple(
            _product(style, material, metres[style.code], rng)
            for style, material in _pairs(styles, cloth, size.products, rng)
        ),
        lines=tuple(lines),
        holidays=tuple(
            Holiday(day, name)
            for year in (start.year - 1, start.year, start.year + 1)
            for month, number, name in HOLIDAYS
            if abs(((day := dt.date(year, month, number)) - start).days) <= 92
        ),
    )


def _settings(size: Size, start: dt.date) -> Settings:
    if size.milestones:
        return Settings(start, changeover_hours=Decimal(40))
    return Settings(
        start,
        changeover_hours=Decimal(40),
        half_threshold=NEVER,
        thirds_threshold=NEVER,
        max_batch_spread=1000,
    )


def _pairs(
    styles: list[Style], cloth: dict[str, list[Material]], count: int, rng: Random
) -> list[tuple[Style, Material]]:
    """Every style gets a material, the materials taking turns; the other products fall at random."""
    pairs = [(style, cloth[style.shop][n % len(cloth[style.shop])]) for n, style in enumerate(styles)]
    taken = set(pairs)
    others = [(style, m) for style in styles for m in cloth[style.shop] if (style, m) not in taken]
    pairs += rng.sample(others, min(max(count - len(pairs), 0), len(others)))
    return sorted(pairs, key=lambda pair: (pair[0].code, pair[1].code))


def _product(style: Style, material: Material, metres: float, rng: Random) -> Product:
    price = (
        (2.2 + float(style.minutes) * 0.09) * rng.uniform(0.85, 1.15) * (1.4 if style.shop == JEANS else 1)
    )
    usage, margin = metres * rng.uniform(0.93, 1.07), rng.uniform(-0.02, 0.24)
    return Product(
        style.code, material.code, rounded(price, 2), rounded(usage, 2), rounded(price * margin, 2) + 0
    )
