"""The job that replans a quarter from a date, and the record of what it changed."""

import datetime as dt
from dataclasses import astuple, dataclass, fields
from typing import Any

import msgspec
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from factory import periods, store
from planning import jobs, plans
from planning.actuals.situation import AnySituation, ScheduleSituation, Situation
from planning.engine.method import Options, Watch
from planning.engine.position.cautions import left_out_of_quarter
from planning.engine.replan.changes import RunChange, run_changes
from planning.engine.replan.following import Unrecorded
from planning.engine.replan.order_changes import OrderChange
from planning.engine.replan.solving import Replanned, replan
from planning.models import Job, PlanKind, Replanning, StoredPlan
from planning.plans.generating import TIME_LIMIT, require_time_limit
from planning.plans.inputs import before_quarter
from planning.plans.locks import departures, month_names

REPORT_VERSION = 1


def start(
    now: AnySituation,
    user: User | None,
    *,
    frozen_days: int | None = None,
    unrecorded: Unrecorded = "",
    replan_approved: bool = False,
    time_limit: float = TIME_LIMIT,
) -> tuple[StoredPlan, Job]:
    """Queues the job, unless the same is waiting. The new plan is a draft, unfinished until the job ends."""
    if isinstance(now, ScheduleSituation):
        usual = now.following.factory.settings.frozen_days
        return plans.generate(
            "",
            user,
            start=now.day,
            time_limit=time_limit,
            name=_("Replan from %(date)s") % {"date": now.day},
            around=now.plan,
            frozen_days=usual if frozen_days is None else frozen_days,
            replan_approved=replan_approved,
            unrecorded=unrecorded,
            kind=PlanKind.REPLAN,
        )
    frozen_days = frozen_days or 0
    require_time_limit(time_limit)
    _kept_months(now, frozen_days, replan_approved)
    params = {
        "quarter": now.quarter.name,
        "plan": now.plan and now.plan.pk,
        "revision": now.plan and now.plan.revision,
        "data": store.last_change().isoformat(),
        "date": now.day.isoformat(),
        "frozen_days": frozen_days,
        "replan_approved": replan_approved,
        "time_limit": float(time_limit),
    }
    with transaction.atomic():
        title = _("Replan %(quarter)s from %(date)s") % params
        job = jobs.submit("replan", params, user, title=title)
        if job.is_new:
            name = _("Replan from %(date)s") % params
            stored = plans.reserve(now.quarter.name, user, kind=PlanKind.REPLAN, name=name, parent=now.plan)
            stored.job = job
            stored.save()
        return StoredPlan.with_unfinished.get(job=job), job


def approved_ahead(now: Situation) -> list[str]:
    """The approved months that are not over yet."""
    return sorted(m for m in plans.approved_plans(now.quarter.name) if periods.last_day(m) >= now.day)


def _kept_months(now: Situation, frozen_days: int, replan_approved: bool) -> list[str]:
    """Refuses a replan that could not keep what it has to."""
    if now.day > (end := periods.last_day(now.quarter.months[-1])):
        message = _(
            "%(quarter)s ends on %(end)s. Choose an earlier day, or carry what is left into the next."
        )
        raise plans.Refused(message % {"quarter": now.quarter.name, "end": end})
    if frozen_days and now.plan is None:
        raise plans.Refused(_("There is no plan whose days could be frozen."))
    if frozen_days and now.plan and "days" in now.plan.outdated:
        message = _("The days of %(plan)s are outdated. Bring it up to date, or freeze no days.")
        raise plans.Refused(message % {"plan": now.plan})
    kept = [] if replan_approved else approved_ahead(now)
    if other := [month for month in kept if now.plan is None or month in departures(now.plan)]:
        message = _(
            "Other work is approved for %(months)s. Start from that plan, or replan approved months too."
        )
        raise plans.Refused(message % {"months": month_names(other)})
    if kept and all(month in kept for month in now.quarter.months if periods.last_day(month) >= now.day):
        raise plans.Refused(
            _("Every month that is left is approved. Reopen one, or replan approved months too.")
        )
    return kept


@dataclass(frozen=True)
class _Outcome:
    now: Situation
    replanned: Replanned
    report: dict[str, Any]


def _work(job: Job, watch: Watch) -> _Outcome:
    params = job.params
    base = StoredPlan.objects.defer(None).filter(pk=params["plan"]).first()
    if params["plan"] and base is None:
        raise jobs.Failed(_("The plan to start from has been deleted."))
    position = before_quarter(params["quarter"])
    now = Situation(position.quarter(), base, dt.date.fromisoformat(params["date"]))
    kept = _kept_months(now, params["frozen_days"], params["replan_approved"])
    made = replan(
        now.quarter,
        now.day,
        now.standing if base else None,
        pins=base.pins() if base else (),
        frozen_days=params["frozen_days"],
        kept_months=kept,
        options=Options(time_limit=params["time_limit"]),
        watch=watch,
    )
    changes = run_changes(now.standing, made.standing, now.day)
    report = {
        "version": REPORT_VERSION,
        "cautions": [*now.cautions(), *left_out_of_quarter(position, now.quarter, from_its_start=False)],
        "shifts": [msgspec.to_builtins(astuple(change)) for change in changes],
    }
    return _Outcome(now, made, report)


def _store(job: Job, made: _Outcome) -> dict[str, Any]:
    stored, new = StoredPlan.with_unfinished.defer(None).get(job=job), made.replanned
    plans.store_result(new.quarter, new.result, job.user, pins=new.pins, source=made.now.quarter, into=stored)
    Replanning.objects.create(
        plan=stored, date=made.now.day, frozen_days=job.params["frozen_days"], report=made.report
    )
    return {"plan": stored.pk}


def shifts_of(record: Replanning) -> list[RunChange]:
    names = [field.name for field in fields(RunChange)]
    return msgspec.convert(
        [dict(zip(names, row, strict=True)) for row in record.report["shifts"]], list[RunChange]
    )


def order_changes_of(record: Replanning) -> list[OrderChange]:
    return msgspec.convert(record.report.get("orders", []), list[OrderChange])


jobs.register(
    jobs.Kind("replan", _work, _store, url=lambda job: reverse("actuals:changes", args=[job.result["plan"]]))
)
