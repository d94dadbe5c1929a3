"""A plan's key figures in plain words."""

import math
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from quicktions import Fraction

from factory import formats
from factory.text import short_date
from planning.engine.check.verdict import Kind
from planning.models import StoredPlan
from planning.review.work import Work


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str
    tone: str = ""
    url: str = ""


def page_of(stored: StoredPlan, route: str) -> str:
    return reverse(route, args=[stored.pk])


def key_figures(work: Work) -> list[Figure]:
    if work.is_schedule:
        last = _extra_profit if work.plan.extras else _last_day
        return [figure(work) for figure in (_on_time, _late_orders, _unplanned, _hours, last, _distance)]
    return [figure(work) for figure in (_planned, _late, _fines, _small, _extra_profit, _distance)]


def _money(work: Work, value: float | Fraction) -> str:
    return formats.money(value, work.facts.settings.currency)


def _planned(work: Work) -> Figure:
    stored, book = work.stored, work.stored.facts().book_value
    label = _("Orders planned")
    if not any(problem.kind in (Kind.UNPLANNED, Kind.NO_LINE) for problem in stored.problems()):
        detail = _("worth %(value)s") % {"value": _money(work, book)}
        return Figure(label, _("All"), detail, "good", page_of(stored, "review:deliveries"))
    left = stored.summary["unplanned_value"]
    share = min(100 * (1 - left / book), 99.9) if book else 0  # a plan that lacks a piece never reads 100%
    pieces = formats.number(sum(map(work.unplanned, work.facts.orders)))
    detail = _("%(pieces)s pieces, worth %(value)s, are left out") % {
        "pieces": pieces,
        "value": _money(work, left),
    }
    return Figure(label, formats.percent(share, 1), detail, "bad", page_of(stored, "review:problems"))


def _late(work: Work) -> Figure:
    stored = work.stored
    label, url = _("Late customers"), page_of(stored, "review:milestones")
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
    url = page_of(work.stored, "planning:months") + ("?show=small" if batches else "")
    value = formats.number(batches) if batches else _("None")
    return Figure(_("Small batches"), value, detail, "warn" if batches else "good", url)


def _extra_profit(work: Work) -> Figure:
    stored = work.stored
    pieces = sum(extra.quantity for extra in stored.tables().extras)
    detail = _("from %(pieces)s pieces in spare hours") % {"pieces": formats.number(pieces)}
    if "extras" in stored.outdated:
        detail = _("as it was before your changes")
    value = _money(work, stored.summary["extra_profit"])
    return Figure(_("Extra profit"), value, detail, url=page_of(stored, "review:extras"))


def _distance(work: Work) -> Figure:
    """A bound says nothing of a plan that breaks a rule, or that saves hours by missing more."""
    label, summary = _("Distance from the best"), work.stored.summary
    cost, bound = (
        summary["cost_hours"],
        summary.get("bound_line_hours" if work.is_schedule else "bound_hours"),
    )
    if (late := summary.get("late_piece_days")) and not work.stored.broken_count:
        return _distance_in_lateness(label, late, summary.get("bound_late_piece_days"))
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


def _distance_in_lateness(label: str, late: float, bound: float | None) -> Figure:
    """Lateness outranks hours, so it is what a better schedule would improve."""
    if not bound or round(bound, 2) > late:
        return Figure(label, _("Not known"), _("a longer search may be less late"))
    if round(bound, 2) == late:
        return Figure(label, _("Least late"), _("it is proven that no schedule is less late"), "good")
    share = formats.percent(math.ceil(round(100 * (late - bound) / late, 6)))
    detail = _("at most %(share)s of the lateness could be avoided") % {"share": share}
    return Figure(label, _("Within %(percent)s") % {"percent": share}, detail)


def _on_time(work: Work) -> Figure:
    orders = work.plan.completions
    count = sum(row.days_late == 0 for row in orders)
    words = {"all": formats.number(len(orders))}
    detail, tone = _("all of the %(all)s to be sewn"), "good"
    if count < len(orders):
        words["share"] = formats.percent(math.floor(1000 * count / len(orders)) / 10, 1)
        detail, tone = _("of %(all)s, or %(share)s"), ""
    url = page_of(work.stored, "review:orders")
    return Figure(_("Orders on time"), formats.number(count), detail % words, tone, url)


def _late_orders(work: Work) -> Figure:
    label, url = _("Late orders"), page_of(work.stored, "review:orders")
    if not work.late:
        return Figure(
            label, _("None"), _("of those that are fully planned") if _left(work) else "", "good", url
        )
    worst = max(work.late.values())
    pieces = formats.number(sum(work.facts.orders[key].quantity for key in work.late))
    detail = ngettext(
        "%(pieces)s pieces, at worst %(days)s day late",
        "%(pieces)s pieces, at worst %(days)s days late",
        worst,
    ) % {"pieces": pieces, "days": worst}
    return Figure(label, formats.number(len(work.late)), detail, "bad", f"{url}?show=late")


def _left(work: Work) -> int:
    return sum(row.ready is None for row in work.plan.completions)


def _unplanned(work: Work) -> Figure:
    label, url = _("Pieces not planned"), page_of(work.stored, "review:orders")
    if not (count := _left(work)):
        detail = _("all %(pieces)s have a line and a day") % {"pieces": formats.number(work.planned.total())}
        return Figure(label, _("None"), detail, "good", url)
    detail = ngettext("of %(count)s order", "of %(count)s orders", count) % {"count": formats.number(count)}
    pieces = formats.number(work.stored.summary["unplanned_pieces"])
    return Figure(label, pieces, detail, "bad", f"{url}?show=unplanned")


def _hours(work: Work) -> Figure:
    summary = work.stored.summary
    count = summary["changeovers"]
    detail = ngettext(
        "with learning and %(count)s changeover", "with learning and %(count)s changeovers", count
    )
    detail %= {"count": formats.number(count)}
    url = page_of(work.stored, "review:load")
    return Figure(_("Hours of the lines"), formats.number(summary["line_hours"]), detail, url=url)


def _last_day(work: Work) -> Figure:
    last = formats.day(max((strip.last_day for strip in work.plan.strips), default=None), "j M Y")
    detail = _("starting on %(day)s") % {"day": short_date(work.start)}
    return Figure(_("Sewn by"), last, detail, url=page_of(work.stored, "review:board"))
