"""The job that makes a new plan of a quarter."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from accounts.models import User
from factory import store
from factory.records import Pin, Quarter
from planning import jobs
from planning.engine.editing.draft import joined, only_months, standing, with_pins
from planning.engine.editing.edits import Refused
from planning.engine.job import Options, Result, Watch
from planning.engine.plan import Plan
from planning.models import Job, PlanKind, StoredPlan
from planning.models.documents import pack_quarter
from planning.plans.inputs import current_quarter
from planning.plans.locks import approved_in
from planning.plans.storing import reserve, store_result

TIME_LIMIT = Options().time_limit
LEAST_SECONDS, MOST_SECONDS = 1, 3600
OBJECTIVES = ("hours", "max-min")


def methods() -> dict[str, str]:
    labels = {"optimal": _("Best plan"), "1968": _("The methods of 1968"), "ural4": _("The Ural-4 computer")}
    return {name: labels.get(name, name) for name in settings.PLANNING_METHODS}


def require_time_limit(seconds: float) -> None:
    if not LEAST_SECONDS <= seconds <= MOST_SECONDS:
        limits = {"least": LEAST_SECONDS, "most": MOST_SECONDS}
        raise Refused(_("The time limit is from %(least)s to %(most)s seconds.") % limits)


def generate(
    quarter_name: str,
    user: User | None,
    *,
    method: str = "optimal",
    time_limit: float = TIME_LIMIT,
    objective: str = "hours",
    name: str = "",
    around: StoredPlan | None = None,
) -> tuple[StoredPlan, Job]:
    """Queues the job, unless the same is being made from the same data. The plan is unfinished until it ends.

    A plan made `around` another keeps that one's hand edits and moves as little else as it can.
    """
    for given, known in ((method, tuple(methods())), (objective, OBJECTIVES)):
        if given not in known:
            raise Refused(
                _("“%(given)s” is not one of: %(known)s.") % {"given": given, "known": ", ".join(known)}
            )
    require_time_limit(time_limit)
    quarter = current_quarter(quarter_name)
    if not quarter.orders and not quarter.funds:
        raise Refused(_("%(quarter)s has no orders and no funds of hours yet.") % {"quarter": quarter.name})
    params = {
        "quarter": quarter.name,
        "method": method,
        "time_limit": float(time_limit),
        "objective": objective,
    }
    work = [params, around and around.pk, sorted(approved_in(quarter.months))]
    key = hashlib.sha256(json.dumps(work).encode() + pack_quarter(quarter)).hexdigest()
    with transaction.atomic():
        title = _("Plan %(quarter)s") % {"quarter": quarter.name}
        queue = method if method in settings.JOB_QUEUES else "planning"
        job = jobs.submit("generate", params, user, title=title, queue=queue, key=key)
        if job.is_new:
            stored = reserve(quarter.name, user, method=method, name=name, parent=around)
            stored.job = job
            stored.save()
        return StoredPlan.with_unfinished.get(job=job), job


@dataclass(frozen=True)
class Made:
    entered: Quarter
    quarter: Quarter
    pins: tuple[Pin, ...]
    result: Result


def _work(job: Job, watch: Watch) -> Made:
    try:
        entered = current_quarter(job.params["quarter"])
    except Refused as reason:
        raise jobs.Failed(str(reason)) from reason
    options = Options(time_limit=job.params["time_limit"], objective=job.params["objective"])
    quarter, options = _keeping_approved(entered, options)
    pins: tuple[Pin, ...] = ()
    if (around := StoredPlan.with_unfinished.get(job=job).parent) and quarter is entered:
        free = [month for month in quarter.months if month not in options.keep_months]
        near = joined([options.near or Plan(), only_months(standing(around.draft()), free)])
        options = replace(options, near=near)
        products = {(product.style, product.material) for product in quarter.products}
        lines = {"", *(line.code for line in quarter.lines)}
        pins = tuple(
            p
            for p in around.pins()
            if p.month in free and (p.style, p.material) in products and p.line in lines
        )
    solve = import_string(settings.PLANNING_METHODS[job.params["method"]])
    return Made(entered, quarter, pins, solve(with_pins(quarter, pins), options, watch))


def _keeping_approved(quarter: Quarter, options: Options) -> tuple[Quarter, Options]:
    """Once a replan is approved the quarter is under way, and a new plan too starts from what was sewn."""
    approved = approved_in(quarter.months)
    if not approved:
        return quarter, options
    if any(plan.kind == PlanKind.REPLAN for plan in approved.values()):
        from planning.engine.replan import Standing, from_date  # loads the solver

        latest = list(approved.values())[-1]
        in_force = Standing(latest.tables(), latest.quarter_records().settled)
        return from_date(quarter, store.today(), in_force, kept_months=approved), options
    near = joined([only_months(plan.tables(), [month]) for month, plan in approved.items()])
    return quarter, replace(options, near=near, keep_months=tuple(sorted(approved)))


def _store(job: Job, made: Made) -> dict[str, Any]:
    stored = StoredPlan.with_unfinished.defer(None).get(job=job)
    if made.quarter.settled.before:
        stored.kind = PlanKind.REPLAN
    store_result(made.quarter, made.result, job.user, pins=made.pins, source=made.entered, into=stored)
    return {"plan": stored.pk}


jobs.register(
    jobs.Kind(
        "generate", _work, _store, url=lambda job: reverse("review:overview", args=[job.result["plan"]])
    )
)
