"""Seeded random dated factories with all that real data may have: zeros, gaps, odd fractions, no room."""

import random
from datetime import date, timedelta
from decimal import Decimal

from factory import periods
from factory import records as r
from factory.periods import WEEKDAYS


class _Dice(random.Random):
    def number(self, low, high):
        return max(round(Decimal(self.uniform(low, high)), self.choice((0, 1, 2, 6))), Decimal(str(low)))

    def some(self, items, chance):
        return [item for item in items if self.random() < chance]

    def maybe(self, value, otherwise=None):
        return value if self.random() < 0.35 else otherwise


def awkward_factory(seed, *, pins=True, progress=True):
    """`progress` adds pieces that are done, allowances, and holidays of one line."""
    dice = _Dice(seed)
    scale, start = dice.choice((3, 40, 2000)), date(dice.choice((2027, 2028)), dice.randint(1, 12), 1)
    start += timedelta(dice.choice((0, dice.randint(0, 27))))
    months = [periods.add_months(periods.month_of(start), n) for n in range(3)]

    def day(first=0, last=60):
        return start + timedelta(dice.randint(first, last))

    shops = dice.choice(([""], [""], ["shirts", "jeans"]))
    materials = [f"M{n}" for n in range(dice.randint(1, 4))]
    styles = [_style(dice, f"S{n}", shops) for n in range(dice.randint(1, 5))]
    sewn = [(style.code, m) for style in styles for m in dice.some(materials, 0.5) or materials[:1]]
    products = [r.Product(*key, dice.number(0, 20), dice.number(0, 3), dice.number(-1, 3)) for key in sewn]
    orders = []
    for n in range(dice.choice((1, 2, 4, 8, 14))):
        style, material = dice.choice(sewn)
        quantity = dice.randint(1, scale)
        orders.append(
            r.Order(
                *(f"O{n // 2}", "", style, "" if dice.random() < 0.15 else material, quantity),
                item=str(n % 2),
                due=day(-5, 70),
                earliest=dice.maybe(day(-5, 40)),
                weight=dice.maybe(dice.number(0.1, 5), Decimal(1)),
                done=dice.maybe(dice.randint(0, quantity), 0) if progress else 0,
                allowance=dice.maybe(Decimal(3), r.ZERO) if progress else r.ZERO,
            )
        )
    pieces, count = sum(order.quantity for order in orders), dice.choice((1, 2, 2, 3, 4))
    crew = max(pieces * 0.8 / count / 8 / 40 * dice.choice((0.3, 1, 3)), 0.2)
    lines = [_line(dice, f"L{n}", shops, styles, crew) for n in range(count)]
    cloth = pieces * 1.5 / len(materials) * dice.choice((0.2, 1, 3, 6))
    return r.Factory(
        _settings(dice, start, scale),
        materials=tuple(r.Material(code, "") for code in (*materials, "ZIP")),
        styles=tuple(styles),
        products=tuple(products),
        components=tuple(
            r.Component(style, dice.choice(("", material)), dice.choice(("ZIP", "M0")), dice.number(0.1, 2))
            for style, material in dict(dice.some(sewn, 0.25)).items()
        ),
        lines=tuple(lines),
        funds=tuple(
            r.Fund(line.code, month, dice.number(crew * 80, crew * 200))
            for line in lines
            for month in dice.some(months, 0.1 if line.workers else 0.85)
        ),
        orders=tuple(orders),
        supplies=tuple(
            r.Supply(material, when, dice.number(0, cloth))
            for material in (*materials, "ZIP")
            for when in sorted({day(-5, dice.choice((0, 30))), *(day() for _ in range(dice.randint(0, 3)))})
        ),
        rates=tuple(
            r.Rate(ln.code, s.code, dice.number(5, 90))
            for ln in dice.some(lines, 0.4)
            for s in dice.some(styles, 0.8)
        ),
        bans=tuple(r.Ban(line.code, material) for line in lines for material in dice.some(materials, 0.1)),
        holidays=tuple(
            r.Holiday(when, line=dice.maybe("L0", "") if progress else "")
            for when in sorted({day() for _ in range(dice.randint(0, 5))})
        ),
        calendar=tuple(
            r.CalendarDay(
                line, when, Decimal(dice.choice((0, 0, 4, 11))), dice.maybe(dice.number(1, crew + 1))
            )
            for line in dice.some(["", *(line.code for line in lines)], 0.4)
            for when in sorted({day(0, 30) for _ in range(6)})
        ),
        curves=tuple(
            r.CurvePoint(name, n, dice.number(20, 130) if name == "odd" else Decimal(min(30 + 12 * n, 100)))
            for name in ("usual", "odd")
            for n in (1, *dice.some(range(2, 9), 0.6))
        ),
        experience=tuple(
            r.Experience(ln.code, s.code, dice.number(0, 12)) for ln in lines for s in dice.some(styles, 0.2)
        ),
        demand=tuple(
            r.Demand(*key, dice.randint(0, 2 * scale)) for key in dice.some(sewn, dice.maybe(0.6, 0))
        ),
        pins=tuple(
            r.Pin(dice.choice(months), *key, dice.choice((0, dice.randint(0, scale))))
            for key in (dice.some(sewn, dice.maybe(0.4, 0)) if pins else ())
        ),
    )


def _settings(dice, start, scale):
    if dice.random() < 0.2:
        return r.Settings(start, start=start)
    return r.Settings(
        start,
        start=start,
        min_run=dice.choice((0, 1, scale // 4, scale // 2)),
        work_days=dice.choice((WEEKDAYS[:5], WEEKDAYS[:6], WEEKDAYS, WEEKDAYS[2:3])),
        curve=dice.choice(("", "usual", "usual")),
        setup_hours=dice.choice((r.ZERO, dice.number(0, 12))),
        finishing_days=dice.choice((0, 3)),
        cutting_days=dice.choice((0, 2)),
        max_lines=dice.choice((1, 2, 3)),
        early_days=dice.maybe(dice.choice((0, 10, 30))),
    )


def _style(dice, code, shops):
    return r.Style(
        *(code, "", dice.number(5, 90), dice.choice(shops)),
        family=dice.maybe("F", ""),
        curve=dice.maybe("odd", ""),
        setup_hours=dice.maybe(dice.number(0, 9)),
        finishing_days=dice.maybe(dice.randint(0, 4)),
        max_lines=dice.maybe(dice.randint(1, 4)),
    )


def _line(dice, code, shops, styles, crew):
    running = dice.maybe(dice.choice(styles).code, "")
    return r.Line(
        *(code, "", dice.choice(shops)),
        workers=None if dice.random() < 0.25 else dice.number(round(crew / 2, 1), crew * 1.5),
        shift_hours=dice.maybe(dice.number(4, 11), Decimal(8)),
        efficiency=dice.maybe(dice.number(40, 120), Decimal(100)),
        running=running,
        running_days=dice.number(0, 10) if running else r.ZERO,
    )
