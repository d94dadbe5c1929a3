"""One line's month as an unbroken stretch of time, cut into working days.

Time is counted in ticks and cloth in units so small that every figure is a whole number. A piece counts,
and takes its cloth, on the day it is finished.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from quicktions import Fraction

from planning.engine.core.keys import ProductKey
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Lot


class Block(NamedTuple):
    """Pieces of one product, sewn without a break."""

    style: str
    material: str
    start: int
    pieces: int

    @property
    def product(self) -> ProductKey:
        return ProductKey(self.style, self.material)


class Timeline:
    def __init__(self, facts: QuarterFacts, lots: Mapping[Lot, int]) -> None:
        """Begins with the lots in the order of their days, which always fits if anything does."""
        first = next(iter(lots))
        self.month, self.line, self.needs = first.month, first.line, facts.needs
        daily = [facts.capacity.hours_on(self.line, day) for day in facts.days[self.month]] or [Fraction(0)]
        self.days = len(daily)
        hours = {lot.style: facts.piece_hours(self.line, lot.style) for lot in lots}
        ticks_an_hour = math.lcm(*{h.denominator for h in (*daily, *hours.values())})
        self.piece = {style: int(h * ticks_an_hour) for style, h in hours.items()}
        ticks = [h.numerator * (ticks_an_hour // h.denominator) for h in daily]
        self.before = [0, *accumulate(ticks)]  # the ticks before each day
        self.blocks = self._in_order_of_days(lots)
        if self._finish(self.blocks[-1]) > self.end:
            self.before = [0, *accumulate(self._stretched(ticks, lots))]
            self.blocks = self._in_order_of_days(lots)

    def _stretched(self, ticks: list[int], lots: Mapping[Lot, int]) -> list[int]:
        """An overloaded draft is not repaired: its days grow, and the checker says so.

        A day on which the line rests grows only if work has no other day left.
        """
        for first in sorted({lot.day for lot in lots}):
            work = sum(n * self.piece[lot.style] for lot, n in lots.items() if lot.day >= first)
            if (lacking := work - sum(ticks[first:])) > 0:
                working = sum(map(bool, ticks[first:]))
                more = -(-lacking // (working or self.days - first))
                ticks = [own + more if own or not working else 0 for own in ticks]
        return ticks

    @property
    def end(self) -> int:
        return self.before[-1]

    def finishing_day(self, style: str, start: int) -> int:
        """Of a piece begun at this tick; beyond the month, its number of days."""
        return bisect_left(self.before, start + self.piece[style]) - 1

    def earliest_start(self, style: str, day: int) -> int:
        """Of a piece that is not to be finished before this day."""
        return self.before[day] + 1 - self.piece[style]

    def _finish(self, block: Block) -> int:
        return block.start + block.pieces * self.piece[block.style]

    def _in_order_of_days(self, lots: Mapping[Lot, int]) -> list[Block]:
        blocks, now = [], 0
        for lot in sorted(lots, key=lambda lot: (lot.day, lot)):
            start = max(now, self.earliest_start(lot.style, lot.day))
            blocks.append(Block(lot.style, lot.material, start, lots[lot]))
            now = self._finish(blocks[-1])
        return blocks

    def by_day(self, blocks: Sequence[Block]) -> Iterator[tuple[int, str, str, int]]:
        """Day, style, material and pieces, in sewing order."""
        for block in blocks:
            done, day = 0, self.finishing_day(block.style, block.start)
            while done < block.pieces:
                by_evening = min(
                    (self.before[day + 1] - block.start) // self.piece[block.style], block.pieces
                )
                if by_evening > done:
                    yield day, block.style, block.material, by_evening - done
                done, day = by_evening, day + 1

    def cloth_used(self) -> dict[str, list[int]]:
        """For each material, all that is used by the end of each day."""
        daily: dict[str, list[int]] = defaultdict(lambda: [0] * self.days)
        for day, style, cloth, pieces in self.by_day(self.blocks):
            for material, usage in self.needs[style, cloth].items():
                daily[material][day] += pieces * usage
        return {material: list(accumulate(used)) for material, used in daily.items()}
