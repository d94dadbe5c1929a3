"""What the actuals pages share: the quarter, plan and day that the address asks for."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from factory import store
from factory.downloads import wants_workbook, workbook_response
from factory.listing import Table
from factory.tables.spec import FIRST_DATE, LAST_DATE
from planning import plans
from planning.actuals.situation import Situation, quarter_on, situation
from planning.models import PlanKind, StoredPlan
from planning.review.pickers import Picker

PLANS_OFFERED = 30


class Asked(forms.Form):
    quarter = forms.CharField(required=False)
    plan = forms.IntegerField(required=False, min_value=1, max_value=2**31)
    date = forms.DateField(required=False)

    def clean_date(self) -> Any:
        if (day := self.cleaned_data["date"]) and not FIRST_DATE <= day <= LAST_DATE:
            message = _("Choose a day from %(first)s to %(last)s.")
            raise forms.ValidationError(message % {"first": FIRST_DATE, "last": LAST_DATE})
        return day


def situated(view: Callable[[HttpRequest, Situation], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """A day without a quarter means the quarter of that day."""

    @wraps(view)
    def wrapped(request: HttpRequest) -> HttpResponse:
        if store.load_settings() is None:
            return redirect("factory:setup")
        asked = Asked(request.GET)
        try:
            if not asked.is_valid():
                raise plans.Refused(
                    " ".join(f"{name}: {errors[0]!s}" for name, errors in asked.errors.items())
                )
            quarter, plan, day = (asked.cleaned_data[name] for name in ("quarter", "plan", "date"))
            now = situation(quarter or (quarter_on(day) if day and not plan else ""), plan, day)
        except plans.Refused as reason:
            return render(request, "actuals/refused.html", {"reason": reason}, status=400)
        return view(request, now)

    return wrapped


def show(request: HttpRequest, now: Situation, template: str, *tables: Table, **context: Any) -> HttpResponse:
    """The first of the tables is the page's own."""
    if tables and wants_workbook(request):
        return workbook_response(f"{tables[0].title} {now.quarter.name}", *tables)
    real = StoredPlan.objects.filter(quarter=now.quarter.name).exclude(kind=PlanKind.WHAT_IF)
    offered = {str(plan.pk): str(plan) for plan in [*real[:PLANS_OFFERED], now.plan] if plan}
    chosen = {"quarter": now.quarter.name} | {k: request.GET[k] for k in ("plan",) if request.GET.get(k)}
    # An entry sheet's day is the one being recorded, not the morning after it, so it is not passed on.
    dated = {"date": now.day} if request.GET.get("date") and template not in ("output", "shipments") else {}
    context |= {
        "now": now,
        "table": tables[0] if tables else None,
        "quarters": store.quarters(),
        "plans": Picker("plan", _("Plan"), offered, str(now.plan and now.plan.pk)),
        "here": "?" + urlencode(chosen | dated),
        "here_on_any_day": "?" + urlencode(chosen),
    }
    return render(request, f"actuals/{template}.html", context)
