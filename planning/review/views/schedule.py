"""The pages that only a schedule has, and its form of those that edit a quarter plan."""

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from accounts.roles import Ability, needs
from factory import periods
from factory.listing import Column, Table
from planning.engine.core.keys import OfOrder, OrderKey
from planning.plans.editing import trail
from planning.review import pickers
from planning.review.chances import of_plan
from planning.review.months import months_table
from planning.review.orders import SHOWS, in_month, orders_table, slack, strips_table
from planning.review.views.page import show, work_or_404
from planning.review.views.plan import deliveries
from planning.review.work import Work


def _wanted(request: HttpRequest) -> dict[str, str]:
    """A link from another page names an order, or a style, by these parts of its key."""
    return {name: value for name in OrderKey._fields if (value := request.GET.get(name))}


def _is_wanted(row: OfOrder, wanted: dict[str, str]) -> bool:
    return all(getattr(row, name) == value for name, value in wanted.items())


@needs(Ability.READ)
def orders(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    if not work.is_schedule:
        return deliveries(request, pk)  # a quarter plan gives an order a month, not a day
    every, wanted = work.plan.completions, _wanted(request)
    slacks = list(map(slack, every))
    shows = {name: f"{_(label)} ({sum(map(fits, slacks)):,})" for name, (label, fits) in SHOWS.items()}
    chances = of_plan(work.stored)
    shows["at-risk"] = f"{_('At risk')} ({sum(map(chances.at_risk, every)):,})"
    state, customer = pickers.pick(request, "show", _("Show"), shows), pickers.customer(request, work)
    months = {month: pickers.due_in(month) for month in sorted({periods.month_of(row.due) for row in every})}
    due = pickers.pick(request, "due", _("Due"), {"": _("Due at any time")} | months)
    shown = (
        row
        for row, days in zip(every, slacks, strict=True)
        if (SHOWS[state.value][1](days) if state.value in SHOWS else chances.at_risk(row))
        and customer.admits(row.customer)
        and due.admits(periods.month_of(row.due))
        and _is_wanted(row, wanted)
    )
    table = orders_table(work, shown).browse(request)
    chosen = [state, due, *([customer] if len(customer.options) > 1 else [])]
    hint = _("Slack: days from ready to due.")
    notes = [
        _("“On time” and “9 times in 10 by” allow for slow days and late cloth."),
        *chances.basis,
    ]
    context = {"table": table, "pickers": chosen, "wanted": wanted, "hint": hint, "notes": notes}
    about = Table(_("How sure"), [Column(_("What the chances rest on"))], [(note,) for note in chances.basis])
    return show(request, work, "orders", lambda: [table, about], **context)


def lines(request: HttpRequest, work: Work) -> HttpResponse:
    line, month = pickers.line(request, work), pickers.month(request, work, _("All months"))
    wanted = _wanted(request)
    shown = (
        strip
        for strip in work.plan.strips
        if line.admits(strip.line) and (not month.value or in_month(strip, month.value))
        if _is_wanted(strip, wanted)
    )
    table = strips_table(work, shown).browse(request)
    hint = _("What each line sews, in turn.")
    return show(
        request, work, "lines", lambda: [table], table=table, pickers=[line, month], wanted=wanted, hint=hint
    )


def months(request: HttpRequest, work: Work) -> HttpResponse:
    shop, customer = pickers.shop(request, work), pickers.customer(request, work)
    by = pickers.pick(request, "by", _("Rows"), {"": _("By style"), "material": _("By style and material")})
    which = pickers.pick(request, "show", _("Show"), {"": _("All styles"), "small": _("With a short run")})
    table = months_table(
        work, shop.value, customer.value, by_material=bool(by.value), only_short=bool(which.value)
    )
    table = table.browse(request)
    chosen = [by, which, *(picker for picker in (shop, customer) if len(picker.options) > 2)]
    return show(
        request, work, "months", lambda: [table], table=table, pickers=chosen, trail=trail(work.stored)
    )
