"""The plan in force, and the part of it that is still to be done."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, field

from factory import periods
from factory.records import Credit, Quarter, Settled
from planning.engine.facts import Facts, ProductKey
from planning.engine.plan import Plan, RunRow, Task, months_of, totals


@dataclass(frozen=True)
class Standing:
    """A plan with the work that was settled when it was made: together they cover the whole quarter."""

    plan: Plan = field(default_factory=Plan)
    settled: Settled = field(default_factory=Settled)

    def tasks(self, since: dt.date = dt.date.min, before: dt.date = dt.date.max) -> list[Task]:
        """By date and line, then in sewing order."""
        settled = (Task(w.date, w.line, w.style, w.material, w.quantity) for w in self.settled.work if w.line)
        tasks = (task for task in (*settled, *self.plan.days) if since <= task.date < before)
        return sorted(tasks, key=lambda task: (task.date, task.line))

    def promises(self) -> list[Credit]:
        """Which order was to get which month's pieces."""
        planned = (
            Credit(d.month, d.reference, d.style, d.material, d.quantity) for d in self.plan.deliveries
        )
        return sorted((*self.settled.credits, *planned), key=lambda credit: credit.month)

    def extras(self) -> Counter[ProductKey]:
        """The pieces of each product that were meant to be sewn beyond its orders."""
        sewn = totals(self.settled.work, lambda row: (row.style, row.material))
        credited = totals(self.settled.credits, lambda row: (row.style, row.material))
        return (sewn - credited) + totals(self.plan.extras, lambda row: (row.style, row.material))

    def remainder(self, quarter: Quarter) -> Plan:
        """What `quarter.settled` leaves of the plan: the `near` of a replan.

        Work that is behind stays on its line and in its month while that month has days left. The result
        is a wish and may break rules.
        """
        facts = Facts(quarter)
        done = _by_run(quarter.settled)
        ordered = _by_run(self.settled) + totals(self.plan.runs, _key)
        spare = totals(self.plan.extras, _key)

        def still_open(pieces: Counter[tuple[str, str, str, str]]) -> list[RunRow]:
            rows = (RunRow(*key, quantity) for key, quantity in sorted(pieces.items()))
            return [r for r in rows if facts.days.get(r.month) and (r.style, r.material) in facts.price]

        wanted = Counter(facts.to_sew)
        runs = []
        for run in still_open(ordered - done):
            if pieces := min(run.quantity, wanted[run.style, run.material]):
                wanted[run.style, run.material] -= pieces
                runs.append(RunRow(*_key(run), pieces))
        open_days = {day for days in facts.days.values() for day in days}
        return Plan(
            months=months_of(runs),
            runs=tuple(runs),
            extras=tuple(still_open(spare - (done - ordered))),
            days=tuple(task for task in self.tasks() if task.date in open_days),
        )


def _key(run: RunRow) -> tuple[str, str, str, str]:
    return run.month, run.line, run.style, run.material


def _by_run(settled: Settled) -> Counter[tuple[str, str, str, str]]:
    return totals(
        (row for row in settled.work if row.line),
        lambda row: (periods.month_of(row.date), row.line, row.style, row.material),
    )
