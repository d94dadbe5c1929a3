"""What a new plan keeps of the approved months."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from factory import formats
from factory.records import DatedBook, PlanInput
from planning.engine.method import Options
from planning.models import StoredPlan
from planning.plans.locks import approved_in, departures, same_work


def kept(records: PlanInput) -> dict[str, StoredPlan]:
    """The approved months that a new plan keeps, in the order in which they were approved."""
    approved = approved_in(records.horizon.months)
    return {m: plan for m, plan in approved.items() if plan.is_schedule == isinstance(records, DatedBook)}


def schedule_options(
    book: DatedBook, options: Options, around: StoredPlan | None
) -> tuple[Options, list[str]]:
    """The options that keep the approved months, and what the planner must know of anything not kept.

    The new schedule stays near `around`, or else near the schedule that was approved last.
    """
    approved = kept(book)
    near = list(approved.values())[-1] if approved else around
    cautions = list(not_kept(book))
    if around and all(same_work(around, plan, month) for month, plan in approved.items()):
        near = around
    elif around:
        message = _(
            "%(plan)s has other work in an approved month, so this plan follows %(approved)s instead."
        )
        cautions.append(message % {"plan": around, "approved": near})
    if near:
        options = replace(options, near=near.tables(), keep_months=tuple(sorted(approved)))
    return options, cautions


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
