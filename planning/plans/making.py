"""The job that makes a new plan: a schedule, or the plan of a quarter."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import msgspec
from django.conf import settings
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from factory import store
from factory.periods import DAY
from factory.records import DatedBook, Pin, PlanInput, Quarter
from planning import jobs
from planning.engine.check.checker import check
from planning.engine.core import frozen
from planning.engine.core.plan import Plan
from planning.engine.editing.draft import with_pins
from planning.engine.method import Method, Options, Result, Watch
from planning.engine.position import Position
from planning.engine.position.cautions import left_out_of_quarter
from planning.engine.replan.order_changes import order_changes
from planning.engine.replan.settle import from_date, open_pins
from planning.engine.replan.standing import PlanInForce
from planning.models import Job, PlanKind, Replanning, StoredPlan
from planning.plans import keeping
from planning.plans.carrying_on import CarriedOn, carrying_on
from planning.plans.generating import SCHEDULE
from planning.plans.inputs import before_quarter
from planning.plans.locks import month_names
from planning.plans.storing import store_result


@dataclass(frozen=True)
class NewPlan:
    entered: PlanInput
    records: PlanInput
    pins: tuple[Pin, ...]
    result: Result
    cautions: Sequence[str] = ()  # shown on the plan's overview
    carried: CarriedOn | None = None


def _work(job: Job, watch: Watch) -> NewPlan:
    params = job.params
    options = Options(time_limit=params["time_limit"], objective=params["objective"])
    solve = import_string(settings.PLANNING_METHODS[params["method"]])
    around = StoredPlan.with_unfinished.get(job=job).parent
    if params["method"] == SCHEDULE:
        return _schedule(params, solve, around, watch)
    position = before_quarter(params["quarter"])
    cautions = quarter_cautions(position)
    return replace(_quarter_plan(position.quarter(), solve, options, around, watch), cautions=cautions)


def quarter_cautions(position: Position) -> list[str]:
    """What a new plan of the quarter that begins at this position leaves out, or cannot keep."""
    quarter = position.quarter()
    is_under_way = any(plan.kind == PlanKind.REPLAN for plan in keeping.kept(quarter).values())
    return [
        *keeping.not_kept(quarter),
        *(str(clash) for clash in keeping.clashes(quarter) if not is_under_way),
        *left_out_of_quarter(position, quarter, from_its_start=not is_under_way),
    ]


def position_cautions(job: Job) -> list[str]:
    """What the job will have to assume, or leave out, if the data stays as it is."""
    if job.params["method"] == SCHEDULE:
        return _carried_on(job.params, StoredPlan.with_unfinished.get(job=job).parent).cautions
    return quarter_cautions(before_quarter(job.params["quarter"]))


def _carried_on(params: dict[str, Any], around: StoredPlan | None) -> CarriedOn:
    start = dt.date.fromisoformat(params["start"]) if "start" in params else None
    given = {
        name: params[name] for name in ("frozen_days", "replan_approved", "unrecorded") if name in params
    }
    return carrying_on(around, start, **given)


def _schedule(
    params: dict[str, Any],
    solve: Callable[[DatedBook, Options, Watch], Result],
    around: StoredPlan | None,
    watch: Watch,
) -> NewPlan:
    carried = _carried_on(params, around)
    result = solve(carried.book, replace(carried.replan_options(), time_limit=params["time_limit"]), watch)
    return NewPlan(carried.entered, carried.book, (), result, carried.cautions, carried)


def _quarter_plan(
    entered: Quarter, solve: Method, options: Options, around: StoredPlan | None, watch: Watch
) -> NewPlan:
    approved = keeping.kept(entered)
    if any(plan.kind == PlanKind.REPLAN for plan in approved.values()):
        quarter, near, edits = _under_way(entered, approved, around)
        return NewPlan(
            entered, quarter, edits, solve(with_pins(quarter, edits), replace(options, near=near), watch)
        )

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
    return NewPlan(entered, entered, pins, whole)


def _under_way(
    quarter: Quarter, approved: dict[str, StoredPlan], around: StoredPlan | None
) -> tuple[Quarter, Plan | None, tuple[Pin, ...]]:
    """Once a replan is approved, a new plan too starts from what was sewn.

    Also gives what is left of `around`, and of its hand edits.
    """

    latest = list(approved.values())[-1]
    in_force = PlanInForce(latest.tables(), latest.quarter_records().settled)
    day = max([store.today(), *(row.date + DAY for row in quarter.output)])
    rest = from_date(quarter, day, in_force, kept_months=approved)
    if around is None:
        return rest, None, ()
    edited = PlanInForce(around.tables(), around.quarter_records().settled)
    return rest, edited.remainder(rest), open_pins(rest, edited.whole_month(around.pins()))


def _still_meant(pins: tuple[Pin, ...], quarter: Quarter) -> tuple[Pin, ...]:
    products = {(product.style, product.material) for product in quarter.products}
    lines = {"", *(line.code for line in quarter.lines)}
    months = set(quarter.months) - set(quarter.settled.months)
    return tuple(
        p for p in pins if p.month in months and (p.style, p.material) in products and p.line in lines
    )


def _store(job: Job, made: NewPlan) -> dict[str, Any]:
    stored = StoredPlan.with_unfinished.defer(None).get(job=job)
    if made.records.settled.before and not stored.is_schedule:
        stored.kind = PlanKind.REPLAN
    cautions = [*(caution.message for caution in store.cautions()), *made.cautions]
    details = {"cautions": cautions} if cautions else {}
    store_result(
        made.records, made.result, job.user, pins=made.pins, details=details, source=made.entered, into=stored
    )
    if made.carried and made.carried.near:
        _note_changes(stored, made.carried, made.carried.near)
    return {"plan": stored.pk}


def _note_changes(stored: StoredPlan, carried: CarriedOn, near: StoredPlan) -> None:
    changes = order_changes(near.tables(), stored.tables(), stored.schedule_facts())
    told = keeping.not_held(stored) if carried.kept_months else []
    if carried.kept_months and any(change.is_worse for change in changes):
        message = _(
            "The approved months were kept: %(months)s. Replanning them too may save orders that are late."
        )
        told.append(message % {"months": month_names(carried.kept_months)})
    stored.details["cautions"] = cautions = [*stored.details.get("cautions", ()), *told]
    stored.parent = near
    stored.save(update_fields=["details", "parent"])
    report = {"version": 1, "cautions": cautions, "shifts": [], "orders": msgspec.to_builtins(changes)}
    report["fixed_before"] = str(carried.fixed_before)
    Replanning.objects.create(
        plan=stored, date=carried.following.day, frozen_days=carried.frozen_days, report=report
    )


def _page_of(job: Job) -> str:
    is_replan = Replanning.objects.filter(plan=job.result["plan"], plan__kind=PlanKind.REPLAN).exists()
    return reverse("actuals:changes" if is_replan else "review:overview", args=[job.result["plan"]])


jobs.register(jobs.Kind("generate", _work, _store, url=_page_of))
