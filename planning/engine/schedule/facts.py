"""What follows from a dated book: families, curves, and each order's first and last day."""

import datetime as dt
from collections import defaultdict
from functools import cached_property

from quicktions import Fraction

from factory.periods import DAY
from factory.records import DatedBook
from planning.engine.core.facts import Facts, exact
from planning.engine.core.keys import OrderKey, ProductKey

Curve = tuple[Fraction, ...]  # the pace on each day of a run, where 1 is full; the last holds for good
NO_CURVE: Curve = (Fraction(1),)


class ScheduleFacts(Facts):
    def __init__(self, book: DatedBook) -> None:
        super().__init__(book)
        self.book = book
        self.experience = {(row.line, row.style): exact(row.days) for row in book.experience}
        self.pins = [pin for pin in book.pins if pin.month >= self.months[0]]
        self._working_lines: dict[ProductKey, list[str]] = {}

    def family(self, style: str) -> str:
        return self.styles[style].family or style

    @cached_property
    def curves(self) -> dict[str, Curve]:
        """A day without a row keeps the pace before it."""
        paces: dict[str, list[Fraction]] = defaultdict(list)
        for point in sorted(self.book.curves, key=lambda point: point.day):
            own = paces[point.curve]
            own += own[-1:] * (point.day - 1 - len(own))
            own.append(exact(point.percent) / 100)
        return {name: tuple(own) for name, own in paces.items()}

    def curve(self, style: str) -> Curve:
        return self.curves.get(self.styles[style].curve or self.settings.curve, NO_CURVE)

    def setup_hours(self, style: str) -> Fraction:
        """For each worker of the crew."""
        own = self.styles[style].setup_hours
        return exact(self.settings.setup_hours if own is None else own)

    def finishing_days(self, style: str) -> int:
        own = self.styles[style].finishing_days
        return self.settings.finishing_days if own is None else own

    def max_lines(self, style: str) -> int:
        own = self.styles[style].max_lines
        return self.settings.max_lines if own is None else own

    def least_share(self, key: OrderKey) -> int:
        """Of a split order, on each of its lines. Pieces that are sewn already may have been that line's."""
        sewn = self.orders[key].with_allowance - self.open_pieces[key]
        return max(self.settings.min_run - sewn, 0)

    def working_lines(self, product: ProductKey) -> list[str]:
        """Those that may sew it, and have any hours."""
        if product not in self._working_lines:
            self._working_lines[product] = [n for n in self.lines_for(*product) if n in self._with_hours]
        return self._working_lines[product]

    @cached_property
    def _with_hours(self) -> set[str]:
        return {line for line in self.lines if self.capacity.of_line(line).total}

    def due(self, key: OrderKey) -> dt.date:
        return self.orders[key].due or self.horizon.last

    def earliest(self, key: OrderKey) -> dt.date:
        """The order is not begun before this day. An extra may be begun at the start."""
        first = self.horizon.first
        if not key.reference:
            return first
        order, early = self.orders[key], self.settings.early_days
        if early is not None and (order.due or first) > first + dt.timedelta(early):
            first = self.due(key) - dt.timedelta(early)
        return max(order.earliest or first, first)

    def ready(self, style: str, last_sewn: dt.date) -> dt.date:
        return self.capacity.working_days_after(last_sewn, self.finishing_days(style))

    def last_day_in_time(self, key: OrderKey, spare_days: int = 0) -> dt.date:
        """The order is late, or has fewer working days to spare, if any of it is sewn after this day."""
        return self.last_day_for(key.style, self.due(key), spare_days)

    def last_day_for(self, style: str, ready: dt.date, spare_days: int = 0) -> dt.date:
        """On which the style can be sewn, and still be ready by then."""
        # Finishing begins on the day after the last piece, and must end before the morning after `ready`.
        return self.capacity.working_days_after(ready + DAY, -self.finishing_days(style) - spare_days) - DAY

    def late_day_price(self, key: OrderKey) -> Fraction:
        """What each day late adds to `late_piece_days`."""
        order = self.orders[key]
        return exact(order.weight) * order.quantity
