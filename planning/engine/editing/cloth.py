"""What the monthly quantities alone say about cloth, before any days are laid out."""

import datetime as dt
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator

from quicktions import Fraction

from factory import periods
from factory.text import gettext as _
from planning.engine.check.verdict import Kind, Problem
from planning.engine.check.wording import problem
from planning.engine.core.plan import RunRow
from planning.engine.quarter.facts import QuarterFacts


class Store:
    """The stock when each month takes its cloth as late as it can. Amounts are in the ledger's units."""

    def __init__(self, facts: QuarterFacts, sewn: Iterable[RunRow]) -> None:
        self.facts = facts
        by_month = defaultdict(list)
        for run in sewn:
            by_month[run.month].append(((run.style, run.material), run.quantity))
        self.used = {month: facts.needs.of(by_month[month]) for month in facts.months}

    def opening(self, material: str, month: str, day: dt.date) -> int:
        """What has come by `day`, less what the months before `month` take."""
        taken = sum(used[material] for earlier, used in self.used.items() if earlier < month)
        return self.facts.stock.free(material, day) - taken

    def awaited(self, material: str, month: str) -> dt.date | None:
        """The day of the last supply that the month needs some of, if that is after its first working day."""
        days, last = self.facts.days[month], periods.last_day(month)
        day, awaited = days[0] if days else last, None
        for since, _free in self.facts.stock.arrivals(material):
            if day < since <= last and self.used[month][material] > self.opening(material, month, day):
                day = awaited = since
        return awaited

    def closing(self, material: str, month: str) -> int:
        return self.opening(material, month, periods.last_day(month)) - self.used[month][material]


def late_cloth(facts: QuarterFacts, sewn: tuple[RunRow, ...]) -> Iterator[Problem]:
    """Work that waits for a supply must fit in its line's hours from that day on.

    Each line is given all the cloth that came earlier, so no order of sewing escapes what is told here.
    """
    store = Store(facts, sewn)
    by_line: dict[tuple[str, str], dict[str, list[RunRow]]] = defaultdict(lambda: defaultdict(list))
    awaited = {(m, month): store.awaited(m, month) for month, used in store.used.items() for m in used}
    for run in sewn:
        # A run that waits for several materials counts once, under the one that comes last.
        needs = facts.needs[run.style, run.material]
        waits = [(day, material) for material in needs if (day := awaited.get((material, run.month)))]
        if waits and (run.line, run.style) in facts.hours_a_piece:
            by_line[run.month, run.line][max(waits)[1]].append(run)
    for (month, line), runs in by_line.items():
        days = facts.days[month]
        at_stake = sum(
            r.quantity * facts.hours_a_piece[line, r.style] for rows in runs.values() for r in rows
        )
        arrivals = {since for material in runs for since, _ in facts.stock.arrivals(material)}
        come: dict[str, int] = {}
        waiting: dict[str, Fraction] = {}
        last = periods.last_day(month)
        for arrival in sorted(day for day in arrivals if days[0] < day <= last):
            first = bisect_left(days, arrival)
            room = facts.hours_from(line, month, first) + (len(days) - first) * facts.longest_piece[line]
            if at_stake <= room:
                continue
            eve = days[first - 1]
            for material, rows in runs.items():
                if (cloth := facts.stock.free(material, eve)) != come.get(material):
                    come[material] = cloth
                    waiting[material] = _hours_waiting(
                        facts, rows, material, store.opening(material, month, eve)
                    )
            at_stake = sum(waiting.values())  # later arrivals find no more than this waiting
            if (short := at_stake - room) > 0:
                message = _(
                    "%(material)s comes too late for %(line)s: from %(day)s on it is %(amount)s h short"
                )
                material = max(waiting, key=waiting.__getitem__)
                where = {"month": month, "line": line, "material": material}
                yield problem(facts, Kind.DAY_OVERLOAD, message, short, {"day": str(arrival)}, **where)
                break


def _hours_waiting(facts: QuarterFacts, runs: list[RunRow], material: str, cloth: int) -> Fraction:
    """The cloth in store goes first to the styles that make the most hours of it."""

    def hours_a_unit(run: RunRow) -> Fraction:
        return facts.hours_a_piece[run.line, run.style] / facts.needs[run.style, run.material][material]

    waiting = Fraction(0)
    for run in sorted(runs, key=hours_a_unit, reverse=True):
        if cloth <= 0:
            waiting += run.quantity * facts.hours_a_piece[run.line, run.style]
        elif (cloth := cloth - run.quantity * facts.needs[run.style, run.material][material]) < 0:
            waiting -= cloth * hours_a_unit(run)
    return waiting
