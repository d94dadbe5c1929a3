"""Booking a promise, or applying a remedy: the factory's data changes, and a new draft holds the schedule."""

from dataclasses import replace

import msgspec
from django.utils.translation import gettext as _

from accounts.models import User
from factory import store
from factory.tables.faults import BadInput
from planning import plans
from planning.engine.check.wording import order_name
from planning.engine.core.keys import OrderKey
from planning.engine.method import Result
from planning.engine.promise.standing import Standing
from planning.engine.promise.summing_up import Quote
from planning.engine.schedule.facts import ScheduleFacts
from planning.models import Job, StoredPlan, StoredProposal
from planning.models.documents import open_content
from planning.plans.storing import plan_of_job
from planning.promising import rows
from planning.promising.jobs import PROMISE, state_of
from planning.promising.schedules import carried_on


class Outdated(plans.Refused):
    def __init__(self) -> None:
        super().__init__(_("The data or the schedule has changed since this was worked out. Ask again."))


def offers_of(job: Job) -> dict[int, Quote]:
    """By the id of each proposal."""
    return {row["id"]: msgspec.convert(row, Quote) for row in job.result.get("proposals", ())}


def applied_of(job: Job) -> StoredProposal | None:
    return job.proposals.exclude(applied=None).defer("document").first()


def is_current(job: Job) -> bool:
    stored = StoredPlan.objects.filter(pk=job.params["plan"]).first()
    return stored is not None and job.result["state"] == state_of(stored)


def apply(proposal: StoredProposal, user: User | None) -> StoredPlan:
    """All or nothing. The schedule is checked against the data as it is then stored."""
    job, key = proposal.job, OrderKey(**proposal.job.result["order"])
    with store.locked():
        if applied := applied_of(job):
            raise plans.Refused(
                _("This answer has been acted on already: see %(plan)s.") % {"plan": applied.applied}
            )
        if not is_current(job):
            raise Outdated
        try:
            rows.write(proposal.changes, user)
        except BadInput as error:
            raise plans.Refused(" ".join(map(str, error.faults))) from error
        stored = plan_of_job(job)
        carried, plan = carried_on(stored), open_content(bytes(proposal.document)).draft.plan
        after = Standing(ScheduleFacts(carried.book), plan)
        if after.verdict.broken:  # its completions too must be those that follow from the stored data
            raise Outdated
        text = _("With %(order)s") if job.kind == PROMISE else _("Remedy for %(order)s")
        result = Result(plan, after.verdict, "schedule", job.seconds or 0)
        proposal.applied = plans.store_result(
            carried.book,
            replace(result, details={"applied_to": stored.pk, "cautions": carried.cautions}),
            user,
            name=text % {"order": order_name(key)},
            parent=stored,
            source=carried.entered,
        )
        proposal.save(update_fields=["applied"])
        return proposal.applied
