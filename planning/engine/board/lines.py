"""One line's strips with their days, and where they lie among the line's hours."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Strip, Task
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import merged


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
    """In the line's person-hours since the start. A pause within a strip makes `end` a close guess."""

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

    @cached_property
    def by_order(self) -> dict[OrderKey, list[Placed]]:
        found: dict[OrderKey, list[Placed]] = {}
        for own in self.placed:
            found.setdefault(own.order, []).append(own)
        return found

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
    """Strip by strip and in floats, for drawing and ranking. The checker's exact replay is far slower."""
    record, hours = facts.lines[line], facts.capacity.of_line(line)
    crew, usual_day = float(facts.capacity.crew(line)), float(facts.capacity.usual_day(line))
    family = facts.family(record.running) if record.running else None
    now, practice, style = 0.0, float(record.running_days) * usual_day, ""

    def morning(day: dt.date, days_later: int = 0) -> float:
        return hours.ticks_before[facts.horizon.number(day) + days_later] / hours.ticks_an_hour

    for own in sequence:
        changeover, begins_run = 0.0, False
        if own.order.style != style:
            style = own.order.style
            paces, at_full_pace = list(map(float, facts.curve(style))), float(facts.piece_hours(line, style))
            if begins_run := facts.family(style) != family:
                family, changeover = facts.family(style), float(facts.setup_hours(style)) * crew
                practice = float(facts.experience.get((line, style), 0)) * usual_day
        slow, rest = _learning(own.quantity * at_full_pace, paces, practice, usual_day)
        sewing, first, last = slow + rest, own.tasks[0], own.tasks[-1]
        practice, piece, start = practice + sewing, sewing / own.quantity, now + changeover
        if start < morning(first.date) - max(piece, at_full_pace / paces[0] if slow else 0):  # it waited
            start = morning(first.date)
        # It may also have waited for cloth half-way.
        now = max(
            start + sewing, morning(last.date) + (last.quantity - 1) * min(piece, at_full_pace / max(paces))
        )
        now = min(now, morning(last.date, 1))
        yield Span(start, now, changeover, sewing, slow, begins_run)


def _learning(work: float, paces: Sequence[float], practice: float, usual_day: float) -> tuple[float, float]:
    """The hours that the work takes before the curve's last day, and from then on."""
    spent = 0.0
    for day in range(int(practice // usual_day) if usual_day else len(paces), len(paces) - 1):
        rest_of_day = (day + 1) * usual_day - practice - spent
        if work <= rest_of_day * paces[day]:
            return spent + work / paces[day], 0.0
        spent, work = spent + rest_of_day, work - rest_of_day * paces[day]
    return spent, work / paces[-1]
