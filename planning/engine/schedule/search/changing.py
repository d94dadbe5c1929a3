"""Describing a move as changes to one or two lines, and then making it or taking it back."""

from planning.engine.schedule.search.arrays import NONE, Problem, State
from planning.engine.schedule.search.jit import compiled
from planning.engine.schedule.search.timing import time_line, update_lateness


@compiled
def open_change(s: State, line: int, start: int, stop: int) -> None:
    """The places from `start` up to `stop` are to hold the strips that are brought in next."""
    change = s.changes[s.work[0].changes]
    change.line, change.start, change.stop, change.size = line, start, stop, 0
    s.work[0].changes += 1


@compiled
def bring_strip(s: State, number: int) -> None:
    n = s.work[0].changes - 1
    s.incoming[n, s.changes[n].size] = number
    s.changes[n].size += 1


@compiled
def bring(s: State, line: int, start: int, stop: int) -> None:
    n = s.work[0].changes - 1
    size = s.changes[n].size
    for place in range(start, stop):
        s.incoming[n, size] = s.sequence[line, place]
        size += 1
    s.changes[n].size = size


@compiled
def new_strip(p: Problem, s: State, lot: int) -> int:
    """It has no pieces and no place yet."""
    work = s.work[0]
    number: int = work.free
    if number == NONE:
        number = work.highest
        work.highest += 1
    else:
        work.free = s.strips[number].next
    work.room -= 1
    strip = s.strips[number]
    strip.lot, strip.order, strip.kind = lot, p.lots[lot].order, p.lots[lot].kind
    strip.family, strip.pieces, strip.stamp = p.kinds[strip.kind].family, 0, 0
    strip.line, strip.trial_line, strip.place = NONE, NONE, NONE
    strip.days_late, strip.late, strip.lost, strip.own_harm, strip.harm = 0, 0.0, 0.0, 0.0, 0.0
    link(s, number)
    return number


@compiled
def link(s: State, number: int) -> None:
    order = s.orders[s.strips[number].order]
    s.strips[number].next, order.first = order.first, number
    order.strips += 1


@compiled
def drop_strip(s: State, number: int) -> None:
    strip, work = s.strips[number], s.work[0]
    order = s.orders[strip.order]
    if order.first == number:
        order.first = strip.next
    else:
        before = s.strips[order.first]
        while before.next != number:
            before = s.strips[before.next]
        before.next = strip.next
    order.strips -= 1
    update_lateness(s, strip.order)
    strip.place, strip.next, work.free = NONE, work.free, number
    work.room += 1


@compiled
def give(s: State, giver: int, taker: int, pieces: int) -> None:
    """Between two strips of one lot. It is done at once, and `take_back` undoes it."""
    work = s.work[0]
    work.giver, work.taker, work.given = giver, taker, pieces
    s.strips[giver].pieces -= pieces
    s.strips[taker].pieces += pieces


@compiled
def take_back(s: State) -> None:
    work = s.work[0]
    if work.given:
        s.strips[work.giver].pieces += work.given
        s.strips[work.taker].pieces -= work.given
        if not s.strips[work.taker].pieces:
            drop_strip(s, work.taker)
    work.changes, work.given = 0, 0


@compiled
def keeps_shares(p: Problem, s: State) -> bool:
    """Whether every order that the move touches stays on few enough lines, with enough pieces on each."""
    work, kept = s.work[0], True
    for n in range(work.changes):
        for at in range(s.changes[n].size):
            s.strips[s.incoming[n, at]].trial_line = s.changes[n].line
    for n in range(work.changes):
        for at in range(s.changes[n].size):
            strip = s.strips[s.incoming[n, at]]
            moved = strip.trial_line != strip.line or (work.given and s.incoming[n, at] == work.giver)
            if kept and moved and s.orders[strip.order].strips > 1:
                lines, smallest = shares_of(s, strip.order)
                kept = lines == 1 or (lines <= s.orders[strip.order].most_lines and smallest >= p.min_run)
    for n in range(work.changes):
        for at in range(s.changes[n].size):
            s.strips[s.incoming[n, at]].trial_line = s.strips[s.incoming[n, at]].line
    return kept


@compiled
def shares_of(s: State, order: int) -> tuple[int, int]:
    """The number of the order's lines, and the fewest pieces on any."""
    number = s.orders[order].first
    while number != NONE:
        s.shares[s.strips[number].trial_line] += s.strips[number].pieces
        number = s.strips[number].next
    lines, smallest, number = 0, 1 << 40, s.orders[order].first
    while number != NONE:
        line = s.strips[number].trial_line
        if s.shares[line]:
            lines, smallest = lines + 1, min(smallest, s.shares[line])
            s.shares[line] = 0
        number = s.strips[number].next
    return lines, smallest


@compiled
def make_move(p: Problem, s: State) -> None:
    """It must have been priced in full, which finds the strips that only slide."""
    work = s.work[0]
    for n in range(work.changes):
        change, size = s.changes[n], 0
        for at in range(change.size):
            if s.strips[s.incoming[n, at]].pieces:
                s.incoming[n, size] = s.incoming[n, at]
                size += 1
            else:
                drop_strip(s, s.incoming[n, at])
        line, length, growth = change.line, s.length[change.line], size - (change.stop - change.start)
        if growth > 0:
            for place in range(length - 1, change.stop - 1, -1):
                s.sequence[line, place + growth] = s.sequence[line, place]
        elif growth < 0:
            for place in range(change.stop, length):
                s.sequence[line, place + growth] = s.sequence[line, place]
        for at in range(size):
            s.sequence[line, change.start + at] = s.incoming[n, at]
        s.length[line] = length + growth
        time_line(p, s, line, change.start, change.resume + growth)
    work.changes, work.given = 0, 0
