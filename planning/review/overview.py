"""A plan at a glance: the next thing to do, and its months."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from quicktions import Fraction

from factory import formats, periods
from factory.listing import Column, Table
from planning.engine.check.schedule_goals import late_in_words
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import BatchRow, RunRow, totals
from planning.engine.schedule.facts import NO_CURVE, ScheduleFacts
from planning.models import PlanKind, State, StoredPlan
from planning.plans.approving import open_months
from planning.review.figures import page_of
from planning.review.problems import place_of
from planning.review.work import Work


@dataclass(frozen=True)
class NextStep:
    tone: str
    title: str
    text: str
    action: str = ""
    url: str = ""


def next_step(stored: StoredPlan) -> NextStep:
    return next(_steps(stored))


def _steps(stored: StoredPlan) -> Iterator[NextStep]:
    """All that applies, the most pressing first."""
    problems = page_of(stored, "review:problems")
    if stored.kind == PlanKind.WHAT_IF and stored.parent_id:
        url = f"{reverse('review:compare')}?a={stored.parent_id}&b={stored.pk}"
        text = _("See what it gains and loses against the plan it was tried on.")
        yield NextStep("info", _("This is a trial"), text, _("Compare the two"), url)
    if count := stored.broken_count:
        title = ngettext("The plan breaks a rule", "The plan breaks %(count)s rules", count) % {
            "count": count
        }
        text = _("It cannot be sewn or approved like this.")
        yield NextStep("bad", title, text, _("See what is broken"), problems)
    if stored.outdated:
        text = _("Bring it up to date, and it can be approved.")
        yield NextStep("warn", _("The plan has been changed by hand"), text)
    if stored.state == State.SUPERSEDED:
        url = f"{reverse('planning:list')}?quarter={stored.quarter}"
        yield NextStep(
            "info", _("Superseded"), _("Another plan has taken its place."), _("See the plans"), url
        )
    if stored.state == State.DRAFT:
        yield from _schedule_decisions(stored) if stored.is_schedule else _decisions(stored)
    if stored.state == State.APPROVED:
        title = _("Partly approved") if open_months(stored) else _("Approved")
        url = page_of(stored, "review:print_week")
        yield NextStep("good", title, _("Hand each line its week."), _("Print the week"), url)
    title = _("Ready to approve")
    text = _("It keeps every rule and meets every goal.")
    if stored.missed_count:
        text = _("It keeps every rule. The goals that it misses need a comment from you.")
    yield NextStep("good", title, text, _("Go to approval"), page_of(stored, "planning:approval"))


def _schedule_decisions(stored: StoredPlan) -> Iterator[NextStep]:
    if stored.summary["unplanned_pieces"]:
        text = _("No line, hours or cloth could be found for some pieces.")
        url = page_of(stored, "promising:late")
        yield NextStep("bad", _("Not every order is planned"), text, _("See what they lack"), url)
    if count := stored.summary["late_orders"]:
        title = ngettext("Decide on a late order", "Decide on %(count)s late orders", count)
        text = _("Add hours, hurry the cloth or agree a new date. Or accept it as it is.")
        if in_any_plan := stored.summary.get("bound_late_orders"):
            text = f"{late_in_words(count, in_any_plan)} {text}"
        url = page_of(stored, "promising:late")
        yield NextStep(
            "bad", title % {"count": formats.number(count)}, text, _("See why, and what would help"), url
        )


def _decisions(stored: StoredPlan) -> Iterator[NextStep]:
    kinds = {problem.kind for problem in stored.problems()}
    why = _("See why, and what would help"), page_of(stored, "review:problems")
    if kinds & {Kind.UNPLANNED, Kind.NO_LINE}:
        text = _("Some ordered pieces are in no month.")
        if short := stored.summary.get("hours_short_percent"):
            text = _("The lines would need %(percent)s more hours to sew them all.")
            text %= {"percent": formats.percent(short, 1)}
        yield NextStep("bad", _("Not every order is planned"), text, *why)
    if Kind.LATE in kinds:
        yield NextStep(
            "bad", _("Some deliveries are late"), _("Every order is planned, but not in time."), *why
        )
    small = [problem for problem in stored.problems() if problem.kind == Kind.SMALL_BATCH]
    if count := len(small):
        title = ngettext("Decide on a small batch", "Decide on %(count)s small batches", count)
        text = _("Merge it into another month, top it up, or accept it when you approve.")
        yield NextStep(
            "warn", title % {"count": count}, text, _("See the choices"), place_of(stored, small[0])
        )


def not_allowed_for(facts: ScheduleFacts) -> list[str]:
    """What delays every real factory, and takes no time in this schedule because its data is not entered."""
    book, styles = facts.book, facts.styles
    entered = {
        _("changeovers"): any(map(facts.setup_hours, styles)),
        _("learning a new style"): any(facts.curve(style) != NO_CURVE for style in styles),
        _("holidays"): book.holidays or book.calendar,
        _("finishing"): any(map(facts.finishing_days, styles)),
        _("waiting for cloth"): book.supplies or any(order.earliest for order in book.orders),
    }
    return [name for name, found in entered.items() if not found]


def months_table(work: Work) -> Table:
    plan = work.plan
    if work.is_schedule:  # an overdue order counts in the first month, and a distant one in the last
        due = Counter(_within(work, row.due) for row in plan.completions)
        late = Counter(_within(work, row.due) for row in plan.completions if row.days_late)
        counts = {_("Orders due"): due, _("Of them late"): late}
    else:
        counts = {_("Batches"): Counter(month for month, _style in {(r.month, r.style) for r in plan.months})}
    counts |= {_("Pieces"): totals(plan.months, _month), _("Extra pieces"): totals(plan.extras, _month)}
    value: dict[str, Fraction] = defaultdict(Fraction)
    for row in plan.deliveries:
        if row.order in work.facts.orders:
            value[row.month] += row.quantity * work.facts.price_of(row.order)
    columns = [
        Column(_("Month"), "month"),
        Column(_("State")),
        *(Column(label, "number", total=True) for label in counts),
        Column(_("Value of orders"), "money", total=True),
    ]
    rows = [
        (month, state.label, *(own[month] for own in counts.values()), value[month])
        for month, state in work.stored.month_states.items()
    ]
    table = Table(_("Month by month"), columns, rows)
    return table.without_empty(_("Extra pieces"), _("Value of orders")) if work.is_schedule else table


def _month(row: BatchRow | RunRow) -> str:
    return row.month


def _within(work: Work, day: dt.date) -> str:
    return periods.month_of(min(max(day, work.start), work.end))
