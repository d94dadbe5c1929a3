"""Works through one line of a schedule, to see that its days can be done. It times them on its own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from quicktions import Fraction

from planning.engine.core.plan import Task
from planning.engine.schedule.facts import Curve, ScheduleFacts

_NONE = Fraction(0)


@dataclass
class Run:
    """An unbroken stretch of one family."""

    first: Task
    pieces: int = 0
    continued: bool = False  # it was on the line at the start, and so needs no changeover


@dataclass
class Replay:
    tasks: Sequence[Task]
    hours: list[tuple[Fraction, Fraction]] = field(default_factory=list)  # by task: changeover, sewing
    runs: list[Run] = field(default_factory=list)
    changeover_hours: Fraction = _NONE
    sewing_hours: Fraction = _NONE  # of orders, learning included
    overruns: list[tuple[Task, Fraction]] = field(default_factory=list)  # with the hours that are lacking


# A hand edit changes a line or two, so each line's last replay is kept.
_latest: WeakKeyDictionary[ScheduleFacts, dict[str, Replay]] = WeakKeyDictionary()


def replay(facts: ScheduleFacts, line: str, tasks: Sequence[Task]) -> Replay:
    known = _latest.setdefault(facts, {})
    found = known.get(line)
    if found is None or found.tasks != tasks:
        found = known[line] = _replay(facts, line, tasks)
    return found


def _replay(facts: ScheduleFacts, line: str, tasks: Sequence[Task]) -> Replay:
    result, record, hours = Replay(tasks), facts.lines[line], facts.capacity.of_line(line)
    crew, usual_day = facts.capacity.crew(line), facts.capacity.usual_day(line)
    family = facts.family(record.running) if record.running else None
    now, practice = Fraction(0), Fraction(record.running_days) * usual_day
    in_hand = None
    for task in tasks:
        changeover = _NONE
        if task.order != in_hand:
            in_hand, curve, piece = task.order, facts.curve(task.style), facts.piece_hours(line, task.style)
            if facts.family(task.style) != family:
                family = facts.family(task.style)
                practice = facts.experience.get((line, task.style), 0) * usual_day
                changeover = facts.setup_hours(task.style) * crew
                now += changeover
                result.changeover_hours += changeover
                result.runs.append(Run(task))
            elif not result.runs:
                result.runs.append(Run(task, continued=True))
            now = max(now, hours.before(facts.horizon.number(facts.earliest(task.order))))
        day = facts.horizon.number(task.date)
        morning, evening = hours.before(day), hours.before(day + 1)
        if now < morning:  # only the first piece may have been begun on an earlier day
            now = max(now, morning - _hours_for(piece, curve, practice, usual_day))
        spent = _hours_for(task.quantity * piece, curve, practice, usual_day)
        now, practice = now + spent, practice + spent
        if now > evening or morning == evening:
            result.overruns.append((task, now - evening if morning < evening else spent))
            now = evening
        result.hours.append((changeover, spent))
        result.runs[-1].pieces += task.quantity
        if task.reference:
            result.sewing_hours += spent
    return result


def _hours_for(work: Fraction, curve: Curve, practice: Fraction, usual_day: Fraction) -> Fraction:
    """`work` is in hours at full pace. It is done day by day along the curve, from `practice` on."""
    spent = Fraction(0)
    for day in range(practice // usual_day if usual_day else len(curve), len(curve) - 1):
        rest_of_day = (day + 1) * usual_day - practice - spent
        if work <= rest_of_day * curve[day]:
            return spent + work / curve[day]
        spent, work = spent + rest_of_day, work - rest_of_day * curve[day]
    return spent + work / curve[-1]
