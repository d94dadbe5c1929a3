"""The pages that print."""

import datetime as dt
from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.roles import Ability, needs
from factory import store
from factory.downloads import wants_workbook, workbook_response
from factory.text import short_date
from planning.review import pickers
from planning.review.sheets.board import board
from planning.review.sheets.months import monthly_plan
from planning.review.sheets.paper import Paper
from planning.review.sheets.status import order_status
from planning.review.sheets.store import cloth_and_trims
from planning.review.sheets.week import cutting_week, line_weeks
from planning.review.views.page import show, work_or_404
from planning.review.work import Work

BOARD_WEEKS = (1, 2, 3, 4, 6, 8, 13)


def _print(
    request: HttpRequest, work: Work, name: str, papers: Iterable[Paper], *chosen: pickers.Picker
) -> HttpResponse:
    papers = list(papers)
    if wants_workbook(request):
        return workbook_response(f"{work.stored} {name}", *(paper.table for paper in papers))
    printed = _("printed %(day)s") % {"day": short_date(store.today())}
    offered = [picker for picker in chosen if len(picker.options) > 1]
    return show(request, work, "print", list, sheet=name, papers=papers, pickers=offered, printed=printed)


@needs(Ability.READ)
def months(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    month = pickers.month(request, work, pickers.whole(work))
    papers = monthly_plan(work, list(filter(month.admits, work.months)))
    return _print(request, work, _("Monthly plan"), papers, month)


@needs(Ability.READ)
def wall_board(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    week, shop = pickers.week(request, work), pickers.shop(request, work)
    size = pickers.pick(request, "paper", _("Paper"), {"a4-wide": "A4", "a3-wide": "A3"}, "a4-wide")
    lengths = {str(n): ngettext("One week", "%(count)s weeks", n) % {"count": n} for n in BOARD_WEEKS}
    length = pickers.pick(request, "weeks", _("Length"), lengths, "2")
    papers: Iterable[Paper] = ()
    if week.value and work.tasks:
        first = dt.date.fromisoformat(week.value)
        days = [day for day in work.days if first <= day < first + dt.timedelta(weeks=int(length.value))]
        papers = board(work, days, shop.value, size.value)
    return _print(request, work, _("Board"), papers, week, length, shop, size)


@needs(Ability.READ)
def line_week(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    week, line = pickers.week(request, work), pickers.line(request, work)
    papers = line_weeks(work, dt.date.fromisoformat(week.value), line.value) if week.value else ()
    return _print(request, work, _("A line’s week"), papers, week, line)


@needs(Ability.READ)
def cutting(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    week, line = pickers.week(request, work), pickers.line(request, work)
    papers = cutting_week(work, dt.date.fromisoformat(week.value), line.value) if week.value else ()
    return _print(request, work, _("Cutting"), papers, week, line)


@needs(Ability.READ)
def materials(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    which = pickers.pick(request, "show", _("Show"), {"": _("Everything"), "short": _("Short or too late")})
    papers = cloth_and_trims(work, only_trouble=bool(which.value))
    return _print(request, work, _("Cloth and trims"), papers, which)


@needs(Ability.READ)
def customer_status(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    customer = pickers.customer(request, work)
    return _print(request, work, _("Order status"), order_status(work, customer.value), customer)
