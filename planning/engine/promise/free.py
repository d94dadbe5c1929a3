"""The hours that a schedule leaves free."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean

from quicktions import Fraction

from factory import periods
from planning.engine.check.replay import replay
from planning.engine.core.plan import Plan, Task
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.tables import by_line

CONFIRMED, PROVISIONAL, EXTRAS = "confirmed", "provisional", "extras"
WEEKS_AFTER = 4  # shown beyond the last work


class Usage:
    """Each line's hours by day and by what they are spent on, with changeovers and learning."""

    def __init__(self, facts: ScheduleFacts, plan: Plan) -> None:
        self.facts, self.tasks = facts, by_line(plan.days)
        self._so_far: dict[str, dict[str, list[float]]] = {}  # by line and kind: hours before each day

    def between(self, line: str, first: dt.date, last: dt.date) -> dict[str, float]:
        """Both days included."""
        if line not in self._so_far:
            spent = self._by_day(line)
            days = [spent.get(day, {}) for day in range(max(spent, default=-1) + 1)]
            self._so_far[line] = {
                kind: [0.0, *accumulate(day.get(kind, 0.0) for day in days)]
                for kind in (CONFIRMED, PROVISIONAL, EXTRAS)
            }
        start = max(self.facts.horizon.number(first), 0)
        end = max(self.facts.horizon.number(last) + 1, start)
        return {
            kind: own[min(end, len(own) - 1)] - own[min(start, len(own) - 1)]
            for kind, own in self._so_far[line].items()
        }

    def free(self, line: str, first: dt.date, last: dt.date) -> float:
        """Extras give way to any order, so their hours count as free."""
        spent = self.between(line, first, last)
        hours = float(self.facts.capacity.hours_between(line, first, last))
        return max(hours - spent[CONFIRMED] - spent[PROVISIONAL], 0.0)

    def _by_day(self, line: str) -> dict[int, dict[str, float]]:
        """A changeover or a piece may be begun the day before: what a day cannot hold goes back."""
        facts, tasks, calendar = self.facts, self.tasks.get(line, []), self.facts.capacity.of_line(line)
        spent: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        day, room = len(facts.horizon), 0.0
        for task, (setup, sewing) in zip(tasks[::-1], replay(facts, line, tasks).hours[::-1], strict=True):
            left, kind, own_day = (
                float(setup) + float(sewing),
                self._kind(task),
                facts.horizon.number(task.date),
            )
            while left > 0 and day >= 0:
                if day > own_day or room <= 0:
                    day = min(own_day, day - 1)
                    room = (
                        calendar.ticks_before[day + 1] - calendar.ticks_before[day]
                    ) / calendar.ticks_an_hour
                hours = min(left, room) if day >= 0 else 0.0
                spent[day][kind] += hours
                left, room = left - hours, room - hours
        return spent

    def _kind(self, task: Task) -> str:
        if not task.reference:
            return EXTRAS
        order = self.facts.orders.get(task.order)
        return PROVISIONAL if order and order.status == "provisional" else CONFIRMED


@dataclass(frozen=True, slots=True)
class FreeWeek:
    """In person-hours. `free` is what confirmed and provisional orders leave."""

    week: dt.date
    shop: str
    hours: float
    confirmed: float
    provisional: float
    free: float
    free_pieces: int | None
    free_pieces_without_provisional: int | None


def free_weeks(
    facts: ScheduleFacts, plan: Plan, style: str = "", since: dt.date = dt.date.min
) -> Iterator[FreeWeek]:
    """With a style: only the lines that can sew it, and its pieces at full pace.

    Without one, pieces take as long as those that the shop sews in this schedule. Days before `since`
    are gone, and left out; unless all the schedule lies before it.
    """
    usage, shops = Usage(facts, plan), defaultdict(list)
    for line in facts.lines_for(style, "") if style else facts.lines:
        shops[facts.lines[line].shop].append(line)
    piece = _style_hours(facts, style) if style else _usual_hours(usage)
    last = max((task.date for task in plan.days[-1:]), default=facts.horizon.first)
    first = max(facts.horizon.first, since) if since <= last else facts.horizon.first
    week = periods.week_of(first, facts.settings.week_starts)
    while week <= min(last + dt.timedelta(weeks=WEEKS_AFTER), facts.horizon.last):
        days = max(week, first), week + dt.timedelta(6)
        for shop, lines in sorted(shops.items()):
            hours = sum((facts.capacity.hours_between(line, *days) for line in lines), Fraction(0))
            spent = {line: usage.between(line, *days) for line in lines}
            free = {line: usage.free(line, *days) for line in lines}
            pieces = [
                int(
                    sum((free[line] + share * spent[line][PROVISIONAL]) / piece[line] for line in lines)
                    + 1e-6
                )
                if all(line in piece for line in lines)
                else None
                for share in (0, 1)
            ]
            taken = (sum(own[kind] for own in spent.values()) for kind in (CONFIRMED, PROVISIONAL))
            figures = (round(figure, 2) for figure in (float(hours), *taken, sum(free.values())))
            yield FreeWeek(week, shop, *figures, *pieces)  # type: ignore[arg-type]
        week += dt.timedelta(7)


def _style_hours(facts: ScheduleFacts, style: str) -> dict[str, float]:
    return {line: float(facts.piece_hours(line, style)) for line in facts.lines_for(style, "")}


def _usual_hours(usage: Usage) -> dict[str, float]:
    """By line: its shop's hours a piece in this schedule, or in an idle shop the mean of its norms."""
    facts, hours, pieces = usage.facts, defaultdict[str, float](float), Counter[str]()
    for code, tasks in usage.tasks.items():
        shop = facts.lines[code].shop
        hours[shop] += sum(usage.between(code, facts.horizon.first, tasks[-1].date).values())
        pieces[shop] += sum(task.quantity for task in tasks)
    found = {}
    for code, line in facts.lines.items():
        if pieces[line.shop]:
            found[code] = hours[line.shop] / pieces[line.shop]
        elif own := [float(h) for (other, _), h in facts.hours_a_piece.items() if other == code]:
            found[code] = fmean(own)
    return found
