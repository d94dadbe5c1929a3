"""The pages that print."""

import datetime as dt
from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from accounts.roles import Ability, needs
from factory import formats, store
from planning.review import pickers, printing
from planning.review.views.page import show, work_or_404
from planning.review.work import Work


def _print(
    request: HttpRequest, work: Work, papers: Iterable[printing.Paper], *chosen: pickers.Picker
) -> HttpResponse:
    papers = list(papers)
    tables = [paper.table for paper in papers]
    printed = _("printed %(day)s") % {"day": formats.day(store.today(), "j M Y")}
    return show(request, work, "print", lambda: tables, papers=papers, pickers=chosen, printed=printed)


@needs(Ability.READ)
def monthly_plan(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    month = pickers.month(request, work, pickers.whole(work))
    return _print(request, work, printing.monthly_plan(work, list(filter(month.admits, work.months))), month)


@needs(Ability.READ)
def line_week(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    week, line = pickers.week(request, work), pickers.line(request, work)
    papers = printing.line_weeks(work, dt.date.fromisoformat(week.value), line.value) if week.value else ()
    return _print(request, work, papers, week, line)


@needs(Ability.READ)
def delivery_schedule(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    customer = pickers.customer(request, work)
    return _print(request, work, printing.delivery_schedules(work, customer.value), customer)
