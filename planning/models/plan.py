"""A stored plan, its history and its approvals. Only `planning.plans` changes them."""

import hashlib
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from factory import periods
from factory.records import Pin, PlanInput, Quarter
from planning.engine.check.verdict import Problem
from planning.engine.core.plan import Plan
from planning.engine.core.refusal import Refused
from planning.engine.editing.draft import Draft
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.schedule.facts import ScheduleFacts
from planning.models import documents


class PlanKind(models.TextChoices):
    PLAN = "plan", _("Plan")
    REPLAN = "replan", _("Replan")
    WHAT_IF = "what-if", _("What-if")


class State(models.TextChoices):
    """Of one month of a plan, and of the plan as a whole."""

    DRAFT = "draft", _("Draft")
    APPROVED = "approved", _("Approved")
    SUPERSEDED = "superseded", _("Superseded")


class QuarterOnly(Refused):
    """Something that only a quarter plan has was asked of a schedule."""

    def __init__(self, stored: "StoredPlan") -> None:
        self.plan = stored
        super().__init__(gettext("This is for quarter plans, and %(plan)s is a schedule.") % {"plan": stored})


class WithoutDocuments(models.Manager["StoredPlan"]):
    def get_queryset(self) -> models.QuerySet["StoredPlan"]:
        return super().get_queryset().defer("snapshot", "source", "document")


class Finished(WithoutDocuments):
    def get_queryset(self) -> models.QuerySet["StoredPlan"]:
        return super().get_queryset().filter(revision__gt=0)

    def real(self) -> models.QuerySet["StoredPlan"]:
        """All but the what-ifs."""
        return self.exclude(kind=PlanKind.WHAT_IF)


class StoredPlan(models.Model):
    """A quarter plan, or a schedule: that has no `quarter`.

    At revision 0 the row only holds an id for a job's result: `objects` does not show it.
    """

    quarter = models.CharField(_("quarter"), max_length=7, db_index=True)
    name = models.CharField(_("name"), max_length=100, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=PlanKind, default=PlanKind.PLAN)
    method = models.CharField(_("method"), max_length=20)
    parent = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("made from")
    )
    job = models.OneToOneField(
        "planning.Job", models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("job")
    )
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("made by"),
    )
    created_at = models.DateTimeField(_("made"), default=timezone.now)
    changed_at = models.DateTimeField(_("changed"), default=timezone.now)
    revision = models.PositiveIntegerField(_("revision"), default=0)
    snapshot = models.BinaryField(default=b"")
    source = models.BinaryField(default=b"")  # the data as it stood, where `snapshot` was derived from it
    document = models.BinaryField(default=b"")
    details = models.JSONField(_("details"), default=dict, blank=True)
    # Copied out of `document`, so that a list of plans opens none
    summary = models.JSONField(_("summary"), default=dict, blank=True)
    outdated = models.JSONField(_("outdated tables"), default=list, blank=True)
    broken_count = models.PositiveIntegerField(_("broken rules"), default=0)
    missed_count = models.PositiveIntegerField(_("missed goals"), default=0)
    fingerprints = models.JSONField(default=dict, blank=True)  # by month; equal ones mean the same work

    objects = Finished()
    with_unfinished = WithoutDocuments()

    class Meta:
        ordering = ("-id",)
        verbose_name = _("plan")
        verbose_name_plural = _("plans")

    def __str__(self) -> str:
        plain_schedule = self.is_schedule and self.kind == PlanKind.PLAN
        return self.name or f"{gettext('Schedule') if plain_schedule else self.get_kind_display()} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("review:overview", args=[self.pk])

    @property
    def finished(self) -> bool:
        return self.revision > 0

    @property
    def is_schedule(self) -> bool:
        return not self.quarter

    @property
    def label(self) -> str:
        """For the names of files: the quarter, or the word for the other kind."""
        return self.quarter or "schedule"

    @property
    def months(self) -> tuple[str, ...]:
        return tuple(sorted(self.fingerprints))

    @cached_property
    def month_states(self) -> dict[str, State]:
        """Prefetch `approvals` when listing plans."""
        states = dict.fromkeys(self.months, State.DRAFT)
        for approval in sorted(self.approvals.all(), key=lambda approval: approval.pk):
            states[approval.month] = State.DRAFT if approval.reopened else State(approval.state)
        return states

    @property
    def state(self) -> State:
        """Approved while any month is; superseded once some month was and none is."""
        states = self.month_states.values()
        return next((state for state in (State.APPROVED, State.SUPERSEDED) if state in states), State.DRAFT)

    def records(self) -> PlanInput:
        return documents.open_input(bytes(self.snapshot))

    def any_facts(self) -> QuarterFacts | ScheduleFacts:
        return documents.open_facts(bytes(self.snapshot))

    def facts(self) -> QuarterFacts:
        """Raises `QuarterOnly` for a schedule; pages and the API then say so."""
        if not isinstance(facts := self.any_facts(), QuarterFacts):
            raise QuarterOnly(self)
        return facts

    def schedule_facts(self) -> ScheduleFacts:
        if not isinstance(facts := self.any_facts(), ScheduleFacts):
            raise Refused(gettext("This is for schedules, and %(plan)s is a quarter plan.") % {"plan": self})
        return facts

    def quarter_records(self) -> Quarter:
        return self.facts().quarter

    def content(self) -> documents.Content:
        return documents.open_content(bytes(self.document))

    def draft(self) -> Draft:
        return self.content().draft

    def tables(self) -> Plan:
        return self.draft().plan

    def pins(self) -> tuple[Pin, ...]:
        return self.draft().pins

    def problems(self) -> tuple[Problem, ...]:
        return self.content().problems

    def last_told(self) -> str:
        """The latest line of its history."""
        return self.changes.values_list("text", flat=True).last() or ""

    def hold(self, content: documents.Content) -> None:
        """Makes `content` the next revision, unsaved."""
        self.revision += 1
        self.changed_at = timezone.now()
        self.document = documents.pack_content(content)
        self.summary = content.summary
        self.outdated = list(content.draft.outdated)
        self.broken_count = sum(problem.kind.hard for problem in content.problems)
        self.missed_count = len(content.problems) - self.broken_count
        settled = self.records().settled.months
        carried = {month: mark for month, mark in self.fingerprints.items() if month in settled}
        self.fingerprints = fingerprints(content.draft.plan, self._months_with(content.draft.plan)) | carried

    def _months_with(self, plan: Plan) -> tuple[str, ...]:
        """A schedule runs to its last work. It never loses a month, since that may have been approved."""
        records = self.records()
        if isinstance(records, Quarter):
            return records.months
        days = [records.horizon.first, *map(periods.first_day, self.fingerprints)]
        days += [task.date for task in plan.days]
        return periods.months_between(min(days), max(days))


