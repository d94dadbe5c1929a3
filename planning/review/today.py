"""What needs attention today, and what the lines are sewing."""

import datetime as dt
from collections.abc import Iterable, Iterator

from django.db.models import Max
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from factory import formats, periods, store
from factory.listing import Cell, Column, Table
from factory.models import Output
from factory.periods import DAY
from factory.text import short_date
from planning import plans
from planning.engine.check.verdict import Kind
from planning.engine.check.wording import name_of, order_name
from planning.engine.core.keys import order_key
from planning.engine.replan.outlook import Outlook
from planning.models import Job, State, StoredPlan
from planning.plans.boards import new_orders
from planning.plans.carrying_on import following_of
from planning.review.figures import page_of
from planning.review.materials import requirements
from planning.review.orders import slack_cell, worst_first
from planning.review.overview import NextStep
from planning.review.tables import in_short
from planning.review.work import Work

SOON = dt.timedelta(7)  # how far ahead the page looks


def newest_plan() -> StoredPlan | None:
    """Plans by the methods of 1968 are for comparison, so they count only if there is no other."""
    made = StoredPlan.objects.real().defer(None).filter(quarter__in=(store.current_quarter(), ""))
    return made.filter(method__in=("optimal", "schedule")).first() or made.first()


def plan_in_force(today: dt.date) -> StoredPlan | None:
    """The one approved for this month or the nearest to come; or else the schedule approved last."""
    month = periods.month_of(today)
    approved = (
        StoredPlan.objects.real()
        .defer(None)
        .filter(approvals__state=State.APPROVED, approvals__month__gte=month)
    )
    if found := approved.order_by("approvals__month").first():
        return found
    schedule = plans.schedule_in_force()
    return schedule if schedule and month in schedule.months else None


def attention(work: Work, today: dt.date) -> list[NextStep]:
    """The most pressing first."""
    if today > work.end:
        text = _("%(plan)s ended on %(day)s.") % {"plan": work.stored, "day": short_date(work.end)}
        found = [
            NextStep("bad", _("No plan covers today"), text, _("See the plans"), reverse("planning:list"))
        ]
    else:
        sources = _rules, _orders, _materials, _output, _approval
        found = [step for source in sources for step in source(work, today)]
    found += _failed_jobs()
    return sorted(found, key=lambda step: ("bad", "warn", "info").index(step.tone))


def since_planning(work: Work) -> Iterator[NextStep]:
    """What today's data does to a schedule. It reads all the tables, so the page asks for it afterwards."""
    stored = work.stored
    if not stored.is_schedule or store.load_settings() is None:
        return
    if stored.state == State.APPROVED:  # the lines may never have followed a draft
        slipping = [
            order_name(key)
            for row in Outlook(following_of(stored, None)).orders
            if (key := order_key(row)) in work.ready and row.to_sew
            if row.at_risk > work.unplanned(key) or (row.days_late or 0) > work.late.get(key, 0)
        ]
        if count := len(slipping):
            title = ngettext(
                "An order has fallen behind the plan, and will miss its date",
                "%(count)s orders have fallen behind the plan, and will miss their dates",
                count,
            )
            url = f"{reverse('actuals:index')}?plan={stored.pk}"
            yield NextStep("bad", _counted(title, count), in_short(slipping), _("See the progress"), url)
    if new := [order_name(key) for key in new_orders(stored)]:
        title = ngettext(
            "A new order is not in the plan", "%(count)s new orders are not in the plan", len(new)
        )
        yield NextStep(
            "warn",
            _counted(title, len(new)),
            in_short(new),
            _("Open the board"),
            page_of(stored, "review:board"),
        )


def _counted(text: str, count: int) -> str:
    return text % {"count": formats.number(count)}


def _rules(work: Work, today: dt.date) -> Iterator[NextStep]:
    if broken := [problem for problem in work.stored.problems() if problem.kind.hard]:
        url = page_of(work.stored, "review:problems")
        yield NextStep("bad", _("The plan breaks a rule"), broken[0].message, _("See what is broken"), url)


def _orders(work: Work, today: dt.date) -> Iterator[NextStep]:
    why = _("See why"), page_of(work.stored, "promising:late" if work.is_schedule else "review:problems")
    if left := [order_name(key) for key in work.facts.orders if work.unplanned(key)]:
        title = ngettext("An order is not fully planned", "%(count)s orders are not fully planned", len(left))
        yield NextStep("bad", _counted(title, len(left)), in_short(left), *why)
    if late := [
        row for row in worst_first(work.plan.completions) if row.days_late and (row.ready or today) >= today
    ]:
        title = ngettext("An order is late in the plan", "%(count)s orders are late in the plan", len(late))
        names = (
            ngettext("%(order)s by %(days)s day", "%(order)s by %(days)s days", row.days_late or 0)
            % {"order": order_name(row), "days": row.days_late}
            for row in late
        )
        yield NextStep("bad", _counted(title, len(late)), in_short(names), *why)
    if not work.is_schedule:
        missed = (
            p for p in work.stored.problems() if p.kind == Kind.LATE and p.month >= periods.month_of(today)
        )
        if customers := [name_of(work.facts.customers, problem.customer) for problem in missed]:
            yield NextStep("bad", _("Some deliveries will be late"), in_short(customers), *why)


