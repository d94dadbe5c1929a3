"""Plan against actual, and what the rest of the plan will no longer achieve."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from factory.records import Output, Quarter
from factory.text import gettext as _
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Plan, Task, totals
from planning.engine.position import Position
from planning.engine.position.cautions import assumptions, later_records
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.replan.settle import from_date
from planning.engine.replan.standing import PlanInForce


@dataclass(frozen=True, slots=True)
class Sewing:
    """One line's day on one product. Either figure may be 0."""

    date: dt.date
    line: str
    style: str
    material: str
    planned: int
    sewn: int


def compared(tasks: Iterable[Task], output: Iterable[Output]) -> list[Sewing]:
    planned = totals(tasks, lambda task: (task.date, task.line, task.style, task.material))
    sewn = totals(output, lambda row: (row.date, row.line, row.style, row.material))
    return [Sewing(*key, planned[key], sewn[key]) for key in sorted(planned | sewn)]


@dataclass(frozen=True, slots=True)
class OrderState:
    reference: str
    customer: str
    style: str
    material: str
    ordered: int
    shipped: int
    ready: int
    at_risk: int
    item: str = ""

    @property
    def to_sew(self) -> int:
        return max(self.ordered - self.shipped - self.ready, 0)


class QuarterProgress:
    """The quarter on the morning of `day`."""

    def __init__(self, quarter: Quarter, standing: PlanInForce, day: dt.date) -> None:
        self.quarter, self.standing, self.day = quarter, standing, day
        self.facts = QuarterFacts(quarter)

    @cached_property
    def sewing(self) -> list[Sewing]:
        output = (row for row in self.quarter.output if row.date < self.day)
        return compared(self.standing.tasks(before=self.day), output)

    @cached_property
    def surplus(self) -> Counter[tuple[str, str]]:
        """Pieces sewn beyond all the orders of a product."""
        sewn = totals((r for r in self.quarter.output if r.date < self.day), lambda r: (r.style, r.material))
        return sewn - totals(self.quarter.orders, lambda order: (order.style, order.material))

    @cached_property
    def _outcome(self) -> QuarterFacts:
        """The quarter at its end, if the lines sew the tasks that are left as far as the cloth lasts."""
        return QuarterFacts(from_date(self.quarter, self.day, self.standing, kept_months=self.quarter.months))

    @cached_property
    def shipped(self) -> Counter[OrderKey]:
        shipments = (row for row in self.quarter.shipments if row.date < self.day)
        return totals(shipments, order_key)

    @cached_property
    def ready(self) -> Counter[OrderKey]:
        """Pieces sewn for each order and not shipped."""
        rest = from_date(self.quarter, self.day, self.standing)
        done = Counter({order_key(order): order.done for order in rest.orders})
        return done + totals(rest.settled.credits, order_key) - self.shipped

    @property
    def short(self) -> Counter[OrderKey]:
        """What each order still lacks once the rest of the plan is sewn."""
        return +Counter(self._outcome.open_pieces)

    @cached_property
    def orders(self) -> list[OrderState]:
        short = self.short
        return [
            OrderState(
                o.reference,
                o.customer,
                *key.product,
                o.quantity,
                self.shipped[key],
                self.ready[key],
                short[key],
                o.item,
            )
            for key, o in sorted(self.facts.orders.items())
        ]

    @cached_property
    def risks(self) -> list[Problem]:
        """The orders that will be short and the milestones that will be missed, unless the plan changes."""
        kinds = (Kind.NO_LINE, Kind.UNPLANNED, Kind.LATE)
        return [problem for problem in check(self._outcome, Plan()).problems if problem.kind in kinds]


def cautions(quarter: Quarter, day: dt.date, standing: PlanInForce | None = None) -> list[str]:
    """What a planner should know about the records before trusting a replan from `day`."""
    position = Position(quarter, day)
    found = later_records(position)
    reported = {row.date for row in quarter.output}
    if standing:
        due = {task.date for task in standing.tasks(before=day)}
    else:
        due = {d for month in quarter.months for d in quarter.working_days(month) if d < day}
    if silent := sorted(due - reported):
        message = _(
            "Working days with no output recorded: %(count)s, from %(day)s. Whatever was sewn on them is"
            " planned again, unless you record it."
        )
        found.append(message % {"count": len(silent), "day": silent[0]})
    return found + assumptions(position)
