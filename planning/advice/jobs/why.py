"""The job that explains a stored plan. Its result is kept with the job, for one revision of the plan."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from planning import jobs
from planning.advice import moves
from planning.advice.trying import quarter_of, tables_of
from planning.engine.core.clock import Clock
from planning.engine.editing.draft import standing
from planning.engine.lateness import causes
from planning.engine.method import Progress, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why import Explanation, Finding, explain
from planning.engine.why.notation import read_changes, write_changes
from planning.engine.why.relief import relief
from planning.engine.why.shadow_prices import shadow_prices
from planning.models import Job, StoredPlan
from planning.plans.generating import require_time_limit
from planning.plans.storing import plan_of_job
from planning.promising.schedules import causes_of

KIND = "why"
TIME_LIMIT = 15.0
# Shares of the time that is left: the shadow prices come first, and moving workers needs what remains.
PRICES_SHARE, REMEDIES_SHARE = 0.4, 0.5


def start(stored: StoredPlan, user: User | None, *, time_limit: float = TIME_LIMIT) -> Job:
    require_time_limit(time_limit)
    params = {"plan": stored.pk, "revision": stored.revision, "time_limit": float(time_limit)}
    title = _("Explain %(plan)s") % {"plan": stored}
    return jobs.submit(KIND, params, user, title=title, key=str(stored.pk))


def latest(stored: StoredPlan) -> Job | None:
    """The job that is explaining the plan, or has tried to as it is now."""
    job = Job.objects.filter(kind=KIND, params__plan=stored.pk).defer("log").first()
    if job and (job.active or (job.result or job.params)["revision"] == stored.revision):
        return job
    return None


def explanation_of(stored: StoredPlan, job: Job) -> Explanation:
    """From a job that `latest` gave, and that is done."""
    quarter, problems = tables_of(stored), stored.problems()
    findings = (
        Finding(
            tuple(problems[number] for number in row["problems"]),
            tuple(row["causes"]),
            tuple(row["remedy"]),
            tuple(read_changes(quarter, row["changes"])),
            row["least"],
        )
        for row in job.result["findings"]
    )
    return Explanation(tuple(findings), tuple(read_changes(quarter, job.result["everything"])))


def estimate(stored: StoredPlan) -> Explanation:
    """By arithmetic alone, quick enough for a page."""
    return explain(quarter_of(stored), standing(stored.draft()), stored.problems(), time_limit=0)


def problem_columns(stored: StoredPlan) -> list[tuple[str, str]]:
    """Cause and remedy for each row of an exported problems table."""
    if stored.is_schedule:
        return causes.columns(causes_of(stored), stored.problems())
    job = latest(stored) if stored.missed_count else None
    done = job is not None and job.state == Job.State.DONE
    return (explanation_of(stored, job) if job and done else estimate(stored)).columns(stored.problems())


def _work(job: Job, watch: Watch) -> dict[str, Any]:
    stored = plan_of_job(job)
    clock = Clock.after(job.params["time_limit"], watch.cancelled)
    watch.report(Progress(_("Looking for bottlenecks"), 0))
    found = _of_schedule(stored, clock) if stored.is_schedule else _of_quarter(stored, clock, watch)
    watch.raise_if_cancelled()
    return {"explained_plan": stored.pk, "revision": stored.revision, **found}


def _of_schedule(stored: StoredPlan, clock: Clock) -> dict[str, Any]:
    """Its bottlenecks alone: a late order is explained on a page of its own."""
    saved = None if stored.broken_count else relief(stored.schedule_facts(), stored.tables(), clock)
    worth = saved and {
        "measure": "late_piece_days",
        "hours": [[*fund, saving and saving.piece_days] for fund, saving in saved.hours.items()],
        "cloth": [[material, saving and saving.piece_days] for material, saving in saved.cloth.items()],
        "together": {"hours": saved.all_hours._asdict(), "cloth": saved.all_cloth._asdict()},
    }
    return {"findings": [], "everything": [], "worth": worth}


def _of_quarter(stored: StoredPlan, clock: Clock, watch: Watch) -> dict[str, Any]:
    quarter, plan, problems = quarter_of(stored), standing(stored.draft()), stored.problems()
    prices = shadow_prices(QuarterFacts(quarter), plan, clock.share(PRICES_SHARE))
    may_move = moves.may_help(stored) and moves.has_limits(quarter)
    explanation = explain(quarter, plan, problems, clock.share(REMEDIES_SHARE if may_move else 1).left, watch)
    numbers = {problem: number for number, problem in enumerate(problems)}
    return {
        "findings": [
            {
                "problems": [numbers[problem] for problem in finding.problems],
                "causes": finding.causes,
                "remedy": finding.remedy,
                "changes": write_changes(finding.changes),
                "least": finding.least,
            }
            for finding in explanation.findings
        ],
        "everything": write_changes(explanation.everything),
        "worth": prices
        and {
            "measure": prices.measure,
            "hours": [[*fund, gain] for fund, gain in prices.hours.items()],
            "cloth": list(prices.cloth.items()),
        },
        "moves": moves.tried_moves(stored, clock, watch) if may_move else None,
    }


def _page(job: Job) -> str:
    return reverse(
        "review:problems" if job.result["findings"] else "advice:bottlenecks", args=[job.params["plan"]]
    )


jobs.register(jobs.Kind(KIND, _work, lambda job, result: result, url=_page))