def _materials(work: Work, today: dt.date) -> Iterator[NextStep]:
    found, url = requirements(work), page_of(work.stored, "review:print_materials")
    coming = [own for own in found if own.supply is None or own.supply.date >= today]
    if trouble := [name_of(work.facts.materials, own.material) for own in coming if own.is_trouble]:
        title = _("Cloth or trims are short, or come too late")
        yield NextStep("bad", title, in_short(trouble), _("See what to hurry"), f"{url}?show=short")
    tight = [
        _("%(material)s on %(day)s")
        % {"material": name_of(work.facts.materials, own.material), "day": formats.day(day)}
        for own in coming
        if own.supply and not (own.is_trouble or own.at_start)
        if (day := own.supply.date) <= today + SOON and own.in_store_by and own.in_store_by <= day
    ]
    if tight:
        title = ngettext(
            "A delivery has no day to spare", "%(count)s deliveries have no day to spare", len(tight)
        )
        yield NextStep("warn", _counted(title, len(tight)), in_short(tight), _("See the deliveries"), url)


def _output(work: Work, today: dt.date) -> Iterator[NextStep]:
    """A factory that records no output, and only tries a draft, is not asked for any."""
    recorded = Output.objects.aggregate(last=Max("date"))["last"]
    if recorded or work.stored.state == State.APPROVED:
        days = (task.date for task in work.tasks if (recorded or dt.date.min) < task.date < today)
        if first := min(days, default=None):
            text = _("Nothing is recorded from %(day)s on, so delays cannot show.") % {
                "day": formats.day(first)
            }
            url = f"{reverse('actuals:output')}?date={first}"
            yield NextStep("warn", _("Output is missing"), text, _("Record output"), url)


def _approval(work: Work, today: dt.date) -> Iterator[NextStep]:
    stored = work.stored
    for month, state in stored.month_states.items():
        is_near = periods.month_of(today) <= month <= periods.month_of(today + SOON)
        if is_near and state == State.DRAFT and month not in work.settled.months:
            title = _("%(month)s is not approved") % {"month": formats.month(month, "F")}
            text = _("Its sheets are stamped as a draft until it is.")
            yield NextStep("warn", title, text, _("Go to approval"), page_of(stored, "planning:approval"))
    if (newer := newest_plan()) and newer.pk > stored.pk and newer.state == State.DRAFT:
        text = _("%(plan)s was made after the approved plan.") % {"plan": newer}
        url = f"{reverse('review:compare')}?a={stored.pk}&b={newer.pk}"
        yield NextStep("info", _("A newer draft waits"), text, _("Compare the two"), url)


def _failed_jobs() -> Iterable[NextStep]:
    """Of the last day, unless the same work was asked for again."""
    recent = Job.objects.filter(created__gte=timezone.now() - DAY).only("state", "title")
    last = {job.title: job for job in recent.order_by("id")}
    failed = [job for job in last.values() if job.state == Job.State.FAILED]
    return [
        NextStep("warn", _("A job failed"), job.title, _("See why"), job.get_absolute_url())
        for job in failed[-1:]
    ]


def lines_on(work: Work, day: dt.date) -> Table:
    """Every line, so that an idle one shows."""
    facts = work.facts
    columns = [
        Column(_("Line"), "named"),
        Column(_("Styles")),
        Column(_("Orders")),
        Column(_("Pieces"), "number", total=True),
    ]
    tasks = [task for task in work.tasks if task.date == day]
    rows = []
    for code, line in facts.lines.items():
        own = [task for task in tasks if task.line == code]
        styles = in_short(name_of(facts.styles, task.style) for task in own)
        idle = _("idle") if facts.capacity.hours_on(code, day) else _("closed")
        orders = in_short(map(order_name, own)) if work.is_schedule else None
        rows.append(
            (line, styles or Cell(None, note=idle), orders, sum(task.quantity for task in own) or None)
        )
    return Table(_("On the lines"), columns, rows).without_empty(_("Orders"))


def due_soon(work: Work, today: dt.date) -> Table:
    """With the overdue orders that are still being sewn."""
    columns = [
        Column(_("Order"), "code"),
        Column(_("Customer"), "named"),
        Column(_("Pieces"), "number"),
        *(Column(label, "date") for label in (_("Ready"), _("Due"))),
        Column(_("Slack, days"), "signed"),
    ]
    rows = [
        (
            order_name(row),
            work.facts.customers.get(row.customer),
            row.quantity,
            row.ready,
            row.due,
            slack_cell(row),
        )
        for row in worst_first(work.plan.completions)
        if row.due <= today + SOON and max(row.due, row.ready or today) >= today
    ]
    return Table(_("Due within a week"), columns, rows).without_empty(_("Customer"))
