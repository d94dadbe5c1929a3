"""Which plan is approved for which month, and which months of a plan therefore cannot change."""

from collections import Counter
from collections.abc import Iterable

from django.db.models import Q

from factory import formats, periods, store
from factory.records import DatedBook
from factory.text import month_name
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import totals
from planning.models import Approval, PlanKind, State, StoredPlan


def approved_plan(month: str) -> StoredPlan | None:
    return StoredPlan.objects.filter(approvals__month=month, approvals__state=State.APPROVED).first()


def approved_plans(quarter_name: str) -> dict[str, StoredPlan]:
    """By month, in the order in which they were approved: the last plan holds the work of them all."""
    return _in_force(Q(plan__quarter=quarter_name))


def approved_in(months: Iterable[str]) -> dict[str, StoredPlan]:
    return _in_force(Q(month__in=list(months)))


def approved_before(month: str) -> dict[str, StoredPlan]:
    return _in_force(Q(month__lt=month))


def _in_force(which: Q) -> dict[str, StoredPlan]:
    ids = dict(
        Approval.objects.filter(which, state=State.APPROVED).order_by("id").values_list("month", "plan")
    )
    plans = StoredPlan.objects.in_bulk(set(ids.values()))
    return {month: plans[plan_id] for month, plan_id in ids.items()}


def past_months(stored: StoredPlan) -> tuple[str, ...]:
    before = stored.records().settled.before
    return tuple(month for month in stored.months if before and periods.last_day(month) < before)


def settled_months(stored: StoredPlan) -> tuple[str, ...]:
    """The months of a replan that hold no work of its own."""
    settled = {*past_months(stored), *stored.records().settled.months}
    return tuple(month for month in stored.months if month in settled)


def same_work(stored: StoredPlan, approved: StoredPlan, month: str) -> bool:
    """A schedule that starts within the month is compared from its start on."""
    if stored.fingerprints.get(month) == approved.fingerprints[month]:
        return True
    if not (stored.is_schedule and approved.is_schedule):
        return False
    start = stored.records().horizon.first
    if month != periods.month_of(start) or approved.records().horizon.first >= start:
        return False
    own, other = (
        Counter(task for task in plan.tables().days if task.date >= start and task.month == month)
        for plan in (stored, approved)
    )
    return own == other


def locked_months(stored: StoredPlan) -> tuple[str, ...]:
    """Those that are settled, were approved in this plan, or hold the work that is approved in another."""
    locked = set(settled_months(stored))
    if stored.kind != PlanKind.WHAT_IF:
        locked.update(month for month, state in stored.month_states.items() if state != State.DRAFT)
        locked.update(m for m, plan in approved_in(stored.months).items() if same_work(stored, plan, m))
    return tuple(month for month in stored.months if month in locked)


def departures(stored: StoredPlan) -> dict[str, StoredPlan]:
    """The approved months in which this plan has other work, each with the plan that is approved."""
    past = past_months(stored)
    return {
        month: plan
        for month, plan in sorted(approved_in(stored.months).items())
        if month not in past and not same_work(stored, plan, month)
    }


def sewn_twice(stored: StoredPlan) -> tuple[str, StoredPlan, OrderKey] | None:
    """A month outside the plan that is approved and not over, and in which some of the same pieces are sewn.

    Quarters share no orders, but a schedule may sew an order in any month.
    """
    ordered = {order_key(order): order.with_allowance for order in stored.records().orders}
    pieces = totals(stored.tables().deliveries, order_key)
    own = set(pieces)
    outside = Q(month__gte=periods.month_of(store.today())) & ~Q(month__in=stored.months)
    if isinstance(book := stored.records(), DatedBook) and book.planned_since:
        outside &= Q(month__gt=stored.months[-1])  # its book has what became of the earlier months
    for month, other in sorted(_in_force(outside).items()):
        if stored.is_schedule or other.is_schedule:
            for row in other.tables().deliveries:
                if row.month == month and row.order in own:
                    pieces[row.order] += row.quantity
                    if pieces[row.order] > ordered.get(row.order, 0):
                        return month, other, row.order
    return None


def month_names(months: Iterable[str]) -> str:
    """With their years, if they are of more than one."""
    months = list(months)
    return ", ".join(map(formats.month if len({month[:4] for month in months}) > 1 else month_name, months))
