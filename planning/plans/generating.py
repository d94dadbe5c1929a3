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
from planning.engine.check.checker import check
from planning.engine.core import frozen
from planning.engine.core.plan import Plan
from planning.engine.editing.draft import with_pins
from planning.engine.editing.edits import Refused
from planning.engine.method import Method, Options, Result, Watch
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
    solve: Method = import_string(settings.PLANNING_METHODS[job.params["method"]])
    approved = approved_in(entered.months)
    if any(plan.kind == PlanKind.REPLAN for plan in approved.values()):
        quarter = _under_way(entered, approved)
        return Made(entered, quarter, (), solve(quarter, options, watch))

    approved_work = Plan()
    for month, plan in approved.items():
        approved_work = frozen.joined(approved_work, frozen.only(plan.tables(), month.__eq__))
    rest, _rows = frozen.split(entered, Options(near=approved_work, keep_months=tuple(approved)))
    pins: tuple[Pin, ...] = ()
    if around := StoredPlan.with_unfinished.get(job=job).parent:
        options = replace(options, near=frozen.only(around.tables(), lambda month: month not in approved))
        pins = _still_meant(around.pins(), rest)
    result = solve(with_pins(rest, pins), options, watch)
    whole = replace(result, plan=frozen.joined(approved_work, result.plan))
    if approved and result.bound_hours is not None:
        kept_hours = float(check(entered, approved_work).score.cost_hours)
        whole = replace(whole, bound_hours=round(result.bound_hours + kept_hours, 2))
    return Made(entered, entered, pins, whole)


def _under_way(quarter: Quarter, approved: dict[str, StoredPlan]) -> Quarter:
    """Once a replan is approved, a new plan too starts from what was sewn."""
    from planning.engine.replan import Standing, from_date  # loads the solver, which pages do not need

    latest = list(approved.values())[-1]
    in_force = Standing(latest.tables(), latest.quarter_records().settled)
    return from_date(quarter, store.today(), in_force, kept_months=approved)


def _still_meant(pins: tuple[Pin, ...], quarter: Quarter) -> tuple[Pin, ...]:
    products = {(product.style, product.material) for product in quarter.products}
    lines = {"", *(line.code for line in quarter.lines)}
    months = set(quarter.months) - set(quarter.settled.months)
    return tuple(
        p for p in pins if p.month in months and (p.style, p.material) in products and p.line in lines
    )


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