def fingerprints(plan: Plan, months: tuple[str, ...]) -> dict[str, str]:
    """Stored and compared across releases, so the text that is hashed must never change.

    An order's item, and a task's order, count only where there is one: release 1.0.0 had neither.
    """
    work: dict[str, list[tuple[Any, ...]]] = {month: [] for month in months}
    for row in plan.deliveries:
        work.setdefault(row.month, []).append(
            ("delivery", row.reference, row.style, row.material, row.quantity, *filter(None, [row.item]))
        )
    for table, rows in (("run", plan.runs), ("extra", plan.extras)):
        for run in rows:
            work.setdefault(run.month, []).append((table, run.line, run.style, run.material, run.quantity))
    for task in plan.days:
        order = (task.reference, task.item) if task.reference else ()
        work.setdefault(task.month, []).append(
            (str(task.date), task.line, task.style, task.material, task.quantity, *order)
        )
    return {month: hashlib.sha256(ascii(sorted(work[month])).encode()).hexdigest()[:32] for month in months}


class Change(models.Model):
    """A line of a plan's history. Those that undo can return to keep the document they made."""

    class Action(models.TextChoices):
        MADE = "made", _("Made")
        EDIT = "edit", _("Edit")
        JOB = "job", _("Planning")
        UNDO = "undo", _("Undo")
        REDO = "redo", _("Redo")
        APPROVE = "approve", _("Approval")
        REOPEN = "reopen", _("Reopening")

    plan = models.ForeignKey(StoredPlan, models.CASCADE, related_name="changes")
    revision = models.PositiveIntegerField(_("revision"))
    action = models.CharField(_("action"), max_length=10, choices=Action)
    text = models.TextField(_("what"))
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("who"),
    )
    at = models.DateTimeField(_("when"), default=timezone.now)
    document = models.BinaryField(default=b"")
    snapshot = models.BinaryField(default=b"")  # the plan's input, where this change or the next altered it

    class Meta:
        ordering = ("id",)
        verbose_name = _("change")
        verbose_name_plural = _("changes")

    def __str__(self) -> str:
        return self.text

    @property
    def who(self) -> str:
        return self.user.get_username() if self.user else gettext("Somebody")


class Approval(models.Model):
    plan = models.ForeignKey(StoredPlan, models.PROTECT, related_name="approvals")
    month = models.CharField(_("month"), max_length=7)
    state = models.CharField(
        _("state"),
        max_length=10,
        choices=[
            (State.APPROVED.value, _("Approved")),
            (State.SUPERSEDED.value, _("Superseded")),
            ("reopened", _("Reopened")),
        ],
        default=State.APPROVED,
    )
    comment = models.TextField(_("comment"), blank=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("who"),
    )
    at = models.DateTimeField(_("when"), default=timezone.now)

    class Meta:
        ordering = ("month", "id")
        verbose_name = _("approval")
        verbose_name_plural = _("approvals")
        constraints = [
            models.UniqueConstraint(
                fields=["month"], condition=models.Q(state="approved"), name="one_approved_plan_a_month"
            )
        ]

    def __str__(self) -> str:
        return f"{self.month}: {self.get_state_display()}"

    @property
    def reopened(self) -> bool:
        return self.state == "reopened"
