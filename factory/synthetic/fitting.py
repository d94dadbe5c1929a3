"""Lines and days for a booked quarter; then rates, funds and supplies cut to fit them."""

import datetime as dt
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from random import Random

from factory.records import Ban, Demand, Factory, Fund, Market, Output, Quarter, Rate, Supply
from factory.synthetic.book import Booking
from factory.synthetic.catalogue import rounded
from factory.synthetic.sizes import Size

# By line and month's index, in sewing order: style, material, pieces
Queues = dict[tuple[str, int], list[tuple[str, str, int]]]


@dataclass(frozen=True, slots=True)
class Fitted:
    """A factory and its hidden plan, which misses nothing up to a load of 1."""

    factory: Factory
    bookings: list[Booking]
    days: list[Output]


def fit(factory: Factory, bookings: list[Booking], size: Size, load: float, rng: Random) -> Fitted:
    quarter = factory.for_quarter()
    queues = _choose_lines(factory, bookings, rng)
    rates = _rates(factory, queues, size, rng)
    hours_a_piece = {(rate.line, rate.style): Fraction(rate.minutes) / 60 for rate in rates}
    funds, days = [], []
    for (line, month), queue in sorted(queues.items()):
        hours = math.ceil(sum(pieces * hours_a_piece[line, style] for style, _, pieces in queue))
        funds.append(Fund(line, quarter.months[month], Decimal(math.ceil(hours / load))))
        days += _sew(line, queue, hours, quarter.working_days(quarter.months[month]), hours_a_piece)
    ordered: Counter[tuple[str, str]] = Counter()
    for booking in bookings:
        ordered[booking.product.style, booking.product.material] += sum(booking.pieces)
    demand = tuple(
        Demand(product.style, product.material, 50 * rng.randint(6, 70))
        for product in factory.products
        if rng.random() < 0.5
    )
    market = tuple(
        Market(
            *key,
            int(pieces * max(rng.uniform(-0.2, 0.8), 0)) // 10 * 10,
            int(pieces * rng.uniform(1.2, 2) + 400) // 10 * 10,
        )
        for key, pieces in sorted(ordered.items())
    )
    fitted = replace(
        factory,
        orders=tuple(booking.order for booking in bookings),
        rates=rates,
        bans=_bans(factory, days, rng),
        funds=tuple(funds),
        supplies=_supplies(quarter, days, demand, rng),
        demand=demand,
        market=market,
    )
    return Fitted(fitted, bookings, sorted(days, key=lambda row: (row.date, row.line)))


def _choose_lines(factory: Factory, bookings: list[Booking], rng: Random) -> Queues:
    """Pours each batch, largest first, into the lines that already have its style or have most room."""
    styles = {style.code: style for style in factory.styles}
    batches: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    minutes: dict[tuple[str, int], float] = defaultdict(float)
    for booking in bookings:
        style = styles[booking.product.style]
        for month, pieces in enumerate(booking.pieces):
            if pieces:
                batches[style.code, month][booking.product.material] += pieces
                minutes[style.shop, month] += pieces * float(style.minutes)
    crew = {line.code: rng.uniform(0.75, 1.25) for line in factory.lines}
    shops = {
        line.shop: [other.code for other in factory.lines if other.shop == line.shop]
        for line in factory.lines
    }
    room = {
        (line, month): minutes[shop, month] * crew[line] / sum(crew[other] for other in lines)
        for shop, lines in shops.items()
        for line in lines
        for month in range(3)
    }
    least = factory.settings.min_run
    queues: Queues = defaultdict(list)
    homes: set[tuple[str, str]] = set()
    for (code, month), parts in sorted(batches.items(), key=lambda batch: -batch[1].total()):
        norm = float(styles[code].minutes)
        while left := parts.total():
            _, _, line = max(
                ((line, code) in homes and room[line, month] > least * norm, room[line, month], line)
                for line in shops[styles[code].shop]
            )
            run = max(int(room[line, month] / norm), least, 1)
            run = left if left - run < least else run
            room[line, month] -= run * norm
            homes.add((line, code))
            for material in parts:
                if pieces := min(run, parts[material]):
                    queues[line, month].append((code, material, pieces))
                    parts[material] -= pieces
                    run -= pieces
    for queue in queues.values():
        turn = {style: rng.random() for style, _, _ in queue}
        queue.sort(key=lambda part: turn[part[0]])
    return queues


