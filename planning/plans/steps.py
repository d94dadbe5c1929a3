"""The jobs that work on a plan in place. Each is one step of undo."""

from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.models import User
from planning import jobs
from planning.engine.board.improving import judged
from planning.engine.core.refusal import Refused
from planning.engine.editing import refresh
from planning.engine.editing.draft import TABLES, Draft
from planning.engine.method import Options, Watch
from planning.models import Change, Job, QuarterOnly, StoredPlan
from planning.plans.boards import searched_from
from planning.plans.generating import SCHEDULE, TIME_LIMIT, require_time_limit
from planning.plans.locks import locked_months
from planning.plans.storing import checked, copy, for_change, plan_of_job, record

KIND = "step-"  # and the step's name


@dataclass(frozen=True, slots=True)
class PlanStep:
    title: str
    told: str  # in the history
    page: str


STEPS = {
    "update": PlanStep(
        gettext_noop("Bring up to date"), gettext_noop("Brought the plan up to date"), "planning:months"
    ),
    "replan": PlanStep(
        gettext_noop("Re-plan around my changes"),
        gettext_noop("Re-planned around the changes"),
        "planning:months",
    ),
    "improve": PlanStep(
        gettext_noop("Improve around my pins"), gettext_noop("Improved around the pins"), "planning:board"
    ),
    "months": PlanStep(
        gettext_noop("Choose the months again"), gettext_noop("Chose the months again"), "planning:months"
    ),
    "deliveries": PlanStep(
        gettext_noop("Share out the deliveries again"),
        gettext_noop("Shared out the deliveries"),
        "review:deliveries",
    ),
    "lines": PlanStep(
        gettext_noop("Choose the lines again"), gettext_noop("Chose the lines again"), "planning:lines"
    ),
    "extras": PlanStep(
        gettext_noop("Choose the extras again"), gettext_noop("Chose the extras again"), "review:extras"
    ),
    "days": PlanStep(
        gettext_noop("Lay out the days again"), gettext_noop("Laid out the days again"), "review:days"
    ),
}


def start_step(
    stored: StoredPlan, step: str, user: User | None, *, time_limit: float = TIME_LIMIT, back: str = ""
) -> Job:
    """`back` is the page to show afterwards, if not the step's own."""
    if step not in STEPS:
        raise Refused(_("“%(given)s” is not one of: %(known)s.") % {"given": step, "known": ", ".join(STEPS)})
    require_time_limit(time_limit)
    with transaction.atomic():
        stored = for_change(stored)
        if step == "improve":
            stored.schedule_facts()  # refuses a quarter plan
        elif stored.is_schedule:
            raise QuarterOnly(stored)
        if step == "update" and not stored.outdated:
            raise Refused(_("This plan is up to date."))
        if step != "update" and locked_months(stored) == stored.months:
            raise Refused(_("Every month of this plan is approved already, or past."))
        params = {"plan": stored.pk, "step": step, "time_limit": float(time_limit), "back": back}
        title = f"{stored}: {_(STEPS[step].title)}"
        return jobs.submit(KIND + step, params, user, title=title, key=f"{stored.pk} {stored.revision}")


def running_step(stored: StoredPlan) -> Job | None:
    return Job.objects.filter(kind__startswith=KIND, state__in=Job.ACTIVE, params__plan=stored.pk).first()


@dataclass(frozen=True)
class StepResult:
    start: StoredPlan  # as it was when the work began
    locked: tuple[str, ...]
    draft: Draft
    summary: dict[str, Any]
    told: str = ""  # by default the step's own words


def _work(job: Job, watch: Watch) -> StepResult:
    stored = plan_of_job(job)
    if stored.is_schedule:
        return _improve(stored, job.params["time_limit"], watch)
    quarter, draft, locked = stored.quarter_records(), stored.draft(), locked_months(stored)
    settled = quarter.settled.months
    keep = tuple(month for month in locked if month not in settled and stored.facts().days[month])
    options = Options(time_limit=job.params["time_limit"], keep_months=keep)
    summary = stored.summary
    if job.params["step"] == "replan":
        draft, result = refresh.replan(quarter, draft, options, watch)
        summary = result.summary() | {"method": stored.method}
    elif job.params["step"] == "months":
        draft = refresh.choose_months(quarter, draft, options, watch)
        summary = summary | {"bound_hours": None}
    else:
        draft = refresh.remake(quarter, draft, _tables_of(job.params["step"], draft), options, watch)
    return StepResult(stored, locked, draft, summary)


def _improve(stored: StoredPlan, time_limit: float, watch: Watch) -> StepResult:
    facts, draft = stored.schedule_facts(), stored.draft()
    options = Options(time_limit, near=draft.plan, calm=False, frozen_before=searched_from(stored))
    result = import_string(settings.PLANNING_METHODS[SCHEDULE])(facts.book, options, watch)
    better, told = judged(facts, draft.plan, result)
    if better:
        return StepResult(stored, (), replace(draft, plan=result.plan), result.summary(), told)
    return StepResult(stored, (), draft, stored.summary, told)


def _tables_of(step: str, draft: Draft) -> tuple[str, ...]:
    if step == "update":  # new lines outdate all that follows them
        last = TABLES[TABLES.index("extras") :] if "runs" in draft.outdated else ()
        return tuple(dict.fromkeys(draft.outdated + last))
    if step == "days" and "extras" in draft.outdated:  # outdated extras may no longer fit
        return "extras", "days"
    return ("runs",) if step == "lines" else (step,)


def _store(job: Job, made: StepResult) -> dict[str, Any]:
    """If somebody edited meanwhile, their edit stands; the result of a long search goes into a copy."""
    text = made.told or _(STEPS[job.params["step"]].told)
    stored = for_change(made.start)
    if stored.revision != made.start.revision:
        other_input = bytes(stored.snapshot) != bytes(made.start.snapshot)
        if job.params["step"] not in ("replan", "months", "improve") or other_input:
            raise Refused(_("The plan was edited while this ran. The edit is kept: run this again."))
        stored = for_change(copy(stored, job.user))
        text += " " + _("(in a copy, because %(plan)s was edited meanwhile)") % {"plan": made.start}
    record(stored, checked(stored, made.draft, made.summary, made.locked), Change.Action.JOB, text, job.user)
    return {"plan": stored.pk}


def _page(job: Job) -> str:
    back = job.params["back"] if job.result["plan"] == job.params["plan"] else ""
    return back or reverse(STEPS[job.params["step"]].page, args=[job.result["plan"]])


for _name in STEPS:
    jobs.register(jobs.Kind(KIND + _name, _work, _store, url=_page))
