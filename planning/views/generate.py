"""Generate: a schedule, or the plan of a quarter."""

import datetime as dt
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.roles import Ability, needs
from factory import formats, store
from factory.records import DatedBook, Factory, PlanInput, Quarter
from factory.tables.faults import BadValue
from factory.tables.spec import SETTINGS
from factory.tables.validate import clean_value
from planning import plans
from planning.engine.core.facts import Facts
from planning.engine.quarter.notes import notes
from planning.plans import keeping
from planning.plans.generating import LEAST_SECONDS, MOST_SECONDS, SCHEDULE, TIME_LIMIT, usual_method
from planning.plans.inputs import before_quarter
from planning.plans.making import quarter_cautions
from planning.plans.storing import NAME_LENGTH
from planning.views.access import signed_in
from planning.views.unrecorded import ask_about_silent_days

SHOW_ITS_FACTS = {
    "hx-get": "?",
    "hx-select": "#facts",
    "hx-target": "#facts",
    "hx-swap": "outerHTML",
    "hx-include": "[name=method], [name=quarter], [name=start]",
}


class GenerateForm(forms.Form):
    use_required_attribute = False  # a hidden field of the other kind of plan must not hold up the form

    method = forms.ChoiceField(label=gettext_lazy("Method"), widget=forms.RadioSelect(SHOW_ITS_FACTS))
    start = forms.DateField(
        label=gettext_lazy("First day"),
        required=False,
        widget=forms.DateInput(SHOW_ITS_FACTS | {"type": "date"}, "%Y-%m-%d"),
    )
    quarter = forms.ChoiceField(
        label=gettext_lazy("Quarter"), required=False, widget=forms.Select(SHOW_ITS_FACTS)
    )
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
            SCHEDULE: _("every open order by its due date, with changeovers and learning"),
            "optimal": _("three months, keeping every rule, at the fewest hours"),
            "1968": _("a quarter by Gabovich's and Vogel's, for comparison; may break rules"),
            "ural4": _("the same methods, run on an emulator of the machine"),
        }
        methods = {
            name: f"{label}: {about[name]}" if name in about else label
            for name, label in plans.methods().items()
        }
        for name, choices in (("quarter", quarters), ("method", methods)):
            field: Any = self.fields[name]
            field.choices = list(choices.items())

    def clean_start(self) -> dt.date | None:
        try:
            return _start(self.cleaned_data["start"])
        except BadValue as error:
            raise forms.ValidationError(str(error)) from None

    def options(self) -> dict[str, Any]:
        """The page hides the fields of the other kind of plan, so they do not count."""
        given = self.cleaned_data
        options = {name: given[name] for name in ("method", "time_limit", "name")}
        if given["method"] == SCHEDULE:
            return options | {
                "quarter_name": "",
                "start": given["start"],
                "unrecorded": given.get("unrecorded", ""),
            }
        objective = "max-min" if given["large_batches"] else "hours"
        return options | {"quarter_name": given["quarter"], "objective": objective}


def _start(given: object) -> dt.date | None:
    day: dt.date | None = clean_value(SETTINGS["start"], given) if given else None
    return day


@needs(Ability.GENERATE)
def generate(request: HttpRequest) -> HttpResponse:
    quarters, asked = _quarter_labels(), request.POST or request.GET
    quarter = asked["quarter"] if asked.get("quarter") in quarters else store.current_quarter()
    method = asked["method"] if asked.get("method") in plans.methods() else usual_method()
    form = GenerateForm(request.POST if request.method == "POST" else None)
    form.offer(quarters)
    try:
        start = _start(asked.get("start"))
    except BadValue:  # half typed
        start = None
    carried = plans.carrying_on(start=start) if quarter else None
    if carried and method == SCHEDULE:
        ask_about_silent_days(form, carried.following)
    if form.is_valid():
        try:
            return redirect(plans.generate(user=signed_in(request), **form.options())[1])
        except plans.Refused as reason:
            form.add_error(None, str(reason))
    context: dict[str, Any] = {"form": form, "quarter_name": quarter}
    if carried:
        form.initial = {"quarter": quarter, "method": method, "start": carried.following.day}
        if method == SCHEDULE:
            context |= _facts(carried.book, [*carried.following.other_cautions(), *carried.notes])
            context |= {"in_force": carried.near, "frozen_days": carried.frozen_days}
        else:
            position = before_quarter(str(quarter))
            records = position.quarter()
            context |= _facts(records, quarter_cautions(position))
            context["under_way"] = bool(records.output or any(keeping.clashes(records)))
    return render(request, "planning/generate.html", context)


def _facts(records: PlanInput, cautions: list[str]) -> dict[str, Any]:
    orders = records.orders
    facts = Facts(records)
    found: dict[str, Any] = {
        "orders": sum(map(bool, facts.open_pieces.values())),
        "pieces": sum(facts.open_pieces.values()),
        "customers": len({order.customer for order in orders} - {""}),
        "pins": sum(pin.month in facts.months for pin in records.pins),
        "approved": sorted(keeping.kept(records).items()),
        "cautions": [*(caution.message for caution in store.cautions()), *cautions],
    }
    first, last = records.horizon.first, records.horizon.last
    dates = sorted(order.due for key, order in facts.orders.items() if order.due and facts.open_pieces[key])
    if isinstance(records, DatedBook):
        last = max([first, *dates])
        found |= {"schedule": True, "last_due": last, "overdue": sum(due < first for due in dates)}
        found |= {"first": first, "past": first < store.today()}
    elif isinstance(records, Quarter):
        found["cautions"] += notes(records)
    return found | {"hours": sum(facts.capacity.hours_between(line, first, last) for line in facts.lines)}


def _quarter_labels() -> dict[str, str]:
    """A fiscal quarter's name does not tell its months."""
    settings = store.load_settings()
    if settings is None:
        return {}
    quarters = {name: Factory(settings).for_quarter(name) for name in store.quarters()}
    return {name: f"{name} ({formats.period(quarter.months)})" for name, quarter in quarters.items()}
