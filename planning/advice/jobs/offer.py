"""The job that works out the offer for the fair. The offer is kept as the job's result."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from planning import jobs, plans
from planning.engine.method import Options, Watch
from planning.engine.offer.model import best_offer
from planning.engine.quarter.facts import QuarterFacts
from planning.models import Job
from planning.plans.generating import TIME_LIMIT, require_time_limit

KIND = "offer"


def start(quarter_name: str, user: User | None, *, time_limit: float = TIME_LIMIT) -> Job:
    require_time_limit(time_limit)
    quarter = plans.current_quarter(quarter_name)
    if not quarter.market:
        raise plans.Refused(
            _("The market table is empty: enter the least and the most that the fair would take.")
        )
    if not any(QuarterFacts(quarter).fund.values()):
        text = _("No line has any hours in %(quarter)s yet: give the lines workers, or monthly hours.")
        raise plans.Refused(text % {"quarter": quarter.name})
    params = {"quarter": quarter.name, "time_limit": float(time_limit)}
    return jobs.submit(KIND, params, user, title=_("Offer for %(quarter)s") % params)


def _work(job: Job, watch: Watch) -> dict[str, Any]:
    quarter = plans.current_quarter(job.params["quarter"])
    offer = best_offer(quarter, Options(time_limit=job.params["time_limit"]), watch)
    styles = {style.code: style.name for style in quarter.styles}
    materials = {material.code: material.name for material in quarter.materials}
    rows = [
        {
            **{
                name: getattr(row, name)
                for name in ("style", "material", "quantity", "ordered", "least", "most")
            },
            "style_name": styles[row.style],
            "material_name": materials[row.material],
            "profit": float(row.profit),
            "advice": row.advice,
        }
        for row in offer.rows
    ]
    return {
        "quarter": quarter.name,
        "currency": quarter.settings.currency,
        **offer.figures(),
        "rows": rows,
        "notes": offer.notes,
    }


def _page(job: Job) -> str:
    return reverse("advice:index", query={"quarter": job.params["quarter"]})


jobs.register(jobs.Kind(KIND, _work, lambda job, result: result, url=_page))
