"""Timing one strip after another, and what harm its end does. `layout` does the same exactly."""

import math

from planning.engine.schedule.search.arrays import NONE, Problem, Record, State
from planning.engine.schedule.search.jit import compiled, inlined

SLACK = 1e-7  # hours; work that fills a day exactly must not spill over by a rounding error
PACE, WORK_DONE, LAST_DAY = 0, 1, 2  # the columns of `Problem.curves`


@inlined
def work_done(p: Problem, curve: int, practice: float) -> float:
    """The days of work at full pace that these days along a curve amount to."""
    day = int(min(practice, p.curves[curve, 0, LAST_DAY]))
    return float(p.curves[curve, day, WORK_DONE] + (practice - day) * p.curves[curve, day, PACE])


@inlined
def days_to_sew(p: Problem, curve: int, practice: float, work: float) -> float:
    last = int(p.curves[curve, 0, LAST_DAY])
    if practice >= last:
        return float(work / p.curves[curve, last, PACE])
    goal, day = work_done(p, curve, practice) + work, int(practice)
    while day < last and p.curves[curve, day + 1, WORK_DONE] < goal:
        day += 1
    return float(day + (goal - p.curves[curve, day, WORK_DONE]) / p.curves[curve, day, PACE] - practice)


@inlined
def start_of(p: Problem, strip: Record, line: int, ready: float) -> float:
    """A strip that would reach into a month that is pinned to other work waits until that is over."""
    start: float = max(ready, strip.release)
    if strip.barred:
        lot = p.lots[strip.lot]
        for n in range(lot.barred_from, lot.barred_to):
            if start + strip.sewing > p.before[line, p.barred[n, 0]] + SLACK:
                start = max(start, p.before[line, p.barred[n, 1]])
    return start


@inlined
def time_strip(p: Problem, s: State, line: int, previous: Record, strip: Record, timed: Record) -> None:
    """Writes into `timed`, which may be either of the other two, how `strip` goes after `previous`."""
    lot, kind, on, prices = p.lots[strip.lot], p.kinds[strip.kind], p.lines[line], s.prices[0]
    now, practice, rank, setup, upset = previous.end, previous.practice, previous.rank, 0.0, 0.0
    if strip.family != previous.family:
        setup, practice = kind.setup_hours * on.crew, p.experience[strip.kind, line]
    if lot.home_line == line:
        upset, rank = 1.0 if lot.rank < rank else 0.0, lot.rank
    elif lot.home_line != NONE:
        upset = 1.0
    days = days_to_sew(p, kind.curve, practice, strip.pieces * p.piece[strip.kind, line] / on.usual_day)
    timed.lot, timed.order, timed.kind, timed.pieces = strip.lot, strip.order, strip.kind, strip.pieces
    timed.family, timed.rank, timed.barred = strip.family, rank, lot.barred_to - lot.barred_from
    timed.setup, timed.sewing, timed.upset = setup, days * on.usual_day, upset
    # Beyond the longest curve, more practice makes no difference.
    timed.practice_before, timed.practice = practice, min(practice + days, float(p.curves.shape[1]))
    timed.release = p.before[line, lot.release]
    timed.limit = p.before[line, min(lot.deadline, p.orders[strip.order].last_in_time) + 1] + SLACK
    timed.start = start_of(p, timed, line, now + setup)
    timed.end = timed.start + timed.sewing
    timed.cost = prices.hour * (setup + timed.sewing) + prices.upset * upset + prices.strip


@inlined
def day_of(p: Problem, line: int, moment: float, low: int) -> int:
    """The day, `low` or later, on which work that ends at this moment is finished."""
    last, step = p.before.shape[1] - 2, 2
    high = min(low + step, last)
    while high < last and p.before[line, high + 1] + SLACK < moment:
        low, step = high, 2 * step
        high = min(high + step, last)
    while low < high:
        middle = (low + high) // 2
        if p.before[line, middle + 1] + SLACK < moment:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def pieces_by(p: Problem, strip: Record, line: int, start: float, moment: float) -> float:
    """How many of the strip's pieces are finished by this moment."""
    if moment <= start:
        return 0.0
    curve, usual_day = p.kinds[strip.kind].curve, p.lines[line].usual_day
    practice = strip.practice_before + (moment + SLACK - start) / usual_day
    work = work_done(p, curve, practice) - work_done(p, curve, strip.practice_before)
    return float(min(math.floor(work * usual_day / p.piece[strip.kind, line]), strip.pieces))


@compiled
def harm_of(p: Problem, s: State, strip: Record, line: int, start: float) -> tuple[int, float, float]:
    """Days late; the same less a part of the last day, so that nearly in time is better; and pieces lost.

    A piece is lost if it is beyond the line's hours, or beyond the days that it is pinned to.
    """
    lot, order, total = p.lots[strip.lot], p.orders[strip.order], p.lines[line].total
    end, lost = start + strip.sewing, 0.0
    deadline = p.before[line, lot.deadline + 1]
    if end > deadline + SLACK:
        lost = strip.pieces - pieces_by(p, strip, line, start, deadline)
    if end > total + SLACK:
        fit = pieces_by(p, strip, line, start, total)
        if not fit or (fit < p.min_run and s.orders[strip.order].strips > 1 and strip.pieces >= p.min_run):
            return 0, 0.0, 2.0 * strip.pieces if deadline < total else 1.0 * strip.pieces
        end, lost = total, max(lost, strip.pieces - fit)
    if end <= p.before[line, order.last_in_time + 1] + SLACK:
        return 0, 0.0, lost
    day = day_of(p, line, end, order.last_in_time + 1)
    days_late = p.ready[order.finishing, day] - order.due
    morning, evening = p.before[line, day], p.before[line, day + 1]
    unused = min(max(evening - end, 0.0) / (evening - morning + SLACK), 1.0)
    return days_late, days_late - s.prices[0].part_day * unused, lost


@inlined
def own_harm(p: Problem, s: State, strip: Record, late: float, lost: float) -> float:
    """An order is as late as its latest strip. A small price on each shows the way when several are late."""
    prices = s.prices[0]
    return float(prices.lost * lost + prices.own_late * late * strip.pieces * p.orders[strip.order].weight)


@compiled
def time_line(p: Problem, s: State, line: int, first_place: int) -> None:
    """Times the line for good, from this place on."""
    previous = s.strips[s.sequence[line, first_place - 1]]
    for place in range(first_place, s.length[line]):
        strip = s.strips[s.sequence[line, place]]
        strip.line, strip.trial_line, strip.place = line, line, place
        time_strip(p, s, line, previous, strip, strip)
        was_late = strip.late
        strip.days_late, strip.late, strip.lost, strip.own_harm, strip.harm = 0, 0.0, 0.0, 0.0, 0.0
        if strip.end > strip.limit:
            strip.days_late, strip.late, strip.lost = harm_of(p, s, strip, line, strip.start)
            strip.own_harm = own_harm(p, s, strip, strip.late, strip.lost)
            strip.harm = strip.own_harm + s.prices[0].late * p.orders[strip.order].price * strip.late
        if strip.late != was_late:
            update_lateness(s, strip.order)
        strip.cost_so_far = previous.cost_so_far + strip.cost
        strip.harm_so_far = previous.harm_so_far + strip.harm
        previous = strip


@inlined
def update_lateness(s: State, order: int) -> None:
    late, number = 0.0, s.orders[order].first
    while number != NONE:
        late, number = max(late, s.strips[number].late), s.strips[number].next
    s.orders[order].late = late
