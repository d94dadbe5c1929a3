"""One order brought forward in a changed copy of the book, with no other order made late or later."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace

from factory.periods import DAY
from factory.records import DatedBook
from planning.engine.check.verdict import Kind, Verdict
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Plan, Task
from planning.engine.promise.cloth import ways_to_share
from planning.engine.promise.standing import Effort, Outcome, Standing, with_order
from planning.engine.schedule import compiling
from planning.engine.schedule.bounds import earliest_ready
from planning.engine.schedule.carrying_on import Beginning, carry_on, with_marks
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.floor import Floor, add_extras
from planning.engine.schedule.layout import Work, merged, work_of
from planning.engine.schedule.method import pins_not_kept
from planning.engine.schedule.tables import by_line, plan_of, strips_of

MOST_DATES = 100  # an order that takes longer than `early_days` keeps none


class Trial:
    """`facts` are those of `standing`, changed by an enquiry or a remedy.

    Nothing is moved to have the order ready before `goal`, so no outcome tells of an earlier day.
    """

    def __init__(
        self, standing: Standing, facts: ScheduleFacts, key: OrderKey, goal: dt.date, effort: Effort
    ) -> None:
        compiling.compile_ahead()
        from planning.engine.promise.advancing import Advance, Aim

        self.standing, self.facts, self.key = standing, facts, key
        self.clock, self.goal = effort.clock, max(goal, earliest_ready(facts, [key])[key] or goal)
        self._other_hours = _with_other_hours(standing.facts, facts)
        self._lines = _connected(facts, {*facts.working_lines(key.product), *self._other_hours})
        self._beginning = _carried_on(standing, facts, self._lines)
        old, new = standing.facts.capacity, facts.capacity
        keeps_hours = all(new.of_line(line).total >= old.of_line(line).total for line in self._other_hours)
        aim = Aim(standing, facts, key, self.goal, effort)
        self._ways = [
            Advance(aim, self._beginning, lots, as_planned=keeps_hours and not n)
            for n, lots in enumerate(ways_to_share(standing, facts, self._beginning, key))
            if any(lot.order == key for lot in lots)
        ]

    @property
    def outcome(self) -> Outcome | None:
        """The best so far. None, if nothing of the order can be moved or placed without harm."""
        return min((outcome for way in self._ways for outcome, _ in way.found), default=None)

    def reach(self, day: dt.date) -> bool:
        """Tries to have the whole order ready by this day."""
        for way in self._ways:
            if not self._is_ready_by(day):
                way.reach(day)
        return self._is_ready_by(day)

    def _is_ready_by(self, day: dt.date) -> bool:
        return self.outcome is not None and self.outcome <= (0, day)

    def soonest(self) -> Outcome | None:
        """Bisects between the best day so far and the goal."""
        if not self.reach(max(self.facts.horizon.last, self.goal)):
            return self.outcome
        low = max(self.goal, min(way.first_possible for way in self._ways))
        while (best := self.outcome) and low < best.ready and not self.clock.over:
            day = low + dt.timedelta((best.ready - low).days // 2)
            if not self.reach(day):
                low = day + DAY
        return self.outcome

    def checked(self, *, due_when_ready: bool = False) -> Standing | None:
        """The best schedule found that, laid out exactly, passes the checker and harms no other order."""
        found = [(outcome, way, rows) for way in self._ways for outcome, rows in way.found]
        for _, way, rows in sorted(found, key=lambda entry: entry[0]):
            sequences = way.sequences(rows)
            own = {line for line, works in sequences.items() if any(w.order == self.key for w in works)}
            # Lines that keep their sequence keep their days too, unless their cloth has gone elsewhere.
            for lines in (way.changed_lines(rows) | own | self._other_hours, self._lines):
                days = self._days({line: sequences[line] for line in lines})
                if checked := self._checked(days, due_when_ready):
                    return checked
        return None

    def _days(self, sequences: Mapping[str, Sequence[Work]]) -> dict[str, list[Task]]:
        """Other lines than these stay as they are."""
        beginning, days = self._beginning, by_line(self.standing.plan.days)
        if self.facts.demand:  # the extras are chosen anew, around the orders
            staying = {
                line: [work_of(task) for task in tasks if task.reference and task.date >= beginning.open_from]
                for line, tasks in days.items()
            }
            floor = Floor(self.facts, beginning, staying | dict(sequences))
            add_extras(floor)
            return floor.days()
        frozen = by_line(beginning.frozen)
        for line, works in sequences.items():
            layout = copy(beginning.layouts[line])
            days[line] = merged(
                [*frozen.get(line, ()), *(task for work in works for task in layout.sew(work))]
            )
        return days

    def _checked(self, days: Mapping[str, Sequence[Task]], due_when_ready: bool) -> Standing | None:
        facts, before, key = self.facts, self.standing, self.key
        own = (task.date for tasks in days.values() for task in tasks if task.order == key)
        if not (last_day := max(own, default=None)):
            return None
        if due_when_ready:
            facts = before.facts_of(with_order(facts.book, key, due=facts.ready(key.style, last_day)))
        old_days, old_strips = by_line(before.plan.days), defaultdict(list)
        for strip in before.plan.strips:
            old_strips[strip.line].append(strip)
        strips = (
            strip
            for line in sorted(days)
            for strip in (
                old_strips[line]
                if days[line] == old_days.get(line)
                else with_marks(strips_of(days[line]), before.plan)
            )
        )
        after = replace(before, facts=facts, plan=plan_of(facts, days, strips))
        if before.harmed_in(after, but=key):
            return None
        missed = _missed_pins(after.verdict)
        if after.verdict.broken or (missed and missed > _missed_pins(before.verdict)):
            return None
        return None if any(pins_not_kept(facts, before.plan, after.plan)) else after


def at_earliest_date(standing: Standing, book: DatedBook, key: OrderKey, effort: Effort) -> Standing | None:
    """With the order due on the first day found that it can keep. None if it cannot be sewn whole.

    Under `early_days` a later due date also means a later start, so each date found is tried again.
    """
    due, any_start = book.horizon.first, book.settings.early_days is None
    for _ in range(MOST_DATES):
        facts = standing.facts_of(with_order(book, key, due=due))
        if not (ready := earliest_ready(facts, [key])[key]):
            return None
        if any_start or ready <= due:
            trial = Trial(standing, facts, key, due, effort)
            if not (outcome := trial.soonest()) or outcome.unplanned:
                return None
            if any_start or outcome.ready <= due:
                found = trial.checked(due_when_ready=any_start)
                if found and found.outcome(key) <= (0, found.facts.due(key)):
                    return found
                if any_start:
                    return None
            ready = outcome.ready
        due = max(ready, due + DAY)
    return None


def _carried_on(standing: Standing, facts: ScheduleFacts, lines: set[str]) -> Beginning:
    """Of these lines. The others only take their cloth."""
    plan = standing.plan
    own = Plan(
        days=tuple(task for task in plan.days if task.line in lines),
        strips=tuple(strip for strip in plan.strips if strip.line in lines),
    )
    beginning = carry_on(facts, own, standing.frozen_before)
    return replace(
        beginning, stock=beginning.stock.after(task for task in plan.days if task.line not in lines)
    )


def _missed_pins(verdict: Verdict) -> float:
    return sum(abs(problem.amount) for problem in verdict.problems if problem.kind is Kind.PIN)


def _with_other_hours(before: ScheduleFacts, after: ScheduleFacts) -> set[str]:
    return {row.line for row in set(before.book.calendar) ^ set(after.book.calendar)} & after.lines.keys()


def _connected(facts: ScheduleFacts, lines: Collection[str]) -> set[str]:
    """These lines, and all that could exchange work with them. The others need not be searched."""
    if facts.demand:  # an extra anywhere may have to give up its cloth
        return set(facts.lines)
    found = set(lines)
    groups = {frozenset(facts.lines_for(*product)) for product in {key.product for key in facts.orders}}
    while joining := {group for group in groups if group & found}:
        found, groups = found.union(*joining), groups - joining
    return found
