"""The list of plans, and what can be done with a plan as a whole."""

from collections.abc import Callable

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.roles import Ability, needs
from factory.downloads import wants_workbook, workbook_response
from factory.listing import Column, Table
from factory.tables.spec import TABLES
from planning import plans
from planning.models import Job, PlanKind, StoredPlan
from planning.plans.generating import SCHEDULE
from planning.plans.locks import departures
from planning.plans.steps import running_step
from planning.views.access import plan_or_404, signed_in

PLANS_A_PAGE = 50


@needs(Ability.READ)
def plan_list(request: HttpRequest) -> HttpResponse:
    found = StoredPlan.objects.select_related("created_by").prefetch_related("approvals")
    if quarter := request.GET.get("quarter", "").replace("\0", ""):
        found = found.filter(quarter="" if quarter == SCHEDULE else quarter)
    if wants_workbook(request):
        return workbook_response("plans", _plans_table(list(found)))
    page = Paginator(found, PLANS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "any_quarter_plan": not all(plan.is_schedule for plan in page),
        "quarter": quarter,
        "quarters": StoredPlan.objects.order_by("-quarter").values_list("quarter", flat=True).distinct(),
        "making": Job.objects.filter(kind="generate", state__in=Job.ACTIVE),
    }
    return render(request, "planning/list.html", context)


def _plans_table(found: list[StoredPlan]) -> Table:
    figures = {
        "unplanned_value": Column(_("Unplanned"), "money"),
        "late_value": Column(_("Late"), "money"),
        "small_batches": Column(_("Small batches"), "number"),
        "cost_hours": Column(_("Hours with changeovers"), "hours"),
    }
    if any(plan.is_schedule for plan in found):
        figures["unplanned_pieces"] = Column(_("Unplanned pieces"), "number")
        figures["late_orders"] = Column(_("Late orders"), "number")
    columns = [*map(Column, (_("Plan"), _("Quarter"), _("State"))), Column(_("Broken rules"), "number")]
    rows = [
        (str(plan), plan.quarter, str(plan.state.label), plan.broken_count, *map(plan.summary.get, figures))
        for plan in found
    ]
    return Table(_("Plans"), [*columns, *figures.values()], rows)


def _attempt(request: HttpRequest, plan: StoredPlan, action: Callable[[], HttpResponse]) -> HttpResponse:
    try:
        return action()
    except plans.Refused as reason:
        messages.error(request, str(reason))
        return redirect(plan)


@needs(Ability.EDIT)
@require_POST
def step(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    back = request.POST.get("back", "")
    back = back if back.startswith(plan.get_absolute_url()) and back.isprintable() else ""
    name = request.POST.get("step", "")
    return _attempt(
        request, plan, lambda: redirect(plans.start_step(plan, name, signed_in(request), back=back))
    )


@needs(Ability.GENERATE)
@require_POST
def regenerate(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    return _attempt(request, plan, lambda: redirect(plans.generate_like(plan, signed_in(request))[1]))


@needs(Ability.EDIT)
@require_POST
def copy(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)

    def make() -> HttpResponse:
        twin = plans.copy(plan, signed_in(request))
        messages.success(request, _("This is a copy. Changing it leaves %(plan)s as it is.") % {"plan": plan})
        return redirect("review:overview" if twin.is_schedule else "planning:months", twin.pk)

    return _attempt(request, plan, make)


@needs(Ability.EDIT)
@require_POST
def rename(request: HttpRequest, pk: int) -> HttpResponse:
    plans.rename(plan_or_404(pk), request.POST.get("name", ""))
    return redirect("planning:history", pk)


@needs(Ability.EDIT)
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)

    def remove() -> HttpResponse:
        plans.delete(plan)
        messages.success(request, _("Deleted %(plan)s.") % {"plan": plan})
        return redirect(reverse("planning:list"))

    return _attempt(request, plan, remove)


@needs(Ability.READ)
def notices(request: HttpRequest, pk: int) -> HttpResponse:
    """Fetched after the page, because it reads all of the factory's data."""
    plan = plan_or_404(pk)
    changes = plans.input_changes(plan)
    drafts = plan.kind != PlanKind.WHAT_IF
    context = {
        "plan": plan,
        "change_count": len(changes),
        "tables": [
            _(TABLES[name].label).lower() for name in dict.fromkeys(change.table for change in changes)
        ],
        "departures": departures(plan) if drafts else {},
        "job": running_step(plan),
    }
    return render(request, "planning/parts/later_notices.html", context)


@needs(Ability.READ)
def changed_input(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    rows = [(_(TABLES[change.table].label), change.key, change.text) for change in plans.input_changes(plan)]
    columns = [Column(_("Table")), Column(_("Row")), Column(_("What changed"))]
    table = Table(_("Changes to the data"), columns, rows).browse(request)
    if wants_workbook(request):
        return workbook_response(f"data-changes-{plan.pk}", table)
    return render(request, "planning/input.html", {"plan": plan, "table": table, "changed": bool(rows)})
