"""Factories whose orders have due dates. The dates and the cloth are fitted to a hidden sequence."""

import datetime as dt
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import accumulate, groupby
from random import Random

from factory import periods, records
from factory.synthetic.catalogue import rounded
from factory.synthetic.dated_catalogue import CURVES, dated_catalogue
from factory.synthetic.sizes import DATED_SIZES, DatedSize

START = dt.date(2027, 1, 4)
HUGE = 12  # times a usual order


@dataclass(slots=True)
class Share:
    """What one line sews of one order in the hidden sequence."""

    order: int
    style: records.Style
    product: records.Product
    bulk: float  # its part of the line's work; 0 for samples, which have their pieces from the start
    pieces: int = 0
    begins: float = 0  # in the line's person-hours since the start
    ends: float = 0
    first_day: dt.date = dt.date.min  # for which its cloth is ordered


def generate_dated(
    size: str | DatedSize = "small", seed: int = 0, start: dt.date = START, load: float = 0.9
) -> records.Factory:
    """A factory whose hidden sequence, with changeovers and learning, takes `load` of the lines' hours.

    Up to a load of 1 that sequence has no order late. At 1.2 it is a fifth too slow for the due dates.
    """
    return with_hidden_sequence(size, seed, start, load)[0]


def with_hidden_sequence(
    size: str | DatedSize = "small", seed: int = 0, start: dt.date = START, load: float = 0.9
) -> tuple[records.Factory, dict[str, list[Share]]]:
    """A share's `order` is its place in the factory's orders."""
    size = DATED_SIZES[size] if isinstance(size, str) else size
    rng = Random(seed)
    factory = dated_catalogue(size, start, rng)
    sequences = _sequences(factory, size, rng)
    days = _Days(factory, size.days)
    for line in factory.lines:
        _fit(factory.settings, line, sequences[line.code], load * days.hours[line.code][-1])
    days.load = load
    factory = replace(
        factory,
        orders=tuple(_orders(factory, sequences, days, rng)),
        supplies=tuple(_supplies(factory, sequences, days, rng)),
    )
    return _with_a_past(factory, sequences, rng), sequences


class _Days:
    """When the hidden sequence, stretched or squeezed to fill the book's days, reaches each of its hours."""

    load = 1.0

    def __init__(self, factory: records.Factory, count: int) -> None:
        self.start = factory.settings.quarter_start
        self.closed = {holiday.date for holiday in factory.holidays}
        dates = [self.start + dt.timedelta(n) for n in range(count)]
        unusual = {(row.line, row.date): row for row in factory.calendar}

        def hours(line: records.Line, day: dt.date) -> float:
            row = unusual.get((line.code, day))
            shift = row.shift_hours if row else line.shift_hours * self.is_open(day)
            return float(shift * ((row and row.workers) or line.workers or 0))

        self.hours = {
            line.code: list(accumulate(hours(line, day) for day in dates)) for line in factory.lines
        }

    def is_open(self, day: dt.date) -> bool:
        return day.weekday() < 6 and day not in self.closed

    def of(self, line: str, hours: float) -> dt.date:
        by_day, wanted = self.hours[line], hours / self.load
        beyond = max(wanted - by_day[-1], 0) / (by_day[-1] or 1) * len(by_day)
        return self.start + dt.timedelta(bisect_left(by_day, wanted) + math.ceil(2 * beyond))

    def after(self, day: dt.date, working_days: int) -> dt.date:
        step = dt.timedelta(1 if working_days > 0 else -1)
        for _ in range(abs(working_days)):
            day += step
            while not self.is_open(day):
                day += step
        return day


