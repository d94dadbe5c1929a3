"""A plan's overview and tables."""

import datetime as dt
from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.roles import Ability, needs
from factory.downloads import attachment
from factory.listing import Table
from planning.plans import Refused
from planning.review import overview as glance
from planning.review import pickers, tables
from planning.review.charts import load
from planning.review.exporting import plan_file
from planning.review.figures import key_figures
from planning.review.problems import foremost, label, place_of, problems_table
from planning.review.views.page import show, work_or_404
from planning.views.access import plan_or_404

FIRST_PROBLEMS = 5


@needs(Ability.READ)
def overview(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    stored, lines = work.stored, list(work.facts.lines.values())
    table = glance.months_table(work)
    return show(
        request,
        work,
        "overview",
        lambda: [table, load.load_table(work, lines)],
        table=table,
        step=glance.next_step(stored),
        figures=key_figures(work),
        not_allowed_for=glance.not_allowed_for(stored.schedule_facts()) if stored.is_schedule else [],
        shops=[
            (shop, load.gauges(work, [line for line in lines if line.shop == shop])) for shop in work.shops
        ],
        problems=[
            (p, label(p.kind), place_of(stored, p)) for p in foremost(stored.problems(), FIRST_PROBLEMS)
        ],
        more_problems=max(len(stored.problems()) - FIRST_PROBLEMS, 0),
    )


@needs(Ability.READ)
def problems(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    found = work.stored.problems()
    counts = Counter(problem.kind for problem in found)
    kinds = {"": _("All kinds")} | {kind.value: f"{label(kind)} ({count})" for kind, count in counts.items()}
    kind = pickers.pick(request, "kind", _("Kind"), kinds)
    table = problems_table(work.stored, (p for p in found if kind.admits(p.kind))).browse(request)
    return show(request, work, "problems", lambda: [table], table=table, pickers=[kind])


@needs(Ability.READ)
def extras(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    month, line = pickers.month(request, work, _("All months")), pickers.line(request, work)
    made = work.stored.tables().extras
    shown = (extra for extra in made if month.admits(extra.month) and line.admits(extra.line))
    table = tables.extras_table(work, shown).browse(request)
    return show(request, work, "extras", lambda: [table], table=table, pickers=[month, line], any=bool(made))


@needs(Ability.READ)
def days(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    week, line = pickers.week(request, work), pickers.line(request, work)
    table = Table(_("Days"), [], [])
    if week.value:
        table = tables.days_table(work, dt.date.fromisoformat(week.value), line.value).browse(request)
    return show(request, work, "days", lambda: [table], table=table, period=week, line=line)


@needs(Ability.READ)
def weeks(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    month, line = pickers.month(request, work), pickers.line(request, work)
    table = tables.weeks_table(work, month.value, line.value).browse(request)
    return show(request, work, "days", lambda: [table], table=table, period=month, line=line)


@needs(Ability.READ)
def deliveries(request: HttpRequest, pk: int) -> HttpResponse:
    work = work_or_404(pk)
    customer = pickers.customer(request, work)
    table = tables.deliveries_table(work, customer.value).browse(request)
    return show(request, work, "deliveries", lambda: [table], table=table, customer=customer)


@needs(Ability.READ)
def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    stored = plan_or_404(pk)
    try:
        return attachment(f"{stored.quarter} {stored}".strip(), plan_file(stored, "xlsx"))
    except Refused as reason:
        messages.error(request, str(reason))
        return redirect(stored)
