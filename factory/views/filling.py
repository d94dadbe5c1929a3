"""Filling funds from each line's crew."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory import calendars, formats, periods, records, store
from factory.models import Crew, Line
from factory.tables.faults import BadInput
from factory.tables.spec import TABLES, Column, Kind
from factory.views.forms import CellField, shops
from factory.views.frame import show
from factory.views.grids import CrossTable, Key, page_of, rows_asked_for

WORKERS = Column("workers", Kind.NUMBER, gettext_noop("Workers"), required=False, default=None, most=10_000)
SHIFT = Column("shift", Kind.NUMBER, gettext_noop("Shift hours"), positive=True, most=24)
ABSENCE = Column(
    "absence", Kind.NUMBER, gettext_noop("Absence, %"), required=False, default=records.ZERO, most=100
)


class CrewsForm(forms.Form):
    def __init__(self, data: Any, lines: Sequence[Line], days: dict[str, int]) -> None:
        super().__init__(data)
        self.lines, self.days = lines, days
        crews = {crew.line_id: crew for crew in Crew.objects.filter(line__in=lines)}
        for month in days:
            self.fields[f"fill-{month}"] = forms.BooleanField(required=False, initial=True)
            self._add(f"absence-{month}", ABSENCE, formats.month(month), 0)
        for line in lines:
            crew = line if line.workers else crews.get(line.id, line)
            self._add(f"workers-{line.id}", WORKERS, line.name, crew.workers)
            self._add(f"shift-{line.id}", SHIFT, line.name, crew.shift_hours)

    def _add(self, name: str, column: Column, of: str, initial: object) -> None:
        self.fields[name] = CellField(column, initial=initial)
        self.fields[name].widget.attrs["aria-label"] = f"{of}: {_(column.label)}"

    def crews(self) -> list[Crew]:
        """A line without workers keeps the funds that it has."""
        values = self.cleaned_data
        return [
            Crew(line=line, workers=workers, shift_hours=values[f"shift-{line.id}"])
            for line in self.lines
            if (workers := values[f"workers-{line.id}"]) is not None
        ]

    def hours(self) -> dict[Key, Decimal]:
        return {
            (crew.line.code, month): calendars.fund_hours(
                crew.workers, crew.shift_hours, days, self.cleaned_data[f"absence-{month}"]
            )
            for crew in self.crews()
            for month, days in self.days.items()
            if self.cleaned_data[f"fill-{month}"]
        }


@needs(Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def funds(request: HttpRequest) -> HttpResponse:
    settings = store.load_settings()
    if settings is None:
        messages.info(request, _("First say when the quarter starts and which days are working days."))
        return redirect(reverse("factory:settings", query={"quarter": ""}))
    for_all = tuple(holiday for holiday in store.load_table("holidays") if not holiday.line)
    factory = records.Factory(settings, holidays=for_all)
    quarters = _quarters_from(settings)
    wanted = request.GET.get("quarter", "")
    quarter = factory.for_quarter(wanted if wanted in quarters else "")
    days = {month: len(quarter.working_days(month)) for month in quarter.months}
    page = page_of(request, rows_asked_for(request, "lines"))
    form = CrewsForm(request.POST or None, list(page), days)
    hours = form.hours() if form.is_valid() else {}
    if form.is_valid() and not hours:
        form.add_error(None, _("Tick a month, and give the workers of at least one line."))
    if hours and "save" in request.POST and _save_funds(request, form, hours):
        return redirect(reverse("factory:funds", query={"from": quarter.months[0]}))
    now = CrossTable(TABLES["funds"]).stored([(line.code, month) for line in page for month in days])
    rows = [
        {
            "line": line,
            "fields": [form[f"workers-{line.id}"], form[f"shift-{line.id}"]],
            "months": [(now.get((line.code, m), {}).get("hours"), hours.get((line.code, m))) for m in days],
        }
        for line in page
    ]
    context = {
        "form": form,
        "rows": rows,
        "page": page,
        "months": [
            (month, count, form[f"fill-{month}"], form[f"absence-{month}"]) for month, count in days.items()
        ],
        "quarters": {name: periods.month_of(factory.start_of(name)) for name in quarters},
        "quarter": quarter,
        "worked_out": bool(hours),
        "shops": shops(),
    }
    return show(request, "fill_funds", "funds", context)


def _quarters_from(settings: records.Settings) -> list[str]:
    """The current quarter, the four after it, and any other that has orders."""
    month = periods.month_of(settings.quarter_start)
    coming = (periods.quarter_of(periods.first_day(periods.add_months(month, 3 * n))) for n in range(5))
    return sorted({*coming, *store.quarters()})


def _save_funds(request: HttpRequest, form: CrewsForm, hours: dict[Key, Decimal]) -> bool:
    try:
        with store.locked():
            store.upsert({"funds": [records.Fund(*key, value) for key, value in hours.items()]}, request.user)
            Crew.objects.filter(line__in=form.lines).delete()
            Crew.objects.bulk_create(form.crews())
    except BadInput as error:
        form.add_error(None, error.faults[0].message)
        return False
    message = ngettext("Filled %(count)s cell.", "Filled %(count)s cells.", len(hours))
    messages.success(request, message % {"count": len(hours)})
    return True
