"""Lots: a month's pieces split by the day on which their cloth is there, and the two rules that limit them.

A month can be sewn day by day exactly when, for each line and each such day, the lots that wait until
then fit in the hours left from then on.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from quicktions import Fraction

from planning.engine.core.keys import ProductKey
from planning.engine.core.plan import RunRow
from planning.engine.core.stock import UNIT
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import RunPart, run_part


class Lot(NamedTuple):
    month: str
    line: str
    style: str
    material: str
    day: int  # the first of the month's open days on which it may be sewn, counted from 0

    @property
    def product(self) -> ProductKey:
        return ProductKey(self.style, self.material)


@dataclass(frozen=True, slots=True)
class Waived:
    """The rules that a model leaves out."""

    spread: bool = False  # the months' numbers of batches may differ at will
    materials: frozenset[str] = frozenset()  # these hold no piece back
    limits: bool = False  # every lot exists, whatever the hours and the stock: the caller limits them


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
    """For each material, the days from which more of it is free, as far as the given pieces could need it.

    Amounts are in the units of the stock ledger.
    """

    def __init__(
        self, facts: QuarterFacts, pieces: Mapping[ProductKey, int], waived: Waived = Waived()
    ) -> None:
        self.facts, self.waived = facts, waived
        self.need = facts.needs.of(pieces.items())
        # By material and month: each stage's first day, and all that is free from then on.
        self.free = {material: self._stages(material) for material in self.need}

    def _stages(self, material: str) -> dict[str, dict[int, int]]:
        """A stage begins on each month's first day, and at each later arrival that is still needed."""
        stock = self.facts.stock
        stages: dict[str, dict[int, int]] = {month: {} for month in self.facts.months}
        for month, days in self.facts.days.items():
            arrivals = {bisect_left(days, day) for day, _ in stock.arrivals(material)}
            for day in sorted((arrivals | {0}) - {len(days)}):
                stages[month][day] = stock.free(material, days[day])
                if stages[month][day] >= self.need[material]:
                    break
        return stages

    def needs(self, product: tuple[str, str]) -> dict[str, int]:
        """What one piece takes of the materials that can hold it back."""
        needs, waived = self.facts.needs[product], self.waived.materials
        return {m: usage for m, usage in needs.items() if m not in waived} if waived else needs

    def days(self, month: str, style: str, material: str) -> list[int]:
        """The days on which a lot of this product may begin: there is enough of everything for one piece."""
        dates, needs = self.facts.days[month], self.needs((style, material))
        days = sorted({0, *(day for needed in needs for day in self.free[needed][month])}) if dates else []
        if self.waived.limits:
            return days
        free = self.facts.stock.free
        return [day for day in days if all(free(m, dates[day]) >= usage for m, usage in needs.items())]

    def on_own_days(self, lots: Mapping[Lot, int]) -> Counter[Lot]:
        """Lots that were staged for more pieces: with fewer, some need not wait for their delivery."""
        moved: Counter[Lot] = Counter()
        for lot, pieces in lots.items():
            days = self.days(lot.month, lot.style, lot.material)
            moved[lot._replace(day=max((day for day in days if day <= lot.day), default=0))] += pieces
        return moved

    def draws(self, lots: Iterable[Lot]) -> dict[str, dict[Lot, tuple[tuple[str, int], float]]]:
        """By material: the stage (month and day) from which each lot draws it, and how much for a piece."""
        firsts = {(m, month): list(days) for m, months in self.free.items() for month, days in months.items()}
        draws: dict[str, dict[Lot, tuple[tuple[str, int], float]]] = defaultdict(dict)
        for lot in lots:
            for material, usage in self.needs((lot.style, lot.material)).items():
                days = firsts[material, lot.month] or [0]
                draws[material][lot] = (lot.month, days[bisect_right(days, lot.day) - 1]), usage / UNIT
        return draws

    def cloth_limits(self, lots: Iterable[Lot]) -> Iterator[Limit]:
        """Lots that may begin by a day use no more of a material than is free on that day."""
        for material, draws in self.draws(lots).items():
            by_month = self.free[material].items()
            last_stage = {free: (month, day) for month, stages in by_month for day, free in stages.items()}
            for free, stage in last_stage.items():
                if free < self.need[material] and (
                    uses := {lot: usage for lot, (since, usage) in draws.items() if since <= stage}
                ):
                    yield Limit(material, *stage, uses, Fraction(free, UNIT), cloth=True)


def hour_limits(facts: QuarterFacts, lots: Iterable[Lot]) -> Iterator[Limit]:
    """Lots that wait for a day fit in their line's hours from that day on; day 0 is the whole fund."""
    by_line = defaultdict(list)
    for lot in lots:
        by_line[lot.line, lot.month].append(lot)
    for (line, month), own in by_line.items():
        hours = {style: float(facts.piece_hours(line, style)) for style in {lot.style for lot in own}}
        for day in sorted({lot.day for lot in own}):
            uses = {lot: hours[lot.style] for lot in own if lot.day >= day}
            yield Limit(line, month, day, uses, facts.hours_from(line, month, day))


def rows_of(lots: Mapping[Lot, int]) -> tuple[RunRow, ...]:
    sums: dict[RunPart, int] = defaultdict(int)
    for lot, pieces in lots.items():
        sums[run_part(lot)] += pieces
    return tuple(RunRow(*key, pieces) for key, pieces in sorted(sums.items()) if pieces)
