"""The plan in force, and the part of it that is still to be done."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from factory import periods
from factory.records import Credit, Output, Pin, Quarter, Settled
from planning.engine.core.frozen import pieces_by_pin
from planning.engine.core.plan import Plan, RunRow, Task, months_of, totals
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import BatchPart, RunPart


@dataclass(frozen=True)
class PlanInForce:
    """A plan with the work that was settled when it was made: together they cover the whole quarter."""

    plan: Plan = field(default_factory=Plan)
    settled: Settled = field(default_factory=Settled)

    def tasks(self, since: dt.date = dt.date.min, before: dt.date = dt.date.max) -> list[Task]:
        """By date and line, then in sewing order."""
        settled = (Task(w.date, w.line, w.style, w.material, w.quantity) for w in self.settled.work if w.line)
        tasks = (task for task in (*settled, *self.plan.days) if since <= task.date < before)
        return sorted(tasks, key=lambda task: (task.date, task.line))

    def work(self) -> Counter[RunPart]:
        return by_run(self.settled.work) + by_run(self.plan.runs + self.plan.extras)

    def promises(self) -> list[Credit]:
        """Which order was to get which month's pieces."""
        planned = (
            Credit(d.month, d.reference, d.style, d.material, d.quantity, d.item)
            for d in self.plan.deliveries
        )
        return [*self.settled.credits, *planned]

    def extras_among(self, done: Counter[RunPart]) -> Counter[BatchPart]:
        """The pieces of `done` that were meant as extras. A line sews its ordered pieces first."""
        earlier = by_run(self.settled.work)
        credited = totals(self.settled.credits, lambda c: BatchPart(c.month, c.style, c.material))
        beyond_orders = done - earlier - by_run(self.plan.runs)
        return (_by_month(done & earlier) - credited) + _by_month(beyond_orders & by_run(self.plan.extras))

    def whole_month(self, pins: Iterable[Pin]) -> list[Pin]:
        """Pins on this plan's open work, as pins on all the work of their months."""
        done = pieces_by_pin(self.settled)
        return [replace(p, quantity=p.quantity + done[p.month, p.line, p.style, p.material]) for p in pins]

    def remainder(self, quarter: Quarter) -> Plan:
        """What `quarter.settled` leaves of the plan: the `near` of a replan.

        Work that is behind stays on its line and in its month while that month has days left. The result
        is a wish and may break rules.
        """
        facts = QuarterFacts(quarter)
        done = by_run(quarter.settled.work)
        ordered = (by_run(self.settled.work) + by_run(self.plan.runs)) - done
        wanted = Counter(facts.to_sew)
        runs, extras = [], []
        for key, pieces in sorted((self.work() - done).items()):
            if (
                facts.days.get(key.month)
                and key.product in facts.price
                and facts.may_sew(key.line, *key.product)
            ):
                for_orders = min(ordered[key], wanted[key.product])
                wanted[key.product] -= for_orders
                runs.append(RunRow(*key, for_orders))
                extras.append(RunRow(*key, min(pieces - for_orders, facts.demand.get(key.product, 0))))
        open_days = {day for days in facts.days.values() for day in days}
        return Plan(
            months=months_of(runs),
            runs=tuple(row for row in runs if row.quantity),
            extras=tuple(row for row in extras if row.quantity),
            days=tuple(task for task in self.tasks() if task.date in open_days),
        )


def run_of(row: RunRow | Task | Output) -> RunPart:
    month = periods.month_of(row.date) if isinstance(row, Output) else row.month
    return RunPart(month, row.line, row.style, row.material)


def by_run(rows: Iterable[RunRow | Task | Output]) -> Counter[RunPart]:
    return totals((row for row in rows if row.line), run_of)


def _by_month(pieces: Counter[RunPart]) -> Counter[BatchPart]:
    sums = Counter[BatchPart]()
    for (month, _, style, material), quantity in pieces.items():
        sums[BatchPart(month, style, material)] += quantity
    return sums
