"""The best place for one order on a board. Nothing else changes its line or its turn."""

import datetime as dt
import math
from bisect import bisect_left
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from factory.text import gettext as _
from planning.engine.board.board import Board
from planning.engine.board.effects import effect_of
from planning.engine.board.lines import Placed
from planning.engine.core.keys import OrderKey
from planning.engine.core.refusal import Refused
from planning.engine.schedule.layout import Learning

MOST_TRIED = 20  # gaps that are laid out exactly, of those with the best estimates


class Gap(NamedTuple):
    """A place between two strips, with a quick estimate of what it costs to put the strip there."""

    late_piece_days: float
    line_hours: float
    last_day: int
    line: str
    place: int  # among the line's open strips


def with_order_placed(board: Board, strip: Placed) -> Board:
    """A copy with these pieces where they add least lateness, then fewest hours.

    They go on one line, unless equal shares on several make less late. Raises `Refused` if they fit nowhere.
    """
    facts, order = board.facts, strip.order
    found: list[tuple[tuple[float, float], Board]] = []
    refusals = []
    most = min(facts.max_lines(order.style), strip.quantity // max(facts.least_share(order), 1))
    for count in range(1, max(most, 1) + 1):
        trial, used = board, set[str]()
        try:
            for part in range(count):
                share = replace(strip, quantity=(strip.quantity + part) // count)
                trial, line = _best(trial, share, but=used)
                used.add(line)
        except Refused as refusal:
            refusals.append(refusal)
            continue
        found.append((effect_of(board, trial, [order]).cost, trial))
        if found[-1][0][0] <= 0:
            break
    if not found:
        raise refusals[0]
    return min(found, key=lambda pair: pair[0])[1]


def lines_that_may_take(board: Board, order: OrderKey, pieces: int) -> list[str]:
    """Those that can sew the pieces, without the order being on too many lines or in too small shares."""
    facts, shares = board.facts, board.shares(order)
    able = facts.working_lines(order.product)
    if not shares or not order.reference:
        return able
    room = len(shares) < facts.max_lines(order.style)
    new_share = room and min(pieces, *shares.values()) >= facts.least_share(order)
    return [line for line in able if new_share or line in shares]


def _best(board: Board, strip: Placed, but: Collection[str]) -> tuple[Board, str]:
    lines = [line for line in lines_that_may_take(board, strip.order, strip.quantity) if line not in but]
    refusal = Refused(_("No line can take %(order)s.") % {"order": board.name(strip.order)})
    best = None
    for gap in sorted(gap for line in lines for gap in _gaps(board, line, strip))[:MOST_TRIED]:
        trial = board.copy()
        trial.put(gap.line, gap.place, [strip])
        try:
            trial.settle()
        except Refused as reason:
            refusal = reason
            continue
        rank = effect_of(board, trial, [strip.order]).cost, trial.ready(strip.order) or dt.date.max
        if best is None or rank < best[0]:
            best = rank, trial, gap.line
    if best is None:
        raise refusal
    _rank, placed, line = best
    return placed, line


def _gaps(board: Board, line: str, strip: Placed) -> Iterator[Gap]:
    """The estimate pushes later strips by plain hours. It leaves out what they lose or gain in practice."""
    facts, work, order = board.facts, board.lines[line], strip.order
    hours, number, style = facts.capacity.of_line(line), facts.horizon.number, order.style
    spans, family = work.spans[len(work.frozen) :], facts.family(style)
    arrivals = board.stock.piece_arrivals(order.product, strip.quantity, facts.earliest(order))
    days = [board.open_from, strip.held_until or board.open_from, *(day for day, _pieces in arrivals[:1])]
    release = float(hours.before(number(max(days))))
    all_cloth = float(hours.before(number(arrivals[-1][0]))) if arrivals else 0.0
    in_run, alone = _hours_of(board, line, order, strip.quantity)
    running = facts.lines[line].running
    styles = [work.frozen[-1].order.style if work.frozen else running, *(s.order.style for s in work.open)]
    ends = [work.spans[len(work.frozen) - 1].end if work.frozen else 0.0, *(span.end for span in spans)]
    clock = _Lateness(board, line)
    for place in range(len(work.open) + 1):
        joins = bool(styles[place]) and facts.family(styles[place]) == family
        own, extra = in_run if joins else alone, 0.0
        if place < len(work.open):
            following, span = work.open[place], spans[place]
            if facts.family(following.order.style) == family:
                extra = in_run - alone if span.begins_run else 0.0
            elif not span.begins_run:  # it parts a run, whose second half has to begin anew
                short, long = _hours_of(board, line, following.order, following.quantity)
                extra = long - short
        end = now = max(max(ends[place], release) + own, all_cloth)
        late, now = clock.cost(order, end), now + extra
        for later, span in zip(work.open[place:], spans[place:], strict=True):
            if (now := now + span.changeover + span.sewing) <= span.end:
                break
            pin_gives_way = later.pinned and clock.day(now) > number(later.tasks[-1].date)
            late += math.inf if pin_gives_way else clock.cost(later.order, now)
        yield Gap(late, round(own + extra, 2), clock.day(end), line, place)


def _hours_of(board: Board, line: str, order: OrderKey, pieces: int) -> tuple[float, float]:
    """Within a run that has its pace, and as a run of their own."""
    facts, usual_day = board.facts, board.facts.capacity.usual_day(line)
    learning, work = (
        Learning(facts.curve(order.style), usual_day),
        pieces * facts.piece_hours(line, order.style),
    )
    practice = facts.experience.get((line, order.style), 0) * usual_day
    changeover = facts.setup_hours(order.style) * facts.capacity.crew(line)
    alone = changeover + learning.hours_for(learning.work_in(practice) + work) - practice
    return float(work / learning.paces[-1]), float(alone)


class _Lateness:
    """What it adds to `late_piece_days` if an order's strip on this line ends at some moment."""

    def __init__(self, board: Board, line: str) -> None:
        self.board, self.hours = board, board.facts.capacity.of_line(line)
        self.known: dict[OrderKey, tuple[int, float]] = {}

    def day(self, moment: float) -> int:
        return bisect_left(self.hours.ticks_before, moment * self.hours.ticks_an_hour - 1e-6) - 1

    def cost(self, order: OrderKey, moment: float) -> float:
        facts = self.board.facts
        if (day := self.day(moment)) >= len(facts.horizon):
            return math.inf
        if not order.reference:
            return 0.0
        if order not in self.known:
            free_until = facts.horizon.number(facts.last_day_in_time(order)) + self.board.days_late(order)
            self.known[order] = free_until, float(facts.late_day_price(order))
        free_until, price = self.known[order]
        return max(day - free_until, 0) * price
