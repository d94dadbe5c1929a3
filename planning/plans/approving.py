"""Draft, approved, superseded: month by month."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from factory import periods, store
from factory.store import shifts
from factory.text import month_name
from planning.engine.check.verdict import Problem
from planning.engine.check.wording import order_name
from planning.engine.core.refusal import Refused
from planning.models import Approval, Change, PlanKind, State, StoredPlan
from planning.plans.keeping import clashes
from planning.plans.locks import approved_plan, departures, month_names, settled_months, sewn_twice
from planning.plans.storing import for_change


def open_months(stored: StoredPlan) -> list[str]:
    """The months for which this plan could be approved."""
    settled = settled_months(stored)
    return [m for m, state in stored.month_states.items() if state != State.APPROVED and m not in settled]


def obstacles(stored: StoredPlan) -> list[str]:
    """Why no month of the plan can be approved as it is."""
    if stored.kind == PlanKind.WHAT_IF:
        return [_("A what-if is made from data that is not the factory's, so it cannot be approved.")]
    found = []
    if broken := [problem.message for problem in stored.problems() if problem.kind.hard]:
        found.append(_("The plan breaks a rule: %(rules)s.") % {"rules": "; ".join(broken[:3])})
        if not stored.is_schedule:
            found += map(str, clashes(stored.quarter_records()))
    if stored.outdated:
        found.append(_("Some of its tables are outdated: bring the plan up to date first."))
    return found


def missed_goals(stored: StoredPlan, months: Iterable[str]) -> list[Problem]:
    """Those of these months, and those of the plan as a whole."""
    concerned = {"", *months}
    return [problem for problem in stored.problems() if not problem.kind.hard and problem.month in concerned]


@transaction.atomic
def approve(
    stored: StoredPlan,
    months: Iterable[str],
    user: User | None,
    *,
    comment: str = "",
    replace: bool = False,
    revision: int | None = None,
) -> StoredPlan:
    """No months means all that are open. With `replace`, it may supersede different approved work."""
    _take_turn()
    stored = for_change(stored, revision)
    if found := obstacles(stored):
        raise Refused(" ".join(found))
    chosen = _chosen_months(stored, months)
    _require_agreement(stored, chosen, replace)
    comment = comment.replace("\0", " ").strip()
    if (missed := missed_goals(stored, chosen)) and not comment:
        message = _("The plan misses a goal (%(goal)s). Write a comment that says why you accept it.")
        raise Refused(message % {"goal": missed[0].message})

    earlier = Approval.objects.filter(month__in=chosen).exclude(state=State.SUPERSEDED)
    for other in StoredPlan.objects.filter(pk__in=earlier.values("plan")).exclude(pk=stored.pk):
        lost = month_names(sorted(set(earlier.filter(plan=other).values_list("month", flat=True))))
        text = _("%(plan)s superseded this plan for %(months)s") % {"plan": stored, "months": lost}
        _note(other, Change.Action.APPROVE, text, "", user)
    earlier.update(state=State.SUPERSEDED)
    for month in chosen:
        stored.approvals.create(month=month, comment=comment, user=user)
    _enter_hours(stored, chosen, user)
    _note(
        stored,
        Change.Action.APPROVE,
        _("Approved %(months)s") % {"months": month_names(chosen)},
        comment,
        user,
    )
    return for_change(stored)


@transaction.atomic
def reopen(month: str, user: User | None, *, comment: str = "") -> StoredPlan:
    """Makes the month a draft again, in the plan that was approved and for all later plans."""
    if stored := approved_plan(month):
        _take_turn()
    in_force = Approval.objects.filter(month=month, plan=stored, state=State.APPROVED)
    if stored is None or not in_force.update(state="reopened"):
        raise Refused(_("No plan is approved for “%(month)s”.") % {"month": month})
    stored = for_change(stored)
    text = _("Reopened %(month)s") % {"month": month_name(month)}
    _note(stored, Change.Action.REOPEN, text, comment.replace("\0", " ").strip(), user)
    return stored


def _enter_hours(stored: StoredPlan, months: list[str], user: User | None) -> None:
    """Hours that were set on the board become the factory's, so that the next plan has them too."""
    if rows := [row for row in stored.draft().hours if periods.month_of(row.date) in months]:
        if gone := {row.line for row in rows} - {line.code for line in store.load_table("lines")}:
            message = _("This plan sets the hours of line %(line)s, which is no longer in the data.")
            raise Refused(message % {"line": min(gone)})
        shifts.set_days(rows, user)


def _take_turn() -> None:
    """Approvals take turns, so that each sees the one before. A schedule may share months with any plan."""
    list(StoredPlan.objects.order_by("pk").select_for_update().values_list("pk"))


def _chosen_months(stored: StoredPlan, months: Iterable[str]) -> list[str]:
    possible = open_months(stored)
    chosen = sorted(set(months)) or possible
    for month in chosen:
        if month not in stored.months:
            raise Refused(_("“%(month)s” is not a month of this plan.") % {"month": month})
        if month not in possible:
            raise Refused(_("%(month)s is approved already, or past.") % {"month": month_name(month)})
    if not chosen:
        raise Refused(_("Every month of this plan is approved already, or past."))
    return chosen


def _require_agreement(stored: StoredPlan, chosen: list[str], replace: bool) -> None:
    """Months of plans that differ do not add up: an order could be sewn twice, or never."""
    for month, other in departures(stored).items():
        words = {"plan": other, "month": month_name(month)}
        if month not in chosen:
            message = _(
                "%(plan)s is approved for %(month)s with other work than this plan has, so the months would"
                " not add up. Approve %(month)s of this plan too, reopen it, or generate a plan to keep it."
            )
            raise Refused(message % words)
        if not replace:
            message = _(
                "%(plan)s is approved for %(month)s with other work. Reopen it, or choose to replace it."
            )
            raise Refused(message % words)
    if clash := sewn_twice(stored):
        month, other, order = clash
        message = _(
            "%(plan)s is approved for %(month)s and sews order %(order)s then, so with this plan it would be"
            " sewn twice. Reopen %(month)s, or generate a plan that keeps it."
        )
        raise Refused(message % {"plan": other, "month": month_name(month), "order": order_name(order)})


def _note(stored: StoredPlan, action: Change.Action, text: str, comment: str, user: User | None) -> None:
    text = f"{text}: {comment}" if comment else text
    stored.changes.create(revision=stored.revision, action=action, text=text, user=user)
