"""Filling holidays, and the weekend days worked in exchange for some, from a country's calendar."""

import datetime as dt
from collections.abc import Iterable, Sequence

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory import calendars, periods, records, store
from factory.tables.spec import FIRST_DATE, LAST_DATE
from factory.views.frame import show


@needs(Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def fill(request: HttpRequest) -> HttpResponse:
    settings = store.stored_settings(store.today())
    first = settings.quarter_start.year
    years = [str(year) for year in range(first - 1, first + 4) if FIRST_DATE.year <= year <= LAST_DATE.year]
    countries = calendars.countries()
    country = _one_of(request, "country", countries)
    regions = calendars.regions(country) if country else {}
    region, year = _one_of(request, "region", regions), _one_of(request, "year", years) or str(first)
    found = calendars.public_holidays(country, region, int(year), get_language()) if country else {}
    exchanged = calendars.exchanged_days(country, region, int(year)) if country else []
    closed = {holiday.date for holiday in store.load_table("holidays") if not holiday.line}
    decided = closed | {row.date for row in store.load_table("calendar") if not row.line}

    def is_usually_worked(day: dt.date) -> bool:
        return periods.WEEKDAYS[day.weekday()] in settings.work_days

    if request.method == "POST":
        off, worked = request.POST.getlist("date"), request.POST.getlist("worked")
        holidays = [
            records.Holiday(d, name) for d, name in found.items() if str(d) in off and d not in closed
        ]
        opened = [d for d in exchanged if str(d) in worked and d not in decided and not is_usually_worked(d)]
        _add(request, holidays, opened)
        return redirect("factory:list", "holidays")
    context = {
        **{"countries": countries, "regions": regions, "years": years},
        **{"country": country, "region": region, "year": year},
        "days": [(day, name, day in closed, is_usually_worked(day)) for day, name in found.items()],
        "exchanged": [(day, day in decided, is_usually_worked(day)) for day in exchanged],
    }
    return show(request, "fill_holidays", "holidays", context)


def _add(request: HttpRequest, holidays: Sequence[records.Holiday], opened: Sequence[dt.date]) -> None:
    """What has been entered for one line on such a day stands."""
    with store.locked():
        entered = {(row.line, row.date) for row in store.load_table("calendar")}
        closed = {(row.line, row.date) for row in store.load_table("holidays")}
        lines = store.load_table("lines")
        rows = {(row.line, row.date): row for day in opened for row in calendars.usual_shifts(day, lines)}
        rows |= {key: records.CalendarDay(*key, records.ZERO) for key in sorted(closed) if key[1] in opened}
        calendar = [row for key, row in rows.items() if key not in entered]
        store.upsert({"holidays": holidays, "calendar": calendar}, request.user)
    added = ngettext("Added %(count)s holiday.", "Added %(count)s holidays.", len(holidays))
    told = [added % {"count": len(holidays)}]
    if opened:
        added = ngettext(
            "Added %(count)s working day to the calendar.",
            "Added %(count)s working days to the calendar.",
            len(opened),
        )
        told.append(added % {"count": len(opened)})
    messages.success(request, " ".join([*told, _("Monthly hours stay as they are.")]))


def _one_of(request: HttpRequest, name: str, choices: Iterable[str]) -> str:
    return next((choice for choice in choices if choice == request.GET.get(name)), "")
