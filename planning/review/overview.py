"""A plan at a glance: its key figures in plain words, and the next thing to do."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from factory import formats
from factory.listing import Column, Table
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import totals
from planning.models import PlanKind, State, StoredPlan
from planning.plans.approving import open_months
from planning.review.problems import place_of
from planning.review.work import Work


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str
    tone: str = ""
    url: str = ""


@dataclass(frozen=True)
class NextStep:
    tone: str
    title: str
    text: str
    action: str = ""
    url: str = ""


def _page(stored: StoredPlan, route: str) -> str:
    return reverse(route, args=[stored.pk])


def key_figures(work: Work) -> list[Figure]:
    return [figure(work) for figure in (_planned, _late, _fines, _small, _extra_profit, _distance)]


def _money(work: Work, value: float | Fraction) -> str:
    return formats.money(value, work.facts.settings.currency)


def _planned(work: Work) -> Figure:
    stored, book = work.stored, work.facts.book_value
    label = _("Orders planned")
    if not any(problem.kind in (Kind.UNPLANNED, Kind.NO_LINE) for problem in stored.problems()):
        detail = _("worth %(value)s") % {"value": _money(work, book)}
        return Figure(label, _("All"), detail, "good", _page(stored, "review:deliveries"))
    left = stored.summary["unplanned_value"]
    share = min(100 * (1 - left / book), 99.9) if book else 0  # a plan that lacks a piece never reads 100%
    detail = _("%(value)s is left out") % {"value": _money(work, left)}
    return Figure(label, formats.percent(share, 1), detail, "bad", _page(stored, "review:problems"))


def _late(work: Work) -> Figure:
    stored = work.stored
    label, url = _("Late customers"), _page(stored, "review:milestones")
    late = {problem.customer for problem in stored.problems() if problem.kind == Kind.LATE}
    if not late:
        return Figure(label, _("None"), _("every milestone is met"), "good", url)
    detail = _("%(value)s short at milestones") % {"value": _money(work, stored.summary["late_value"])}
    return Figure(label, formats.number(len(late)), detail, "bad", url)


def _fines(work: Work) -> Figure:
    label, rate = _("Fines at risk"), work.facts.settings.fine_percent
    if not rate:
        return Figure(label, formats.MISSING, _("no fine is set"))
    fines = work.stored.summary["late_value"] * float(rate) / 100
    detail = _("%(rate)s%% of what is late") % {"rate": f"{float(rate):g}"}
    return Figure(label, _money(work, fines) if fines else _("None"), detail, "bad" if fines else "good")


def _small(work: Work) -> Figure:
    batches, runs = work.stored.summary["small_batches"], work.stored.summary["small_runs"]
    detail = _("no small runs")
    if runs:
        detail = ngettext("%(count)s small run", "%(count)s small runs", runs) % {"count": runs}
    url = _page(work.stored, "planning:months") + ("?show=small" if batches else "")
    value = formats.number(batches) if batches else _("None")
    return Figure(_("Small batches"), value, detail, "warn" if batches else "good", url)


def _extra_profit(work: Work) -> Figure:
    stored = work.stored
    pieces = sum(extra.quantity for extra in stored.tables().extras)
    detail = _("from %(pieces)s pieces in spare hours") % {"pieces": formats.number(pieces)}
    if "extras" in stored.outdated:
        detail = _("as it was before your changes")
    value = _money(work, stored.summary["extra_profit"])
    return Figure(_("Extra profit"), value, detail, url=_page(stored, "review:extras"))


def _distance(work: Work) -> Figure:
    """A bound says nothing of a plan that breaks a rule, or that saves hours by missing more."""
    label, summary = _("Distance from the best"), work.stored.summary
    cost, bound = summary["cost_hours"], summary.get("bound_hours")
    if bound is None or work.stored.broken_count or round(bound, 2) > cost:
        detail = _("this plan takes %(cost)s hours") % {"cost": formats.hours(cost)}
        return Figure(label, _("Not known"), detail)
    spare = round(cost - bound, 2)
    if spare <= 0:
        detail = _("no plan needs under %(cost)s hours") % {"cost": formats.hours(cost)}
        return Figure(label, _("None"), detail, "good")
    percent = math.ceil(round(1000 * spare / cost, 6)) / 10
    words = {"spare": formats.number(math.ceil(spare)), "cost": formats.number(round(cost))}
    detail = _("at most %(spare)s of its %(cost)s hours could be saved") % words
    value = _("Within %(percent)s") % {"percent": formats.percent(percent, 1)}
    return Figure(label, value, detail, "good" if percent <= 1 else "")


def next_step(stored: StoredPlan) -> NextStep:
    return next(_steps(stored))


def _steps(stored: StoredPlan) -> Iterator[NextStep]:
    """All that applies, the most pressing first."""
    problems = _page(stored, "review:problems")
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
        yield from _decisions(stored)
    if stored.state == State.APPROVED:
        title = _("Partly approved") if open_months(stored) else _("Approved")
        url = _page(stored, "review:print_week")
        yield NextStep("good", title, _("Hand each line its week."), _("Print the week"), url)
    title = _("Ready to approve")
    text = _("It keeps every rule and meets every goal.")
    if stored.missed_count:
        text = _("It keeps every rule. The goals that it misses need a comment from you.")
    yield NextStep("good", title, text, _("Go to approval"), _page(stored, "planning:approval"))


def _decisions(stored: StoredPlan) -> Iterator[NextStep]:
    kinds = {problem.kind for problem in stored.problems()}
    why = _("See why, and what would help"), _page(stored, "review:problems")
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


def months_table(work: Work) -> Table:
    facts, plan = work.facts, work.plan
    batches = totals(plan.months, lambda row: (row.month, row.style))
    columns = [
        Column(_("Month"), "month"),
        Column(_("State")),
        *(Column(label, "number", total=True) for label in (_("Batches"), _("Pieces"), _("Extra pieces"))),
        Column(_("Value of orders"), "money", total=True),
    ]
    rows = [
        (
            month,
            work.stored.month_states[month].label,
            sum(key[0] == month for key in batches),
            sum(row.quantity for row in plan.months if row.month == month),
            sum(row.quantity for row in plan.extras if row.month == month),
            sum(r.quantity * facts.price[r.style, r.material] for r in plan.months if r.month == month),
        )
        for month in work.months
    ]
    return Table(_("Month by month"), columns, rows)
