"""What planners have done to a plan: the pins that stand, the history, and the approvals."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.roles import Ability, needs
from factory.downloads import wants_workbook, workbook_response
from factory.listing import PAGE_SIZE, Column, Table
from factory.text import month_name
from planning import plans
from planning.engine.core.plan import totals
from planning.engine.editing.draft import pin_key
from planning.models import Approval, State
from planning.plans.approving import missed_goals, open_months
from planning.plans.editing import trail
from planning.plans.locks import departures, settled_months
from planning.views.access import plan_or_404, signed_in
from planning.views.bench import act_and_return
from planning.views.typed import revision_from

MOST_GOALS = 8


@needs(Ability.READ, write=Ability.EDIT)
def pins(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    if request.method == "POST":
        return act_and_return(request, plan)
    facts, tables = plan.facts(), plan.tables()
    planned = totals(tables.months, lambda row: (row.month, row.style, row.material, ""))
    planned += totals(tables.runs, lambda row: (row.month, row.style, row.material, row.line))
    rows = [
        (
            *(
                pin.month,
                facts.styles.get(pin.style),
                facts.materials.get(pin.material),
                facts.lines.get(pin.line),
            ),
            *(pin.quantity, planned[pin_key(pin)]),
        )
        for pin in plan.pins()
    ]
    if wants_workbook(request):
        named = [Column(label, "named") for label in (_("Style"), _("Material"), _("Line"))]
        columns = [
            Column(_("Month"), "month"),
            *named,
            Column(_("Pinned"), "number"),
            Column(_("Planned"), "number"),
        ]
        return workbook_response(f"pins-{plan.pk}", Table(_("Pins"), columns, rows))
    context = {
        "plan": plan,
        "page": Paginator(sorted(rows, key=lambda row: row[4] == row[5]), PAGE_SIZE).get_page(
            request.GET.get("page")
        ),
        "missed": sum(row[4] != row[5] for row in rows),
    }
    return render(request, "planning/pins.html", context)


@needs(Ability.READ, write=Ability.EDIT)
def history(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    if request.method == "POST":
        return act_and_return(request, plan)
    rows = [
        (change.at, change.who, change.text)
        for change in plan.changes.select_related("user").defer("document").reverse()
    ]
    table = Table(
        _("History"), [Column(_("When"), "time"), Column(_("Who")), Column(_("What"))], rows
    ).browse(request)
    if wants_workbook(request):
        return workbook_response(f"history-{plan.pk}", table)
    return render(request, "planning/history.html", {"plan": plan, "table": table, "trail": trail(plan)})


@needs(Ability.READ, write=Ability.APPROVE)
def approval(request: HttpRequest, pk: int) -> HttpResponse:
    plan, form, refusal = plan_or_404(pk), request.POST, ""
    if request.method == "POST":
        try:
            if not form.getlist("month") and "all" not in form:
                raise plans.Refused(_("Tick the months to approve."))
            plans.approve(
                plan,
                [] if "all" in form else form.getlist("month"),
                signed_in(request),
                comment=form.get("comment", ""),
                replace="replace" in form,
                revision=revision_from(form),
            )
        except plans.Refused as reason:
            refusal = str(reason)
        else:
            messages.success(request, plan.last_told())
            return redirect("planning:approval", pk)

    in_force = Approval.objects.filter(month__in=plan.months, state=State.APPROVED)
    approvals = {
        a.month: a
        for a in in_force.select_related("user", "plan").defer(
            "plan__snapshot", "plan__source", "plan__document"
        )
    }
    possible, other_work, settled = open_months(plan), departures(plan), settled_months(plan)
    ticked = (
        form.getlist("month")
        or [month for month in possible if month not in approvals or month in other_work][:1]
    )
    missed = missed_goals(plan, possible) if possible else []
    pieces = totals(plan.tables().months, lambda row: row.month)
    context = {
        "plan": plan,
        "month_pattern": "F Y" if len(plan.months) > 12 else "F",
        "months": [
            {
                "month": month,
                "state": state,
                "approval": approvals.get(month),
                "open": month in possible,
                "settled": month in settled,
                "differs": month in other_work,
                "ticked": month in ticked,
                "pieces": pieces[month],
                "missed": sum(problem.month == month for problem in missed),
            }
            for month, state in plan.month_states.items()
        ],
        "possible": possible,
        "obstacles": plans.obstacles(plan),
        "missed": missed[:MOST_GOALS],
        "unshown": max(len(missed) - MOST_GOALS, 0),
        "replaces": other_work,
        "refusal": refusal,
    }
    return render(request, "planning/approval.html", context)


@needs(Ability.APPROVE)
@require_POST
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    plan, month = plan_or_404(pk), request.POST.get("month", "")
    try:
        if month not in plan.months:
            raise plans.Refused(_("“%(month)s” is not a month of this plan.") % {"month": month})
        plans.reopen(month, signed_in(request))
        messages.success(
            request, _("%(month)s is open again, and has no approved plan.") % {"month": month_name(month)}
        )
    except plans.Refused as reason:
        messages.error(request, str(reason))
    return redirect("planning:approval", pk)
