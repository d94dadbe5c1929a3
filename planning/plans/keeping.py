"""What a new plan keeps of the approved months."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from factory import formats
from factory.records import DatedBook, PlanInput, Quarter
from factory.text import listed
from planning.engine.core.facts import Facts
from planning.engine.core.keys import order_key
from planning.engine.core.plan import totals
from planning.models import StoredPlan
from planning.plans.locks import approved_in, departures, same_work


def kept(records: PlanInput) -> dict[str, StoredPlan]:
    """The approved months that a new plan keeps, in the order in which they were approved."""
    approved = approved_in(records.horizon.months)
    return {m: plan for m, plan in approved.items() if plan.is_schedule == isinstance(records, DatedBook)}


def schedule_to_follow(
    approved: dict[str, StoredPlan], around: StoredPlan | None
) -> tuple[StoredPlan | None, list[str]]:
    """`around`, unless it departs from the approved months that are to stay. Then the planner is told."""
    last = list(approved.values())[-1] if approved else None
    if around is None or all(same_work(around, plan, month) for month, plan in approved.items()):
        return around or last, []
    message = _("%(plan)s has other work in an approved month, so this plan follows %(approved)s instead.")
    return last, [message % {"plan": around, "approved": last}]


def not_kept(records: PlanInput) -> Iterator[str]:
    """The two kinds count a line's time differently, so the days of one would break the other's rules."""
    of_schedule = isinstance(records, DatedBook)
    for month, plan in sorted(approved_in(records.horizon.months).items()):
        if plan.is_schedule != of_schedule:
            if of_schedule:
                message = _(
                    "%(month)s is approved in %(plan)s, a quarter plan, which a schedule cannot keep."
                )
            else:
                message = _(
                    "%(month)s is approved in %(plan)s, a schedule, which a quarter plan cannot keep."
                )
            ending = _("The month is planned afresh, and approving it replaces that work.")
            yield f"{message % {'month': formats.month(month), 'plan': plan}} {ending}"


def not_held(stored: StoredPlan) -> list[str]:
    """Of a new schedule: the approved months that it was to keep, but which today's data does not allow."""
    message = _(
        "%(month)s is approved in %(plan)s, but its orders, hours or cloth have changed, so this schedule has"
        " other work in it. Compare the two; approving the month replaces the earlier work."
    )
    return [
        message % {"month": formats.month(month), "plan": plan}
        for month, plan in departures(stored).items()
        if plan.is_schedule
    ]


@dataclass(frozen=True)
class Clash:
    """An approved month of a quarter plan that sews more for some orders than they now need."""

    month: str
    plan: StoredPlan
    orders: tuple[str, ...]

    def __str__(self) -> str:
        message = _(
            "%(month)s is approved in %(plan)s, and sews for orders that have since been cancelled, deleted"
            " or cut: %(orders)s. A plan that keeps the month cannot be approved. Replan from a date, or"
            " reopen it."
        )
        return message % {
            "month": formats.month(self.month),
            "plan": self.plan,
            "orders": listed(self.orders),
        }


def clashes(quarter: Quarter) -> Iterator[Clash]:
    lacking = Counter(Facts(quarter).open_pieces)
    # A replan keeps only what is still wanted.
    for month, plan in () if quarter.settled.before else sorted(kept(quarter).items()):
        given = totals((row for row in plan.tables().deliveries if row.month == month), order_key)
        lacking.subtract(given)
        if orders := sorted({key.reference for key in given if lacking[key] < 0}):
            yield Clash(month, plan, tuple(orders))
