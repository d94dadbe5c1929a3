"""Each material's stock through the plan's months."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext as _

from factory import formats, periods
from factory.listing import Column, Table
from factory.periods import DAY
from factory.records import Material
from factory.text import figure
from planning.engine.core.stock import UNIT
from planning.review.charts.svg import element, picture
from planning.review.work import Work

WIDTH, HEIGHT = 400, 116
LEFT, TOP, BOTTOM = 46, 8, 96  # of the plot
MOST_LABELS = 7


@dataclass
class StockChart:
    material: Material
    start: dt.date
    end: dt.date
    arrived: dict[dt.date, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    used: dict[dt.date, Decimal] = field(default_factory=lambda: defaultdict(Decimal))

    def levels(self) -> Iterator[tuple[dt.date, Decimal]]:
        """At the end of each day on which cloth comes or goes."""
        level = Decimal(0)
        for day in sorted(self.arrived.keys() | self.used.keys()):
            level += self.arrived.get(day, 0) - self.used.get(day, 0)
            yield day, level

    @property
    def short(self) -> Decimal:
        return max([Decimal(0), *(-level for _day, level in self.levels())])

    def summary(self) -> str:
        arrived, used = sum(self.arrived.values()), sum(self.used.values())
        words = {"in": figure(arrived), "used": figure(used), "left": figure(arrived - used)}
        return _("%(in)s %(unit)s in, %(used)s used, %(left)s left") % (words | {"unit": self.material.unit})

    def chart(self) -> str:
        points = [(self.start, 0.0)]
        for day, level in self.levels():
            before = points[-1][1]
            points += [(day, before), (day, before + float(self.arrived.get(day, 0)))]
            points.append((day + DAY, float(level)))
        after = self.end + DAY
        points.append((after, points[-1][1]))
        low, high = min(level for _day, level in points), max(level for _day, level in points)

        def x(day: dt.date) -> float:
            return LEFT + (WIDTH - LEFT - 2) * (day - self.start).days / (after - self.start).days

        def y(level: float) -> float:
            return BOTTOM - (BOTTOM - TOP) * (level - low) / (high - low or 1)

        shapes = []
        if low < 0:
            shapes.append(
                element("rect", class_="short", x=LEFT, y=y(0), width=x(after) - LEFT, height=BOTTOM - y(0))
            )
        months = periods.months_between(self.start, self.end)
        pattern = "F" if len(months) <= 4 else "M" if len(months) <= 12 else "M y"
        for month in months[:: math.ceil(len(months) / MOST_LABELS)]:
            at = x(max(periods.first_day(month), self.start))
            shapes.append(element("line", class_="rule", x1=at, x2=at, y1=TOP, y2=BOTTOM + 14))
            shapes.append(element("text", formats.month(month, pattern), x=at + 4, y=BOTTOM + 14))
        outline = " ".join(f"{x(day):.1f},{y(level):.1f}" for day, level in points)
        shapes += [
            element("polygon", class_="area", points=f"{outline} {x(after):.1f},{y(0):.1f}"),
            element("line", class_="axis", x1=LEFT, x2=x(after), y1=y(0), y2=y(0)),
            element("polyline", class_="level", points=outline),
        ]
        for tick in sorted({low, high}):
            shapes.append(element("text", figure(tick), x=LEFT - 5, y=y(tick) + 4, text_anchor="end"))
        for day, quantity in self.arrived.items():
            note = element("title", f"{formats.day(day)}: +{figure(quantity)} {self.material.unit}")
            shapes.append(element("path", note, class_="supply", d=f"M{x(day):.1f},{y(0) - 7:.1f}l4.5,7h-9z"))
        return picture(self.summary(), *shapes, class_="stock", viewBox=f"0 0 {WIDTH} {HEIGHT}")


def stocks(work: Work) -> list[StockChart]:
    """Shortages first. Without days, a month's cloth is taken at its end, as the checker takes it."""
    facts, plan = work.facts, work.plan
    start, end = work.start, work.end
    found = {code: StockChart(material, start, end) for code, material in facts.materials.items()}
    ledger = facts.stock.copy()
    for row in work.settled.work:  # given back, so that it shows as used and not as never supplied
        ledger.take((row.style, row.material), row.date, -row.quantity)
    for code, stock in found.items():
        before = 0
        for day, level in ledger.balances(code):
            if day <= end and level != before:
                stock.arrived[max(day, start)] += Decimal(level - before) / UNIT
            before = level
    sewn = [(task.date, task.style, task.material, task.quantity) for task in plan.days] or [
        (periods.last_day(run.month), run.style, run.material, run.quantity)
        for run in plan.runs + plan.extras
    ]
    sewn += [(row.date, row.style, row.material, row.quantity) for row in work.settled.work]
    used: dict[tuple[str, dt.date], int] = defaultdict(int)
    for day, style, material, pieces in sewn:
        for code, usage in facts.needs[style, material].items():
            used[code, day] += pieces * usage
    for (code, day), amount in used.items():
        found[code].used[min(max(day, start), end)] += Decimal(amount) / UNIT
    moving = (stock for stock in found.values() if stock.arrived or stock.used)
    return sorted(moving, key=lambda stock: (not stock.short, not stock.used, stock.material.name))


def stock_table(shown: Iterable[StockChart]) -> Table:
    columns = [
        Column(_("Material"), "named"),
        Column(_("Unit")),
        Column(_("Date"), "day"),
        *(Column(label, "amount") for label in (_("In"), _("Used"), _("Stock"))),
    ]
    rows = [
        (stock.material, stock.material.unit, day, stock.arrived.get(day), stock.used.get(day), level)
        for stock in shown
        for day, level in stock.levels()
    ]
    return Table(_("Stock"), columns, rows)
