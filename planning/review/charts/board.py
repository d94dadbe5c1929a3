"""The board: lines down, days across, and a bar for each stretch of one style."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, takewhile

from django.utils.translation import gettext as _

from factory import formats, periods
from factory.listing import Column, Table
from factory.records import Line
from planning.engine.core.plan import Task
from planning.review.charts.svg import element, picture, share
from planning.review.pickers import span
from planning.review.tables import product_columns
from planning.review.work import Work

HEIGHT = 40
COLOURS = 12  # the classes c0 to c11
PIXELS, PIXELS_A_LETTER = 1100, 6.2  # a guess that picks the label; a wrong one is clipped, never spilt


@dataclass
class Stretch:
    """`start` and `end` count columns, so 2.5 is half-way through the third day shown."""

    style: str
    start: float
    end: float
    days: list[dt.date] = field(default_factory=list)
    pieces: Counter[str] = field(default_factory=Counter)  # by material


def colours(tasks: Iterable[Task]) -> dict[str, int]:
    """Each style takes the least used colour that no style beside it on a line has."""
    beside: dict[str, set[str]] = defaultdict(set)
    last: dict[str, str] = {}
    for task in tasks:
        before, last[task.line] = last.get(task.line, task.style), task.style
        beside[before].add(task.style)
        beside[task.style].add(before)
    chosen: dict[str, int] = {}
    uses: Counter[int] = Counter()
    for style, others in beside.items():
        taken = {chosen.get(other) for other in others}
        chosen[style] = min((colour in taken, uses[colour], colour) for colour in range(COLOURS))[-1]
        uses[chosen[style]] += 1
    return chosen


class Board:
    def __init__(self, work: Work, days: Sequence[dt.date], *, by_day: bool) -> None:
        """`by_day` breaks the bars at each day's end."""
        self.facts = facts = work.facts
        self.days, self.by_day = days, by_day
        self.columns = {day: index for index, day in enumerate(days)}
        self.tasks: dict[str, list[Task]] = defaultdict(list)
        for task in work.tasks:
            if task.date in self.columns:
                self.tasks[task.line].append(task)
        self.colours = colours(work.tasks)
        lengths = {month: len(facts.quarter.working_days(month)) or 1 for month in work.months}
        self.day_hours = {(f.line, f.month): float(f.hours) / lengths[f.month] for f in facts.quarter.funds}

    def stretches(self, line: str) -> list[Stretch]:
        """Within its day a task is as wide as its share of the hours. A day without it ends a stretch."""
        found: list[Stretch] = []
        for day, of_day in groupby(self.tasks[line], lambda task: task.date):
            tasks = [(t, t.quantity * float(self.facts.piece_hours(line, t.style))) for t in of_day]
            whole = max(self.day_hours.get((line, periods.month_of(day)), 0), sum(h for _task, h in tasks))
            at = float(self.columns[day])
            for task, hours in tasks:
                last = found[-1] if found else None
                goes_on = last and last.style == task.style and at - last.end < 1
                if last is None or not goes_on or (self.by_day and last.days[-1] != day):
                    found.append(last := Stretch(task.style, at, at))
                last.end = at = at + hours / whole
                last.days.append(day)
                last.pieces[task.material] += task.quantity
        return found

    def row(self, line: Line, highlight: str = "") -> str:
        stretches = self.stretches(line.code)
        shapes: list[str] = [
            element("line", class_="rule", x1=(x := self._x(index)), x2=x, y1=0, y2=HEIGHT)
            for index, _days in self._periods(self.by_day)
        ]
        shapes += [self._bar(s, faded=highlight not in ("", s.style)) for s in stretches]
        description = "; ".join(map(self._words, stretches)) or _("Nothing to sew")
        return picture(description, *shapes, height=HEIGHT)

    def _bar(self, stretch: Stretch, *, faded: bool) -> str:
        style, pieces = self.facts.styles[stretch.style], formats.number(stretch.pieces.total())
        letters = ((stretch.end - stretch.start) / len(self.days) * PIXELS - 8) / PIXELS_A_LETTER
        cloth = ", ".join(self.facts.materials[code].name for code in stretch.pieces)
        rows = (style.name, style.code), (f"{pieces} · {cloth}", pieces)
        labels = [next((text for text in choices if len(text) <= letters), "") for choices in rows]
        return element(
            "svg",
            element("title", self._words(stretch)),
            element("rect", width="100%", height="100%", rx=3),
            *(
                element("text", label, x=5, y=15 + 14 * row)
                for row, label in enumerate(takewhile(bool, labels))
            ),
            class_="run faded" if faded else f"run c{self.colours[stretch.style]}",
            x=self._x(stretch.start),
            y=3,
            width=self._x(stretch.end - stretch.start),
            height=HEIGHT - 6,
        )

    def _words(self, stretch: Stretch) -> str:
        cloth = (
            f"{formats.number(n)} {self.facts.materials[code].name}" for code, n in stretch.pieces.items()
        )
        return f"{self.facts.styles[stretch.style].name}, {span(stretch.days)}: {', '.join(cloth)}"

    def scale(self, week_url: Callable[[dt.date], str]) -> str:
        """The dates above the bars. Those of weeks are links that zoom in."""
        shapes = []
        for index, days in self._periods(self.by_day):
            label = formats.day(days[0], "D j M" if self.by_day else "j M" if len(days) > 1 else "j")
            text = element("text", label, x=self._x(index), dx=5, y=16)
            if not self.by_day:
                name = _("%(day)s: zoom to this week") % {"day": formats.day(days[0], "j M")}
                area = element("rect", x=self._x(index), width=self._x(len(days)), height=24)
                text = element("a", area, text, href=week_url(periods.monday_of(days[0])), aria_label=name)
            shapes += [text, element("line", class_="rule", x1=(x := self._x(index)), x2=x, y1=0, y2=24)]
        return element("svg", *shapes, class_="scale", height=24)

    def _periods(self, by_day: bool) -> Iterator[tuple[int, list[dt.date]]]:
        """Each day or each week, with its first column."""
        for _first, group in groupby(self.days, None if by_day else periods.monday_of):
            days = list(group)
            yield self.columns[days[0]], days

    def _x(self, columns: float) -> str:
        return share(columns, len(self.days))

    def table(self, lines: Iterable[Line]) -> Table:
        styles, materials = self.facts.styles, self.facts.materials
        columns = [Column(_("Line"), "named"), Column(_("Date"), "day"), *product_columns()]
        rows = [
            (line, task.date, styles[task.style], materials[task.material], task.quantity)
            for line in lines
            for task in self.tasks[line.code]
        ]
        return Table(_("Days"), [*columns, Column(_("Pieces"), "number")], rows)