def _sequences(factory: records.Factory, size: DatedSize, rng: Random) -> dict[str, list[Share]]:
    """Runs of a few orders of one family. A family comes back at other times and on other lines."""
    styles = {style.code: style for style in factory.styles}
    families: dict[str, dict[str, list[records.Product]]] = defaultdict(lambda: defaultdict(list))
    for product in factory.products:
        families[styles[product.style].shop][styles[product.style].family].append(product)
    of_shop = {shop: list(products.values()) for shop, products in families.items()}
    runs: dict[str, list[list[Share]]] = {line.code: [] for line in factory.lines}
    shared = min(size.lines // 5, size.orders // 40)
    for place, line in enumerate(factory.lines):
        numbers = list(range(shared + place, size.orders, size.lines))
        while numbers:
            family, run = rng.choice(of_shop[line.shop]), []
            for _ in range(min(rng.choice((1, 2, 3, 5, 8)), len(numbers))):
                product = rng.choice(family)
                share = Share(numbers.pop(), styles[product.style], product, rng.lognormvariate(0, 0.9))
                if rng.random() < 0.06:
                    share.bulk, share.pieces = 0, rng.randint(1, 60)
                run.append(share)
            runs[line.code].append(run)
    for number in range(shared):  # each is too large for one line
        shop, when = rng.choice(factory.lines).shop, rng.random()
        product = rng.choice(rng.choice(of_shop[shop]))
        lines = [line for line in factory.lines if line.shop == shop]
        for line in rng.sample(lines, min(len(lines), rng.randint(2, factory.settings.max_lines))):
            share = Share(number, styles[product.style], product, HUGE, factory.settings.min_run)
            runs[line.code].insert(round(when * len(runs[line.code])), [share])
    return {line: [share for run in own for share in run] for line, own in runs.items()}


def _fit(settings: records.Settings, line: records.Line, shares: list[Share], hours: float) -> None:
    """Gives the shares the most pieces that the line can sew in these hours."""
    least = [max(share.pieces, 1) for share in shares]
    low, high = 0.0, hours * 60
    for is_last in [False] * 24 + [True]:
        scale = low if is_last else (low + high) / 2
        for share, floor in zip(shares, least, strict=True):
            share.pieces = max(floor, int(scale * share.bulk / float(share.style.minutes)))
        low, high = (scale, high) if _time(settings, line, shares) <= hours else (low, scale)


def _time(settings: records.Settings, line: records.Line, shares: list[Share]) -> float:
    """Sets when each share is sewn, as if the line had no experience. Returns the end."""
    crew, now = float(line.workers or 0), 0.0
    day = crew * float(line.shift_hours)
    for _family, grouped in groupby(shares, lambda share: share.style.family):
        run = list(grouped)
        now += crew * float(run[0].style.setup_hours or settings.setup_hours)
        points = list(CURVES[run[0].style.curve or settings.curve].items())
        began, at = now, 0
        for share in run:
            share.begins = now
            work = share.pieces * float(share.style.minutes) / 60 / float(line.efficiency) * 100
            while at + 1 < len(points):
                until = began + (points[at + 1][0] - 1) * day
                if (room := (until - now) * points[at][1] / 100) >= work:
                    break
                work, now, at = work - room, until, at + 1
            share.ends = now = now + work / points[at][1] * 100
    return now


def _orders(
    factory: records.Factory, sequences: dict[str, list[Share]], days: _Days, rng: Random
) -> Iterator[records.Order]:
    """Also numbers the shares' orders anew, by due date."""
    parts = defaultdict(list)
    for line, shares in sequences.items():
        for share in shares:
            parts[share.order].append((line, share))
    dues = {}
    for number, own in parts.items():
        sewn = max(days.of(line, share.ends) for line, share in own)
        ready = days.after(sewn, own[0][1].style.finishing_days or factory.settings.finishing_days)
        dues[number] = days.after(ready, rng.choice((0, 1, 2, 4, 7, 12)))
    families = sorted({style.family for style in factory.styles})
    buyers = {family: rng.choice(factory.customers).code for family in families}
    references: dict[tuple[str, dt.date], list[int]] = {}
    for place, number in enumerate(sorted(parts, key=lambda number: (dues[number], number))):
        own, due = parts[number], dues[number]
        style, product = own[0][1].style, own[0][1].product
        # A buyer's orders of one week are the items of one purchase order.
        week = buyers[style.family], periods.week_of(due, "Mon")
        reference = references.setdefault(week, [len(references) + 5001, 0])
        reference[1] += 10
        begins = min(days.of(line, share.begins) for line, share in own) - dt.timedelta(rng.randint(3, 20))
        for _line, share in own:
            share.order = place
        yield records.Order(
            f"PO-{reference[0]}",
            buyers[style.family],
            style.code,
            product.material,
            sum(share.pieces for _line, share in own),
            item=str(reference[1]),
            due=due,
            earliest=begins if begins > days.start and rng.random() < 0.15 else None,
            weight=Decimal(3 if rng.random() < 0.1 else 1),
        )


def _supplies(
    factory: records.Factory, sequences: dict[str, list[Share]], days: _Days, rng: Random
) -> Iterator[records.Supply]:
    """Cloth comes one to five weeks ahead, a quarter of it in two parts. Components come monthly."""
    components = {row.style: row for row in factory.components}
    amounts: dict[tuple[str, dt.date], float] = defaultdict(float)
    for line, shares in sequences.items():
        for share in shares:
            need = share.pieces * float(share.product.usage) * 1.02
            share.first_day = days.of(line, share.begins)
            cut = days.after(share.first_day, -factory.settings.cutting_days - 1)
            first = days.after(cut, -rng.randint(4, 28))
            if share.pieces > 500 and rng.random() < 0.25:
                half = days.of(line, (share.begins + share.ends) / 2)
                second = days.after(half, -factory.settings.cutting_days - 1)
                amounts[share.product.material, max(second, days.start)] += 0.4 * need
                need *= 0.6
            amounts[share.product.material, max(first, days.start)] += need
            if row := components.get(share.style.code):
                amounts[row.component, max(cut.replace(day=1), days.start)] += share.pieces * float(row.usage)
    for number, (material, day) in enumerate(sorted(amounts, key=lambda key: (key[1], key[0])), 1):
        reference = f"D-{number}" if day > days.start else ""
        yield records.Supply(material, day, Decimal(math.ceil(amounts[material, day]) + 1), reference)


def _with_a_past(factory: records.Factory, sequences: dict[str, list[Share]], rng: Random) -> records.Factory:
    """What the lines are running, have sewn before, are timed at and must not sew. None of it slows them."""
    lines, experience, rates, bans = [], [], [], []
    for number, line in enumerate(factory.lines, 1):
        shares = sequences[line.code]
        own = {share.style.code: share.style for share in shares}
        of_shop = [style for style in factory.styles if style.shop == line.shop]
        running = shares[0].style if shares and rng.random() < 0.7 else rng.choice(of_shop)
        lines.append(replace(line, running=running.code, running_days=Decimal(rng.randint(1, 12))))
        known = rng.sample(list(own), len(own) // 5)
        experience += [records.Experience(line.code, code, Decimal(rng.randint(1, 5))) for code in known]
        if number % 6 == 0:  # a line that sews only what it has been timed on
            timed = own | {s.code: s for s in (running, *rng.sample(of_shop, min(len(of_shop), 30)))}
            for style in timed.values():
                minutes = float(style.minutes / line.efficiency) * rng.uniform(92, 99)
                rates.append(records.Rate(line.code, style.code, rounded(minutes, 2)))
        elif number % 4 == 0:
            sewn = {share.product.material for share in shares}
            tried = {product.material for product in rng.choices(factory.products, k=4)}
            bans += [records.Ban(line.code, material) for material in sorted(tried - sewn)]
    return replace(
        factory, lines=tuple(lines), experience=tuple(experience), rates=tuple(rates), bans=tuple(bans)
    )
