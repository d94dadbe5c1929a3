"""The board: lines down, days across, and a bar for each stretch of one style, or in a schedule one order."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, takewhile

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from factory import formats
from factory.listing import Column, Table
from factory.records import Line
from planning.engine.check.wording import name_of, order_name
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Task
from planning.review.charts.svg import element, picture, share
from planning.review.pickers import span
from planning.review.tables import product_columns
from planning.review.work import Work

HEIGHT = 40
COLOURS = 12  # the classes c0 to c11
PIXELS, PIXELS_A_LETTER = 1100, 6.6  # a guess that picks the label; a wrong one is clipped, never spilt


@dataclass
class Stretch:
    """`start` and `end` count columns, so 2.5 is half-way through the third day shown."""

    style: str
    order: OrderKey | None  # in a schedule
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


class BoardChart:
    def __init__(self, work: Work, days: Sequence[dt.date], *, by_day: bool, pixels: int = PIXELS) -> None:
        """`by_day` breaks the bars at each day's end."""
        self.work, self.facts = work, work.facts
        self.days, self.by_day, self.pixels = days, by_day, pixels
        self.columns = {day: index for index, day in enumerate(days)}
        self.colours = colours(work.tasks)

    def tasks(self, line: str) -> list[tuple[Task, float]]:
        """Those of the days shown, with their hours."""
        return [(task, float(hours)) for task, hours in self.work.timed(line) if task.date in self.columns]

    def stretches(self, line: str) -> list[Stretch]:
        """Within its day a task is as wide as its share of the hours. A day without it ends a stretch."""
        found: list[Stretch] = []
        for day, of_day in groupby(self.tasks(line), lambda timed: timed[0].date):
            tasks = list(of_day)
            whole = max(float(self.facts.capacity.hours_on(line, day)), sum(h for _task, h in tasks)) or 1
            at = float(self.columns[day])
            for task, hours in tasks:
                last = found[-1] if found else None
                order = task.order if self.work.is_schedule else None
                goes_on = last and (last.style, last.order) == (task.style, order) and at - last.end < 1
                if last is None or not goes_on or (self.by_day and last.days[-1] != day):
                    found.append(last := Stretch(task.style, order, at, at))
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
        letters = ((stretch.end - stretch.start) / len(self.days) * self.pixels - 8) / PIXELS_A_LETTER
        late = stretch.order in self.work.late
        mark = "! " * late
        if stretch.order:
            order = order_name(stretch.order)
            # A short strip drops the letters that most orders begin with, and then the item.
            number = re.sub(r"^[^\d/]+(?=\d)", "", order)
            names = [mark + name for name in (order, number, number.partition("/")[0], "")]
            rows = names, [f"{pieces} · {style.name}", f"{pieces} · {style.code}", pieces]
        else:
            cloth = ", ".join(name_of(self.facts.materials, code) for code in stretch.pieces)
            rows = [style.name, style.code], [f"{pieces} · {cloth}", pieces]
        labels = [next((text for text in choices if len(text) <= letters), "") for choices in rows]
        return element(
            "svg",
            element("title", self._words(stretch)),
            element("rect", width="100%", height="100%", rx=3),
            *(
                element("text", label, x=5, y=15 + 14 * row)
                for row, label in enumerate(takewhile(bool, labels))
            ),
            class_=("run faded" if faded else f"run c{self.colours[stretch.style]}") + " late" * late,
            x=self._x(stretch.start),
            y=3,
            width=self._x(stretch.end - stretch.start),
            height=HEIGHT - 6,
        )

    def _words(self, stretch: Stretch) -> str:
        materials = self.facts.materials
        cloth = (
            f"{formats.number(n)} {name_of(materials, code)}".strip() for code, n in stretch.pieces.items()
        )
        words = f"{self.facts.styles[stretch.style].name}, {span(stretch.days)}: {', '.join(cloth)}"
        if stretch.order is None:
            return words
        words = f"{order_name(stretch.order)} · {words}"
        if days := self.work.late.get(stretch.order):
            words += " · " + ngettext("%(days)s day late", "%(days)s days late", days) % {"days": days}
        return words

    def scale(self, week_url: Callable[[dt.date], str]) -> str:
        """The dates above the bars. Those of weeks are links that zoom in."""
        shapes = []
        for index, days in self._periods(self.by_day):
            label = formats.day(days[0], "D j M" if self.by_day else "j M" if len(days) > 1 else "j")
            text = element("text", label, x=self._x(index), dx=5, y=16)
            if not self.by_day:
                name = _("%(day)s: zoom to this week") % {"day": formats.day(days[0], "j M")}
                area = element("rect", x=self._x(index), width=self._x(len(days)), height=24)
                text = element("a", area, text, href=week_url(self.work.week_of(days[0])), aria_label=name)
            shapes += [text, element("line", class_="rule", x1=(x := self._x(index)), x2=x, y1=0, y2=24)]
        return element("svg", *shapes, class_="scale", height=24)

    def scale_of_days(self) -> str:
        """For paper: the date of each week, and under it each day if there is room."""
        shapes, room = [], self.pixels / len(self.days)
        for index, days in self._periods(by_day=False):
            label = formats.day(days[0], "j M") if room * len(days) > 45 else ""
            shapes += [
                element("text", label, x=(x := self._x(index)), dx=4, y=13),
                element("line", class_="rule", x1=x, x2=x, y1=0, y2=32),
            ]
        for day, index in self.columns.items() if room > 18 else ():
            label = formats.day(day, "D j" if room > 50 else "j")
            shapes += [
                element("text", label, class_="day", x=(x := self._x(index)), dx=4, y=28),
                element("line", class_="rule", x1=x, x2=x, y1=18, y2=32),
            ]
        return element("svg", *shapes, class_="scale", height=32)

    def _periods(self, by_day: bool) -> Iterator[tuple[int, list[dt.date]]]:
        """Each day or each week, with its first column."""
        for _first, group in groupby(self.days, None if by_day else self.work.week_of):
            days = list(group)
            yield self.columns[days[0]], days

    def _x(self, columns: float) -> str:
        return share(columns, len(self.days))

    def table(self, lines: Iterable[Line]) -> Table:
        styles, materials = self.facts.styles, self.facts.materials
        columns = [Column(_("Line"), "named"), Column(_("Date"), "day"), *product_columns()]
        rows = [
            (
                *(line, task.date, styles[task.style], materials.get(task.material), task.quantity),
                order_name(task.order) if self.work.is_schedule else None,
            )
            for line in lines
            for task, _hours in self.tasks(line.code)
        ]
        columns += [Column(_("Pieces"), "number"), Column(_("Order"))]
        return Table(_("Days"), columns, rows).without_empty(_("Order"))
