"""The compiled functions that Python calls."""

import math

import numpy as np
from numpy.typing import NDArray

from planning.engine.schedule.search import moves
from planning.engine.schedule.search.arrays import NONE, Indices, Problem, Records, State
from planning.engine.schedule.search.changing import (
    bring_strip,
    keeps_shares,
    link,
    make_move,
    new_strip,
    open_change,
    shares_of,
    take_back,
)
from planning.engine.schedule.search.choosing import any_strip, chance
from planning.engine.schedule.search.jit import compiled, entry
from planning.engine.schedule.search.pricing import price_move
from planning.engine.schedule.search.timing import SLACK, time_line, update_lateness

LATE_LIST_AGE = 2000  # moves after which the late strips are listed anew


@entry
def load(p: Problem, s: State, rows: Records, usable: NDArray[np.bool_], room: int) -> None:
    """Takes up a solution. The search may change the `usable` lines, and add `room` strips."""
    work, lines = s.work[0], len(p.lines)
    work.changes, work.given, work.stamp, work.free, work.highest = 0, 0, 0, NONE, lines
    for number in range(len(p.orders)):
        order = s.orders[number]
        order.first, order.strips, order.stamp, order.late = NONE, 0, 0, 0.0
        order.most_lines = p.orders[number].max_lines
    for line in range(lines):
        head = s.strips[line]
        head.end, head.family, head.practice = (
            p.lines[line].moment,
            p.lines[line].family,
            p.lines[line].practice,
        )
        head.order, s.sequence[line, 0], s.length[line] = NONE, line, 1
    for n in range(len(p.frozen)):
        strip, frozen = s.strips[work.highest], p.frozen[n]
        strip.order, strip.pieces, strip.place, strip.stamp = frozen.order, frozen.pieces, NONE, 0
        strip.line, strip.trial_line = frozen.line, frozen.line
        strip.days_late, strip.late = frozen.days_late, frozen.days_late
        link(s, work.highest)
        update_lateness(s, frozen.order)
        work.highest += 1
    for n in range(len(rows)):
        number, line = new_strip(p, s, rows[n].lot), rows[n].line
        s.strips[number].pieces, s.sequence[line, s.length[line]] = rows[n].pieces, number
        s.length[line] += 1
    for line in range(lines):
        time_line(p, s, line, np.int64(1), s.length[line])  # type: ignore[arg-type]
    for line in range(lines):
        if not usable[line]:
            _set_aside(s, line)
    work.room = room


@compiled
def _set_aside(s: State, line: int) -> None:
    """Another thread has this line. An order that both threads have may take no further line in either."""
    for place in range(1, s.length[line]):
        strip = s.strips[s.sequence[line, place]]
        strip.place = NONE
        s.orders[strip.order].most_lines = shares_of(s, strip.order)[0]
    s.length[line] = 0


@entry
def dump(p: Problem, s: State, rows: Records) -> int:
    """Writes the usable lines as a solution, and gives its number of rows."""
    count = 0
    for line in range(len(p.lines)):
        for place in range(1, s.length[line]):
            strip = s.strips[s.sequence[line, place]]
            lot, first_day = p.lots[strip.lot], p.lots[strip.lot].release
            for n in range(lot.barred_from, lot.barred_to):
                if strip.end > p.before[line, p.barred[n, 0]] + SLACK:
                    first_day = max(first_day, p.barred[n, 1])
            last = rows[max(count - 1, 0)]
            if count and last.line == line and last.lot == strip.lot and last.first_day == first_day:
                last.pieces += strip.pieces
            else:
                row = rows[count]
                row.line, row.lot, row.pieces, row.first_day = line, strip.lot, strip.pieces, first_day
                count += 1
    return count


@entry
def score(p: Problem, s: State) -> tuple[float, float, float, float, float, int]:
    """Lost pieces, late piece-days, hours, moved strips, buffer days used, and late orders, of all lines."""
    lost = late = hours = moved = tight = 0.0
    late_orders = 0
    for order in range(len(p.orders)):
        days, number = 0, s.orders[order].first
        while number != NONE:
            strip = s.strips[number]
            days, number = max(days, strip.days_late), strip.next
            if strip.place != NONE:
                lost, hours = lost + strip.lost, hours + strip.setup + strip.sewing
                moved, tight = moved + strip.upset, tight + strip.tight
        late, late_orders = late + days * p.orders[order].price, late_orders + (days > 0)
    return lost, late, hours, moved, tight, late_orders


@entry
def insert(p: Problem, s: State, lots: Indices, everywhere: bool) -> None:
    """Puts each lot in turn where it costs least: anywhere, or only last on a line or after its family."""
    for lot in lots:
        number = new_strip(p, s, lot)
        strip, kind = s.strips[number], p.kinds[p.lots[lot].kind]
        strip.pieces = p.lots[lot].pieces
        least, best_line, best_place = math.inf, NONE, 0
        for n in range(kind.lines_from, kind.lines_to):
            line = p.lines_of_kinds[n]
            for place in range(s.length[line], 0, -1):
                after_family = s.strips[s.sequence[line, place - 1]].family == strip.family
                if everywhere or after_family or place == s.length[line]:
                    _describe_insertion(s, number, line, place)
                    rise = price_move(p, s, least)
                    # A place that breaks the rule on shares is a last resort: the caller cuts such work back.
                    if rise < least and not keeps_shares(p, s):
                        rise += 1e30
                    if rise < least:
                        least, best_line, best_place = rise, line, place
                if not everywhere and (after_family or place < s.length[line] - 20):
                    break
        _describe_insertion(s, number, best_line, best_place)
        price_move(p, s, math.inf)
        make_move(p, s)


@compiled
def _describe_insertion(s: State, number: int, line: int, place: int) -> None:
    s.work[0].changes = 0
    open_change(s, line, place, place)
    bring_strip(s, number)


@entry
def anneal(p: Problem, s: State, count: int) -> int:
    """Tries this many moves at the present prices, and says how many it made."""
    made = 0
    for n in range(count):
        if n % LATE_LIST_AGE == 0:
            _list_late_strips(s)
        number = any_strip(s)
        if number == NONE:
            continue
        _propose(p, s, number)
        if s.work[0].changes:
            most = -math.log(1.0 - chance(s))
            if price_move(p, s, most) <= most and keeps_shares(p, s):
                make_move(p, s)
                made += 1
            else:
                take_back(s)
    return made


@compiled
def _list_late_strips(s: State) -> None:
    work = s.work[0]
    work.late_count = 0
    for line in range(len(s.length)):
        if s.length[line] and s.strips[s.sequence[line, s.length[line] - 1]].harm_so_far:
            for place in range(1, s.length[line]):
                strip = s.strips[s.sequence[line, place]]
                if strip.late or strip.lost:
                    s.late_strips[work.late_count] = s.sequence[line, place]
                    work.late_count += 1


@compiled
def _propose(p: Problem, s: State, number: int) -> None:
    draw = chance(s)
    if s.orders[s.strips[number].order].strips > 1 and chance(s) < 0.4:
        moves.shift(p, s, number)
    elif draw < 0.45:
        moves.relocate(p, s, number)
    elif draw < 0.72:
        moves.swap(p, s, number)
    elif draw < 0.8:
        moves.displace(p, s, number)
    elif draw < 0.88:
        moves.cross(p, s, number)
    else:
        moves.split(p, s, number)
