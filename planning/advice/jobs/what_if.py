"""The job that plans a changed copy of a plan's data. The real data and the plan stay as they are."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from factory.records import PlanInput
from planning import jobs, plans
from planning.advice.trying import tables_of, tried
from planning.engine.method import Result, Watch
from planning.engine.why.changes import changed, sentences
from planning.engine.why.notation import read_changes, write_changes
from planning.models import Job, PlanKind, StoredPlan
from planning.plans.generating import TIME_LIMIT, require_time_limit
from planning.plans.storing import plan_of_job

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
    changes = read_changes(tables_of(stored), rows)
    words = list(sentences(stored.any_facts(), changes))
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
    return tuple(
        month for month in plans.locked_months(stored) if stored.is_schedule or stored.facts().days[month]
    )


@dataclass(frozen=True)
class WhatIf:
    tables: PlanInput
    result: Result
    words: list[str]


def _work(job: Job, watch: Watch) -> WhatIf:
    stored = plan_of_job(job)
    before = tables_of(stored)
    changes = read_changes(before, job.params["changes"])
    tables = changed(before, changes)
    keep = approved_months(stored) if job.params["keep_approved"] else ()
    result = tried(stored, tables, keep, job.params["time_limit"], watch)
    return WhatIf(tables, result, list(sentences(stored.any_facts(), changes)))


def _store(job: Job, trial: WhatIf) -> dict[str, Any]:
    details = {"changes": job.params["changes"], "changes_in_words": trial.words}
    stored = plans.store_result(
        trial.tables,
        trial.result,
        job.user,
        kind=PlanKind.WHAT_IF,
        name=job.params["name"],
        parent=plan_of_job(job),
        details=details,
    )
    return {"plan": stored.pk}


def _page(job: Job) -> str:
    return reverse("review:compare", query={"a": job.params["plan"], "b": job.result["plan"]})


jobs.register(jobs.Kind(KIND, _work, _store, url=_page))
