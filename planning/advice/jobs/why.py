"""The job that explains a stored plan. Its result is kept with the job, for one revision of the plan."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from factory.records import Quarter
from planning import jobs
from planning.engine.core.clock import Clock
from planning.engine.editing.draft import standing, with_pins
from planning.engine.method import Progress, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why import Explanation, Finding, explain
from planning.engine.why.notation import read_changes, write_changes
from planning.models import Job, QuarterOnly, StoredPlan
from planning.plans.generating import require_time_limit

KIND = "why"
TIME_LIMIT = 15.0


def plan_of(job: Job) -> StoredPlan:
    stored = StoredPlan.objects.defer(None).filter(pk=job.params["plan"]).first()
    if stored is None:
        raise jobs.Failed(_("This plan has been deleted, or has not been made yet."))
    return stored


def quarter_of(stored: StoredPlan) -> Quarter:
    """The plan's data, with its hand edits as pins."""
    return with_pins(stored.quarter_records(), stored.pins())


def start(stored: StoredPlan, user: User | None, *, time_limit: float = TIME_LIMIT) -> Job:
    require_time_limit(time_limit)
    if stored.is_schedule:
        raise QuarterOnly(stored)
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
    quarter, problems = quarter_of(stored), stored.problems()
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
        return [("", "")] * len(stored.problems())
    job = latest(stored) if stored.missed_count else None
    done = job is not None and job.state == Job.State.DONE
    return (explanation_of(stored, job) if job and done else estimate(stored)).columns(stored.problems())


def _work(job: Job, watch: Watch) -> dict[str, Any]:
    from planning.engine.why.shadow_prices import shadow_prices  # loads the solver, which pages do not need

    stored = plan_of(job)
    quarter, plan, problems = quarter_of(stored), standing(stored.draft()), stored.problems()
    clock = Clock.after(job.params["time_limit"], watch.cancelled)
    watch.report(Progress(_("Looking for bottlenecks"), 0))
    prices = shadow_prices(QuarterFacts(quarter), plan, clock.share(0.4))
    explanation = explain(quarter, plan, problems, clock.left, watch)
    watch.raise_if_cancelled()
    numbers = {problem: number for number, problem in enumerate(problems)}
    return {
        "explained_plan": stored.pk,
        "revision": stored.revision,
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
    }


def _page(job: Job) -> str:
    return reverse(
        "review:problems" if job.result["findings"] else "advice:bottlenecks", args=[job.params["plan"]]
    )


jobs.register(jobs.Kind(KIND, _work, lambda job, result: result, url=_page))
