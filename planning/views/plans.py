"""The list of plans, Generate, and what can be done with a plan as a whole."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.roles import Ability, needs
from factory import formats, store
from factory.downloads import wants_workbook, workbook_response
from factory.listing import Column, Table
from factory.records import Factory
from factory.tables.spec import TABLES
from planning import plans
from planning.models import Job, PlanKind, StoredPlan
from planning.plans.generating import LEAST_SECONDS, MOST_SECONDS, TIME_LIMIT
from planning.plans.locks import departures
from planning.plans.steps import running_step
from planning.plans.storing import NAME_LENGTH
from planning.views.access import plan_or_404, signed_in

PLANS_A_PAGE = 50
SHOW_ITS_FACTS = {
    "hx-get": "?",
    "hx-select": "#quarter-facts",
    "hx-target": "#quarter-facts",
    "hx-swap": "outerHTML",
}


@needs(Ability.READ)
def plan_list(request: HttpRequest) -> HttpResponse:
    found = StoredPlan.objects.select_related("created_by").prefetch_related("approvals")
    if quarter := request.GET.get("quarter", "").replace("\0", ""):
        found = found.filter(quarter=quarter)
    if wants_workbook(request):
        return workbook_response("plans", _plans_table(list(found)))
    context = {
        "page": Paginator(found, PLANS_A_PAGE).get_page(request.GET.get("page")),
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
    columns = [*map(Column, (_("Plan"), _("Quarter"), _("State"))), Column(_("Broken rules"), "number")]
    rows = [
        (str(plan), plan.quarter, str(plan.state.label), plan.broken_count, *map(plan.summary.get, figures))
        for plan in found
    ]
    return Table(_("Plans"), [*columns, *figures.values()], rows)


class GenerateForm(forms.Form):
    quarter = forms.ChoiceField(label=gettext_lazy("Quarter"), widget=forms.Select(SHOW_ITS_FACTS))
    method = forms.ChoiceField(label=gettext_lazy("Method"), initial="optimal", widget=forms.RadioSelect)
    time_limit = forms.IntegerField(
        label=gettext_lazy("Time limit, in seconds"),
        help_text=gettext_lazy(
            "It ends sooner once the plan is proven as good as can be. There is always a plan."
        ),
        initial=int(TIME_LIMIT),
        min_value=LEAST_SECONDS,
        max_value=MOST_SECONDS,
    )
    large_batches = forms.BooleanField(
        label=gettext_lazy("Make the smallest batch as large as possible, even if that takes more hours"),
        required=False,
    )
    name = forms.CharField(label=gettext_lazy("Name, if you like"), required=False, max_length=NAME_LENGTH)

    def offer(self, quarters: dict[str, str]) -> None:
        about = {
            "optimal": _("keeps every rule, and misses the least at the fewest hours"),
            "1968": _("Gabovich's and Vogel's, for comparison; may break rules"),
            "ural4": _("the same methods, run on an emulator of the machine"),
        }
        methods = {
            name: f"{label}: {about[name]}" if name in about else label
            for name, label in plans.methods().items()
        }
        for name, choices in (("quarter", quarters), ("method", methods)):
            field: Any = self.fields[name]
            field.choices = list(choices.items())


@needs(Ability.GENERATE)
def generate(request: HttpRequest) -> HttpResponse:
    quarters = _quarter_labels()
    asked = request.POST.get("quarter") or request.GET.get("quarter")
    quarter = asked if asked and asked in quarters else store.current_quarter()
    form = GenerateForm(request.POST if request.method == "POST" else None, initial={"quarter": quarter})
    form.offer(quarters)
    if form.is_valid():
        given = form.cleaned_data
        options = {name: given[name] for name in ("method", "time_limit", "name")}
        options["objective"] = "max-min" if given["large_batches"] else "hours"
        try:
            return redirect(plans.generate(given["quarter"], signed_in(request), **options)[1])
        except plans.Refused as reason:
            form.add_error(None, str(reason))
    context: dict[str, Any] = {"form": form, "quarter_name": quarter}
    if quarter:
        records = plans.current_quarter(quarter)
        context |= {
            "orders": len(records.orders),
            "pieces": sum(order.quantity for order in records.orders),
            "customers": len({order.customer for order in records.orders}),
            "hours": sum(fund.hours for fund in records.funds),
            "pins": len(records.pins),
            "approved": sorted(plans.approved_plans(quarter).items()),
        }
    return render(request, "planning/generate.html", context)


def _quarter_labels() -> dict[str, str]:
    """A fiscal quarter's name does not tell its months."""
    settings = store.load_settings()
    if settings is None:
        return {}
    quarters = {name: Factory(settings).for_quarter(name) for name in store.quarters()}
    return {name: f"{name} ({formats.period(quarter.months)})" for name, quarter in quarters.items()}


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
    return _attempt(
        request, plan, lambda: redirect(plans.generate(plan.quarter, signed_in(request), around=plan)[1])
    )


@needs(Ability.EDIT)
@require_POST
def copy(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)

    def make() -> HttpResponse:
        twin = plans.copy(plan, signed_in(request))
        messages.success(request, _("This is a copy. Changing it leaves %(plan)s as it is.") % {"plan": plan})
        return redirect("planning:months", twin.pk)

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
