"""Which schedule a question is about, as it stands today; and the causes of its missed orders."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import lru_cache

from django.db.models import QuerySet
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from factory import formats
from factory.text import short_date
from planning import plans
from planning.engine.core.keys import OrderKey
from planning.engine.lateness.causes import Cause, causes
from planning.engine.method import Watch
from planning.engine.promise.standing import Standing
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve
from planning.models import PlanKind, StoredPlan, documents
from planning.plans.carrying_on import CarriedOn

CATCHING_UP = 5.0  # seconds of search, if today's data makes the schedule miss more


def real_schedules() -> QuerySet[StoredPlan]:
    return StoredPlan.objects.real().filter(quarter="")


def usual_schedule() -> StoredPlan | None:
    """The one in force, or else the newest; and then whatever bookings and remedies have made of it."""
    stored = plans.schedule_in_force() or real_schedules().first()
    while stored and (later := real_schedules().filter(parent=stored, details__applied_to=stored.pk).first()):
        stored = later
    return stored


def require_real(stored: StoredPlan) -> None:
    stored.schedule_facts()
    if stored.kind == PlanKind.WHAT_IF:
        raise plans.Refused(
            _("A what-if is made from data that is not the factory’s. Ask of a real schedule.")
        )


def carried_on(stored: StoredPlan) -> CarriedOn:
    """Only the frozen days are closed. Were approved months closed too, nothing could be promised in them."""
    return plans.carrying_on(stored, replan_approved=True)


@dataclass(frozen=True)
class Today:
    standing: Standing
    notes: list[str]


def as_of_today(stored: StoredPlan, watch: Watch) -> Today:
    carried = carried_on(stored)
    notes, frozen_before = list(carried.cautions), carried.frozen_before or dt.date.min
    if carried.frozen_before:
        notes.append(_("The days before %(day)s are frozen, and stay.") % {"day": short_date(frozen_before)})
    if carried.book == stored.records() and not stored.broken_count:
        return Today(Standing(stored.schedule_facts(), stored.tables(), frozen_before), notes)
    result = solve(carried.book, replace(carried.options, iterations=0), watch)
    score = result.verdict.score.figures()
    if any(score[name] > stored.summary[name] for name in ("unplanned_pieces", "late_piece_days")):
        result = solve(carried.book, replace(carried.options, time_limit=CATCHING_UP), watch)
    if result.plan.days != stored.tables().days:
        text = _(
            "%(plan)s was first brought up to date with today’s data. Late orders: %(now)s, where it had"
            " %(then)s. Unplanned pieces: %(unplanned)s. No order gets worse than that."
        )
        words = {
            "plan": stored,
            "now": result.verdict.score.late_orders,
            "then": stored.summary["late_orders"],
        }
        notes.append(text % (words | {"unplanned": formats.number(result.verdict.score.unplanned_pieces)}))
    return Today(Standing(ScheduleFacts(carried.book), result.plan, frozen_before), notes)


def causes_of(stored: StoredPlan) -> dict[OrderKey, Cause]:
    """Of the schedule as it is stored. Refuses a quarter plan."""
    return _remembered(stored.schedule_facts(), bytes(stored.document), get_language())


@lru_cache(maxsize=4)
def _remembered(facts: ScheduleFacts, document: bytes, _language: str | None) -> dict[OrderKey, Cause]:
    return causes(Standing(facts, documents.open_content(document).draft.plan))
