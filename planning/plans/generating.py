"""The job that makes a new plan: a schedule, or the plan of a quarter."""

import datetime as dt
import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from accounts.models import User
from factory import formats, store
from factory.models import Order
from factory.records import Pin, PlanInput, Quarter
from planning import jobs
from planning.engine.check.checker import check
from planning.engine.core import frozen
from planning.engine.core.plan import Plan
from planning.engine.editing.draft import with_pins
from planning.engine.editing.edits import Refused
from planning.engine.method import Method, Options, Result, Watch
from planning.models import Job, PlanKind, StoredPlan
from planning.models.documents import pack_input
from planning.plans import keeping
from planning.plans.inputs import current_book, current_quarter
from planning.plans.locks import approved_in
from planning.plans.storing import reserve, store_result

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
) -> tuple[StoredPlan, Job]:
    """Queues the job, unless the same is being made from the same data. The plan is unfinished until it ends.

    A plan made `around` another keeps that one's hand edits and moves as little else as it can.
    Without a method, a `start` asks for a schedule, and a quarter or an objective for a quarter plan.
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
    }
    work = [params, around and around.pk, sorted(approved_in(records.horizon.months))]
    key = hashlib.sha256(json.dumps(work).encode() + pack_input(records)).hexdigest()
    with transaction.atomic():
        queue = method if method in settings.JOB_QUEUES else "planning"
        job = jobs.submit("generate", params, user, title=title, queue=queue, key=key)
        if job.is_new:
            stored = reserve(quarter_name, user, method=method, name=name, parent=around)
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
        return book, _("Schedule from %(day)s") % {"day": formats.day(book.horizon.first, "j M Y")}
    if start:
        raise Refused(_("Only a schedule takes a start: a quarter plan starts with its quarter."))
    quarter = current_quarter(quarter_name)
    if not quarter.orders and not quarter.funds:
        raise Refused(_("%(quarter)s has no orders and no hours yet.") % {"quarter": quarter.name})
    return quarter, _("Plan %(quarter)s") % {"quarter": quarter.name}


@dataclass(frozen=True)
class Made:
    entered: PlanInput
    records: PlanInput
    pins: tuple[Pin, ...]
    result: Result
    cautions: Sequence[str] = ()  # shown on the plan's overview


def _work(job: Job, watch: Watch) -> Made:
    params = job.params
    options = Options(time_limit=params["time_limit"], objective=params["objective"])
    solve = import_string(settings.PLANNING_METHODS[params["method"]])
    around = StoredPlan.with_unfinished.get(job=job).parent
    try:
        if params["method"] == SCHEDULE:
            book = current_book(dt.date.fromisoformat(params["start"]) if "start" in params else None)
            options, cautions = keeping.schedule_options(book, options, around)
            return Made(book, book, (), solve(book, options, watch), cautions)
        entered = current_quarter(params["quarter"])
    except Refused as reason:
        raise jobs.Failed(str(reason)) from reason
    made = _quarter_plan(entered, solve, options, around, watch)
    return replace(made, cautions=list(keeping.not_kept(entered)))


def _quarter_plan(
    entered: Quarter, solve: Method, options: Options, around: StoredPlan | None, watch: Watch
) -> Made:
    approved = keeping.kept(entered)
    if any(plan.kind == PlanKind.REPLAN for plan in approved.values()):
        quarter = _under_way(entered, approved)
        return Made(entered, quarter, (), solve(quarter, options, watch))

    approved_work = Plan()
    for month, plan in approved.items():
        approved_work = frozen.joined(approved_work, frozen.only(plan.tables(), month.__eq__))
    rest, _rows = frozen.split(entered, approved_work, approved)
    pins: tuple[Pin, ...] = ()
    if around:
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
    if made.records.settled.before and not stored.is_schedule:
        stored.kind = PlanKind.REPLAN
    cautions = [*(caution.message for caution in store.cautions()), *made.cautions]
    details = {"cautions": cautions} if cautions else {}
    store_result(
        made.records, made.result, job.user, pins=made.pins, details=details, source=made.entered, into=stored
    )
    if stored.is_schedule and (changed := keeping.not_held(stored)):
        stored.details["cautions"] = [*cautions, *changed]
        stored.save(update_fields=["details"])
    return {"plan": stored.pk}


jobs.register(
    jobs.Kind(
        "generate", _work, _store, url=lambda job: reverse("review:overview", args=[job.result["plan"]])
    )
)
