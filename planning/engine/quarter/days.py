"""Model F: what each line sews each day, with the fewest switches of style.

Lines draw on one store. So they start from a schedule that fits, and each in turn is given a better order
within the cloth that the others leave.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, pairwise

from factory import periods
from factory.records import Quarter
from planning.engine.check.rules import without_bad_rows
from planning.engine.core.clock import Clock
from planning.engine.core.plan import Plan, Task
from planning.engine.method import Options, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Lot
from planning.engine.quarter.releases import split_by_release
from planning.engine.quarter.sewing_order import OrderSearch, switches
from planning.engine.quarter.steps import on_open_months
from planning.engine.quarter.timeline import Block, Timeline

BEAM_WIDTHS = (2, 8, 30)
LOTS_SHARE = 0.7  # of the time, for splitting runs by their cloth; putting them in order is quick


def schedule(quarter: Quarter, plan: Plan, options: Options = Options(), watch: Watch = Watch()) -> Plan:
    """New days for the plan's runs and extras. Every piece gets a day, even where that overloads it."""
    return on_open_months(_schedule, quarter, plan, options, watch)


def _schedule(facts: QuarterFacts, plan: Plan, options: Options, clock: Clock) -> Plan:
    sound, _ = without_bad_rows(facts, plan)
    lots = split_by_release(facts, sound.runs + sound.extras, clock.share(LOTS_SHARE))
    return replace(plan, days=best_days(facts, lots, options.near, clock))


def best_days(
    facts: QuarterFacts, lots: Mapping[Lot, int], near: Plan | None, clock: Clock
) -> tuple[Task, ...]:
    floor = ShopFloor(facts, lots, near or Plan())
    lines = list(floor.timelines)
    for width in BEAM_WIDTHS:
        for line in lines:
            if not clock.over:
                floor.reorder(line, width)
        lines = [line for line in lines if floor.needless_switches(line)]
    return tuple(sorted(floor.tasks(), key=lambda task: (task.date, task.line)))


class ShopFloor:
    def __init__(self, facts: QuarterFacts, lots: Mapping[Lot, int], near: Plan) -> None:
        self.facts = facts
        grouped: dict[tuple[str, str], dict[Lot, int]] = defaultdict(dict)
        for lot in sorted(lots):
            grouped[lot.line, lot.month][lot] = lots[lot]
        self.timelines: dict[str, list[Timeline]] = defaultdict(list)
        for (line, _), own in grouped.items():
            self.timelines[line].append(Timeline(facts, own))
        self.spare = self._spare_cloth()
        self.in_hand = {
            row.line: row.style
            for row in sorted(facts.quarter.settled.work, key=lambda r: r.date)
            if row.line in self.timelines and periods.month_of(row.date) <= self.timelines[row.line][0].month
        }
        self.earlier_place: dict[tuple[str, str, str], int] = {}
        for place, task in enumerate(near.days):
            self.earlier_place.setdefault((task.line, task.month, task.style), place)

    def _spare_cloth(self) -> dict[tuple[str, str], list[int]]:
        """The stock at the end of each day, for each month and material whose order of use could matter."""
        used: dict[tuple[str, str], list[list[int]]] = defaultdict(list)
        for timelines in self.timelines.values():
            for timeline in timelines:
                for material, by_day in timeline.cloth_used().items():
                    used[timeline.month, material].append(by_day)
        stock, spare = self.facts.stock, {}
        gone: Counter[str] = Counter()
        for (month, material), by_line in sorted(used.items()):
            by_day = [gone[material] + sum(amounts) for amounts in zip(*by_line, strict=True)]
            gone[material] = by_day[-1]
            days = self.facts.days[month]
            if days and stock.free(material, days[0]) < by_day[-1]:
                free = (stock.free(material, day) for day in days)
                spare[month, material] = [max(a - b, 0) for a, b in zip(free, by_day, strict=True)]
        return spare

    def _move_cloth(self, timeline: Timeline, sign: int) -> None:
        for material, by_day in timeline.cloth_used().items():
            if stock := self.spare.get((timeline.month, material)):
                stock[:] = [a + sign * b for a, b in zip(stock, by_day, strict=True)]

    def _search(self, timeline: Timeline) -> OrderSearch:
        free = {}
        needs = {(b.style, material) for b in timeline.blocks for material in timeline.needs[b.product]}
        for material in {material for _, material in needs}:
            if stock := self.spare.get((timeline.month, material)):
                free[material] = list(accumulate(reversed(stock), min))[::-1]
        scarce = {style for style, material in needs if material in free}

        def preference(style: str) -> tuple[float, bool]:
            return self.earlier_place.get((timeline.line, timeline.month, style), math.inf), style in scarce

        return OrderSearch(
            timeline, free, {s: n for n, s in enumerate(sorted(timeline.piece, key=preference))}
        )

    def reorder(self, line: str, width: int) -> None:
        """The line's months are searched in turn, keeping the best way to end each with each style."""
        timelines = self.timelines[line]
        ways: dict[str, tuple[int, list[list[Block]]]] = {self.in_hand.get(line, ""): (0, [])}
        for timeline, following in zip(timelines, [*timelines[1:], None], strict=True):
            self._move_cloth(timeline, +1)
            starts = {style: count for style, (count, _) in ways.items()}
            found = self._search(timeline).endings(starts, following.piece if following else (), width)
            endings = [(p.switches, p.before, list(p.blocks)) for p in sorted(found)]
            endings += [
                (n + switches(style, timeline.blocks), style, timeline.blocks) for style, n in starts.items()
            ]
            earlier, ways = ways, {}
            for count, before, blocks in sorted(endings, key=lambda ending: ending[0]):
                ways.setdefault(blocks[-1].style, (count, [*earlier[before][1], blocks]))
        for timeline, blocks in zip(timelines, next(iter(ways.values()))[1], strict=True):
            timeline.blocks = blocks
            self._move_cloth(timeline, -1)

    def needless_switches(self, line: str) -> int:
        """Beyond one for each run, less one for each month's end that a style could bridge."""
        timelines, in_hand = self.timelines[line], self.in_hand.get(line, "")
        styles = [{in_hand}, *(set(timeline.piece) for timeline in timelines)]
        fewest = sum(len(month) - bool(before & month) for before, month in pairwise(styles))
        return switches(in_hand, (block for timeline in timelines for block in timeline.blocks)) - fewest

    def tasks(self) -> Iterator[Task]:
        for line, timelines in self.timelines.items():
            for timeline in timelines:
                dates = self.facts.days[timeline.month] or (periods.last_day(timeline.month),)
                # One row for each product and day, even if the line comes back to it.
                pieces: Counter[tuple[int, str, str]] = Counter()
                for day, style, material, count in timeline.by_day(timeline.blocks):
                    pieces[day, style, material] += count
                yield from (Task(dates[day], line, s, m, count) for (day, s, m), count in pieces.items())
