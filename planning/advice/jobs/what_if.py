"""The job that plans a changed copy of a plan's data. The real data and the plan stay as they are."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from accounts.models import User
from factory.records import Quarter
from planning import jobs, plans
from planning.advice.jobs.why import plan_of, quarter_of
from planning.engine.check.verdict import Kind, Verdict
from planning.engine.core.frozen import only
from planning.engine.core.plan import Plan
from planning.engine.editing.draft import standing
from planning.engine.method import Method, Options, Result, Watch
from planning.engine.why.changes import changed, sentences
from planning.engine.why.notation import read_changes, write_changes
from planning.models import Job, PlanKind, StoredPlan
from planning.plans.generating import TIME_LIMIT, require_time_limit

KIND = "what-if"
MOST_CHANGES = 2000


def start(
    stored: StoredPlan,
    rows: Iterable[Mapping[str, Any]],
    user: User | None,
    *,
    name: str = "",
    keep_approved: bool = False,
    time_limit: float = TIME_LIMIT,
) -> Job:
    """Raises `BadInput` for changes that cannot be made to the plan's data."""
    require_time_limit(time_limit)
    rows = list(rows)
    if not 0 < len(rows) <= MOST_CHANGES:
        raise plans.Refused(_("A what-if takes from 1 to %(most)s changes.") % {"most": MOST_CHANGES})
    changes = read_changes(quarter_of(stored), rows)
    words = list(sentences(stored.facts(), changes))
    gist = (
        words[0]
        if len(words) == 1
        else _("%(count)s changes to %(plan)s") % {"count": len(words), "plan": stored}
    )
    params = {
        "plan": stored.pk,
        "changes": write_changes(changes),
        "name": name or gist,
        "keep_approved": keep_approved,
        "time_limit": float(time_limit),
    }
    return jobs.submit(KIND, params, user, title=_("What if: %(name)s") % params)


def approved_months(stored: StoredPlan) -> tuple[str, ...]:
    """Those that a plan of this data could still change."""
    return tuple(month for month in plans.locked_months(stored) if stored.facts().days[month])


@dataclass(frozen=True)
class Made:
    quarter: Quarter
    result: Result
    words: list[str]


def _work(job: Job, watch: Watch) -> Made:
    stored = plan_of(job)
    before = quarter_of(stored)
    changes = read_changes(before, job.params["changes"])
    quarter = changed(before, changes)
    keep = approved_months(stored) if job.params["keep_approved"] else ()
    result = _solve(quarter, standing(stored.draft()), keep, job.params["time_limit"], watch)
    return Made(quarter, result, list(sentences(stored.facts(), changes)))


def _solve(quarter: Quarter, plan: Plan, keep: tuple[str, ...], time_limit: float, watch: Watch) -> Result:
    """Staying near the plan leaves, between the two, only what the changes cause.

    But a remedy may work only in a plan that is quite different, so a missed goal gets a fresh search too.
    """
    solve: Method = import_string(settings.PLANNING_METHODS["optimal"])
    near = solve(quarter, Options(time_limit / 2, near=plan, keep_months=keep), watch)
    if not near.verdict.missed:
        return near
    kept = only(plan, lambda month: month in keep) if keep else None
    fresh = solve(quarter, Options(max(time_limit - near.seconds, 0), near=kept, keep_months=keep), watch)
    return min(near, fresh, key=lambda result: _rank(result.verdict))


def _rank(verdict: Verdict) -> tuple[float, ...]:
    """Problems by goal, in the goals' order. Money is not compared to the piece, which would be noise."""
    score, pins = verdict.score, sum(problem.kind is Kind.PIN for problem in verdict.missed)
    unplanned, late = (float(f"{float(value):.2g}") for value in (score.unplanned_value, score.late_value))
    return pins, unplanned, late, score.small_batches + score.small_runs


def _store(job: Job, made: Made) -> dict[str, Any]:
    details = {"changes": job.params["changes"], "changes_in_words": made.words}
    stored = plans.store_result(
        made.quarter,
        made.result,
        job.user,
        kind=PlanKind.WHAT_IF,
        name=job.params["name"],
        parent=plan_of(job),
        details=details,
    )
    return {"plan": stored.pk}


def _page(job: Job) -> str:
    return reverse("review:compare", query={"a": job.params["plan"], "b": job.result["plan"]})


jobs.register(jobs.Kind(KIND, _work, _store, url=_page))
