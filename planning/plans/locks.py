"""Which plan is approved for which month, and which months of a plan therefore cannot change."""

from collections.abc import Iterable

from django.db.models import Q

from factory import periods
from factory.text import month_name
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
    before = stored.quarter_records().settled.before
    return tuple(month for month in stored.months if before and periods.last_day(month) < before)


def settled_months(stored: StoredPlan) -> tuple[str, ...]:
    """The months of a replan that hold no work of its own."""
    settled = {*past_months(stored), *stored.quarter_records().settled.months}
    return tuple(month for month in stored.months if month in settled)


def locked_months(stored: StoredPlan) -> tuple[str, ...]:
    """Those that are settled, were approved in this plan, or hold the work that is approved in another."""
    locked = set(settled_months(stored))
    if stored.kind != PlanKind.WHAT_IF:
        locked.update(month for month, state in stored.month_states.items() if state != State.DRAFT)
        in_force = Approval.objects.filter(month__in=stored.months, state=State.APPROVED)
        for month, approved in in_force.values_list("month", "plan__fingerprints"):
            if approved[month] == stored.fingerprints[month]:
                locked.add(month)
    return tuple(month for month in stored.months if month in locked)


def departures(stored: StoredPlan) -> dict[str, StoredPlan]:
    """The approved months in which this plan has other work, each with the plan that is approved."""
    past = past_months(stored)
    return {
        month: plan
        for month, plan in sorted(approved_in(stored.months).items())
        if month not in past and plan.fingerprints[month] != stored.fingerprints[month]
    }


def listed(months: Iterable[str]) -> str:
    return ", ".join(month_name(month) for month in months)
