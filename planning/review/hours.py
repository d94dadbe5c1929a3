"""The hours of a schedule's tasks and months, with learning and changeovers, as the checker times them."""

from collections import defaultdict
from functools import lru_cache

from quicktions import Fraction

from factory import periods
from planning.engine.check.replay import replay
from planning.engine.core.plan import Task
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.tables import by_line
from planning.models import StoredPlan, documents


class ScheduleHours:
    """A line is timed when it is first asked for, since most pages show only some."""

    def __init__(self, facts: ScheduleFacts, days: tuple[Task, ...]) -> None:
        self.facts = facts
        self.tasks = by_line(days)
        self._spent: dict[str, list[Fraction]] = {}
        self._months: dict[str, dict[str, tuple[Fraction, Fraction]]] = {}

    def of_tasks(self, line: str) -> list[tuple[Task, Fraction]]:
        """In sewing order. A changeover counts with the task after it."""
        tasks = self.tasks.get(line, [])
        if line not in self._spent:
            self._spent[line] = [setup + sewing for setup, sewing in replay(self.facts, line, tasks).hours]
        return list(zip(tasks, self._spent[line], strict=True))

    def of_month(self, line: str, month: str) -> tuple[Fraction, Fraction]:
        """The hours of orders, and of extras."""
        if line not in self._months:
            self._months[line] = self._by_month(line)
        return self._months[line].get(month, (Fraction(0), Fraction(0)))

    def _by_month(self, line: str) -> dict[str, tuple[Fraction, Fraction]]:
        """A changeover or a piece may be begun in the month before: what a month cannot hold goes back."""
        spent: dict[str, list[Fraction]] = defaultdict(lambda: [Fraction(0), Fraction(0)])
        for task, hours in self.of_tasks(line):
            spent[task.month][not task.reference] += hours
        months = [month for month in self.facts.months if month <= max(spent, default="")]
        for month, earlier in zip(months[:0:-1], months[-2::-1], strict=True):
            for kind in (0, 1):
                beyond = sum(spent[month]) - month_fund(self.facts, line, month)
                moved = min(max(beyond, Fraction(0)), spent[month][kind])
                spent[month][kind] -= moved
                spent[earlier][kind] += moved
        return {month: (ordered, extras) for month, (ordered, extras) in spent.items()}


def month_fund(facts: ScheduleFacts, line: str, month: str) -> Fraction:
    return facts.capacity.hours_between(line, periods.first_day(month), periods.last_day(month))


def schedule_hours(stored: StoredPlan) -> ScheduleHours:
    return _remembered(stored.schedule_facts(), bytes(stored.document))


@lru_cache(maxsize=4)
def _remembered(facts: ScheduleFacts, document: bytes) -> ScheduleHours:
    return ScheduleHours(facts, documents.open_content(document).draft.plan.days)
