"""How the quarter is going, replanning it, and carrying it over."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods, require_safe

from accounts.roles import Ability, needs
from factory import periods
from factory.downloads import wants_workbook, workbook_response
from factory.tables.faults import BadInput
from factory.tables.spec import MOST_FROZEN_DAYS
from planning import plans
from planning.actuals import carrying, replanning, tables
from planning.actuals.situation import AnySituation, ScheduleSituation, Situation
from planning.actuals.views import schedule
from planning.actuals.views.frame import show, situated
from planning.engine.check.verdict import Kind
from planning.engine.quarter.facts import QuarterFacts
from planning.models import Replanning, StoredPlan
from planning.plans.generating import LEAST_SECONDS, MOST_SECONDS, TIME_LIMIT
from planning.plans.locks import month_names
from planning.review.pickers import pick
from planning.views.access import plan_or_404, signed_in

shows_and_takes = require_http_methods(["GET", "HEAD", "POST"])


@needs(Ability.READ)
@require_safe
@situated
def index(request: HttpRequest, now: AnySituation) -> HttpResponse:
    if isinstance(now, ScheduleSituation):
        return schedule.progress(request, now)
    progress = now.progress()
    late = [risk for risk in progress.risks if risk.kind == Kind.LATE]
    figures = {
        "planned": sum(row.planned for row in progress.sewing),
        "sewn": sum(row.sewn for row in progress.sewing),
        "shipped": progress.shipped.total(),
        "ordered": sum(order.quantity for order in now.quarter.orders),
        "short": progress.short.total(),
        "short_value": sum(risk.amount for risk in progress.risks if risk.kind != Kind.LATE),
        "late_customers": len({risk.customer for risk in late}),
        "late_value": sum(risk.amount for risk in late),
    }
    risks, lines = tables.risks(progress).browse(request), tables.sewing(progress, "line")
    over = now.day > periods.last_day(now.quarter.months[-1])
    return show(request, now, "index", risks, lines, lines=lines, figures=figures, over=over)


@needs(Ability.READ)
@require_safe
@situated
def sewing(request: HttpRequest, now: AnySituation) -> HttpResponse:
    options = {"product": _("By product"), "day": _("Day by day"), "line": _("By line")}
    by = pick(request, "by", _("Detail"), options, "product")
    return show(request, now, "sewing", tables.sewing(now.progress(), by.value).browse(request), by=by)


@needs(Ability.READ)
@require_safe
@situated
def orders(request: HttpRequest, now: AnySituation) -> HttpResponse:
    if isinstance(now, ScheduleSituation):
        return redirect(f"{reverse('actuals:index')}?{request.GET.urlencode()}")
    progress = now.progress()
    surplus = tables.surplus(progress)
    return show(request, now, "orders", tables.orders(progress).browse(request), surplus, surplus=surplus)


class ReplanForm(forms.Form):
    frozen_days = forms.IntegerField(
        label=gettext_lazy("Working days to freeze"),
        help_text=gettext_lazy(
            "The lines keep their tasks on these first days, where the cloth is already cut."
        ),
        min_value=0,
        max_value=MOST_FROZEN_DAYS,
        initial=0,
    )
    replan_approved = forms.BooleanField(required=False)
    time_limit = forms.FloatField(
        label=gettext_lazy("Time limit, seconds"),
        min_value=LEAST_SECONDS,
        max_value=MOST_SECONDS,
        initial=int(TIME_LIMIT),
    )

    def offer_approved(self, now: Situation) -> None:
        if approved := replanning.approved_ahead(now):
            field = self.fields["replan_approved"]
            field.label = _("Replan the approved months too: %(months)s") % {"months": month_names(approved)}
            field.help_text = _("The approved plan stays in force until you approve the replan in its place.")
        else:
            del self.fields["replan_approved"]


@needs(Ability.READ, write=Ability.GENERATE)
@shows_and_takes
@situated
def replan(request: HttpRequest, now: AnySituation) -> HttpResponse:
    form = ReplanForm(request.POST if request.method == "POST" else None)
    if isinstance(now, ScheduleSituation):
        return schedule.replan(request, now, form)
    form.offer_approved(now)
    if form.is_valid():
        try:
            return redirect(replanning.start(now, signed_in(request), **form.cleaned_data)[1])
        except plans.Refused as reason:
            form.add_error(None, str(reason))
    recent = StoredPlan.objects.filter(quarter=now.quarter.name, replanning__isnull=False)[:10]
    return show(request, now, "replan", form=form, recent=recent, cautions=now.cautions())


@needs(Ability.READ)
@require_safe
def changes(request: HttpRequest, pk: int) -> HttpResponse:
    stored = plan_or_404(pk)
    record = get_object_or_404(Replanning, plan=stored)
    if stored.is_schedule:
        return schedule.changes(request, stored, record)
    shifts = replanning.shifts_of(record)
    table = tables.changes(stored.facts(), shifts).browse(request)
    if wants_workbook(request):
        return workbook_response(f"{table.title} {stored}", table)
    context = {
        "plan": stored,
        "record": record,
        "table": table,
        "count": len(shifts),
        "added": sum(max(shift.now - shift.was, 0) for shift in shifts),
        "removed": sum(max(shift.was - shift.now, 0) for shift in shifts),
        "currency": stored.facts().settings.currency,
    }
    return render(request, "actuals/changes.html", context)


@needs(Ability.READ, write=Ability.WRITE_DATA)
@shows_and_takes
@situated
def carry(request: HttpRequest, now: AnySituation) -> HttpResponse:
    if isinstance(now, ScheduleSituation):
        reason = _(
            "A schedule needs no carrying over: overdue orders stay in it until they are sewn or closed."
        )
        return show(request, now, "refused", reason=reason)
    if request.method == "POST":
        try:
            carrying.apply(now, signed_in(request))
            messages.success(
                request, _("The next quarter's orders now hold what this one leaves unfinished.")
            )
        except BadInput as error:
            messages.error(request, str(error))
        return redirect(request.get_full_path())
    rows = carrying.preview(now)
    return show(
        request,
        now,
        "carry",
        tables.carried(QuarterFacts(now.quarter), rows).browse(request),
        any_rows=bool(rows),
        pending=any(row.was != row.order.quantity for row in rows),
        following=periods.quarter_of(periods.first_day(periods.add_months(now.quarter.months[0], 3))),
    )
