"""A draft taken apart for editing. Its lines follow each edit with a first guess, made without a solver."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace
from math import ceil

from quicktions import Fraction

from factory.records import Pin
from planning.engine.check.rules import month_hours
from planning.engine.core.plan import BatchRow, RunRow
from planning.engine.editing.draft import Draft, pin_key
from planning.engine.editing.shipping import follow_months
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import BatchPart


class Workbench:
    def __init__(self, facts: QuarterFacts, draft: Draft, locked: Collection[str]) -> None:
        self.facts = facts
        self.draft = draft
        self.locked = locked
        self.pins = dict(draft.pinned)
        self.cells: Counter[BatchPart] = Counter()
        for row in draft.plan.months:
            self.cells[BatchPart(row.month, row.style, row.material)] += row.quantity
        self.on_lines: dict[BatchPart, Counter[str]] = defaultdict(Counter)
        self.runs: Counter[tuple[str, str, str]] = Counter()  # by month, style and line
        for run in draft.plan.runs:
            self.on_lines[BatchPart(run.month, run.style, run.material)][run.line] += run.quantity
            self.runs[run.month, run.style, run.line] += run.quantity
        self.hours = month_hours(facts, draft.plan.runs)
        self.before = self.cells.copy()
        self.unfollowed: set[BatchPart] = set()
        self.lines_moved = False

    def pieces(self, month: str, style: str, material: str) -> int:
        return self.cells[BatchPart(month, style, material)]

    def planned(self, style: str, material: str) -> int:
        return sum(self.cells[BatchPart(month, style, material)] for month in self.facts.months)

    def materials_of(self, style: str) -> list[str]:
        return sorted(material for ordered, material in self.facts.orders_of if ordered == style)

    def set_pieces(self, month: str, style: str, material: str, quantity: int) -> None:
        self.cells[BatchPart(month, style, material)] = quantity
        self.unfollowed.add(BatchPart(month, style, material))
        self._pin(Pin(month, style, material, quantity))

    def move_run(self, month: str, style: str, material: str, line: str, to_line: str, pieces: int) -> None:
        cell = BatchPart(month, style, material)
        self._sew(cell, line, -pieces)
        self._sew(cell, to_line, pieces)
        for code in (line, to_line):
            self._pin(Pin(*cell, self.on_lines[cell][code], code))
        self.lines_moved = True

    def follow(self) -> None:
        """Brings the lines into step with the months: first the hours that are freed, then those taken."""
        gaps = {cell: self.cells[cell] - self.on_lines[cell].total() for cell in sorted(self.unfollowed)}
        self.unfollowed.clear()
        for cell, gap in sorted(gaps.items(), key=lambda item: (item[1] > 0, -abs(item[1]))):
            if gap < 0:
                self._take_off(cell, -gap)
            elif gap:
                self._put_on(cell, gap)
            for line, pieces in self.on_lines[cell].items():
                if (*cell, line) in self.pins:
                    self._pin(Pin(*cell, pieces, line))

    def finish(self) -> Draft:
        """The draft, with `outdated` naming only what these edits have outdated."""
        self.follow()
        plan = self.draft.plan
        changed = {cell.product for cell, pieces in self.cells.items() if pieces != self.before[cell]}
        outdated: tuple[str, ...] = ()
        if changed or self.lines_moved:
            outdated = ("extras", "days")
            runs = (
                RunRow(month, line, style, material, pieces)
                for (month, style, material), lines in self.on_lines.items()
                for line, pieces in lines.items()
                if pieces
            )
            plan = replace(plan, runs=tuple(sorted(runs)))
        if changed:
            outdated = ("deliveries", "runs", *outdated)
            plan = replace(
                plan, months=tuple(BatchRow(*cell, n) for cell, n in sorted(self.cells.items()) if n)
            )
            plan = replace(plan, deliveries=follow_months(self.facts, plan, changed, self.locked))
        return Draft(plan, tuple(self.pins[key] for key in sorted(self.pins)), outdated)

    def _pin(self, pin: Pin) -> None:
        self.pins[pin_key(pin)] = pin

    def _sew(self, cell: BatchPart, line: str, pieces: int) -> None:
        month, style, _ = cell
        self.on_lines[cell][line] += pieces
        self.runs[month, style, line] += pieces
        self.hours[line, month] += pieces * self.facts.hours_a_piece.get((line, style), 0)

    def _free(self, line: str, month: str) -> Fraction:
        return self.facts.fund[line, month] - self.hours[line, month]

    def _take_off(self, cell: BatchPart, pieces: int) -> None:
        """Off overloaded lines, then off the shortest runs; off the planner's own choice last."""
        month, style, material = cell
        lines = self.on_lines[cell]

        def first(line: str) -> tuple[bool, bool, bool, int]:
            sound = self.facts.may_sew(line, style, material)
            return (
                (*cell, line) in self.pins,
                sound,
                self._free(line, month) >= 0,
                self.runs[month, style, line],
            )

        for line in sorted(lines, key=first):
            taken = min(pieces, lines[line])
            self._sew(cell, line, -taken)
            pieces -= taken

    def _put_on(self, cell: BatchPart, pieces: int) -> None:
        """Into free hours, on lines that run the style before others. What does not fit overloads a line."""
        month, style, material = cell
        facts = self.facts
        able = facts.lines_for(style, material)
        able = [
            line for line in able if (pin := self.pins.get((*cell, line))) is None or pin.quantity
        ] or able
        if not able:
            shop = [code for code, line in facts.lines.items() if line.shop == facts.styles[style].shop]
            self._sew(cell, (shop or list(facts.lines))[0], pieces)
            return
        room = {line: max(self._free(line, month) // facts.hours_a_piece[line, style], 0) for line in able}
        running = {line for line in able if self.runs[month, style, line]}
        able.sort(
            key=lambda line: (line not in running, -min(room[line], pieces), facts.hours_a_piece[line, style])
        )
        fits = sum(room.values()) >= pieces
        for line in able:
            part = min(pieces, room[line])
            # A run that is too short is worth starting only where it saves an overload.
            if line in running or fits or part >= facts.settings.min_run:
                self._sew(cell, line, part)
                pieces -= part
        if not pieces:
            return
        line = max(able, key=lambda line: (self.runs[month, style, line], room[line]))
        lacking = pieces * facts.hours_a_piece[line, style] - max(self._free(line, month), Fraction(0))
        self._sew(cell, line, pieces)
        self._make_room(month, line, lacking, seen={line})

    def _make_room(self, month: str, line: str, hours: Fraction, seen: set[str]) -> None:
        """Passes unpinned work on to other lines, and theirs in turn.

        A good plan fills its fastest lines to the brim, so without this nearly every move would overload one.
        """
        facts = self.facts
        work = [c for c, lines in self.on_lines.items() if c.month == month and lines.get(line)]
        ways = [
            (cell, other)
            for cell in work
            if (*cell, line) not in self.pins and facts.may_sew(line, *cell.product)
            for other in facts.lines_for(*cell.product)
            if other not in seen and (*cell, other) not in self.pins
        ]
        free = {other: float(self._free(other, month)) for other in {other for _, other in ways}}
        ways.sort(key=lambda way: (not self.runs[month, way[0].style, way[1]], -free[way[1]]))
        for deeper in (False, True):
            for cell, other in ways:
                if hours <= 0:
                    return
                if other in seen or not (deeper or free[other] >= 1):
                    continue
                here, there = (facts.hours_a_piece[code, cell.style] for code in (line, other))
                wanted = self._sound_part(cell, line, other, ceil(hours / here), self.on_lines[cell][line])
                if deeper and wanted:
                    seen.add(other)
                    self._make_room(month, other, wanted * there - self._free(other, month), seen)
                pieces = self._sound_part(
                    cell, line, other, wanted, min(wanted, self._free(other, month) // there)
                )
                self._sew(cell, line, -pieces)
                self._sew(cell, other, pieces)
                hours -= pieces * here

    def _sound_part(self, cell: BatchPart, line: str, other: str, wanted: int, most: int) -> int:
        """As near to `wanted` as can pass between two lines and leave a small run on neither; or 0."""
        month, style, _ = cell
        here, there, least = (
            self.runs[month, style, line],
            self.runs[month, style, other],
            self.facts.settings.min_run,
        )
        needed = max(min(least - there, here), 1)
        pieces = min(max(wanted, needed), most)
        if 0 < here - pieces < least:
            pieces = here if here <= most else here - least
        return pieces if pieces >= needed else 0
