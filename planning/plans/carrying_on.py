"""What a new schedule starts from: today's position, and what it keeps of the schedule in force."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from factory import formats, periods, store
from factory.periods import DAY
from factory.records import DatedBook, Factory
from factory.text import short_date
from planning.engine.core.capacity import Capacity
from planning.engine.core.refusal import Refused
from planning.engine.method import Options
from planning.engine.position import first_day
from planning.engine.replan.following import Following, Unrecorded, nothing_changed
from planning.models import Approval, Replanning, State, StoredPlan
from planning.models.documents import open_input
from planning.plans import keeping


def current_factory() -> Factory:
    if store.load_settings() is None:
        raise Refused(_("The factory has no settings yet: enter the first day of the quarter."))
    return store.with_days_of_done(store.load_factory(), store.today())


def schedule_in_force() -> StoredPlan | None:
    """The one that was approved last. The lines go on working to it after its approved months."""
    last = Approval.objects.filter(state=State.APPROVED, plan__quarter="").order_by("-id").first()
    return StoredPlan.objects.defer(None).get(pk=last.plan_id) if last else None


def following(
    start: dt.date | None = None, draft: StoredPlan | None = None, unrecorded: Unrecorded = ""
) -> Following:
    """By default on the first day that is still to plan. `draft` stands in while no schedule is approved."""
    return following_of(schedule_in_force() or draft, start, unrecorded)


def following_of(
    followed: StoredPlan | None, start: dt.date | None, unrecorded: Unrecorded = ""
) -> Following:
    factory = current_factory()
    day = start or first_day(factory, store.today())
    if followed is None:
        return Following(factory, day)
    facts = followed.schedule_facts()
    # The lines may never have followed a draft, so its unrecorded days do not count as sewn.
    answer = unrecorded or ("idle" if followed.state == State.DRAFT else "")
    return Following(factory, start or max(day, facts.horizon.first), facts, followed.tables(), answer)


@dataclass(frozen=True)
class CarriedOn:
    following: Following
    near: StoredPlan | None  # the schedule that the new one stays near
    frozen_days: int
    kept_months: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def book(self) -> DatedBook:
        return self.following.book

    @property
    def entered(self) -> DatedBook:
        """The tables as they are stored, for telling later what has changed in them."""
        return self.following.factory.for_schedule(self.following.day)

    @cached_property
    def frozen_before(self) -> dt.date | None:
        if not self.frozen_days:
            return None
        return Capacity(self.book).first_day_after(self.following.day, self.frozen_days)

    @property
    def options(self) -> Options:
        near = self.near.tables() if self.near else None
        return replace(Options(), near=near, keep_months=self.kept_months, frozen_before=self.frozen_before)

    def replan_options(self) -> Options:
        """If no data has changed and no more days are open than last time, the plan is kept unsearched."""
        near, options = self.near, self.options
        if near is None or not (days := near.tables().days):
            return options
        then = open_input(bytes(near.source or near.snapshot))
        assert isinstance(then, DatedBook)
        earlier = Replanning.objects.filter(plan=near).values_list("report", flat=True).first() or {}
        is_freer = earlier.get("fixed_before", "") > str(self.fixed_before)
        if is_freer or not nothing_changed(then, near.schedule_facts(), near.tables(), self.following):
            return options
        return replace(options, frozen_before=days[-1].date + DAY, iterations=0)

    @property
    def fixed_before(self) -> dt.date:
        """The first day whose work may move."""
        ends = map(periods.day_after, self.kept_months)
        return max([self.frozen_before or self.following.day, *ends])

    @property
    def cautions(self) -> list[str]:
        return [*self._of_the_day(), *self.following.cautions(), *self.notes]

    def _of_the_day(self) -> list[str]:
        today = store.today()
        last = max((row.date for row in self.following.factory.output), default=today)
        if last <= today:
            return []
        return [_("Output is recorded up to %(day)s, which is after today.") % {"day": short_date(last)}]


def carrying_on(
    around: StoredPlan | None = None,
    start: dt.date | None = None,
    *,
    frozen_days: int | None = None,
    replan_approved: bool = False,
    unrecorded: Unrecorded = "",
) -> CarriedOn:
    """The new schedule stays near `around`, or else near the schedule in force.

    Unless `frozen_days` says otherwise, days are frozen as the setting says once a schedule is approved.
    """
    now, in_force = following(start, around, unrecorded), schedule_in_force()
    approved = {} if replan_approved else keeping.kept(now.book)
    near, notes = keeping.schedule_to_follow(approved, around)
    if frozen_days is None:
        frozen_days = now.factory.settings.frozen_days if in_force else 0
    near = near or in_force
    notes = [*keeping.not_kept(now.book), *notes, *_hours_not_kept(near, now.book)]
    return CarriedOn(now, near, frozen_days if near else 0, tuple(sorted(approved)), tuple(notes))


def _hours_not_kept(near: StoredPlan | None, book: DatedBook) -> list[str]:
    own = near.draft().hours if near else ()
    lost = [row for row in own if row.date >= book.horizon.first and row not in book.calendar]
    message = _(
        "%(plan)s has hours that were set on its board and are not in the calendar: %(days)s."
        " This schedule does not count them."
    )
    days = ", ".join(f"{row.line} {formats.day(row.date, 'j M')}" for row in lost)
    return [message % {"plan": near, "days": days}] if lost else []
