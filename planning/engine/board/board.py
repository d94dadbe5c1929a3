"""A schedule taken apart for editing. Only the lines that an edit touches are laid out again."""

import datetime as dt
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import groupby

from factory.text import figure
from factory.text import gettext as _
from planning.engine.board.lines import LineWork, Placed, StripKey
from planning.engine.check.wording import name_of, order_name
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Plan, Strip, Task
from planning.engine.core.refusal import Refused
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, Work, merged, work_of
from planning.engine.schedule.lots import LEAST_DELIVERY_DAYS
from planning.engine.schedule.tables import days_by_strip, plan_of


class Board:
    """Take strips off, put strips on, then `settle`. Nothing before `open_from` changes.

    Edit a `copy`: that is cheap, and leaves this one as it was if the edit is refused.
    """

    def __init__(self, facts: ScheduleFacts, plan: Plan, open_from: dt.date = dt.date.min) -> None:
        self.facts, self.open_from = facts, max(open_from, facts.horizon.first)
        self.lines = {line: LineWork(facts, line) for line in facts.lines}
        self.stock = facts.stock.after(plan.days)
        self.touched: set[str] = set()
        self._unsettled: dict[str, int] = {}  # by line: the first open strip whose days no longer hold
        self._lines_of: dict[OrderKey, tuple[str, ...]] = {}  # the lines that may have it, besides `touched`
        self._take_in(plan.strips, plan.days)

    def _take_in(self, strips: Iterable[Strip], days: Iterable[Task]) -> None:
        for line, pairs in groupby(days_by_strip(strips, days), lambda pair: pair[0].line):
            frozen, free = [], []
            for strip, tasks in pairs:
                key, order = StripKey(line, strip.position), strip.order
                own = Placed(order, strip.quantity, tuple(tasks), strip.pinned, strip.held_until, key)
                if line not in (lines := self._lines_of.get(order, ())):
                    self._lines_of[order] = (*lines, line)
                if strip.first_day >= self.open_from:
                    free.append(own)
                elif strip.last_day < self.open_from:
                    frozen.append(own)
                else:
                    head, tail = own.parted(sum(t.quantity for t in tasks if t.date < self.open_from))
                    frozen.append(head)
                    free.append(tail)
            self.lines[line] = LineWork(self.facts, line, tuple(frozen), tuple(free))

    def renumbered(self) -> "Board":
        """The board of this one's `plan()`, made without taking the untouched lines apart again."""
        twin = self.copy()
        twin.touched, twin._lines_of = set(), self._lines_of.copy()
        for line in self.touched:
            twin._take_in(self.lines[line].strips(), self.lines[line].tasks())
        return twin

    def copy(self) -> "Board":
        twin = copy(self)
        twin.lines, twin.stock = self.lines.copy(), self.stock.copy()
        twin.touched, twin._unsettled = self.touched.copy(), self._unsettled.copy()
        return twin

    def plan(self) -> Plan:
        lines = {line: work for line, work in sorted(self.lines.items()) if work.placed}
        strips = (strip for work in lines.values() for strip in work.strips())
        return plan_of(self.facts, {line: work.tasks() for line, work in lines.items()}, strips)

    def strips_of(self, order: OrderKey, *, only_open: bool = False) -> Iterator[tuple[str, Placed]]:
        """Each with its line."""
        for line in sorted(self.touched.union(self._lines_of.get(order, ()))):
            work = self.lines[line]
            for own in work.open if only_open else work.by_order.get(order, ()):
                if own.order == order:
                    yield line, own

    def shares(self, order: OrderKey) -> Counter[str]:
        pieces = Counter[str]()
        for line, own in self.strips_of(order):
            pieces[line] += own.quantity
        return pieces

    def unplanned(self, order: OrderKey) -> int:
        return max(self.facts.open_pieces.get(order, 0) - self.shares(order).total(), 0)

    def ready(self, order: OrderKey) -> dt.date | None:
        """Of the pieces that are planned, as the checker counts it."""
        last = max((own.tasks[-1].date for _line, own in self.strips_of(order) if own.tasks), default=None)
        return last and self.facts.ready(order.style, last)

    def days_late(self, order: OrderKey) -> int:
        ready = self.ready(order) if order.reference else None
        return max((ready - self.facts.due(order)).days, 0) if ready else 0

    def name(self, order: OrderKey) -> str:
        if order.reference:
            return order_name(order)
        return _("the extra %(style)s") % {"style": name_of(self.facts.styles, order.style)}

    def swap(self, line: str, old: Sequence[Placed], new: Iterable[Placed]) -> None:
        """Puts `new` in the place of `old`, which are neighbours. They must hold the same days."""
        sequence = list(self.lines[line].open)
        first = sequence.index(old[0])
        sequence[first : first + len(old)] = new
        self._set(line, sequence)

    def take_off(self, line: str, own: Placed) -> Placed:
        """Gives the strip back without its days."""
        sequence = list(self.lines[line].open)
        index = sequence.index(own)
        del sequence[index]
        self._give_back(own.tasks)
        self._set(line, sequence)
        self.unsettle(line, index)
        return replace(own, tasks=())

    def put(self, line: str, index: int, strips: Iterable[Placed]) -> None:
        """In front of the open strip with this index."""
        sequence = self.lines[line].open
        self._set(line, (*sequence[:index], *strips, *sequence[index:]))
        self.unsettle(line, index)

    def unsettle(self, line: str, index: int) -> None:
        self._unsettled[line] = min(index, self._unsettled.pop(line, index))

    def use(self, facts: ScheduleFacts) -> None:
        """Other input, with the same lines and the same start."""
        self.facts = facts
        self.lines = {line: replace(work, facts=facts) for line, work in self.lines.items()}

    def settle(self) -> None:
        """Later strips slide. The line changed last is laid out first, and so has first call on cloth."""
        while self._unsettled:
            self._lay_out(*self._unsettled.popitem())

    def _set(self, line: str, sequence: Iterable[Placed]) -> None:
        self.lines[line] = replace(self.lines[line], open=tuple(sequence))
        self.touched.add(line)

    def _give_back(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            self.stock.take((task.style, task.material), task.date, -task.quantity)

    def _lay_out(self, line: str, first: int) -> None:
        work, layout = self.lines[line], LineLayout(self.facts, line)
        kept, sliding = work.open[:first], work.open[first:]
        for task in (task for own in work.frozen + kept for task in own.tasks) if sliding else ():
            layout.sew(work_of(task))
        # The pins table ties a product's pieces to their months, so they do not slide forward either.
        tied = {(pin.style, pin.material) for pin in self.facts.pins}
        staying = {own for own in sliding if own.tasks and (own.pinned or own.order.product in tied)}
        self._give_back(task for own in sliding if own not in staying for task in own.tasks)
        laid = []
        for own in sliding:
            if own in staying:
                self._give_back(own.tasks)
                parts = list(map(work_of, own.tasks))
            else:
                parts = [Work(own.order, own.quantity, self._first_day(line, own))]
            tasks = merged(task for part in parts for task in self._sew(layout, part))
            self._require_whole(line, own, tasks)
            laid.append(replace(own, tasks=tuple(tasks)))
        self._set(line, (*kept, *laid))

    def _sew(self, layout: LineLayout, work: Work) -> list[Task]:
        """Most strips have all their cloth before their turn comes, and need not ask for it day by day."""
        product, horizon = work.order.product, self.facts.horizon
        turn = max(horizon.day(layout.hours.day_of(layout.now)), work.not_before)
        if self.stock.pieces_free(product, turn) < work.quantity:
            return layout.sew(work, self.stock)
        tasks = layout.sew(work)
        for task in tasks:
            self.stock.take(product, task.date, task.quantity)
        return tasks

    def _first_day(self, line: str, own: Placed) -> dt.date:
        """A strip is not begun early for the sake of a few metres that another order has left over."""
        facts, since = self.facts, max(self.open_from, own.held_until or self.open_from)
        if own.tasks and self.stock.pieces_free(own.order.product, since) >= own.quantity:
            return since
        a_day = facts.capacity.usual_day(line) / facts.piece_hours(line, own.order.style)
        enough = max(min(own.quantity, int(a_day * LEAST_DELIVERY_DAYS)), 1)
        arrivals = self.stock.piece_arrivals(own.order.product, enough, since)
        day = arrivals[-1][0] if arrivals else since
        return max(min(day, own.tasks[0].date), since) if own.tasks else day

    def _require_whole(self, line: str, own: Placed, tasks: Sequence[Task]) -> None:
        facts = self.facts
        words = {"order": self.name(own.order), "line": name_of(facts.lines, line)}
        if lost := own.quantity - sum(task.quantity for task in tasks):
            lacking = [name_of(facts.materials, code) for code in self.stock.lacking(own.order.product)]
            words |= {"pieces": figure(lost), "lacking": ", ".join(lacking)}
            if lacking:
                message = _(
                    "Too little %(lacking)s is in store or on its way for %(pieces)s pieces of %(order)s."
                )
            else:
                message = _("%(line)s would have no hours left for %(pieces)s pieces of %(order)s.")
            raise Refused(message % words)
        if own.pinned and own.tasks and tasks[-1].date > own.tasks[-1].date:
            raise Refused(
                _("That would delay %(order)s, which is pinned on %(line)s. Unpin it first.") % words
            )


_latest: deque[tuple[Plan, Board]] = deque(maxlen=4)


def board_of(facts: ScheduleFacts, plan: Plan, open_from: dt.date = dt.date.min) -> Board:
    """Kept, since one drag tries many edits on the same plan. It is shared, so edit only a copy."""
    for known, board in _latest.copy():
        if known is plan and board.facts is facts and board.open_from == max(open_from, facts.horizon.first):
            return board
    _latest.append((plan, board := Board(facts, plan, open_from)))
    return board


def keep(edited: Board, plan: Plan) -> None:
    """Once the edited board's plan is saved, `board_of` need not take it apart."""
    _latest.append((plan, edited.renumbered()))
