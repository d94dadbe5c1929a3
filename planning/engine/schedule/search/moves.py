"""The moves, one function each. Each describes its changes, or describes none if it does not apply."""

import math

from planning.engine.schedule.search.arrays import NONE, Problem, Record, State
from planning.engine.schedule.search.changing import bring, bring_strip, give, new_strip, open_change
from planning.engine.schedule.search.choosing import (
    any_line,
    any_place,
    below,
    between_runs,
    chance,
    few,
    place_at,
    place_on,
    stretch_around,
    strip_of,
)
from planning.engine.schedule.search.jit import compiled
from planning.engine.schedule.search.timing import day_of


@compiled
def _rebuild(s: State, line: int, gone: tuple[int, int], at: int, source: int, come: tuple[int, int]) -> None:
    """One stretch leaves the line, and another, from the line `source`, comes in before the place `at`."""
    start, stop = min(gone[0], at), max(gone[1], at)
    open_change(s, line, start, stop)
    bring(s, line, gone[1], stop)
    bring(s, source, come[0], come[1])
    bring(s, line, start, gone[0])


@compiled
def relocate(p: Problem, s: State, number: int) -> None:
    """A stretch goes to another place."""
    strip = s.strips[number]
    own = stretch_around(s, strip.line, strip.place)
    line, place = any_place(p, s, number, own[0], own[1])
    if line != strip.line:
        _rebuild(s, line, (place, place), place, strip.line, own)
        open_change(s, strip.line, own[0], own[1])
    elif not own[0] <= place <= own[1]:
        _rebuild(s, line, own, place, line, own)


@compiled
def swap(p: Problem, s: State, number: int) -> None:
    """Two stretches change places."""
    strip = s.strips[number]
    own = stretch_around(s, strip.line, strip.place)
    line, place = any_place(p, s, number, own[0], own[1])
    place -= chance(s) < 0.4
    if not 0 < place < s.length[line]:
        return
    other = stretch_around(s, line, place)
    if line != strip.line:
        _rebuild(s, line, other, other[0], strip.line, own)
        _rebuild(s, strip.line, own, own[0], line, other)
        return
    first, second = (own, other) if own[0] < other[0] else (other, own)
    if first[1] <= second[0]:
        open_change(s, line, first[0], second[1])
        bring(s, line, second[0], second[1])
        bring(s, line, first[1], second[0])
        bring(s, line, first[0], first[1])


@compiled
def displace(p: Problem, s: State, number: int) -> None:
    """A stretch goes to another line, and one near its new place makes room by going to the first line."""
    strip = s.strips[number]
    own = stretch_around(s, strip.line, strip.place)
    line, place = any_place(p, s, number, own[0], own[1])
    near = place - few(s, 16) if chance(s) < 0.5 else place + few(s, 16) - 1
    if line == strip.line or not 0 < near < s.length[line]:
        return
    other = stretch_around(s, line, near)
    back = own[0] if chance(s) < 0.3 else place_on(p, s, s.strips[s.sequence[line, other[0]]], strip.line)
    _rebuild(s, line, other, place, strip.line, own)
    _rebuild(s, strip.line, own, back, line, other)


@compiled
def cross(p: Problem, s: State, number: int) -> None:
    """Two lines exchange all that they sew from one time on, or between two times."""
    strip = s.strips[number]
    own_line, start = strip.line, strip.place
    if chance(s) < 0.5:
        line, place = any_place(p, s, number, start, start + 1)
    else:
        start, line = between_runs(s, own_line, start), any_line(p, s, strip)
        place = _same_time(p, s, own_line, start, line)
    if line == own_line:
        return
    stop, other_stop = s.length[own_line], s.length[line]
    sooner = start + few(s, 40)
    if chance(s) < 0.7 and sooner < stop:
        stop = max(between_runs(s, own_line, sooner), start)
        other_stop = max(_same_time(p, s, own_line, stop, line), place)
    _rebuild(s, line, (place, other_stop), place, own_line, (start, stop))
    _rebuild(s, own_line, (start, stop), start, line, (place, other_stop))


@compiled
def _same_time(p: Problem, s: State, line: int, place: int, other_line: int) -> int:
    day = day_of(p, line, s.strips[s.sequence[line, place - 1]].end)
    return between_runs(s, other_line, place_at(s, other_line, p.before[other_line, day + 1]))


