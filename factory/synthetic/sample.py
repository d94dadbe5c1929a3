"""The demo: a shirt and jeans factory whose quarter began a few weeks ago.

Its orders have due dates, and all fall in that quarter, so that it suits both kinds of plan.
"""

import datetime as dt
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate
from random import Random

from factory import periods
from factory.records import (
    CurvePoint,
    Customer,
    Factory,
    FinishedStock,
    Line,
    Material,
    Output,
    Product,
    Rate,
    Style,
    Supply,
)
from factory.synthetic.book import Booking, book
from factory.synthetic.catalogue import catalogue, rounded
from factory.synthetic.fitting import Fitted, fit
from factory.synthetic.sizes import Size

SEED = 3
LOAD = 0.88
SIZE = Size(
    23,
    49,
    33,
    8,
    materials=19,
    orders=190,
    pieces=170_000,
    lines_a_style=4,
    skew=1.1,
    jeans_styles=5,
    jeans_lines=2,
)

CURVE, PERCENTS = "New style", (70, 85, 95, 100)

# The decision left to the planner: the linen for this order's last 650 pieces comes in month 3.
# In a schedule that is two days after its due date, so the order is late unless the linen is hurried.
# In a quarter plan half of it is due by the end of month 2: either one batch is small, or the customer waits.
BUYER = Customer("C034", "Lindenmere Resorts")
LINEN = Material("M230", "Natural linen")
SHIRT = Style("S130", "Riviera linen shirt", Decimal("52.0"), "Shirts")
PRODUCT = Product(SHIRT.code, LINEN.code, Decimal("13.00"), Decimal("2.00"), Decimal("2.60"))
PIECES = (0, 1050, 650)


def demo(today: dt.date) -> Factory:
    """On the first morning of its quarter, which starts with the month of a week ago."""
    return demo_with_hidden_plan(today).factory


def demo_with_hidden_plan(today: dt.date) -> Fitted:
    start = (today - dt.timedelta(7)).replace(day=1)
    rng = Random(SEED)
    factory = catalogue(SIZE, start, rng)
    bookings = book(factory, SIZE, rng)
    bookings.append(Booking(f"SO-{SIZE.orders + 1:05}", BUYER.code, PRODUCT, list(PIECES)))
    factory = replace(
        factory,
        settings=replace(factory.settings, currency="EUR", fine_percent=Decimal(2)),
        customers=(*factory.customers, BUYER),
        materials=(*factory.materials, LINEN),
        styles=(*factory.styles, SHIRT),
        products=(*factory.products, PRODUCT),
    )
    fitted = fit(factory, bookings, SIZE, LOAD, rng)
    linen_comes = periods.first_day(periods.add_months(periods.month_of(start), 2)).replace(day=5)
    supplies = (
        *(supply for supply in fitted.factory.supplies if supply.material != LINEN.code),
        Supply(LINEN.code, start, PIECES[1] * PRODUCT.usage),
        Supply(LINEN.code, linen_comes, PIECES[2] * PRODUCT.usage + 120),
    )
    dates = _due_dates(fitted, today) | {bookings[-1].reference: linen_comes - dt.timedelta(2)}
    factory = replace(
        fitted.factory,
        settings=replace(factory.settings, curve=CURVE, setup_hours=Decimal(1)),
        curves=tuple(CurvePoint(CURVE, day, Decimal(percent)) for day, percent in enumerate(PERCENTS, 1)),
        lines=tuple(_lines(fitted)),
        orders=tuple(replace(order, due=dates[order.reference]) for order in fitted.factory.orders),
        supplies=tuple(
            replace(supply, reference="Opening stock" if supply.date == start else f"PO-{4100 + n}")
            for n, supply in enumerate(supplies)
        ),
        output=tuple(_history(fitted, Random(SEED))),
        finished=tuple(FinishedStock(p.style, p.material, start, 0) for p in factory.products),
    )
    return replace(fitted, factory=factory)


def _due_dates(fitted: Fitted, today: dt.date) -> dict[str, dt.date]:
    """By reference: a Friday a week or more after the hidden plan ends the order, within the quarter."""
    quarter, sewn = fitted.factory.for_quarter(), {}
    days = defaultdict(list)
    for row in fitted.days:
        days[periods.month_of(row.date), row.style, row.material].append(row)
    for index, month in enumerate(quarter.months):
        taken: Counter[Product] = Counter()
        for booking in (booking for booking in fitted.bookings if booking.pieces[index]):
            taken[booking.product] += booking.pieces[index]
            rows = days[month, booking.product.style, booking.product.material]
            last = bisect_left(list(accumulate(row.quantity for row in rows)), taken[booking.product])
            sewn[booking.reference] = rows[last].date
    return {
        reference: min(periods.week_of(max(day, today) + dt.timedelta(13), "Fri"), quarter.horizon.last)
        for reference, day in sewn.items()
    }


def _lines(fitted: Fitted) -> Iterator[Line]:
    """Each has the workers that its funds pay for, and is some days into its first style."""
    quarter = fitted.factory.for_quarter()
    days = sum(len(quarter.working_days(month)) for month in quarter.months)
    for line in quarter.lines:
        hours = sum(fund.hours for fund in quarter.funds if fund.line == line.code)
        first = next(row.style for row in fitted.days if row.line == line.code)
        workers = Decimal(round(hours / line.shift_hours / days))
        line = replace(line, min_workers=int(workers * 4 / 5), max_workers=int(workers * 6 / 5))
        yield replace(line, workers=workers, running=first, running_days=Decimal(len(PERCENTS)))


def true_rates(factory: Factory) -> tuple[Rate, ...]:
    """They differ from the table's, so that there is something to learn, and some lines fall behind."""
    rng = Random(SEED)
    drift = {line.code: rng.uniform(0.96, 1.08) for line in factory.lines}
    return tuple(
        replace(rate, minutes=rounded(float(rate.minutes) * drift[rate.line] * rng.uniform(0.95, 1.06), 2))
        for rate in factory.rates
    )


def _history(fitted: Fitted, rng: Random) -> Iterator[Output]:
    """Twelve weeks of the hidden plan's kind of work, before the quarter."""
    factory = fitted.factory
    start = factory.settings.quarter_start
    closed = {holiday.date for holiday in factory.holidays}
    minutes = {(rate.line, rate.style): float(rate.minutes) for rate in true_rates(factory)}
    earlier = (replace(row, date=row.date - dt.timedelta(weeks=12)) for row in fitted.days)
    for row in (row for row in earlier if row.date < start and row.date not in closed):
        pieces = round(row.quantity * rng.uniform(0.94, 1.0))
        hours = pieces * minutes[row.line, row.style] / 60 * rng.lognormvariate(0, 0.06)
        yield replace(row, quantity=pieces, hours=rounded(hours, 1))
