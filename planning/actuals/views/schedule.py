"""How a schedule is going, replanning it, and what the replan changed."""

from collections import Counter
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from factory.downloads import wants_workbook, workbook_response
from planning import plans
from planning.actuals import replanning, tables
from planning.actuals.situation import ScheduleSituation
from planning.actuals.views.frame import query_of, show
from planning.models import Replanning, StoredPlan
from planning.plans import keeping
from planning.plans.locks import month_names
from planning.views.access import signed_in
from planning.views.unrecorded import ask_about_silent_days


def progress(request: HttpRequest, now: ScheduleSituation) -> HttpResponse:
    if now.plan is None:
        return show(request, now, "schedule_progress")
    outlook, behind = now.progress(), Counter[str]()
    for day in outlook.sewing:
        behind[day.line] += day.planned - day.sewn
    for taken_as_sewn in now.following.assumed:
        if taken_as_sewn.date >= now.plan.schedule_facts().horizon.first:
            behind[taken_as_sewn.line] -= taken_as_sewn.quantity
    orders = [row for row in outlook.orders if row.to_sew]
    figures = {
        "planned": sum(row.planned for row in outlook.sewing),
        "sewn": sum(row.sewn for row in outlook.sewing),
        "lines_behind": len(+behind),
        "orders": len(orders),
        "late": sum(bool(row.days_late) for row in orders),
        "late_in_plan": sum(bool(row.planned and row.planned > row.due) for row in orders),
        "short": sum(bool(row.at_risk) for row in orders),
        "short_pieces": sum(row.at_risk for row in orders),
    }
    table = tables.outlook(outlook.facts, orders, query_of(request, now)).browse(request)
    lines = tables.sewing(outlook, "line")
    return show(request, now, "schedule_progress", table, lines, lines=lines, figures=figures)


def replan(request: HttpRequest, now: ScheduleSituation, form: forms.Form) -> HttpResponse:
    """`form` is that of a quarter's replan."""
    form.fields["frozen_days"].initial = now.following.factory.settings.frozen_days
    approved = sorted(keeping.kept(now.following.book))
    if approved:
        field = form.fields["replan_approved"]
        field.label = _("Replan the approved months too: %(months)s") % {"months": month_names(approved)}
        field.help_text = _(
            "Otherwise their work stays, and new orders come after it. The approved schedule stays in force"
            " until you approve the replan in its place."
        )
        field.initial = bool(now.plan and approved[-1] >= now.plan.months[-1])  # or nothing could move
    else:
        del form.fields["replan_approved"]
    ask_about_silent_days(form, now.following)
    if form.is_valid():
        try:
            return redirect(replanning.start(now, signed_in(request), **form.cleaned_data)[1])
        except plans.Refused as reason:
            form.add_error(None, str(reason))
    recent = StoredPlan.objects.filter(quarter="", replanning__isnull=False)[:10]
    return show(request, now, "replan", form=form, recent=recent, cautions=now.following.other_cautions())


def changes(request: HttpRequest, stored: StoredPlan, record: Replanning) -> HttpResponse:
    found = replanning.order_changes_of(record)
    table = tables.order_changes(stored.schedule_facts(), found).browse(request)
    if wants_workbook(request):
        return workbook_response(f"{table.title} {stored}", table)
    counts = Counter(change.how for change in found)
    context: dict[str, Any] = {"plan": stored, "record": record, "table": table, "count": len(found)}
    context |= {"counts": dict(counts), "worse": counts["late"] + counts["unplanned"]}
    context["moved"] = sum(change.is_moved for change in found)
    return render(request, "actuals/schedule_changes.html", context)
