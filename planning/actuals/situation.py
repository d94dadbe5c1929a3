"""Which plan and day a question about actuals means when it does not say."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property, lru_cache

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from factory import periods, store
from factory.periods import DAY
from factory.records import Quarter
from planning import plans
from planning.engine.position import Position
from planning.engine.replan.following import Following
from planning.engine.replan.outlook import Outlook
from planning.engine.replan.progress import QuarterProgress, cautions
from planning.engine.replan.standing import PlanInForce
from planning.models import Approval, PlanKind, QuarterOnly, State, StoredPlan
from planning.plans.carrying_on import current_factory, following_of
from planning.plans.generating import SCHEDULE, usual_method


@dataclass(frozen=True)
class Situation:
    """Of a factory that plans by quarters."""

    quarter: Quarter  # as entered today
    plan: StoredPlan | None
    day: dt.date
    is_schedule = False

    @property
    def standing(self) -> PlanInForce:
        return standing_of(self.plan) if self.plan else PlanInForce()

    @cached_property
    def position(self) -> Position:
        return Position(current_factory(), self.day)

    def progress(self) -> QuarterProgress:
        return remembered_progress(
            self, self.plan.revision if self.plan else 0, self.plan and self.plan.changed_at, get_language()
        )

    def cautions(self) -> list[str]:
        return cautions(self.quarter, self.day, self.standing if self.plan else None)


@dataclass(frozen=True)
class ScheduleSituation:
    following: Following
    plan: StoredPlan | None
    is_schedule = True

    @property
    def day(self) -> dt.date:
        return self.following.day

    @property
    def position(self) -> Position:
        return self.following.position

    def progress(self) -> Outlook:
        return Outlook(self.following)

    def cautions(self) -> list[str]:
        return self.following.cautions()


AnySituation = Situation | ScheduleSituation


@lru_cache(maxsize=4)
def remembered_progress(now: Situation, *_unchanged: object) -> QuarterProgress:
    """Kept for the next page or order of the same table. The quarter is compared by its content."""
    return QuarterProgress(now.quarter, now.standing, now.day)


def any_situation(quarter: str = "", plan: int | None = None, date: dt.date | None = None) -> AnySituation:
    """Of the kind of plan that is named, or else of the kind that the factory works to."""
    stored = _plan(plan, quarter) if plan is not None else None
    if not (stored.is_schedule if stored else not quarter and works_to_a_schedule()):
        return situation(quarter, plan, date)
    stored = (
        stored
        or plans.schedule_in_force()
        or StoredPlan.objects.real().defer(None).filter(quarter="").first()
    )
    return ScheduleSituation(following_of(stored, date), stored)


def situation(quarter: str = "", plan: int | None = None, date: dt.date | None = None) -> Situation:
    stored = _plan(plan, quarter) if plan is not None else None
    if stored and stored.is_schedule:
        raise QuarterOnly(stored)
    records = plans.current_quarter(stored.quarter if stored else quarter or quarter_on(store.today()))
    stored = stored or plan_in_force(records.name)
    if stored and stored.months != records.months:
        message = _("%(plan)s has other months than %(quarter)s has now. Generate a new plan.")
        raise plans.Refused(message % {"plan": stored, "quarter": records.name})
    return Situation(records, stored, date or _first_unrecorded_day(records))


def works_to_a_schedule() -> bool:
    """As the plan that was approved last says; or else the newest plan; or else the orders."""
    approved = Approval.objects.filter(state=State.APPROVED).order_by("-id").values_list("plan__quarter")
    found = approved.first() or StoredPlan.objects.real().values_list("quarter").first()
    return not found[0] if found else usual_method() == SCHEDULE


def standing_of(stored: StoredPlan) -> PlanInForce:
    return PlanInForce(stored.tables(), stored.quarter_records().settled)


def plan_in_force(quarter: str) -> StoredPlan | None:
    """The plan approved last, or else the newest."""
    approved = [plan.pk for plan in plans.approved_plans(quarter).values()]
    real = StoredPlan.objects.real().defer(None).filter(quarter=quarter)
    return (real.filter(pk=approved[-1]) if approved else real).first()


def quarter_on(day: dt.date) -> str:
    """Of the quarters in use, the last that has begun by that day, or else the first."""
    settings, names = store.load_settings(), store.quarters()
    if settings is None:
        return ""
    calendar = Quarter(settings)
    return max((name for name in names if calendar.start_of(name) <= day), default=names[0])


def _plan(pk: int, quarter: str) -> StoredPlan:
    stored = StoredPlan.objects.defer(None).filter(pk=pk).first()
    if stored is None or quarter not in ("", stored.quarter):
        raise plans.Refused(_("That quarter has no finished plan with the id %(id)s.") % {"id": pk})
    if stored.kind == PlanKind.WHAT_IF:
        raise plans.Refused(_("A what-if is made from data that is not the factory's. Choose a real plan."))
    return stored


def _first_unrecorded_day(quarter: Quarter) -> dt.date:
    """Today, or the day after the last record if that is later; within the quarter or just past its end."""
    after = [row.date + DAY for row in quarter.output] + [row.date + DAY for row in quarter.shipments]
    day = max(store.today(), quarter.settings.quarter_start, *after)
    return min(day, periods.last_day(quarter.months[-1]) + DAY)
