"""The search's sequences made into days that keep every hard rule, and filled with what else fits."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy

from factory import periods
from factory.periods import DAY
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Task
from planning.engine.schedule.carrying_on import Beginning
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, Work, merged, work_of


class Floor:
    """Every line's tasks, the frozen ones first. Work is only added where it moves no task to another day."""

    def __init__(
        self, facts: ScheduleFacts, beginning: Beginning, sequences: Mapping[str, Sequence[Work]]
    ) -> None:
        """The sequences' cloth must have been set aside for them, as `lots.with_cloth` does."""
        self.facts, self.open_from = facts, beginning.open_from
        self.tasks: dict[str, list[Task]] = {line: [] for line in facts.lines}
        self.shares: dict[OrderKey, Counter[str]] = defaultdict(Counter)
        self._ends: dict[str, LineLayout] = {}
        for task in beginning.frozen:
            self.tasks[task.line].append(task)
        for line, tasks in self.tasks.items():
            self._ends[line] = layout = copy(beginning.layouts[line])
            tasks += [task for work in sequences.get(line, ()) for task in layout.sew(work)]
            self._count(tasks, 1)
        self._keep_the_shares()
        self.stock = facts.stock.after(task for tasks in self.tasks.values() for task in tasks)

    def days(self) -> dict[str, list[Task]]:
        return {line: merged(tasks) for line, tasks in self.tasks.items() if tasks}

    def _count(self, tasks: Iterable[Task], sign: int) -> None:
        for task in tasks:
            self.shares[task.order][task.line] += sign * task.quantity

    def _keep_the_shares(self) -> None:
        """Where hours or cloth run out, a split order can be left with too small a share. That one goes."""
        while bad := {(key, line) for key in self.shares for line in self._bad_shares(key)}:
            for line in sorted({line for _, line in bad}):
                # The others keep their days, but may be slower for the practice that the line has lost.
                self._count(self.tasks[line], -1)
                kept = [task for task in self.tasks[line] if (task.order, line) not in bad]
                self._ends[line] = layout = LineLayout(self.facts, line)
                self.tasks[line] = [new for task in kept for new in layout.sew(work_of(task))]
                self._count(self.tasks[line], 1)

    def _bad_shares(self, key: OrderKey) -> list[str]:
        shares = self.shares[key]
        if len(shares) < 2 or not key.reference:
            return []
        most, least = self.facts.max_lines(key.style), self.facts.least_share(key)
        in_turn = (+shares).most_common()
        return [line for n, (line, pieces) in enumerate(in_turn) if n and (n >= most or pieces < least)]

    def add_what_fits(self) -> None:
        """Gives unplanned pieces the hours and cloth that the search has left over, the quickest first."""
        facts = self.facts
        pinned = {(pin.style, pin.material) for pin in facts.pins}
        for key, wanted in sorted(
            facts.open_pieces.items(), key=lambda item: facts.styles[item[0].style].minutes
        ):
            if key.product in pinned or wanted == self.shares[key].total():
                continue
            lines = sorted(facts.working_lines(key.product), key=lambda line: not self.shares[key][line])
            for line in lines if self.stock.pieces_free(key.product) else ():
                shares = +self.shares[key]
                least = facts.least_share(key) if shares and line not in shares else 1
                if least > 1 and min(shares.values()) < least:
                    break
                if line in shares or len(shares) < facts.max_lines(key.style):
                    self.add(line, len(self.tasks[line]), key, wanted - shares.total(), least, dt.date.max)

    def add(self, line: str, place: int, key: OrderKey, most: int, least: int, until: dt.date) -> int:
        """Puts as many pieces as fit before `until` in at this place, if that is `least`; says how many."""
        tasks = self.tasks[line]
        layout = copy(self._ends[line]) if place == len(tasks) else self._after(line, tasks[:place])
        if most < least or layout.now >= layout.hours.total:
            return 0
        added = layout.sew(Work(key, most, self.open_from), self.stock, until)
        pieces = sum(task.quantity for task in added)
        later = (layout.sew(work_of(task)) == [task] for task in tasks[place:])
        if pieces < max(least, 1) or not all(later):
            for task in added:
                self.stock.take(key.product, task.date, -task.quantity)
            return 0
        tasks[place:place], self._ends[line] = added, layout
        self._count(added, 1)
        return pieces

    def _after(self, line: str, tasks: Iterable[Task]) -> LineLayout:
        layout = LineLayout(self.facts, line)
        for task in tasks:
            layout.sew(work_of(task))
        return layout


def add_extras(floor: Floor) -> None:
    """The most profitable for their hours first, until the end of the month in which the book ends.

    Hours outrank extras. So an extra joins a run of its family, or starts one that needs no changeover.
    """
    facts = floor.facts
    last_days = [tasks[-1].date for tasks in floor.tasks.values() if tasks]
    book_ends = max(
        (facts.horizon.first, *last_days, *(facts.due(k) for k, n in facts.open_pieces.items() if n))
    )
    until = periods.day_after(periods.month_of(book_ends))
    offers = [
        (facts.profit[product] / facts.hours_a_piece[line, product.style], line, OrderKey("", "", *product))
        for product, pieces in facts.demand.items()
        if pieces and facts.profit.get(product, 0) > 0
        for line in facts.working_lines(product)
    ]
    for _, line, key in sorted(offers, key=lambda offer: -offer[0]):
        for place, least, before in _openings(floor, line, key.style, until):
            if (left := facts.demand[key.product] - floor.shares[key].total()) and floor.stock.pieces_free(
                key.product
            ):
                floor.add(line, place, key, left, least, before)


def _openings(floor: Floor, line: str, style: str, until: dt.date) -> Iterator[tuple[int, int, dt.date]]:
    """From the last to the first: a place, the fewest pieces worth sewing there, and its end."""
    facts, tasks = floor.facts, floor.tasks[line]
    family, running = facts.family(style), facts.lines[line].running

    def joins(place: int) -> bool:
        before = tasks[place - 1].style if place else running
        return bool(before) and facts.family(before) == family

    if joins(len(tasks)):
        yield len(tasks), 1, until
    elif not facts.setup_hours(style):
        yield len(tasks), facts.settings.min_run, until
    for place in reversed(range(len(tasks))):
        idle_from = tasks[place - 1].date + DAY if place else facts.horizon.first
        if joins(place) and idle_from < tasks[place].date > floor.open_from:
            # The last idle days are left for the changeover that may follow.
            following = tasks[place]
            own_run = facts.family(following.style) == family
            hours = 0 if own_run else facts.setup_hours(following.style) * facts.capacity.crew(line)
            calendar = facts.capacity.of_line(line)
            morning = calendar.before(facts.horizon.number(following.date))
            day = facts.horizon.day(calendar.day_of(morning - hours)) if hours else following.date
            if facts.capacity.hours_between(line, idle_from, day - DAY):
                yield place, 1, day
