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
from planning.actuals.situation import AnySituation, Situation, any_situation, quarter_on, works_to_a_schedule
from planning.models import StoredPlan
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


def situated(
    view: Callable[[HttpRequest, AnySituation], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Where quarters are planned, a day without a quarter means the quarter of that day."""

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
            if day and not (quarter or plan or works_to_a_schedule()):
                quarter = quarter_on(day)
            now = any_situation(quarter, plan, day)
        except plans.Refused as reason:
            return render(request, "actuals/refused.html", {"reason": reason}, status=400)
        return view(request, now)

    return wrapped


def _quarter_of(now: AnySituation) -> str:
    return now.quarter.name if isinstance(now, Situation) else ""


def query_of(request: HttpRequest, now: AnySituation, *, dated: bool = True) -> dict[str, Any]:
    """What a link needs to stay with this quarter, plan and day."""
    asked = {"quarter": _quarter_of(now), "plan": request.GET.get("plan")}
    asked["date"] = str(now.day) if dated and request.GET.get("date") else ""
    return {name: value for name, value in asked.items() if value}


def show(
    request: HttpRequest, now: AnySituation, template: str, *tables: Table, **context: Any
) -> HttpResponse:
    """The first of the tables is the page's own."""
    if tables and wants_workbook(request):
        return workbook_response(f"{tables[0].title} {_quarter_of(now) or now.day}", *tables)
    real = StoredPlan.objects.real().filter(quarter=_quarter_of(now))
    offered = {str(plan.pk): str(plan) for plan in [*real[:PLANS_OFFERED], now.plan] if plan}
    # An entry sheet's day is the one being recorded, not the morning after it, so it is not passed on.
    is_entry = template in ("output", "shipments")
    context |= {
        "now": now,
        "table": tables[0] if tables else None,
        "quarters": () if now.is_schedule else store.quarters(),
        "plans": Picker("plan", _("Plan"), offered, str(now.plan and now.plan.pk)),
        "here": "?" + urlencode(query_of(request, now, dated=not is_entry)),
        "here_on_any_day": "?" + urlencode(query_of(request, now, dated=False)),
    }
    return render(request, f"actuals/{template}.html", context)
