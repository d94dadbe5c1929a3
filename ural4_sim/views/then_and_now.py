"""The Ural-4's latest plan of a quarter beside the latest modern one."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory import formats, store
from factory.tables.faults import BadInput
from planning import plans
from planning.engine.core.plan import totals
from planning.models import Change, Job, StoredPlan
from planning.views.access import signed_in
from ural4_sim import jobs
from ural4_sim.views.wording import duration

METHODS = ("ural4", "optimal")


class Row(NamedTuple):
    label: str
    then: str
    now: str
    difference: str = ""
    better: str = ""  # "then" or "now"


@needs(Ability.READ, write=Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def compare(request: HttpRequest) -> HttpResponse:
    quarters = store.quarters()
    quarter = request.GET.get("quarter", "")
    if quarter not in quarters:
        quarter = store.current_quarter()
    if request.method == "POST":
        try:
            with transaction.atomic():
                jobs.start_quarter(quarter, signed_in(request))
                plans.generate(quarter, signed_in(request))
        except (BadInput, plans.Refused) as refusal:
            messages.error(request, str(refusal))
        return redirect(reverse("ural4:index", query={"quarter": quarter}))
    context: dict[str, Any] = {"quarters": quarters, "quarter": quarter, "job": _unfinished_job(quarter)}
    made = StoredPlan.objects.defer(None).filter(quarter=quarter, job__kind="generate")
    then, now = (made.filter(method=method).first() for method in METHODS)
    if then and now:
        changes = Change.objects.filter(
            plan__in=(then, now), action__in=(Change.Action.EDIT, Change.Action.JOB)
        )
        context |= {
            "then": then,
            "now": now,
            "rows": _rows(then, now),
            "different_data": then.quarter_records() != now.quarter_records(),
            "changed": changes.exists(),
            "emulated_in": duration(then.details["ural4"]["real_seconds"]),
        }
    return render(request, "ural4/then_and_now.html", context)


def _unfinished_job(quarter: str) -> Job | None:
    """Of the two methods' last jobs, one that is still to end, or else one that failed."""
    asked = StoredPlan.with_unfinished.filter(quarter=quarter).select_related("job")
    latest = [p.job for method in METHODS if (p := asked.filter(method=method).first()) and p.job]
    failed = (job for job in latest if job.state == Job.State.FAILED)
    return next((job for job in latest if job.active), next(failed, None))


def _rows(then: StoredPlan, now: StoredPlan) -> list[Row]:
    currency = now.quarter_records().settings.currency

    def money(value: float) -> str:
        return formats.money(value, currency)

    def less_is_better(label: str, old: float, new: float, write: Callable[[float], str]) -> Row:
        difference = write(abs(new - old)) if new != old else ""
        return Row(
            label, write(old), write(new), difference, "now" if new < old else "then" if old < new else ""
        )

    def figure(label: str, name: str, write: Callable[[float], str] = formats.number) -> Row:
        return less_is_better(label, then.summary[name], now.summary[name], write)

    return [
        less_is_better(_("Broken rules"), then.broken_count, now.broken_count, formats.number),
        figure(_("Value not planned"), "unplanned_value", money),
        figure(_("Late value"), "late_value", money),
        figure(_("Small batches"), "small_batches"),
        figure(_("Small runs"), "small_runs"),
        Row(_("Batches in each month"), _batches(then), _batches(now)),
        figure(_("Sewing hours"), "sewing_hours", formats.hours),
        figure(_("Cost hours, with changeovers"), "cost_hours", formats.hours),
        Row(
            _("Computing time"),
            duration(then.details["ural4"]["machine_seconds"]),
            duration(now.summary["seconds"]),
        ),
    ]


def _batches(stored: StoredPlan) -> str:
    months = [month for month, _style in totals(stored.tables().months, lambda row: (row.month, row.style))]
    return " · ".join(formats.number(months.count(month)) for month in stored.quarter_records().months)