@compiled
def split(p: Problem, s: State, number: int) -> None:
    """A part of a strip goes to another place."""
    strip = s.strips[number]
    if strip.pieces < 2 or s.work[0].room < 1:
        return
    line, place = any_place(p, s, number, strip.place, strip.place + 1)
    pieces = _pieces_to_give(p, s, strip, line, place)
    if line != strip.line and s.orders[strip.order].strips == 1:
        if s.orders[strip.order].most_lines < 2:
            return
        pieces = min(max(pieces, p.min_run), strip.pieces - p.min_run)
    elif line != strip.line and chance(s) < 0.5:
        pieces = max(pieces, p.min_run)
    if not 0 < pieces < strip.pieces or (line == strip.line and 0 <= place - strip.place <= 1):
        return
    part = new_strip(p, s, strip.lot)
    give(s, number, part, pieces)
    if line == strip.line:
        open_change(s, line, min(place, strip.place), max(place, strip.place + 1))
        bring(s, line, strip.place, place)
        bring_strip(s, part)
        bring(s, line, place, strip.place + 1)
    else:
        open_change(s, line, place, place)
        bring_strip(s, part)
        _retime(s, strip.line, strip.place, strip.place + 1)


@compiled
def shift(p: Problem, s: State, number: int) -> None:
    """Some or all of a strip's pieces go to another strip of its lot."""
    strip = s.strips[number]
    other = strip_of(s, strip.order)
    if other in (NONE, number) or s.strips[other].lot != strip.lot:
        return
    taker = s.strips[other]
    pieces = strip.pieces if chance(s) < 0.15 else _pieces_to_give(p, s, strip, taker.line, taker.place)
    give(s, number, other, min(pieces, strip.pieces))
    if taker.line == strip.line:
        _retime(s, strip.line, min(strip.place, taker.place), max(strip.place, taker.place) + 1)
    else:
        _retime(s, taker.line, taker.place, taker.place + 1)
        _retime(s, strip.line, strip.place, strip.place + 1)


@compiled
def _retime(s: State, line: int, start: int, stop: int) -> None:
    open_change(s, line, start, stop)
    bring(s, line, start, stop)


@compiled
def _pieces_to_give(p: Problem, s: State, strip: Record, line: int, place: int) -> int:
    """As many as would gain a day on its own line, as would fit at this place, or any number; 1 at least."""
    draw, pieces = chance(s), 0.0
    if draw < 0.3:
        pieces = math.ceil(_hours_over(p, s, strip.line, strip.place) * strip.pieces / strip.sewing)
    elif draw < 0.6:
        pieces = math.floor(_hours_spare(p, s, strip, line, place) / p.piece[strip.kind, line])
    if not 1 <= pieces <= strip.pieces:
        pieces = below(s, strip.pieces) if chance(s) < 0.4 else strip.pieces ** chance(s)
    return max(int(pieces), 1)


@compiled
def _hours_over(p: Problem, s: State, line: int, place: int) -> float:
    """By which the next strip that does harm reaches beyond its limit, or into its last day."""
    for later in range(place, s.length[line]):
        strip = s.strips[s.sequence[line, later]]
        if strip.harm:
            if strip.end > p.lines[line].total:
                return float(strip.end - p.lines[line].total)
            limit = (
                strip.limit
                if not strip.late or chance(s) < 0.5
                else p.before[line, day_of(p, line, strip.end)]
            )
            return float(strip.end - limit)
    return 0.0


@compiled
def _hours_spare(p: Problem, s: State, coming: Record, line: int, place: int) -> float:
    """That can be put in at this place before a strip ends on a day that makes it late, or later."""
    before = s.strips[s.sequence[line, place - 1]]
    spare = p.before[line, p.orders[coming.order].last_in_time + 1] - before.end
    spare, waiting = spare if spare > 0 else p.lines[line].total - before.end, 0.0
    for later in range(place, s.length[line]):
        strip = s.strips[s.sequence[line, later]]
        waiting += strip.start - strip.setup - before.end
        limit = p.before[line, day_of(p, line, strip.end) + 1] if strip.late else strip.limit
        spare, before = min(spare, limit - strip.end + waiting), strip
    return float(spare)