def _rates(factory: Factory, queues: Queues, size: Size, rng: Random) -> tuple[Rate, ...]:
    """Minutes are norm x the line's pace x its knack for the style, and the hidden lines have the best knack.

    So the hidden plan takes the fewest hours once each line's are divided by its pace, and no other plan
    fits in smaller funds: a load above 1 is truly overbooked.
    """
    used = {(line, style) for (line, _), queue in queues.items() for style, _, _ in queue}
    pace = {line.code: rng.uniform(0.92, 1.08) for line in factory.lines}
    rates = []
    for style in factory.styles:
        lines = [line.code for line in factory.lines if line.shop == style.shop]
        chance = (size.lines_a_style - 1) / max(len(lines) - 1, 1)
        best = rng.uniform(0.86, 1.0)
        chosen = [line for line in lines if (line, style.code) in used or rng.random() < chance] or lines[:1]
        for line in chosen:
            knack = best if (line, style.code) in used else best * rng.uniform(1.0, 1.22)
            rates.append(Rate(line, style.code, rounded(float(style.minutes) * pace[line] * knack, 1)))
    return tuple(sorted(rates, key=lambda rate: (rate.line, rate.style)))


def _sew(
    line: str,
    queue: list[tuple[str, str, int]],
    hours: int,
    days: tuple[dt.date, ...],
    hours_a_piece: dict[tuple[str, str], Fraction],
) -> list[Output]:
    rows, used, day = [], Fraction(0), 0
    for style, material, left in queue:
        while left:
            pieces = min(left, (Fraction(hours * (day + 1), len(days)) - used) // hours_a_piece[line, style])
            if pieces:
                rows.append(Output(days[day], line, style, material, pieces))
            used += pieces * hours_a_piece[line, style]
            left -= pieces
            day += bool(left)
    return rows


def _bans(factory: Factory, days: list[Output], rng: Random) -> tuple[Ban, ...]:
    used = {(row.line, row.material) for row in days}
    shop = {style.code: style.shop for style in factory.styles}
    cloth = sorted({(shop[product.style], product.material) for product in factory.products})
    return tuple(
        Ban(line.code, material)
        for line in factory.lines
        for its_shop, material in cloth
        if its_shop == line.shop and (line.code, material) not in used and rng.random() < 0.09
    )


def _supplies(
    quarter: Quarter, days: list[Output], demand: tuple[Demand, ...], rng: Random
) -> tuple[Supply, ...]:
    """Each delivery lasts until the next with a little to spare; the last also has some cloth for extras."""
    start = quarter.settings.quarter_start
    usage = {(product.style, product.material): product.usage for product in quarter.products}
    need: dict[str, dict[dt.date, float]] = defaultdict(lambda: defaultdict(float))
    for row in days:
        need[row.material][row.date] += float(row.quantity * usage[row.style, row.material])
    spare: dict[str, float] = defaultdict(float)
    for extra in demand:
        spare[extra.material] += float(extra.quantity * usage[extra.style, extra.material]) * rng.uniform(
            0.2, 0.8
        )
    supplies = []
    for material in quarter.materials:
        by_day = need[material.code]
        later = [day for day in sorted(by_day)[1:] if day > start]
        dates = [start, *sorted(rng.sample(later, min(rng.choice((0, 1, 1, 2, 3)), len(later)))), dt.date.max]
        for since, until in pairwise(dates):
            amount = sum(metres for day, metres in by_day.items() if since <= day < until) * rng.uniform(
                1.02, 1.1
            )
            if amount := amount + spare[material.code] * (until == dt.date.max):
                supplies.append(Supply(material.code, since, Decimal(math.ceil(amount))))
    return tuple(supplies)
