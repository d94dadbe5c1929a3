"""What the move in hand would cost. Hours are priced first, since they need only the changed runs."""

import math

from planning.engine.schedule.search.arrays import NONE, Problem, Record, State
from planning.engine.schedule.search.jit import compiled, inlined
from planning.engine.schedule.search.timing import harm_of, own_harm, start_of, time_strip


@compiled
def price_move(p: Problem, s: State, most: float) -> float:
    """The rise in cost, or infinity as soon as that is sure to be above `most`."""
    work = s.work[0]
    work.stamp += 1
    work.touched = 0
    rise = relief = 0.0
    for n in range(work.changes):
        rise += _changed_runs(p, s, n)
        relief += s.changes[n].relief
    # A line that is put back can only add to the cost, so it is timed first.
    first = 1 if work.changes == 2 and s.changes[1].relief < s.changes[0].relief else 0
    for n in range(work.changes):
        change = s.changes[(first + n) % 2]
        if not rise - relief <= most:
            return math.inf
        relief -= change.relief
        rise += _rest_of_line(p, s, change, most - rise + relief)
    return rise + _other_strips(p, s) if rise <= most else math.inf


@inlined
def _changed_runs(p: Problem, s: State, n: int) -> float:
    """Times the incoming strips, and those after them until their hours are as they were."""
    change, trial = s.changes[n], s.trial[0]
    line, rise = change.line, 0.0
    previous = s.strips[s.sequence[line, change.start - 1]]
    cost_before = previous.cost_so_far
    at, place, old = 0, change.stop, s.strips[s.sequence[line, change.stop - 1]]
    while True:
        if at < change.size:
            strip = s.strips[s.incoming[n, at]]
            at += 1
            if not strip.pieces:
                rise += _note_harm(p, s, strip, 0.0, 0.0)
                continue
            fixed = p.lots[strip.lot].fixed_line
            if p.piece[strip.kind, line] == math.inf or (fixed != NONE and fixed != line):
                change.relief = 0.0
                return math.inf
        elif place < s.length[line] and not _goes_on_alike(previous, old, s.strips[s.sequence[line, place]]):
            strip = old = s.strips[s.sequence[line, place]]
            place += 1
        else:
            break
        time_strip(p, s, line, previous, strip, trial)
        previous = trial
        rise += trial.cost
        if trial.end > trial.limit:
            _, late, lost = harm_of(p, s, trial, line, trial.start)
            rise += _note_harm(p, s, strip, late, lost)
        elif strip.harm:
            rise += _note_harm(p, s, strip, 0.0, 0.0)
    change.resume, change.now, change.relief = place, previous.end, 0.0
    if previous.end < old.end:
        change.relief = s.strips[s.sequence[line, s.length[line] - 1]].harm_so_far - old.harm_so_far
    return float(rise - (old.cost_so_far - cost_before))


@inlined
def _goes_on_alike(new: Record, old: Record, following: Record) -> bool:
    """Whether the following strip, and so all after it, take the same hours after either of these."""
    if new.rank != old.rank:
        return False
    if new.family != following.family:
        return bool(old.family != following.family)
    return bool(old.family == following.family and new.practice == old.practice)


@inlined
def _rest_of_line(p: Problem, s: State, change: Record, most: float) -> float:
    """The later strips only slide."""
    line, now, rise, relief = change.line, change.now, 0.0, change.relief
    previous = s.strips[s.sequence[line, change.resume - 1]]
    for place in range(change.resume, s.length[line]):
        if now == previous.end or (now < previous.end and relief < 1e-9):
            break
        strip = previous = s.strips[s.sequence[line, place]]
        start = start_of(p, strip, line, now + strip.setup)
        now = start + strip.sewing
        if now > strip.limit:
            _, late, lost = harm_of(p, s, strip, line, start)
            rise += _note_harm(p, s, strip, late, lost)
        elif strip.harm:
            rise += _note_harm(p, s, strip, 0.0, 0.0)
        relief = max(relief - strip.harm, 0.0)
        if rise - relief > most:
            return math.inf
    return rise


@inlined
def _note_harm(p: Problem, s: State, strip: Record, late: float, lost: float) -> float:
    """The rise in cost from this strip's new harm, as if its order had no strips but those noted."""
    work, order = s.work[0], s.orders[strip.order]
    price = s.prices[0].late * p.orders[strip.order].price
    rise: float = own_harm(p, s, strip, late, lost) - strip.own_harm
    strip.stamp = work.stamp
    if order.stamp != work.stamp:
        order.stamp, order.trial = work.stamp, 0.0
        rise -= price * order.late
        if order.strips > 1:
            s.touched[work.touched] = strip.order
            work.touched += 1
    if late > order.trial:
        rise += price * (late - order.trial)
        order.trial = late
    return rise


@inlined
def _other_strips(p: Problem, s: State) -> float:
    """A split order stays as late as its strips that the move leaves alone."""
    rise = 0.0
    for n in range(s.work[0].touched):
        order = s.orders[s.touched[n]]
        late, number = order.trial, order.first
        while number != NONE:
            strip = s.strips[number]
            if strip.stamp != s.work[0].stamp:
                late = max(late, strip.late)
            number = strip.next
        rise += s.prices[0].late * p.orders[s.touched[n]].price * (late - order.trial)
    return rise
