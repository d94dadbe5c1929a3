"""The four charts. Each is paged, so that a large factory's is as quick and as legible as a small one's."""

import datetime as dt

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from accounts.roles import Ability, needs
from factory import periods
from factory.listing import matches
from planning.models import StoredPlan
from planning.review import pickers
from planning.review.charts.board import BoardChart
from planning.review.charts.load import gauges, load_table
from planning.review.charts.milestones import MilestoneChart
from planning.review.charts.stock import stock_table, stocks
from planning.review.views.page import show, work_or_404

ROWS, PICTURES = 50, 18


@needs(Ability.READ)
def load(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    shop = pickers.shop(request, work)
    lines = [line for line in work.facts.lines.values() if shop.admits(line.shop)]
    page = Paginator(lines, ROWS).get_page(request.GET.get("page"))
    rows = [(line, gauges(work, [line])) for line in page]
    return show(
        request,
        work,
        "load",
        lambda: [load_table(work, lines)],
        shop=shop,
        page=page,
        rows=rows,
        together=gauges(work, lines),
    )


@needs(Ability.READ)
def board(request: HttpRequest, pk: int) -> HttpResponse:
    if StoredPlan.objects.filter(pk=pk, quarter="").exists():
        return redirect(f"{reverse('planning:board', args=[pk])}?{request.GET.urlencode()}".removesuffix("?"))
    work = work_or_404(pk)
    shop, style = pickers.shop(request, work), pickers.style(request, work)
    if by_day := bool("week" in request.GET and work.weeks):
        period = pickers.week(request, work)
        days = work.weeks[dt.date.fromisoformat(period.value)]
    else:
        period = pickers.month(request, work, pickers.whole(work))
        days = [day for day in work.days if period.admits(periods.month_of(day))]
    chart = BoardChart(work, days, by_day=by_day)
    lines = [line for line in work.facts.lines.values() if shop.admits(line.shop)]
    if style.value:
        lines = [
            line
            for line in lines
            if any(task.style == style.value for task, _hours in chart.tasks(line.code))
        ]
    page = Paginator(lines, ROWS).get_page(request.GET.get("page"))

    def week_url(first: dt.date) -> str:
        query = request.GET.copy()
        query["week"] = str(first)
        return f"?{query.urlencode()}"

    return show(
        request,
        work,
        "board",
        lambda: [chart.table(lines)],
        period=period,
        shop=shop,
        style=style,
        page=page,
        scale=chart.scale(week_url),
        rows=[(line, chart.row(line, style.value)) for line in page],
    )


@needs(Ability.READ)
def stock(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    only, words = request.GET.get("material", ""), request.GET.get("q", "")
    shown = [
        stock
        for stock in stocks(work)
        if only in ("", stock.material.code)
        and matches(f"{stock.material.code} {stock.material.name}", words)
    ]
    page = Paginator(shown, PICTURES).get_page(request.GET.get("page"))
    return show(request, work, "stock", lambda: [stock_table(shown)], page=page, only=only)


@needs(Ability.READ)
def milestones(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    customer, chart = pickers.customer(request, work), MilestoneChart(work)
    page = Paginator(chart.scopes(customer.value), ROWS).get_page(request.GET.get("page"))
    rows = list(map(chart.progress, page))
    return show(
        request,
        work,
        "milestones",
        lambda: [chart.table(customer.value)],
        customer=customer,
        page=page,
        rows=rows,
    )
