"""The kinds of remedy. Each is a ladder: steps from the smallest change to the largest that is proposed."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from quicktions import Fraction

from factory.periods import DAY, WEEKDAYS, days_between
from factory.records import DatedBook
from factory.text import gettext as _
from factory.text import short_date
from planning.engine.check.wording import name_of
from planning.engine.core.changed_hours import Shift, shifts, with_shifts
from planning.engine.core.keys import OrderKey
from planning.engine.lateness.sooner import cloth_by
from planning.engine.promise.enquiry import likely_minutes
from planning.engine.promise.free import Usage
from planning.engine.promise.standing import Standing, with_order
from planning.engine.why.changes import LiftBan, SetRate
from planning.engine.why.shift_changes import MoveWorkers

MOST_OVERTIME = 2  # hours a day, beyond the line's usual shift
LONGEST_PERIOD = dt.timedelta(27)  # of overtime, or of moved workers
LINES_TRIED = 2  # to lend workers, or to learn the style: those with the most free hours


class Step(NamedTuple):
    book: DatedBook
    words: tuple[str, ...]


class Ladder(NamedTuple):
    kind: str
    steps: int
    step: Callable[[int], Step]  # from 1 to `steps`
    may_harm: bool = False  # a larger step can be worse, since it takes from others


class Ladders:
    """Those that could have the order's last piece sewn by `last_day`."""

    def __init__(self, standing: Standing, key: OrderKey, last_day: dt.date) -> None:
        self.standing, self.facts, self.book, self.key = standing, standing.facts, standing.facts.book, key
        self.first, self.last = max(_first_to_change(standing), last_day - LONGEST_PERIOD), last_day
        self.usage = Usage(standing.facts, standing.plan)
        tasks = standing.tasks.get(key, ())
        behind = [task.line for task in reversed(tasks) if task.date > last_day] or list(standing.lines(key))
        self.lines = list(dict.fromkeys(behind)) or self.facts.lines_for(*key.product)[:1]

    def of_kind(self, kind: str) -> list[Ladder]:
        return [ladder for ladder in KINDS[kind](self) if ladder.steps > 0]

    def overtime(self) -> Iterator[Ladder]:
        """An hour at a time, from the last day back: earlier hours may be lost in waiting for cloth."""
        own = {line: shifts(self.facts.capacity, line, self.first, self.last) for line in self.lines}
        hours = [
            (line, day)
            for day in self._days_back()
            for line in self.lines
            for more in range(1, MOST_OVERTIME + 1)
            if day in own[line]
            and own[line][day].hours + more <= self.facts.lines[line].shift_hours + MOST_OVERTIME
        ]

        def step(count: int) -> Step:
            added = Counter(hours[:count])
            new = {
                (ln, day): own[ln][day]._replace(hours=own[ln][day].hours + n)
                for (ln, day), n in added.items()
            }
            words = []
            for (line, more), group in groupby(sorted(added), lambda place: (place[0], added[place])):
                days = [day for _line, day in group]
                text = _("Work %(hours)s h of overtime on %(line)s on %(first)s")
                if len(days) > 1:
                    text = _("Work %(hours)s h of overtime a day on %(line)s from %(first)s to %(last)s")
                period = {"first": short_date(days[0]), "last": short_date(days[-1])}
                words.append(text % (period | {"hours": more, "line": name_of(self.facts.lines, line)}))
            return Step(with_shifts(self.book, new), tuple(words))

        yield Ladder("overtime", len(hours), step)

    def rest_days(self) -> Iterator[Ladder]:
        """A usual shift on a weekly day of rest. Holidays and shutdowns stay closed."""
        facts, holidays = self.facts, {holiday.date for holiday in self.book.holidays}
        closed = [
            (line, day)
            for day in self._days_back()
            for line in self.lines
            if WEEKDAYS[day.weekday()] not in facts.settings.work_days and day not in holidays
            if day not in facts.capacity.calendar_of(line) and facts.capacity.crew(line)
        ]

        def step(count: int) -> Step:
            opened = sorted(closed[:count])
            new = {
                (ln, d): Shift(facts.capacity.crew(ln), Fraction(facts.lines[ln].shift_hours))
                for ln, d in opened
            }
            words = (
                _("Work a full shift on %(line)s on a day of rest: %(days)s")
                % {
                    "line": name_of(facts.lines, line),
                    "days": ", ".join(short_date(day) for _line, day in group),
                }
                for line, group in groupby(opened, lambda place: place[0])
            )
            return Step(with_shifts(self.book, new), tuple(words))

        yield Ladder("rest_day", len(closed), step)

    def sooner(self) -> Iterator[Ladder]:
        """All its cloth, and leave to start, a day sooner at each step."""
        facts, key, order = self.facts, self.key, self.facts.orders[self.key]
        free = facts.stock.after(
            task for task in self.standing.plan.days if task.reference and task.order != key
        )
        arrivals = free.piece_arrivals(key.product, facts.open_pieces[key], facts.earliest(key))
        whole = sum(pieces for _day, pieces in arrivals) == facts.open_pieces[key]
        last = min(arrivals[-1][0] - DAY, self.last) if whole else self.last
        days = days_between(self.standing.open_from, last)[::-1]

        def step(count: int) -> Step:
            day = days[count - 1]
            book, words = cloth_by(facts, free, key, day)
            if order.earliest and order.earliest > day:
                text = _("Let it start on %(day)s instead of %(earliest)s")
                words.append(text % {"day": short_date(day), "earliest": short_date(order.earliest)})
                book = with_order(book, key, earliest=day)
            return Step(book, tuple(words))

        if days and step(len(days)).words:
            yield Ladder("sooner", len(days), step)

    def another_line(self) -> Iterator[Ladder]:
        facts, book, (style, material) = self.facts, self.book, self.key.product
        most, record = facts.max_lines(style), facts.styles[style]
        if len(self.standing.lines(self.key)) >= most < len(facts.working_lines(self.key.product)):
            styles = tuple(replace(s, max_lines=most + 1) if s is record else s for s in book.styles)
            text = _("Let an order of %(style)s be on %(more)s lines instead of %(most)s")
            words = text % {"style": name_of(facts.styles, style), "more": most + 1, "most": most}
            yield _single(Step(replace(book, styles=styles), (words,)))
        able = facts.lines_for(style, "")
        banned = [line for line in able if (line, material) in facts.bans]
        unable = [line for line in facts.lines if line not in able and (line, material) not in facts.bans]
        in_shop = [line for line in unable if facts.lines[line].shop == record.shop]
        changes: list[LiftBan | SetRate] = [LiftBan(line, material) for line in self._freest(banned)]
        for line in self._freest(in_shop if in_shop or able else unable):
            changes.append(SetRate(line, style, likely_minutes(book, line, record.minutes)))
        for change in changes:
            yield _single(Step(change.apply(book), (change.words(facts),)))

    def workers(self) -> Iterator[Ladder]:
        """From another line of the shop, while the order is sewn and for as long before as it is behind."""
        facts, tasks = self.facts, self.standing.tasks.get(self.key)
        first = (
            max(self.first, tasks[0].date - 2 * max(tasks[-1].date - self.last, DAY)) if tasks else self.first
        )
        for taker in (facts.lines[line] for line in self.lines[:1] if facts.lines[line].max_workers):
            lenders = [
                line.code
                for line in facts.lines.values()
                if line.shop == taker.shop and line is not taker and line.min_workers is not None
            ]
            own = shifts(facts.capacity, taker.code, first, self.last)
            for lender in self._freest(lenders):
                theirs = shifts(facts.capacity, lender, first, self.last)
                if days := sorted(own.keys() & theirs.keys()):
                    room = (taker.max_workers or 0) - max(own[day].workers for day in days)
                    spare = min(theirs[day].workers for day in days) - (facts.lines[lender].min_workers or 0)
                    move = MoveWorkers(lender, taker.code, days[0], days[-1], 0)
                    yield Ladder("workers", int(min(room, spare)), partial(self._moved, move), may_harm=True)

    def _moved(self, move: MoveWorkers, workers: int) -> Step:
        move = replace(move, workers=workers)
        return Step(move.apply(self.book), (move.words(self.facts),))

    def _days_back(self) -> list[dt.date]:
        return days_between(self.first, self.last)[::-1]

    def _freest(self, lines: list[str]) -> list[str]:
        working = (line for line in lines if self.facts.capacity.of_line(line).total)
        return sorted(working, key=lambda line: -self.usage.free(line, self.first, self.last))[:LINES_TRIED]


def _first_to_change(standing: Standing) -> dt.date:
    """A line's first day may hold its head start. Those hours must not reach the factory's calendar."""
    facts = standing.facts
    days = (facts.capacity.of_line(row.line).first_day for row in facts.book.head_starts)
    return max([standing.open_from, *(facts.horizon.day(day + 1) for day in days)])


def _single(step: Step) -> Ladder:
    return Ladder("another_line", 1, lambda _count: step)


KINDS: dict[str, Callable[[Ladders], Iterator[Ladder]]] = {
    "sooner": Ladders.sooner,
    "overtime": Ladders.overtime,
    "rest_day": Ladders.rest_days,
    "another_line": Ladders.another_line,
    "workers": Ladders.workers,
}
