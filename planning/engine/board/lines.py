"""One line's strips with their days, and where they lie among the line's hours."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Strip, Task
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Learning, merged


class StripKey(NamedTuple):
    line: str
    position: int


@dataclass(frozen=True, slots=True, eq=False)
class Placed:
    """A strip with its days. It has none while it waits to be laid out."""

    order: OrderKey
    quantity: int
    tasks: tuple[Task, ...] = ()
    pinned: bool = False
    held_until: dt.date | None = None
    origin: StripKey | None = None  # where it stood before the edits; they name it by that

    def parted(self, pieces: int) -> tuple["Placed", "Placed"]:
        """The first `pieces`, and the rest. Both keep their days."""
        head, tail, left = [], [], pieces
        for task in self.tasks:
            taken = min(task.quantity, left)
            left -= taken
            head += [replace(task, quantity=taken)] if taken else []
            tail += [replace(task, quantity=task.quantity - taken)] if taken < task.quantity else []
        return (
            replace(self, quantity=pieces, tasks=tuple(head)),
            replace(self, quantity=self.quantity - pieces, tasks=tuple(tail)),
        )

    def joined(self, following: "Placed") -> "Placed":
        tasks = tuple(merged(self.tasks + following.tasks))
        return replace(self, quantity=self.quantity + following.quantity, tasks=tasks)


class Span(NamedTuple):
    """In the line's person-hours since the start. `start` and `end` are right to within one piece."""

    start: float
    end: float
    changeover: float  # before `start`
    sewing: float
    learning: float  # the part of `sewing` that is below the curve's last pace
    begins_run: bool  # a run that was on the line at the start does not begin


@dataclass(frozen=True)
class LineWork:
    """A strip that is under way when the open days begin is in two parts, one frozen and one open."""

    facts: ScheduleFacts
    line: str
    frozen: tuple[Placed, ...] = ()
    open: tuple[Placed, ...] = ()

    @cached_property
    def placed(self) -> tuple[Placed, ...]:
        """As the plan has them: a strip under way is one again, unless an edit has parted it."""
        if self.frozen and self.open:
            head, tail = self.frozen[-1], self.open[0]
            if head.origin and (head.origin, head.held_until) == (tail.origin, tail.held_until):
                return (*self.frozen[:-1], replace(head.joined(tail), pinned=tail.pinned), *self.open[1:])
        return self.frozen + self.open

    def tasks(self) -> list[Task]:
        return merged(task for placed in self.placed for task in placed.tasks)

    def strips(self) -> Iterator[Strip]:
        for position, own in enumerate(self.placed, 1):
            days = own.tasks[0].date, own.tasks[-1].date
            yield Strip(self.line, position, *own.order, own.quantity, *days, own.pinned, own.held_until)

    @cached_property
    def spans(self) -> list[Span]:
        """Of the frozen strips, then of the open ones."""
        return list(spans_of(self.facts, self.line, self.frozen + self.open))

    @property
    def changeovers(self) -> int:
        return sum(span.begins_run for span in self.spans)

    @property
    def hours(self) -> float:
        """Its part of the plan's `line_hours`."""
        pairs = zip(self.frozen + self.open, self.spans, strict=True)
        return sum(span.changeover + (span.sewing if own.order.reference else 0) for own, span in pairs)

    def run_around(self, index: int) -> Sequence[Placed]:
        """The open strips of the run that holds this one."""
        families = [self.facts.family(own.order.style) for own in self.open]
        first = last = index
        while first and families[first - 1] == families[index]:
            first -= 1
        while last + 1 < len(families) and families[last + 1] == families[index]:
            last += 1
        return self.open[first : last + 1]


def spans_of(facts: ScheduleFacts, line: str, sequence: Iterable[Placed]) -> Iterator[Span]:
    """Strip by strip, and so much quicker than the checker's replay, which goes day by day."""
    record, hours, usual_day = facts.lines[line], facts.capacity.of_line(line), facts.capacity.usual_day(line)
    family = facts.family(record.running) if record.running else None
    now, practice, curves = 0.0, Fraction(record.running_days) * usual_day, {}

    def morning(day: dt.date, days_later: int = 0) -> float:
        return hours.ticks_before[facts.horizon.number(day) + days_later] / hours.ticks_an_hour

    for own in sequence:
        style, changeover = own.order.style, 0.0
        if begins_run := facts.family(style) != family:
            family, practice = facts.family(style), facts.experience.get((line, style), 0) * usual_day
            changeover = float(facts.setup_hours(style) * facts.capacity.crew(line))
        if id(curve := facts.curve(style)) not in curves:
            curves[id(curve)] = Learning(curve, usual_day)
        learning, before = curves[id(curve)], float(practice)
        practice = learning.hours_for(
            learning.work_in(practice) + own.quantity * facts.piece_hours(line, style)
        )
        sewing, first, last = float(practice) - before, own.tasks[0], own.tasks[-1]
        piece = sewing / own.quantity
        start = max(now + changeover, morning(first.date) - piece)
        start = start if start == now + changeover else morning(first.date)  # it waited
        # It may also have waited for cloth half-way.
        now = min(
            max(start + sewing, morning(last.date) + (last.quantity - 1) * piece), morning(last.date, 1)
        )
        slow = min(max(float(learning.hours[-1]) - before, 0.0), sewing)
        yield Span(start, now, changeover, sewing, slow, begins_run)
