"""Plans enter the database here, and every later change becomes a revision here."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from factory.records import Pin, PlanInput, Quarter
from planning.engine.check.checker import check
from planning.engine.core.refusal import Refused
from planning.engine.editing.draft import Draft, judge
from planning.engine.method import Result
from planning.models import Change, Job, PlanKind, StoredPlan
from planning.models.documents import Content, pack_input
from planning.plans.locks import approved_in, locked_months, month_names

NAME_LENGTH = 100


class Conflict(Refused):
    """The plan has changed since the caller last saw it."""

    def __init__(self, stored: StoredPlan, seen: int) -> None:
        self.revision = stored.revision
        self.changes = list(stored.changes.filter(revision__gt=seen).select_related("user").defer("document"))
        told = "".join(f" {change.who}: {change.text}." for change in self.changes[-3:])
        super().__init__(_("This plan has changed since you opened it.") + told)


def reserve(
    quarter_name: str,
    user: User | None,
    *,
    kind: PlanKind = PlanKind.PLAN,
    method: str = "optimal",
    name: str = "",
    parent: StoredPlan | None = None,
) -> StoredPlan:
    """An id for the plan that a job will make. Until then the row is not among `StoredPlan.objects`.

    A schedule has an empty `quarter_name`.
    """
    return StoredPlan.with_unfinished.create(
        quarter=quarter_name, kind=kind, method=method, name=_tidy(name), parent=parent, created_by=user
    )


@transaction.atomic
def store_result(
    records: PlanInput,
    result: Result,
    user: User | None,
    *,
    kind: PlanKind = PlanKind.PLAN,
    name: str = "",
    parent: StoredPlan | None = None,
    pins: Iterable[Pin] = (),
    details: Mapping[str, Any] | None = None,
    source: PlanInput | None = None,
    into: StoredPlan | None = None,
) -> StoredPlan:
    """`pins` are hand edits to carry on. `source` is the data as entered, if `records` derive from it."""
    quarter_name = records.name if isinstance(records, Quarter) else ""
    stored = into or reserve(quarter_name, user, kind=kind, name=name, parent=parent)
    stored.method = result.method
    stored.snapshot = pack_input(records)
    stored.source = pack_input(source) if source and source != records else b""
    stored.details = {**result.details, **(details or {})}
    if result.notes:
        stored.details["cautions"] = [*stored.details.get("cautions", ()), *result.notes]
    stored.fingerprints = {m: plan.fingerprints[m] for m, plan in approved_in(records.settled.months).items()}
    if stored.is_schedule:  # it may end before the schedule in force, whose last months it then replaces
        later = approved_in(records.horizon.months)
        stored.fingerprints |= {month: "" for month, plan in later.items() if plan.is_schedule}
    content = checked(stored, Draft(result.plan, tuple(pins)), result.summary())
    record(stored, content, Change.Action.MADE, _("Made the plan"), user)
    return stored


def checked(
    stored: StoredPlan, draft: Draft, summary: Mapping[str, Any], locked: tuple[str, ...] = ()
) -> Content:
    """Every state of every plan goes through the checker here."""
    if stored.is_schedule:
        verdict = check(stored.schedule_facts(), draft.plan)
    else:
        verdict = judge(stored.facts(), draft, locked)
    return Content(draft, verdict.problems, {**summary, **verdict.score.figures()})


def for_change(stored: StoredPlan, revision: int | None = None) -> StoredPlan:
    """The plan as it is now, held until the transaction ends."""
    current = _existing(StoredPlan.objects.select_for_update(), stored.pk)
    require_revision(current, revision)
    return current


def plan_of_job(job: Job) -> StoredPlan:
    """The one that the job works on."""
    return _existing(StoredPlan.objects.all(), job.params["plan"])


def _existing(among: QuerySet[StoredPlan], pk: int) -> StoredPlan:
    if (stored := among.defer(None).filter(pk=pk).first()) is None:
        raise Refused(_("This plan has been deleted, or has not been made yet."))
    return stored


def require_revision(stored: StoredPlan, revision: int | None) -> None:
    if revision is not None and revision != stored.revision:
        raise Conflict(stored, revision)


def record(stored: StoredPlan, content: Content, action: Change.Action, text: str, user: User | None) -> None:
    """Saves `content` as the next revision, unless it would change a locked month."""
    locked = locked_months(stored) if stored.finished else ()
    before = stored.fingerprints
    stored.hold(content)
    if touched := [month for month in locked if stored.fingerprints[month] != before[month]]:
        raise Refused(
            _("That would change approved work: reopen %(months)s first.") % {"months": month_names(touched)}
        )
    stored.save()
    document = b"" if action in (Change.Action.UNDO, Change.Action.REDO) else stored.document
    stored.changes.create(revision=stored.revision, action=action, text=text, user=user, document=document)


@transaction.atomic
def copy(stored: StoredPlan, user: User | None, *, name: str = "") -> StoredPlan:
    """A new draft with the same input, tables and pins."""
    stored = for_change(stored)
    if stored.name and not name:  # a plan without one is told apart by its number
        name = _("Copy of %(plan)s") % {"plan": stored}
    twin = reserve(
        stored.quarter, user, kind=PlanKind(stored.kind), method=stored.method, name=name, parent=stored
    )
    twin.snapshot, twin.source, twin.details = stored.snapshot, stored.source, stored.details
    twin.fingerprints = stored.fingerprints
    record(twin, stored.content(), Change.Action.MADE, _("Copied from %(plan)s") % {"plan": stored}, user)
    return twin


def rename(stored: StoredPlan, name: str) -> StoredPlan:
    stored.name = _tidy(name)
    StoredPlan.objects.filter(pk=stored.pk).update(name=stored.name)
    return stored


@transaction.atomic
def delete(stored: StoredPlan) -> None:
    stored = for_change(stored)
    if stored.approvals.exists():
        raise Refused(_("%(plan)s is or was approved, so it stays on record.") % {"plan": stored})
    stored.delete()


def _tidy(name: str) -> str:
    return " ".join(name.replace("\0", " ").split())[:NAME_LENGTH]
