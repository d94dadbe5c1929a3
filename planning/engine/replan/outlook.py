"""A schedule against what was sewn, and each order's day if the lines keep to their sequences."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from planning.engine.core.keys import order_key
from planning.engine.core.plan import Plan, totals
from planning.engine.replan.following import Following
from planning.engine.replan.progress import Sewing, compared
from planning.engine.schedule.carrying_on import carry_on
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.tables import by_line, plan_of


@dataclass(frozen=True, slots=True)
class OrderOutlook:
    reference: str
    item: str
    customer: str
    style: str
    material: str
    ordered: int
    shipped: int
    ready: int  # pieces that are sewn and not shipped
    to_sew: int
    behind: int  # pieces that the plan had sewn by now, and the lines have not
    at_risk: int  # pieces that the rest of the plan does not sew
    due: dt.date
    planned: dt.date | None  # the day on which the plan has it ready
    expected: dt.date | None

    @property
    def days_late(self) -> int | None:
        return max((self.expected - self.due).days, 0) if self.expected else None


class Outlook:
    def __init__(self, now: Following) -> None:
        self.now = now
        self.facts = ScheduleFacts(now.book)

    @cached_property
    def sewing(self) -> list[Sewing]:
        """Since the schedule's first day."""
        now = self.now
        first = now.facts.horizon.first if now.facts else dt.date.min
        return compared(now.due_so_far, (row for row in now.factory.output if first <= row.date < now.day))

    @cached_property
    def _rest(self) -> Plan:
        kept = carry_on(self.facts, self.now.plan, self.facts.horizon.last).frozen
        return plan_of(self.facts, by_line(kept), ())

    @cached_property
    def orders(self) -> list[OrderOutlook]:
        """The open orders: those that will be short first, then the latest, then by due date."""
        plan, accounts = self.now.plan, self.now.position.orders.accounts
        planned, expected = ({row.order: row.ready for row in p.completions} for p in (plan, self._rest))
        coming = totals(self._rest.days, order_key)
        rows = [
            OrderOutlook(
                key.reference,
                key.item,
                order.customer,
                *key.product,
                order.quantity,
                (account := accounts[key]).shipped - account.returned,
                account.ready,
                account.open,
                max(min(self.now.expected_pieces[key] - account.good, account.open), 0),
                max(account.open - coming[key], 0),
                account.due,
                planned.get(key),
                expected.get(key),
            )
            for key, order in self.facts.orders.items()
        ]
        return sorted(rows, key=lambda row: (not row.to_sew, not row.at_risk, -(row.days_late or 0), row.due))
