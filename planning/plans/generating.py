"""Asking for a new plan: checking the request, and queueing the job of `making`."""

import datetime as dt
import hashlib
import json

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from factory.models import Order
from factory.records import PlanInput, Quarter
from factory.text import short_date
from planning import jobs
from planning.engine.core.refusal import Refused
from planning.engine.method import Options
from planning.engine.replan.following import Unrecorded
from planning.models import Job, PlanKind, StoredPlan
from planning.models.documents import pack_input
from planning.plans.inputs import current_book, current_quarter
from planning.plans.locks import approved_in
from planning.plans.storing import reserve

TIME_LIMIT = Options().time_limit
LEAST_SECONDS, MOST_SECONDS = 1, 3600
OBJECTIVES = ("hours", "max-min")
SCHEDULE = "schedule"


def methods() -> dict[str, str]:
    labels = {
        SCHEDULE: _("Schedule"),
        "optimal": _("Best plan of a quarter"),
        "1968": _("The methods of 1968"),
        "ural4": _("The Ural-4 computer"),
    }
    return {name: labels.get(name, name) for name in settings.PLANNING_METHODS}


def usual_method() -> str:
    """A schedule, if an open order has a due date."""
    dated = Order.objects.filter(due__isnull=False, status__in=("open", "provisional"))
    return SCHEDULE if dated.exists() else "optimal"


def require_time_limit(seconds: float) -> None:
    if not LEAST_SECONDS <= seconds <= MOST_SECONDS:
        limits = {"least": LEAST_SECONDS, "most": MOST_SECONDS}
        raise Refused(_("The time limit is from %(least)s to %(most)s seconds.") % limits)


def generate(
    quarter_name: str,
    user: User | None,
    *,
    method: str = "",
    start: dt.date | None = None,
    time_limit: float = TIME_LIMIT,
    objective: str = "hours",
    name: str = "",
    around: StoredPlan | None = None,
    frozen_days: int | None = None,
    replan_approved: bool = False,
    unrecorded: Unrecorded = "",
    kind: PlanKind = PlanKind.PLAN,
) -> tuple[StoredPlan, Job]:
    """Queues the job, unless the same is being made from the same data. The plan is unfinished until it ends.

    A plan made `around` another keeps that one's hand edits and moves as little else as it can.
    Without a method, a `start` asks for a schedule, and a quarter or an objective for a quarter plan.
    `frozen_days`, `replan_approved` and `unrecorded` are for schedules: see `carrying_on`.
    """
    if not method:
        of_quarter = quarter_name or objective != "hours"
        method = SCHEDULE if start else "optimal" if of_quarter else usual_method()
    for given, known in ((method, tuple(methods())), (objective, OBJECTIVES)):
        if given not in known:
            raise Refused(
                _("“%(given)s” is not one of: %(known)s.") % {"given": given, "known": ", ".join(known)}
            )
    require_time_limit(time_limit)
    records, title = _input(method, quarter_name, start, objective)
    quarter_name = records.name if isinstance(records, Quarter) else ""
    params = {
        "quarter": quarter_name,
        "method": method,
        "time_limit": float(time_limit),
        "objective": objective,
        **({"start": str(start)} if start else {}),
        **({"frozen_days": frozen_days} if frozen_days is not None else {}),
        **({"replan_approved": True} if replan_approved else {}),
        **({"unrecorded": unrecorded} if unrecorded else {}),
    }
    work = [
        kind,
        around and around.revision,
        params,
        around and around.pk,
        sorted(approved_in(records.horizon.months)),
    ]
    key = hashlib.sha256(json.dumps(work).encode() + pack_input(records)).hexdigest()
    with transaction.atomic():
        queue = method if method in settings.JOB_QUEUES else "planning"
        job = jobs.submit("generate", params, user, title=title, queue=queue, key=key)
        if job.is_new:
            stored = reserve(quarter_name, user, kind=kind, method=method, name=name, parent=around)
            stored.job = job
            stored.save()
        return StoredPlan.with_unfinished.get(job=job), job


def generate_like(stored: StoredPlan, user: User | None) -> tuple[StoredPlan, Job]:
    """From today's data. A schedule keeps its start, unless a new one would start later."""
    if not stored.is_schedule:
        return generate(stored.quarter, user, around=stored)
    start = stored.records().horizon.first
    later = start > current_book().horizon.first
    return generate("", user, method=SCHEDULE, start=start if later else None, around=stored)


def _input(method: str, quarter_name: str, start: dt.date | None, objective: str) -> tuple[PlanInput, str]:
    """What the job would plan now, and its title."""
    if method == SCHEDULE:
        if objective != "hours":
            raise Refused(_("Large batches are a goal of quarter plans: a schedule has no batches."))
        book = current_book(start)
        if not book.orders:
            raise Refused(_("There is no open order to schedule."))
        return book, _("Schedule from %(day)s") % {"day": short_date(book.horizon.first)}
    if start:
        raise Refused(_("Only a schedule takes a start: a quarter plan starts with its quarter."))
    quarter = current_quarter(quarter_name)
    if not quarter.orders and not quarter.funds:
        raise Refused(_("%(quarter)s has no orders and no hours yet.") % {"quarter": quarter.name})
    return quarter, _("Plan %(quarter)s") % {"quarter": quarter.name}
