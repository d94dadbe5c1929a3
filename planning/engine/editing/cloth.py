"""What the monthly quantities alone say about cloth, before any days are laid out."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

from factory import periods
from factory.text import gettext as _
from planning.engine.check.verdict import Kind, Problem
from planning.engine.check.wording import problem
from planning.engine.core.plan import RunRow
from planning.engine.quarter.facts import QuarterFacts


class Store:
    def __init__(self, facts: QuarterFacts, sewn: Iterable[RunRow]) -> None:
        self.facts = facts
        usage = facts.whole_usage
        used: dict[tuple[str, str], int] = defaultdict(int)
        for run in sewn:
            used[run.material, run.month] += run.quantity * usage.of.get((run.style, run.material), 0)
        self.used = defaultdict(Fraction, {key: Fraction(whole, usage.in_one) for key, whole in used.items()})

    def opening(self, material: str, month: str, day: dt.date) -> Fraction:
        """What has come by `day`, less what the months before `month` take."""
        taken = sum(self.used[material, earlier] for earlier in self.facts.months if earlier < month)
        return self.facts.cloth_by(material, day) - taken

    def waits(self, material: str, month: str) -> bool:
        """The month needs some of a supply that comes after its first working day."""
        if not (days := self.facts.days.get(month)):
            return False
        last = periods.last_day(month)
        if not any(days[0] < since <= last for since, _ in self.facts.arrivals.get(material, ())):
            return False
        return self.used[material, month] > self.opening(material, month, days[0])

    def closing(self, material: str, month: str) -> Fraction:
        return self.opening(material, month, periods.last_day(month)) - self.used[material, month]


def late_cloth(facts: QuarterFacts, sewn: tuple[RunRow, ...]) -> Iterator[Problem]:
    """Work that waits for a supply must fit in its line's hours from that day on.

    Each line is given all the cloth that came earlier, so no order of sewing escapes what is told here.
    """
    store = Store(facts, sewn)
    by_line: dict[tuple[str, str], dict[str, list[RunRow]]] = defaultdict(lambda: defaultdict(list))
    waits = {key for key in list(store.used) if store.waits(*key)}
    for run in sewn:
        known = facts.usage.get((run.style, run.material)) and (run.line, run.style) in facts.hours_a_piece
        if (run.material, run.month) in waits and known:
            by_line[run.month, run.line][run.material].append(run)
    for (month, line), runs in by_line.items():
        days = facts.days[month]
        at_stake = sum(
            r.quantity * facts.hours_a_piece[line, r.style] for rows in runs.values() for r in rows
        )
        arrivals = {since for material in runs for since, _ in facts.arrivals[material]}
        come: dict[str, Fraction] = {}
        waiting: dict[str, Fraction] = {}
        last = periods.last_day(month)
        for arrival in sorted(day for day in arrivals if days[0] < day <= last):
            left = sum(day >= arrival for day in days)
            room = facts.fund[line, month] * left / len(days) + left * facts.longest_piece[line]
            if at_stake <= room:
                continue
            eve = max(day for day in days if day < arrival)
            for material, rows in runs.items():
                if (cloth := facts.cloth_by(material, eve)) != come.get(material):
                    come[material] = cloth
                    waiting[material] = _hours_waiting(facts, rows, store.opening(material, month, eve))
            at_stake = sum(waiting.values())  # later arrivals find no more than this waiting
            if (short := at_stake - room) > 0:
                message = _(
                    "%(material)s comes too late for %(line)s: from %(day)s on it is %(amount)s h short"
                )
                material = max(waiting, key=waiting.__getitem__)
                where = {"month": month, "line": line, "material": material}
                yield problem(facts, Kind.DAY_OVERLOAD, message, short, {"day": str(arrival)}, **where)
                break


def _hours_waiting(facts: QuarterFacts, runs: list[RunRow], cloth: Fraction) -> Fraction:
    """The cloth in store goes first to the styles that make the most hours of it."""

    def hours_a_metre(run: RunRow) -> Fraction:
        return facts.hours_a_piece[run.line, run.style] / facts.usage[run.style, run.material]

    waiting = Fraction(0)
    for run in sorted(runs, key=hours_a_metre, reverse=True):
        if cloth <= 0:
            waiting += run.quantity * facts.hours_a_piece[run.line, run.style]
        elif (cloth := cloth - run.quantity * facts.usage[run.style, run.material]) < 0:
            waiting -= cloth * hours_a_metre(run)
    return waiting
