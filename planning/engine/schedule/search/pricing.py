"""What the move in hand would cost. Hours are priced first, since they need only the changed runs."""

import math

from planning.engine.schedule.search.arrays import NONE, Problem, Record, State
from planning.engine.schedule.search.jit import compiled
from planning.engine.schedule.search.timing import Harm, harm_of, no_harm, start_of, time_strip


@compiled
def price_move(p: Problem, s: State, most: float) -> float:
    """The rise in cost, or infinity as soon as that is sure to be above `most`."""
    work = s.work[0]
    work.stamp += 1
    work.touched = 0
    # No move is taken whose harm outweighs all that it could mend, and the hours of a few changeovers.
    most_harm = most + s.prices[0].most_saved
    for n in range(work.changes):
        most_harm += _harm_after(s, s.changes[n].line, s.changes[n].start - 1)
    rise = relief = 0.0
    for n in range(work.changes):
        rise += _changed_runs(p, s, n, most_harm)
        if rise == math.inf:
            return rise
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


@compiled
def _harm_after(s: State, line: int, place: int) -> float:
    last = s.strips[s.sequence[line, s.length[line] - 1]]
    return float(last.harm_so_far - s.strips[s.sequence[line, place]].harm_so_far)


@compiled
def _changed_runs(p: Problem, s: State, n: int, most_harm: float) -> float:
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
                rise += _note_harm(p, s, strip, no_harm())
                continue
            fixed = p.lots[strip.lot].fixed_line
            if p.piece[strip.kind, line] == math.inf or (fixed != NONE and fixed != line):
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
            added = _note_harm(p, s, strip, harm_of(p, s, trial, line, trial.start))
            rise, most_harm = rise + added, most_harm - max(added, 0.0)
            if most_harm < 0:
                return math.inf
        elif strip.harm:
            rise += _note_harm(p, s, strip, no_harm())
    change.resume, change.now, change.relief = place, previous.end, 0.0
    if previous.end < old.end:
        change.relief = _harm_after(s, line, place - 1)
    return float(rise - (old.cost_so_far - cost_before))


@compiled
def _goes_on_alike(new: Record, old: Record, following: Record) -> bool:
    """Whether the following strip, and so all after it, take the same hours after either of these."""
    if new.rank != old.rank:
        return False
    if new.family != following.family:
        return bool(old.family != following.family)
    return bool(old.family == following.family and new.practice == old.practice)


@compiled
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
            rise += _note_harm(p, s, strip, harm_of(p, s, strip, line, start))
        elif strip.harm:
            rise += _note_harm(p, s, strip, no_harm())
        relief = max(relief - strip.harm, 0.0)
        if rise - relief > most:
            return math.inf
    return rise


@compiled
def _note_harm(p: Problem, s: State, strip: Record, harm: Harm) -> float:
    """The rise in cost from this strip's new harm, as if its order had no strips but those noted."""
    work, order = s.work[0], s.orders[strip.order]
    price = s.prices[0].late * p.orders[strip.order].price
    rise: float = harm.own - strip.own_harm
    strip.stamp = work.stamp
    if order.stamp != work.stamp:
        order.stamp, order.trial = work.stamp, 0.0
        rise -= price * order.late
        if order.strips > 1:
            s.touched[work.touched] = strip.order
            work.touched += 1
    if harm.late > order.trial:
        rise += price * (harm.late - order.trial)
        order.trial = harm.late
    return rise


@compiled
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
