"""The jobs that answer an enquiry and find an order's remedies. They change no data and no plan."""

from dataclasses import dataclass
from typing import Any

import msgspec
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from factory import formats, store
from factory.models import Order
from factory.tables.spec import fold
from planning import jobs, plans
from planning.engine.chances import basis, scatter_of
from planning.engine.check.wording import order_name
from planning.engine.core.clock import Clock
from planning.engine.core.keys import OrderKey
from planning.engine.editing.draft import Draft
from planning.engine.lateness.causes import causes, missed_orders
from planning.engine.lateness.remedies import remedies
from planning.engine.method import Progress, Watch
from planning.engine.promise.answering import answer
from planning.engine.promise.enquiry import BadEnquiry, Enquiry
from planning.engine.promise.standing import THOROUGH, Effort, Proposal
from planning.engine.promise.summing_up import summed_up
from planning.engine.schedule.method import get_ready
from planning.models import Job, StoredPlan, StoredProposal
from planning.models.documents import Content, pack_content
from planning.plans.generating import require_time_limit
from planning.plans.storing import plan_of_job
from planning.promising.rows import row_changes
from planning.promising.schedules import as_of_today, carried_on, require_real

PROMISE, REMEDIES = "promise", "remedies"
TIME_LIMIT = 45.0  # most answers take far less: a search ends by its count of moves
PREFIX = "ENQ-"


def start_promise(
    stored: StoredPlan,
    values: dict[str, Any],
    user: User | None,
    *,
    thorough: bool = False,
    time_limit: float = TIME_LIMIT,
) -> Job:
    """`values` are an enquiry's fields. Raises `BadEnquiry` or `Refused`."""
    require_real(stored)
    require_time_limit(time_limit)
    asked = {name: value for name, value in values.items() if value not in (None, "")}
    enquiry = Enquiry(**{"style": "", "reference": _next_reference(), **asked})
    if fold(enquiry.reference) in map(fold, Order.objects.values_list("reference", flat=True).distinct()):
        raise BadEnquiry(
            "reference", _("There is already an order %(order)s.") % {"order": enquiry.reference}
        )
    fitted = enquiry.fitted_to(carried_on(stored).book)
    params = {
        **{"plan": stored.pk, "asked": msgspec.to_builtins(asked), "enquiry": msgspec.to_builtins(enquiry)},
        **{"thorough": thorough, "time_limit": float(time_limit)},
    }
    words = {"pieces": formats.number(enquiry.quantity), "style": fitted.style}
    return jobs.submit(PROMISE, params, user, title=_("A date for %(pieces)s of %(style)s") % words)


def _next_reference() -> str:
    taken = Order.objects.filter(reference__istartswith=PREFIX).values_list("reference", flat=True)
    numbers = (text for reference in taken if (text := reference[len(PREFIX) :]).isdecimal())
    return f"{PREFIX}{max(map(int, numbers), default=0) + 1}"


def start_remedies(
    stored: StoredPlan,
    key: OrderKey,
    user: User | None,
    *,
    thorough: bool = False,
    time_limit: float = TIME_LIMIT,
) -> Job:
    require_real(stored)
    require_time_limit(time_limit)
    words = {"order": order_name(key), "plan": stored}
    if not any(row.order == key and row.days_late != 0 for row in stored.tables().completions):
        raise plans.Refused(
            _("%(plan)s has no late or unplanned order %(order)s of that style and material.") % words
        )
    params = {
        "plan": stored.pk,
        "order": key._asdict(),
        "thorough": thorough,
        "time_limit": float(time_limit),
    }
    return jobs.submit(REMEDIES, params, user, title=_("Remedies for %(order)s") % words)


def latest_remedies(stored: StoredPlan, key: OrderKey) -> Job | None:
    own = Job.objects.filter(kind=REMEDIES, params__plan=stored.pk).defer("log")
    return next((job for job in own.iterator() if job.params["order"] == key._asdict()), None)


def state_of(stored: StoredPlan) -> list[Any]:
    """An answer holds as long as this stays the same."""
    return [str(store.last_change()), str(store.today()), stored.revision]


@dataclass(frozen=True)
class Answered:
    result: dict[str, Any]
    proposals: list[StoredProposal]  # one for each of the result's


class _Work:
    def __init__(self, job: Job, watch: Watch, stage: str) -> None:
        stored = plan_of_job(job)
        self.job, self.watch, self.state = job, watch, state_of(stored)
        get_ready(watch)
        watch.report(Progress(stage, 0.1))
        self.today = as_of_today(stored, watch)
        clock = Clock.after(job.params["time_limit"], watch.cancelled)
        self.effort = Effort(clock, THOROUGH if job.params["thorough"] else 1)

    def made(self, key: OrderKey, found: list[Proposal], notes: list[str], **figures: Any) -> Answered:
        self.watch.raise_if_cancelled()
        before, scatter = self.today.standing, scatter_of(self.today.standing.facts)
        notes = [*notes, *self.effort.notes()]
        result = {
            **{"based_on": self.job.params["plan"], "state": self.state, "order": key._asdict(), **figures},
            "proposals": [summed_up(before, proposal, key, scatter) for proposal in found],
            "notes": [*notes, *self.today.notes, *(basis(before.facts, scatter) if found else ())],
        }
        rows = [
            StoredProposal(
                changes=row_changes(before.facts.book, proposal.schedule.facts.book),
                document=pack_content(Content(Draft(proposal.schedule.plan), (), {})),
            )
            for proposal in found
        ]
        return Answered(msgspec.json.decode(msgspec.json.encode(result)), rows)


def _promise(job: Job, watch: Watch) -> Answered:
    work = _Work(job, watch, _("Looking for the earliest date"))
    try:
        found = answer(work.today.standing, msgspec.convert(job.params["enquiry"], Enquiry), work.effort)
    except BadEnquiry as reason:
        raise jobs.Failed(str(reason)) from reason
    figures = {"promised": found.promised, "earliest_possible": found.bound, "cause": found.cause}
    return work.made(found.enquiry.key, found.proposals, found.assumptions, **figures)


def _remedies(job: Job, watch: Watch) -> Answered:
    work, key = _Work(job, watch, _("Trying remedies, each on a copy")), OrderKey(**job.params["order"])
    standing = work.today.standing
    if key not in missed_orders(standing):
        return work.made(key, [], [], cause=_("With today’s data it is no longer late. Make a new schedule."))
    notes = []
    if not any(line.max_workers for line in standing.facts.lines.values()):
        notes.append(_("Moving workers was not tried: give the lines their fewest and most workers first."))
    cause = causes(standing, [key])[key]
    return work.made(key, remedies(standing, key, work.effort), notes, cause=cause.sentence)


def _store(job: Job, made: Answered) -> dict[str, Any]:
    for said, row in zip(made.result["proposals"], made.proposals, strict=True):
        row.pk, row.job = None, job
        row.save()
        said["id"] = row.pk
    return made.result


def page_of(job: Job) -> str:
    if job.kind == PROMISE:
        return reverse("promising:answer", args=[job.pk])
    return reverse("promising:order", args=[job.params["plan"]], query=job.params["order"])


jobs.register(jobs.Kind(PROMISE, _promise, _store, url=page_of))
jobs.register(jobs.Kind(REMEDIES, _remedies, _store, url=page_of))
