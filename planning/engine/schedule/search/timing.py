"""Timing one strip after another, and what harm its end does. `layout` does the same exactly."""

import math
from typing import NamedTuple

from planning.engine.schedule.search.arrays import NONE, Problem, Record, State
from planning.engine.schedule.search.jit import compiled

SLACK = 1e-7  # hours; work that fills a day exactly must not spill over by a rounding error
PACE, WORK_DONE, LAST_DAY = 0, 1, 2  # the columns of `Problem.curves`


@compiled
def work_done(p: Problem, curve: int, practice: float) -> float:
    """The days of work at full pace that these days along a curve amount to."""
    day = int(min(practice, p.curves[curve, 0, LAST_DAY]))
    return float(p.curves[curve, day, WORK_DONE] + (practice - day) * p.curves[curve, day, PACE])


@compiled
def days_to_sew(p: Problem, curve: int, practice: float, work: float) -> float:
    last = int(p.curves[curve, 0, LAST_DAY])
    if practice >= last:
        return float(work / p.curves[curve, last, PACE])
    goal, day = work_done(p, curve, practice) + work, int(practice)
    while day < last and p.curves[curve, day + 1, WORK_DONE] < goal:
        day += 1
    return float(day + (goal - p.curves[curve, day, WORK_DONE]) / p.curves[curve, day, PACE] - practice)


@compiled
def start_of(p: Problem, strip: Record, line: int, ready: float) -> float:
    """A strip that would reach into a month that is pinned to other work waits until that is over."""
    start: float = max(ready, strip.release)
    if strip.barred:
        lot = p.lots[strip.lot]
        for n in range(lot.barred_from, lot.barred_to):
            if start + strip.sewing > p.before[line, p.barred[n, 0]] + SLACK:
                start = max(start, p.before[line, p.barred[n, 1]])
    return start


@compiled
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
    order = p.orders[strip.order]
    timed.limit = p.before[line, min(lot.deadline, order.last_in_time, order.last_wanted) + 1] + SLACK
    timed.start = start_of(p, timed, line, now + setup)
    timed.end = timed.start + timed.sewing
    timed.cost = prices.hour * (setup + timed.sewing) + prices.upset * upset + prices.strip


@compiled
def day_of(p: Problem, line: int, moment: float) -> int:
    """The day on which work that ends at this moment is finished."""
    moment = min(moment, p.lines[line].total)
    day: int = p.day_by_step[line, int(moment * p.lines[line].steps_an_hour)]
    while p.before[line, day + 1] + SLACK < moment:
        day += 1
    return day


@compiled
def pieces_by(p: Problem, strip: Record, line: int, start: float, moment: float) -> float:
    """How many of the strip's pieces are finished by this moment."""
    if moment <= start:
        return 0.0
    curve, usual_day = p.kinds[strip.kind].curve, p.lines[line].usual_day
    practice = strip.practice_before + (moment + SLACK - start) / usual_day
    work = work_done(p, curve, practice) - work_done(p, curve, strip.practice_before)
    return float(min(math.floor(work * usual_day / p.piece[strip.kind, line]), strip.pieces))


class Harm(NamedTuple):
    days_late: int
    late: float  # the same less a part of the last day, so that nearly in time is better
    lost: float  # pieces beyond the line's hours, or beyond the days that they are pinned to
    tight: float  # buffer days used up
    own: float  # the price of all but the order's lateness


@compiled
def no_harm() -> Harm:
    return Harm(0, 0.0, 0.0, 0.0, 0.0)


@compiled
def harm_of(p: Problem, s: State, strip: Record, line: int, start: float) -> Harm:
    lot, order, total, prices = p.lots[strip.lot], p.orders[strip.order], p.lines[line].total, s.prices[0]
    end, lost = start + strip.sewing, 0.0
    deadline = p.before[line, lot.deadline + 1]
    if end > deadline + SLACK:
        lost = strip.pieces - pieces_by(p, strip, line, start, deadline)
    if end > total + SLACK:
        fit = pieces_by(p, strip, line, start, total)
        if not fit or (fit < p.min_run and s.orders[strip.order].strips > 1 and strip.pieces >= p.min_run):
            lost = 2.0 * strip.pieces if deadline < total else 1.0 * strip.pieces
            return Harm(0, 0.0, lost, 0.0, prices.lost * lost)
        end, lost = total, max(lost, strip.pieces - fit)
    in_time, tight, days_late, late = p.before[line, order.last_in_time + 1], 0.0, 0, 0.0
    if order.last_wanted < order.last_in_time:
        tight = max(min(end, in_time) - p.before[line, order.last_wanted + 1], 0.0) / p.lines[line].usual_day
    if end > in_time + SLACK:
        day = day_of(p, line, end)
        days_late = p.ready[order.finishing, day] - order.due
        morning, evening = p.before[line, day], p.before[line, day + 1]
        late = days_late - prices.part_day * min(max(evening - end, 0.0) / (evening - morning + SLACK), 1.0)
    # An order is as late as its latest strip. A small price on each shows the way when several are late.
    own = prices.lost * lost + prices.tight * tight + prices.own_late * late * strip.pieces * order.weight
    return Harm(days_late, late, lost, tight, own)


@compiled
def time_line(p: Problem, s: State, line: int, first_place: int, first_to_slide: int) -> None:
    """Times the line for good, from this place on. From `first_to_slide` on, strips keep their hours."""
    previous = s.strips[s.sequence[line, first_place - 1]]
    for place in range(first_place, s.length[line]):
        strip = s.strips[s.sequence[line, place]]
        strip.line, strip.trial_line, strip.place = line, line, place
        was_start = strip.start
        if place < first_to_slide:
            time_strip(p, s, line, previous, strip, strip)
        else:
            strip.start = start_of(p, strip, line, previous.end + strip.setup)
            strip.end = strip.start + strip.sewing
        if place < first_to_slide or (strip.start != was_start and (strip.harm or strip.end > strip.limit)):
            _set_harm(p, s, strip)
        strip.cost_so_far = previous.cost_so_far + strip.cost
        strip.harm_so_far = previous.harm_so_far + strip.harm
        previous = strip


@compiled
def _set_harm(p: Problem, s: State, strip: Record) -> None:
    was_late = strip.late
    harm = harm_of(p, s, strip, strip.line, strip.start) if strip.end > strip.limit else no_harm()
    strip.days_late, strip.late, strip.lost, strip.tight, strip.own_harm = harm
    strip.harm = harm.own + s.prices[0].late * p.orders[strip.order].price * harm.late
    if strip.late != was_late:
        update_lateness(s, strip.order)


@compiled
def update_lateness(s: State, order: int) -> None:
    late, number = 0.0, s.orders[order].first
    while number != NONE:
        late, number = max(late, s.strips[number].late), s.strips[number].next
    s.orders[order].late = late
