"""Random choices that moves are made of: a strip, a stretch around it, and a place for it."""

import numpy as np

from planning.engine.schedule.search.arrays import NONE, Problem, Record, State
from planning.engine.schedule.search.jit import compiled
from planning.engine.schedule.search.timing import day_of

LATE_SHARE = 0.3  # of the moves start from a late strip, or from one before it on its line
TRIES = 6  # to hit a strip or a line that this thread may use


@compiled
def chance(s: State) -> float:
    """From 0 up to 1, by SplitMix64. numba's own generator belongs to a thread, not to a search."""
    bits = s.random[0] = s.random[0] + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@compiled
def below(s: State, count: int) -> int:
    return int(chance(s) * count)


@compiled
def few(s: State, most: int) -> int:
    """From 1 to `most`, and mostly small."""
    return 1 + int(chance(s) * chance(s) * chance(s) * most)


@compiled
def any_strip(s: State) -> int:
    """Or NONE."""
    work = s.work[0]
    if work.late_count and chance(s) < LATE_SHARE:
        strip = s.strips[s.late_strips[below(s, work.late_count)]]
        if strip.place != NONE and strip.harm:
            back = 0 if chance(s) < 0.4 else few(s, strip.place) - (chance(s) < 0.1)
            return int(s.sequence[strip.line, max(strip.place - back, 1)])
    for _ in range(TRIES):
        number = below(s, work.highest)
        if s.strips[number].place > 0:
            return number
    return NONE


@compiled
def strip_of(s: State, order: int) -> int:
    """Any of the order's strips, or NONE."""
    number: int = s.orders[order].first
    if s.orders[order].strips > 1:
        for _ in range(below(s, s.orders[order].strips)):
            number = s.strips[number].next
    return number if number != NONE and s.strips[number].place > 0 else NONE


@compiled
def run_start(s: State, line: int, place: int) -> int:
    family = s.strips[s.sequence[line, place]].family
    while place > 1 and s.strips[s.sequence[line, place - 1]].family == family:
        place -= 1
    return place


@compiled
def run_stop(s: State, line: int, place: int) -> int:
    """The place after the run."""
    family = s.strips[s.sequence[line, place]].family
    while place < s.length[line] and s.strips[s.sequence[line, place]].family == family:
        place += 1
    return place


@compiled
def stretch_around(s: State, line: int, place: int) -> tuple[int, int]:
    """The strip, its order's strips beside it, its run, a part of its run, or several runs."""
    draw = chance(s)
    if draw < 0.15:
        return place, place + 1
    if draw < 0.35:
        order, start, stop = s.strips[s.sequence[line, place]].order, place, place + 1
        while start > 1 and s.strips[s.sequence[line, start - 1]].order == order:
            start -= 1
        while stop < s.length[line] and s.strips[s.sequence[line, stop]].order == order:
            stop += 1
        return start, stop
    if draw < 0.45:
        return run_start(s, line, place), place + 1
    stop = run_stop(s, line, place)
    if draw < 0.55:
        return place, stop
    for _ in range(few(s, 5) if draw < 0.7 else 0):
        if stop < s.length[line]:
            stop = run_stop(s, line, stop)
    return run_start(s, line, place), stop


@compiled
def place_at(s: State, line: int, moment: float) -> int:
    """The place before the first strip that is less than half done at this moment."""
    low, high = 1, s.length[line]
    while low < high:
        middle = (low + high) // 2
        strip = s.strips[s.sequence[line, middle]]
        if strip.start + strip.end < 2 * moment:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def between_runs(s: State, line: int, place: int) -> int:
    """This place, or if it is inside a run, one of that run's ends."""
    if place == s.length[line]:
        return place
    start = run_start(s, line, place)
    return start if start == place or chance(s) < 0.5 else run_stop(s, line, place)


@compiled
def place_on(p: Problem, s: State, strip: Record, line: int) -> int:
    """At about the strip's present time, just in time, between its release and its due date, or anywhere."""
    draw, due = chance(s), p.before[line, p.orders[strip.order].last_in_time + 1]
    if draw < 0.55:
        day = day_of(p, strip.line, strip.start)
        moment = p.before[line, day] + chance(s) * (p.before[line, day + 1] - p.before[line, day])
        place = place_at(s, line, moment) + int((chance(s) - chance(s)) * chance(s) * 8)
    elif draw < 0.7:
        place = place_at(s, line, due - strip.sewing) - few(s, 8) + 1
    elif draw < 0.92:
        release = p.before[line, p.lots[strip.lot].release]
        place = place_at(s, line, release + chance(s) * (max(due, strip.end) - release))
    else:
        place = 1 + below(s, s.length[line])
    place = min(max(place, 1), s.length[line])
    return place if chance(s) < 0.1 else between_runs(s, line, place)


@compiled
def any_line(p: Problem, s: State, strip: Record) -> int:
    """One that may sew the strip; its own, if no other is hit."""
    kind = p.kinds[strip.kind]
    for _ in range(TRIES):
        line = p.lines_of_kinds[kind.lines_from + below(s, kind.lines_to - kind.lines_from)]
        if s.length[line]:
            return int(line)
    return int(strip.line)


@compiled
def _home(p: Problem, s: State, strip: Record) -> tuple[int, int]:
    """Where the plan in force has the strip."""
    lot, place = p.lots[strip.lot], 1
    while place < s.length[lot.home_line] and s.strips[s.sequence[lot.home_line, place]].rank <= lot.rank:
        place += 1
    return lot.home_line, place


@compiled
def any_place(p: Problem, s: State, number: int, start: int, stop: int) -> tuple[int, int]:
    """A line and a place for the stretch around this strip: often beside its family, due at a like time."""
    strip, draw = s.strips[number], chance(s)
    order = p.orders[strip.order]
    if strip.upset and chance(s) < 0.3 and s.length[p.lots[strip.lot].home_line]:
        return _home(p, s, strip)
    for _ in range(3 if draw < 0.45 else 0):
        step = few(s, order.family_to - order.family_from + 2) - (s.orders[strip.order].strips > 1)
        other = strip.order + (step if chance(s) < 0.5 else -step)
        found = strip_of(s, other) if order.family_from <= other < order.family_to else NONE
        if found != NONE:
            beside = s.strips[found]
            if beside.line != strip.line or not start <= beside.place < stop:
                after = chance(s) < (0.8 if other < strip.order else 0.2 if other > strip.order else 0.5)
                return beside.line, beside.place + after
    if draw > 0.85:
        place = start - few(s, 12) if chance(s) < 0.5 else stop + few(s, 12)
        place = min(max(place, 1), s.length[strip.line])
        return strip.line, between_runs(s, strip.line, place) if chance(s) < 0.6 else place
    line = any_line(p, s, strip)
    return line, place_on(p, s, strip, line)
