"""One line's month as an unbroken stretch of time, cut into working days.

Time is counted in ticks and cloth in units so small that every figure is a whole number. A piece counts,
and takes its cloth, on the day it is finished.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Lot


class Block(NamedTuple):
    """Pieces of one product, sewn without a break."""

    style: str
    material: str
    start: int
    pieces: int


class Timeline:
    def __init__(self, facts: QuarterFacts, lots: Mapping[Lot, int]) -> None:
        """Begins with the lots in the order of their days, which always fits if anything does."""
        self.month, self.line = next(iter(lots))[:2]
        self.days = len(facts.days[self.month]) or 1
        self.usage = facts.whole_usage.of
        hours = {lot.style: facts.piece_hours(self.line, lot.style) for lot in lots}
        share = facts.fund[self.line, self.month] / self.days
        ticks_an_hour = math.lcm(share.denominator, *(h.denominator for h in hours.values()))
        self.piece = {style: int(h * ticks_an_hour) for style, h in hours.items()}
        self.day = int(share * ticks_an_hour)
        self.blocks = self._in_order_of_days(lots)
        if self._finish(self.blocks[-1]) > self.end:
            # An overloaded draft is not repaired: its days grow, and the checker says so.
            for first in {lot.day for lot in lots}:
                work = sum(n * self.piece[lot.style] for lot, n in lots.items() if lot.day >= first)
                self.day = max(self.day, -(-work // (self.days - first)))
            self.blocks = self._in_order_of_days(lots)

    @property
    def end(self) -> int:
        return self.day * self.days

    def finishing_day(self, style: str, start: int) -> int:
        """Of a piece begun at this tick."""
        return (start + self.piece[style] - 1) // self.day

    def earliest_start(self, style: str, day: int) -> int:
        """Of a piece that is not to be finished before this day."""
        return day * self.day + 1 - self.piece[style]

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
                    ((day + 1) * self.day - block.start) // self.piece[block.style], block.pieces
                )
                if by_evening > done:
                    yield day, block.style, block.material, by_evening - done
                done, day = by_evening, day + 1

    def cloth_used(self) -> dict[str, list[int]]:
        """For each material, all that is used by the end of each day."""
        daily = {block.material: [0] * self.days for block in self.blocks}
        for day, style, material, pieces in self.by_day(self.blocks):
            daily[material][day] += pieces * self.usage[style, material]
        return {material: list(accumulate(used)) for material, used in daily.items()}
