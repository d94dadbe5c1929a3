"""The position of a factory that works to a schedule, and the book from which the next one carries on."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Literal

from quicktions import Fraction

from factory.records import CalendarDay, DatedBook, Factory, HeadStart, Order, Output, Settings
from factory.text import figure, listed, short_date
from factory.text import gettext as _
from planning.engine.core.changed_hours import rounded_up
from planning.engine.core.facts import Facts
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Plan, Task, totals
from planning.engine.position import Position, cautions
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, work_of
from planning.engine.schedule.tables import by_line

# What the lines did on planned days that have no record. With no answer, they sewed as planned since the
# last day with any output, and nothing on the days missing before it: those may be in a later day's figure.
Unrecorded = Literal["", "planned", "idle"]
PROGRESS = {"settings", "orders", "sizes", "output", "shipments"}  # tables that change as the weeks go by


@dataclass(frozen=True, eq=False)
class Following:
    """The factory on the morning of `day`, with the schedule that it has been working to, if any."""

    factory: Factory
    day: dt.date
    facts: ScheduleFacts | None = None  # of that schedule
    plan: Plan = field(default_factory=Plan)
    unrecorded: Unrecorded = ""

    @cached_property
    def due_so_far(self) -> list[Task]:
        return [task for task in self.plan.days if task.date < self.day]

    @cached_property
    def _earlier(self) -> tuple[Output, ...]:
        """What the schedule itself took as sewn."""
        return self.facts.book.assumed if self.facts else ()

    @cached_property
    def unreported(self) -> list[Output]:
        """The planned work of each line's days that have no record."""
        planned = (
            Output(t.date, t.line, t.style, t.material, t.quantity, None, t.reference, t.item)
            for t in self.due_so_far
        )
        reported = {(row.date, row.line) for row in self.factory.output}
        lines = {line.code for line in self.factory.lines}
        return [
            row
            for row in (*self._earlier, *planned)
            if row.date < self.day and row.line in lines and (row.date, row.line) not in reported
        ]

    @cached_property
    def _last_done(self) -> dt.date:
        """The orders' `done` tells what was sewn before this day."""
        return max((order.done_on for order in self.factory.orders if order.done_on), default=dt.date.min)

    @cached_property
    def silent(self) -> list[Output]:
        """The unreported work that nothing else tells of."""
        return [row for row in self.unreported if row.date >= self._last_done]

    @cached_property
    def assumed(self) -> tuple[Output, ...]:
        """The silent work that is taken as sewn: as far as its order lacks it, and there was cloth."""
        rows = [] if self.unrecorded == "idle" else self.silent
        if rows and not self.unrecorded:
            last, earlier = (
                max((row.date for row in self._recorded.output), default=dt.date.min),
                set(self._earlier),
            )
            rows = [row for row in rows if row.date > last or row in earlier]
        return tuple(self._possible(rows)) if rows else ()

    def _possible(self, rows: list[Output]) -> Iterator[Output]:
        ledger, materials = self._recorded.orders, self._recorded.materials
        # An order that has left the book may well have been sewn, and then its cloth has gone.
        behind = (self.expected_pieces | totals(self._earlier, order_key)) - totals(ledger.strays, order_key)
        for key, account in ledger.accounts.items():
            most = 0 if account.order.status == "cancelled" else account.lacking
            behind[key] = min(behind[key] - account.good, most)
        in_store = {code: account.in_store for code, account in materials.accounts.items()}
        for row in rows:
            key, usages = order_key(row), materials.usages(row)
            most = behind[key] if row.reference else row.quantity
            if (pieces := min([row.quantity, most, *(int(in_store[m] // u) for m, u in usages.items())])) > 0:
                behind[key] = most - pieces
                for material, usage in usages.items():
                    in_store[material] -= pieces * usage
                yield replace(row, quantity=pieces)

    @cached_property
    def expected_pieces(self) -> Counter[OrderKey]:
        """What each order was to have by now."""
        had = Counter({key: order.done for key, order in self.facts.orders.items()} if self.facts else {})
        had.update(totals(self.due_so_far, order_key))
        return had

    def _position_of(self, factory: Factory) -> Position:
        running = {code: line.running for code, line in self.facts.lines.items()} if self.facts else {}
        styles = running | {task.line: task.style for task in self.due_so_far}
        work = tuple(row for row in self.unreported if row.date < self._last_done)
        return Position(factory, self.day, (), self.expected_pieces, styles, work)

    @cached_property
    def _recorded(self) -> Position:
        return self._position_of(self.factory)

    @cached_property
    def position(self) -> Position:
        if not self.assumed:
            return self._recorded
        return self._position_of(replace(self.factory, output=self.factory.output + self.assumed))

    @cached_property
    def book(self) -> DatedBook:
        book = self.position.book()
        if not self.facts:
            return book
        since = self.facts.book.planned_since or self.facts.horizon.first
        if since < self.day:
            book = replace(book, planned_since=since, assumed=self.assumed)
        facts = ScheduleFacts(book)
        gains = tuple(self._head_starts(self.facts, facts))
        rows = (_longer_first_day(facts, gain) for gain in gains if _has_hours(facts, gain.line))
        longer = {(row.line, row.date): row for row in rows}
        others = (row for row in book.calendar if (row.line, row.date) not in longer)
        return replace(book, calendar=(*others, *longer.values()), head_starts=gains)

    def _head_starts(self, old: ScheduleFacts, new: ScheduleFacts) -> Iterator[HeadStart]:
        """A line that is on plan has begun its next changeover or piece. Its first day gains those hours.

        Without them, every replan would push all of the line's work back a little.
        """
        first = old.horizon.first
        if first >= self.day:
            yield from old.book.head_starts if first == self.day else ()
            return
        sewn = totals((row for row in self.position.output if row.date >= first), lambda row: row.line)
        gone = old.horizon.number(self.day)
        for line, tasks in by_line(self.plan.days).items():
            past = [task for task in tasks if task.date < self.day]
            if (
                not _has_hours(new, line)
                or past == tasks
                or sewn[line] != sum(task.quantity for task in past)
            ):
                continue
            then, now, task = LineLayout(old, line), LineLayout(new, line), tasks[len(past)]
            if task.order not in new.orders if task.reference else task.order.product not in new.price:
                continue
            for done in past:
                then.sew(work_of(done))
            begun = max(then.hours.before(gone) - then.now, Fraction(0))
            piece = work_of(replace(task, quantity=1))
            then.sew(piece)
            now.sew(piece)
            if (gain := min(begun, now.now - (then.now - then.hours.before(gone)))) > 0:
                yield HeadStart(line, rounded_up(gain))

    def cautions(self) -> list[str]:
        return [*self._of_silent_days(), *self.other_cautions()]

    def other_cautions(self) -> list[str]:
        """Those that a question about the `silent` days does not cover."""
        position = self.position
        unplanned = [] if self.facts else cautions.days_without_output(position)
        return [*unplanned, *cautions.later_records(position), *cautions.assumptions(position)]

    def _of_silent_days(self) -> Iterator[str]:
        taken = {(row.date, row.line) for row in self.assumed}
        idle = [row for row in self.silent if (row.date, row.line) not in taken]
        sewn = _(
            "No output is recorded for %(lines)s on %(days)s. The %(pieces)s pieces planned there are taken"
            " as sewn. Record the output to be sure."
        )
        not_sewn = _(
            "No output is recorded for %(lines)s on %(days)s, so nothing counts as sewn there. If some of the"
            " %(pieces)s planned pieces were, record them."
        )
        for message, rows in ((sewn, self.assumed), (not_sewn, idle)):
            if rows:
                yield message % describe(rows)


def describe(rows: Sequence[Output]) -> dict[str, str]:
    return {
        "lines": listed(sorted({row.line for row in rows})),
        "days": listed([short_date(day) for day in sorted({row.date for row in rows})]),
        "pieces": figure(sum(row.quantity for row in rows)),
    }


def _has_hours(facts: ScheduleFacts, line: str) -> bool:
    return line in facts.lines and bool(facts.capacity.of_line(line).total and facts.capacity.crew(line))


def _longer_first_day(facts: ScheduleFacts, gain: HeadStart) -> CalendarDay:
    hours = facts.capacity.of_line(gain.line)
    day = hours.first_day
    shift = (hours.on(day) + Fraction(gain.hours)) / facts.capacity.crew(gain.line)
    return CalendarDay(gain.line, facts.horizon.day(day), rounded_up(shift))


def nothing_changed(then: DatedBook, old: ScheduleFacts, plan: Plan, now: Following) -> bool:
    """The lines have sewn just what the plan said, and the tables are otherwise as they were `then`."""
    entered, new = now.factory.for_schedule(now.day), Facts(now.book)
    sewn = totals((task for task in plan.days if task.date < now.day), order_key)

    def left(facts: Facts, sewn: Counter[OrderKey]) -> dict[Order, int]:
        pieces = Counter(facts.open_pieces) - sewn
        return {replace(facts.orders[key], done=0, done_on=None): count for key, count in pieces.items()}

    def rules(book: DatedBook) -> Settings:
        return replace(book.settings, start=None, quarter_start=dt.date.min)

    steering = {table.name for table in fields(Factory)} - PROGRESS
    return (
        old.horizon.first <= now.day
        and left(old, sewn) == left(new, Counter())
        and rules(then) == rules(entered)
        and all(Counter(getattr(then, name)) == Counter(getattr(entered, name)) for name in steering)
    )
