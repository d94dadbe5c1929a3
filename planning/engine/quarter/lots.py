"""Lots: a month's pieces split by the day on which their cloth is there, and the two rules that limit them.

A month can be sewn day by day exactly when, for each line and each such day, the lots that wait until
then fit in the hours left from then on.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from planning.engine.core.plan import RunRow
from planning.engine.quarter.facts import ProductKey, QuarterFacts


class Lot(NamedTuple):
    month: str
    line: str
    style: str
    material: str
    day: int  # the first of the month's open days on which it may be sewn, counted from 0


@dataclass(frozen=True, slots=True)
class Limit:
    """The lots may together use at most `most`: hours of a line from a day on, or cloth up to a day."""

    code: str  # the line or the material
    month: str
    day: int
    uses: dict[Lot, float]  # by one piece
    most: Fraction
    cloth: bool = False


class Stages:
    """For each material, the days from which more of it is free, as far as the given pieces could need it."""

    def __init__(self, facts: QuarterFacts, pieces: Mapping[ProductKey, int]) -> None:
        self.facts = facts
        self.need: dict[str, Fraction] = defaultdict(Fraction)
        for product, quantity in pieces.items():
            self.need[product[1]] += quantity * facts.usage[product]
        self.free = {material: self._stages(material) for material in self.need}

    def _stages(self, material: str) -> dict[tuple[str, int], Fraction]:
        """All that is free from each month's first day, and from each later arrival that is still needed."""
        stages = {}
        for month, days in self.facts.days.items():
            arrivals = {bisect_left(days, day) for day, _ in self.facts.arrivals[material]}
            for day in sorted((arrivals | {0}) - {len(days)}):
                stages[month, day] = self.facts.cloth_by(material, days[day])
                if stages[month, day] >= self.need[material]:
                    break
        return stages

    def days(self, month: str, style: str, material: str) -> list[int]:
        """The days on which a lot of this product may begin."""
        usage = self.facts.usage[style, material]
        days = [day for (m, day), free in self.free[material].items() if m == month and free >= usage]
        return days if usage else days[:1]

    def on_own_days(self, lots: Mapping[Lot, int]) -> Counter[Lot]:
        """Lots that were staged for more pieces: with fewer, some need not wait for their delivery."""
        moved: Counter[Lot] = Counter()
        for lot, pieces in lots.items():
            days = self.days(lot.month, lot.style, lot.material)
            moved[lot._replace(day=max((day for day in days if day <= lot.day), default=0))] += pieces
        return moved

    def cloth_limits(self, lots: Iterable[Lot]) -> Iterator[Limit]:
        """Lots that may begin by a day use no more cloth than is free on that day."""
        usage = {product: float(amount) for product, amount in self.facts.usage.items()}
        by_material = defaultdict(list)
        for lot in lots:
            by_material[lot.material].append(lot)
        for material, own in by_material.items():
            last_stage = {free: stage for stage, free in self.free[material].items()}
            for free, stage in last_stage.items():
                if free < self.need[material]:
                    uses = {lot: usage[lot.style, material] for lot in own if (lot.month, lot.day) <= stage}
                    if any(uses.values()):
                        yield Limit(material, *stage, uses, free, cloth=True)


def hour_limits(facts: QuarterFacts, lots: Iterable[Lot]) -> Iterator[Limit]:
    """Lots that wait for a day fit in their line's hours from that day on; day 0 is the whole fund."""
    by_line = defaultdict(list)
    for lot in lots:
        by_line[lot.line, lot.month].append(lot)
    for (line, month), own in by_line.items():
        hours = {style: float(facts.piece_hours(line, style)) for style in {lot.style for lot in own}}
        count = len(facts.days[month]) or 1
        for day in sorted({lot.day for lot in own}):
            uses = {lot: hours[lot.style] for lot in own if lot.day >= day}
            yield Limit(line, month, day, uses, facts.fund[line, month] * (count - day) / count)


def rows_of(lots: Mapping[Lot, int]) -> tuple[RunRow, ...]:
    sums: dict[tuple[str, str, str, str], int] = defaultdict(int)
    for lot, pieces in lots.items():
        sums[lot[:4]] += pieces
    return tuple(RunRow(*key, pieces) for key, pieces in sorted(sums.items()) if pieces)
