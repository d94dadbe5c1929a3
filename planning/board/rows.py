"""What the browser draws: the dates across the top, and a row for each line.

A place in time is a number of days since the start. Within a day it is the share of that day's hours.
"""

import datetime as dt
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from factory import formats, periods
from factory.text import figure
from planning.engine.board.board import Board
from planning.engine.board.lines import LineWork, Placed, Span
from planning.engine.check.wording import name_of, order_name
from planning.engine.core.keys import OrderKey
from planning.review.orders import TIGHT_DAYS

Json = dict[str, Any]
COLOURS = 8  # the classes hue0 to hue7
SPARE_DAYS = 21  # shown after the last strip, at least
LEAST_PAUSE = 0.1  # of a strip's sewing time; a shorter one is not marked
NEARLY_NONE = 1e-6  # hours; less than this is rounding


def key_of(order: OrderKey) -> str:
    return msgspec.json.encode(order).decode()


def days_shown(board: Board) -> int:
    """To the end of a month, so that most edits do not change it."""
    ends = (work.placed[-1].tasks[-1].date for work in board.lines.values() if work.placed)
    last = max((board.open_from, *ends)) + dt.timedelta(SPARE_DAYS)
    horizon = board.facts.horizon
    return min(horizon.number(periods.last_day(periods.month_of(last))) + 1, len(horizon))


def frame(board: Board, days: int, today: dt.date) -> Json:
    facts = board.facts
    dates = [facts.horizon.day(number) for number in range(days)]
    weekdays = {day.weekday(): formats.day(day, "D") for day in dates[:7]}
    return {
        "today": facts.horizon.number(today),
        "openFrom": facts.horizon.number(board.open_from),
        "days": [
            {
                "date": str(day),
                "weekday": weekdays[day.weekday()],
                "beginsWeek": periods.week_of(day, facts.settings.week_starts) == day,
                "closed": not facts.capacity.is_working_day(day),
            }
            for day in dates
        ],
        "months": [
            {"name": formats.month(month), "days": len(list(own))}
            for month, own in groupby(dates, periods.month_of)
        ],
    }


def changed_lines(before: Board, after: Board) -> list[str]:
    """Those with other strips, and those that share an order with them: it may be late now."""

    def told(own: Placed) -> tuple[object, ...]:
        return own.tasks, own.pinned, own.held_until

    if (before.facts, before.open_from) != (after.facts, after.open_from):
        return list(after.lines)
    lines: set[str] = set()
    orders: set[OrderKey] = set()
    for line, new in after.lines.items():
        if (old := before.lines[line]) is not new and list(map(told, old.placed)) != list(
            map(told, new.placed)
        ):
            lines.add(line)
            orders.update(own.order for own in old.placed + new.placed)
    return sorted(lines | {line for order in orders for line in after.shares(order)})


