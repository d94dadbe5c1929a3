"""Seeded random quarters with everything that real data may have: zeros, gaps, odd fractions, no room."""

import random
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from factory import records as r
from factory.periods import WEEKDAYS


def awkward_quarter(seed, most_styles=5, pins=True):
    rng = random.Random(seed)

    def number(low, high):
        return round(Decimal(rng.uniform(low, high)), rng.choice((0, 1, 2, 6)))

    def some(items, chance):
        return [item for item in items if rng.random() < chance]

    scale = rng.choice((3, 40, 2000))
    start = date(rng.choice((2027, 2028)), rng.randint(1, 12), rng.choice((1, 1, 1, 9)))
    shops = rng.choice(([""], ["shirts", "jeans"]))
    materials = [f"M{n}" for n in range(rng.randint(1, 4))]
    styles = [
        r.Style(f"S{n}", "", number(5, 90), rng.choice(shops)) for n in range(rng.randint(1, most_styles))
    ]
    lines = [r.Line(f"L{n}", "", rng.choice(shops)) for n in range(rng.choice((0, 1, 2, 2, 3, 3, 4)))]
    products = [
        r.Product(style.code, material, number(0, 20), number(0, 3), number(-1, 3))
        for style in styles
        for material in some(materials, 0.5) or materials[:1]
    ]
    orders = [
        r.Order(f"O{n}", f"C{n % 3}", product.style, product.material, rng.randint(0, scale))
        for n in range(rng.choice((0, 1, 2, 3, 4, 5)))
        for product in some(products, 0.6)
    ]
    settings = r.Settings(
        start,
        min_batch=rng.choice((0, scale // 3, scale)),
        min_run=rng.choice((0, scale // 4, scale // 2)),
        half_threshold=Decimal(scale * rng.choice((0, 5, 10, 999))),
        thirds_threshold=Decimal(scale * rng.choice((10, 20, 999))),
        changeover_hours=rng.choice((Decimal(0), number(0, 40))),
        max_batch_spread=rng.choice((0, 1, 2, 99)),
        work_days=rng.choice((WEEKDAYS[:5], WEEKDAYS[:6], WEEKDAYS[2:3])),
    )
    months = r.Quarter(settings).months
    hours = sum(o.quantity for o in orders) * 0.8 / 3 / max(len(lines), 1) * rng.choice((0.6, 1.5, 3, 6)) + 1
    cloth = sum(o.quantity for o in orders) * 1.5 / len(materials) * rng.choice((0.4, 1, 3, 6))
    return r.Factory(
        settings,
        customers=tuple(r.Customer(f"C{n}", "") for n in range(3)),
        materials=tuple(r.Material(code, "") for code in materials),
        styles=tuple(styles),
        products=tuple(products),
        lines=tuple(lines),
        funds=tuple(
            r.Fund(ln.code, m, number(hours / 2, hours * 1.5)) for ln in lines for m in some(months, 0.95)
        ),
        orders=tuple(orders),
        supplies=tuple(
            r.Supply(material, start + timedelta(day), number(0, cloth))
            for material in materials
            for day in {
                rng.choice((-5, 0, 0, rng.randint(0, 100))),
                *rng.sample(range(100), rng.randint(0, 3)),
            }
        ),
        rates=tuple(
            r.Rate(ln.code, s.code, number(5, 90)) for ln in some(lines, 0.6) for s in some(styles, 0.8)
        ),
        bans=tuple(r.Ban(line.code, material) for line in lines for material in some(materials, 0.1)),
        holidays=tuple(r.Holiday(start + timedelta(day)) for day in rng.sample(range(90), rng.randint(0, 6))),
        demand=tuple(r.Demand(p.style, p.material, rng.randint(0, 2 * scale)) for p in some(products, 0.5)),
        pins=tuple(
            r.Pin(rng.choice(months), p.style, p.material, rng.choice((0, rng.randint(0, scale))))
            for p in some(products, rng.choice((0, 0, 0.3)) if pins else 0)
        ),
    ).for_quarter()


def modern_quarter(seed):
    """An awkward quarter with a calendar, components, lines given by workers, and orders of every kind."""
    quarter, rng = awkward_quarter(seed), random.Random(-seed)
    start, lines = quarter.settings.quarter_start, ["", *(line.code for line in quarter.lines)]
    pieces = sum(order.quantity for order in quarter.orders)

    def day():
        return start + timedelta(rng.randint(0, 80))

    def varied(order):
        return replace(
            order,
            reference="PO",
            item=order.reference,
            customer=rng.choice((order.customer, order.customer, "")),
            weight=Decimal(rng.choice((1, 1, 3))),
            price=rng.choice((None, None, Decimal(rng.randint(0, 30)))),
            done=rng.choice((0, 0, order.quantity // 3)),
            allowance=Decimal(rng.choice((0, 0, 3))),
        )

    crews = {line.code: Decimal(pieces // 300 + 1) for line in quarter.lines if rng.random() < 0.5}
    calendar = {(rng.choice(lines), day()): Decimal(rng.choice((0, 4, 10))) for _ in range(12)}
    sample = r.Order("SAMPLE", "", quarter.styles[0].code, "", pieces // 20)
    return replace(
        quarter,
        settings=replace(quarter.settings, cutting_days=rng.choice((0, 2))),
        materials=(*quarter.materials, r.Material("RIB", "")),
        lines=tuple(
            replace(line, workers=crews.get(line.code), efficiency=Decimal(rng.choice((100, 65))))
            for line in quarter.lines
        ),
        funds=tuple(fund for fund in quarter.funds if fund.line not in crews),
        calendar=tuple(r.CalendarDay(*key, hours) for key, hours in calendar.items()),
        holidays=(*quarter.holidays, *(r.Holiday(day(), "", rng.choice(lines)) for _ in range(5))),
        components=tuple(r.Component(s.code, "", "RIB", Decimal("0.1")) for s in quarter.styles[::2]),
        supplies=(*quarter.supplies, *(r.Supply("RIB", day(), Decimal(pieces) / 50) for _ in range(3))),
        orders=(*map(varied, quarter.orders), sample),
    )
