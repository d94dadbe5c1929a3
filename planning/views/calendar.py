"""Each line's hours day by day, and the form that sets a shutdown, overtime or a short day.

It is one of the data pages, but stands here because the engine has the rule for a day's hours.
"""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory import formats, periods, store
from factory.records import SCHEDULE_DAYS, CalendarDay, DatedBook, Line, Settings
from factory.store.shifts import clear_days, set_days
from factory.tables.faults import BadInput, BadValue
from factory.tables.spec import TABLES, Column, Kind
from factory.tables.validate import clean_value
from factory.views.forms import CellField, shops
from factory.views.frame import show
from factory.views.grids import page_of, rows_asked_for
from planning.engine.core.capacity import Capacity

DAYS_SHOWN = 14
MOST_DAYS = 366
FIRST = Column("first", Kind.DATE, gettext_noop("From"))
LAST = Column("last", Kind.DATE, gettext_noop("To"), required=False, default=None)


class DaysForm(forms.Form):
    change = forms.ChoiceField(
        label=gettext_lazy("Change"),
        choices=[
            ("shutdown", gettext_lazy("Shutdown")),
            ("hours", gettext_lazy("Overtime or short day")),
            ("usual", gettext_lazy("Back to the usual hours")),
        ],
    )
    first = CellField(FIRST)
    last = CellField(LAST)
    shift_hours = CellField(
        replace(TABLES["calendar"].column("shift_hours"), required=False, default=None, help="")
    )
    workers = CellField(replace(TABLES["calendar"].column("workers"), help=""))
    days_off = forms.BooleanField(label=gettext_lazy("Also on closed days"), required=False)
    every_line = forms.BooleanField(label=gettext_lazy("All lines, not just the ticked"), required=False)
    lines = forms.MultipleChoiceField(required=False)

    def __init__(self, data: Any, lines: Sequence[Line]) -> None:
        super().__init__(data)
        self.codes = [line.code for line in lines]
        self.fields["lines"].choices = [(code, code) for code in self.codes]  # type: ignore[attr-defined]
        self.fields["workers"].widget.attrs["placeholder"] = _("as usual")

    def clean(self) -> None:
        values = self.cleaned_data
        if self.errors:
            return
        values["last"] = values["last"] or values["first"]
        if values["every_line"]:
            values["lines"] = self.codes
        if not values["lines"]:
            self.add_error(None, _("Tick the lines to change in the table below, or choose all lines."))
        if values["change"] == "hours" and values["shift_hours"] is None:
            self.add_error("shift_hours", _("Give the length of the shift on these days."))
        if values["change"] != "hours":  # figures that would be ignored show that something else was meant
            for name in [name for name in ("shift_hours", "workers") if values[name]]:
                self.add_error(name, _("Leave this empty, or choose overtime or a short day."))
        if values["last"] < values["first"]:
            self.add_error("last", _("The last day is before the first."))
        elif (values["last"] - values["first"]).days >= MOST_DAYS:
            self.add_error("last", _("Change at most a year at a time."))

    def rows(self, capacity: Capacity, calendar: Sequence[CalendarDay]) -> Iterator[CalendarDay]:
        """Overtime passes over days off, holidays and shutdowns, unless the user asks for them too."""
        values = self.cleaned_data
        shifts = {(row.line, row.date): row.shift_hours for row in calendar}
        for day in periods.days_between(values["first"], values["last"]):
            if values["change"] == "shutdown":
                lines = [""] if values["every_line"] else values["lines"]
                yield from (CalendarDay(line, day, Decimal(0)) for line in lines)
                continue
            for line in values["lines"]:
                usual = capacity.is_working_day(day, line)
                if values["days_off"] or shifts.get((line, day), shifts.get(("", day), usual)):
                    yield CalendarDay(line, day, values["shift_hours"], values["workers"])


@needs(Ability.READ, write=Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def calendar(request: HttpRequest) -> HttpResponse:
    settings = store.stored_settings(store.today())
    first = periods.week_of(_asked_day(request, settings), settings.week_starts)
    book = _book(settings, first)
    capacity = Capacity(book)
    form = DaysForm(request.POST or None, book.lines)
    if form.is_valid() and _save(request, form, capacity):
        query = request.GET.dict() | {"from": str(form.cleaned_data["first"])}
        return redirect(reverse("planning:calendar", query=query))
    days = [first + dt.timedelta(number) for number in range(DAYS_SHOWN)]
    page = page_of(request, rows_asked_for(request, "lines"))
    lines = [line for line in page if line.code in form.codes]
    usual = Capacity(replace(book, calendar=()))
    rows = [
        {
            "line": line,
            "ticked": line.code in request.POST.getlist("lines"),
            "cells": [_cell(capacity, usual, line.code, day) for day in days],
            "total": capacity.hours_between(line.code, days[0], days[-1]),
        }
        for line in lines
    ]
    context = {
        "form": form,
        "page": page,
        "rows": rows,
        "days": [(day, capacity.is_working_day(day)) for day in days],
        "totals": [sum(capacity.hours_on(line.code, day) for line in lines) for day in days],
        "total": sum(row["total"] for row in rows),
        "first": str(first),
        "earlier": str(first - dt.timedelta(DAYS_SHOWN)),
        "later": str(first + dt.timedelta(DAYS_SHOWN)),
        "shops": shops(),
    }
    return show(request, "calendar", "calendar", context)


def _asked_day(request: HttpRequest, settings: Settings) -> dt.date:
    try:
        day: dt.date = clean_value(FIRST, request.GET.get("from"))
    except BadValue:
        return max(settings.start or settings.quarter_start, store.today())
    return day


def _book(settings: Settings, first: dt.date) -> DatedBook:
    """It begins where a plan would, if that is possible: a crew is worked out from the first fund."""
    start = settings.start or settings.quarter_start
    if not 0 <= (first - start).days <= SCHEDULE_DAYS - DAYS_SHOWN:
        start = first
    tables: Any = {name: store.load_table(name) for name in ("lines", "funds", "holidays", "calendar")}
    return DatedBook(replace(settings, start=start), **tables)


def _cell(capacity: Capacity, usual: Capacity, line: str, day: dt.date) -> dict[str, Any]:
    hours, otherwise = capacity.hours_on(line, day), usual.hours_on(line, day)
    return {
        "hours": hours,
        "usual": otherwise,
        "change": "" if hours == otherwise else "more" if hours > otherwise else "less" if hours else "shut",
    }


def _save(request: HttpRequest, form: DaysForm, capacity: Capacity) -> bool:
    values = form.cleaned_data
    try:
        if values["change"] == "usual":
            clear_days(values["lines"], values["first"], values["last"], request.user)
        elif rows := list(form.rows(capacity, store.load_table("calendar"))):
            set_days(rows, request.user)
        else:
            form.add_error("days_off", _("These are all closed days. Tick this to work on them."))
            return False
    except BadInput as error:  # a line was deleted meanwhile
        form.add_error(None, error.faults[0].message)
        return False
    details = {"first": formats.day(values["first"]), "last": formats.day(values["last"])}
    message = _("Saved the hours from %(first)s to %(last)s. Plans that are already made stay as they are.")
    messages.success(request, message % details)
    return True