class Rows:
    def __init__(self, board: Board, days: int) -> None:
        self.board, self.facts, self.days = board, board.facts, days
        self._day_name = cache(lambda day: formats.day(day, "j M"))
        self._of_order, self._hours_of = cache(self._order), cache(self.facts.capacity.of_line)

    def of(self, lines: Iterable[str]) -> list[Json]:
        return [self._row(self.board.lines[line]) for line in lines]

    def place(self, line: str, moment: float, *, ends: bool = False) -> float:
        """Work that ends with a day ends on its evening, and work that starts then starts next morning."""
        hours = self._hours_of(line)
        before, unit = hours.ticks_before, hours.ticks_an_hour
        if ends:
            day = bisect_left(before, (moment - NEARLY_NONE) * unit) - 1
        else:
            day = bisect_right(before, (moment + NEARLY_NONE) * unit) - 1
        day = min(max(day, 0), len(before) - 2)
        return round(day + (moment * unit - before[day]) / (before[day + 1] - before[day] or 1), 3)

    def _row(self, work: LineWork) -> Json:
        facts, line = self.facts, work.line
        record, ticks = facts.lines[line], facts.capacity.of_line(line).ticks_before
        about = (record.shop, _("%(count)s workers") % {"count": figure(facts.capacity.crew(line))})
        return {
            "line": line,
            "name": record.name or line,
            "shop": record.shop,
            "about": " · ".join(filter(None, about)),
            "shift": float(record.shift_hours),
            "closed": [day for day in range(self.days) if ticks[day] == ticks[day + 1]],
            "hours": {
                facts.horizon.number(day): float(row.shift_hours)
                for day, row in facts.capacity.calendar_of(line).items()
                if 0 <= facts.horizon.number(day) < self.days
            },
            "strips": list(self._strips(work)),
            "runs": list(self._runs(work)),
        }

    def _strips(self, work: LineWork) -> Iterator[Json]:
        """A strip that is under way is drawn as two, which have the same position."""
        under_way, free_at = len(work.frozen) + len(work.open) - len(work.placed), 0.0
        for index, (own, span) in enumerate(zip(work.frozen + work.open, work.spans, strict=True)):
            frozen, strip = index < len(work.frozen), self._of_order(own.order)
            waits = self._waits_for_cloth(work.line, own, span, free_at)
            marks = {"waiting": waits, "held": own.held_until, "pinned": own.pinned, "frozen": frozen}
            yield strip | {
                "position": index + 1 - (0 if frozen else under_way),
                "from": self.place(work.line, span.start),
                "to": self.place(work.line, span.end, ends=True),
                "pieces": f"{own.quantity:,}",
                "marks": strip["marks"] + [mark for mark, holds in marks.items() if holds],
            }
            free_at = span.end

    def _order(self, key: OrderKey) -> Json:
        facts = self.facts
        style = facts.styles[key.style]
        told: Json = {
            "key": key_of(key),
            "order": order_name(key),
            "style": style.name or style.code,
            "marks": [],
        }
        if not key.reference:
            return told
        order, due, ready = facts.orders[key], facts.due(key), self.board.ready(key)
        told |= {"buyer": name_of(facts.customers, order.customer), "due": self._day_name(due)}
        if ready and (late := (ready - due).days) >= -TIGHT_DAYS:
            told["marks"].append("late" if late > 0 else "tight")
            if late > 0:
                told["late"] = ngettext("%(days)s day late", "%(days)s days late", late) % {"days": late}
        if order.status == "provisional":
            told["marks"].append("provisional")
        return told

    def _waits_for_cloth(self, line: str, own: Placed, span: Span, free_at: float) -> bool:
        """The line stands idle before or during the strip, and goes on when cloth or a trim comes in."""
        idle_before = span.start - span.changeover - free_at > NEARLY_NONE
        stops = span.end - span.start > span.sewing * (1 + LEAST_PAUSE)
        if not (idle_before or stops):
            return False
        first, last = own.tasks[0].date, own.tasks[-1].date
        since = self.facts.horizon.day(int(self.place(line, free_at, ends=True))) if idle_before else first
        let_go = max(self.facts.earliest(own.order), own.held_until or dt.date.min, self.facts.horizon.first)
        return any(
            max(since, let_go) < day <= (last if stops else first)
            for material in self.facts.needs[own.order.product]
            for day, _free in self.facts.stock.arrivals(material)
        )

    def _runs(self, work: LineWork) -> Iterator[Json]:
        pairs, first = zip(work.frozen + work.open, work.spans, strict=True), 0
        for family, group in groupby(pairs, lambda pair: self.facts.family(pair[0].order.style)):
            strips, spans = zip(*group, strict=True)
            slow = [span.start + span.learning for span in spans if span.learning > NEARLY_NONE]
            yield {
                "first": first,
                "count": len(strips),
                "name": ", ".join(dict.fromkeys(self._of_order(own.order)["style"] for own in strips)),
                "pieces": f"{sum(own.quantity for own in strips):,}",
                "hue": zlib.crc32(family.encode()) % COLOURS,
                "changeoverFrom": self.place(work.line, spans[0].start - spans[0].changeover),
                "learningTo": self.place(work.line, slow[-1], ends=True) if slow else None,
            }
            first += len(strips)
