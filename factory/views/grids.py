"""Funds and rates as cross tables that are typed into like a spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core import signing
from django.core.exceptions import BadRequest
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory import formats, periods, store
from factory.models import MODELS, Fund, Line, Rate, Style
from factory.store.queries import select
from factory.store.reading import cells, path
from factory.tables.faults import BadInput, BadValue
from factory.tables.spec import TABLES, Column, Kind, Table
from factory.tables.validate import as_text, clean_value
from factory.views.forms import read_typed, shops
from factory.views.frame import show

Key = tuple[str, str]  # a line's code, and a month or a style's code
ROWS, LINES, MONTHS = 60, 12, 6  # on a page: together they stay under Django's limit of 1,000 fields


@dataclass
class CrossTable:
    """An empty cell is no row. A save takes only the cells that the user changed, all of them or none."""

    table: Table
    typed: dict[Key, str] = field(default_factory=dict)
    faults: dict[Key, str] = field(default_factory=dict)
    seen: dict[Key, str] = field(default_factory=dict)  # what the user's changes were made against
    _drawn: list[tuple[str, str, str]] = field(default_factory=list)

    def stored(self, keys: Sequence[Key]) -> dict[Key, dict[str, Any]]:
        table = self.table
        paths = (f"{path(table.column(name))}__in" for name in table.key)
        rows = MODELS[table.name].objects.filter(**{p: {key[n] for key in keys} for n, p in enumerate(paths)})
        return {(row[table.key[0]], row[table.key[1]]): row for row in cells(table, rows, ["id"])}

    def texts(self, keys: Sequence[Key]) -> dict[Key, str]:
        stored = self.stored(keys)
        return {key: as_text(stored[key][self.table.names[2]]) if key in stored else "" for key in keys}

    def save(self, request: HttpRequest) -> bool:
        try:
            drawn = signing.loads(request.POST.get("seen", ""), salt=self.table.name)
            pairs = list(zip(drawn, request.POST.getlist("cell"), strict=True))
        except (signing.BadSignature, ValueError):
            raise BadRequest from None
        for (line, other, before), text in pairs:
            if text.strip() != before:
                self.typed[line, other], self.seen[line, other] = text.strip(), before
        try:
            with store.locked():
                values = self._checked()
                if self.faults:
                    return False
                self._write(values, request.user)
        except BadInput as error:  # a line or a style was deleted or renamed meanwhile
            messages.error(request, " ".join(dict.fromkeys(fault.message for fault in error.faults)))
            return False
        message = ngettext("Saved %(count)s change.", "Saved %(count)s changes.", len(values))
        messages.success(request, message % {"count": len(values)})
        return True

    def _checked(self) -> dict[Key, Decimal | None]:
        values = {}
        for key, now in self.texts(list(self.typed)).items():
            try:
                values[key] = read_typed(self.table.columns[2], self.typed[key]) if self.typed[key] else None
            except BadValue as error:
                self.faults[key] = str(error)
                continue
            if now not in (self.seen[key], as_text(values[key])):
                message = _("Someone changed this to %(value)s meanwhile. Save again to replace it.")
                self.faults[key], self.seen[key] = message % {"value": now or _("nothing")}, now
        return values

    def _write(self, values: dict[Key, Decimal | None], user: object) -> None:
        name = self.table.name
        store.upsert({name: [self.table.record(*key, v) for key, v in values.items() if v is not None]}, user)
        stored = self.stored(list(values))
        emptied = [stored[key]["id"] for key, value in values.items() if value is None and key in stored]
        store.delete(name, MODELS[name].objects.filter(id__in=emptied))

    def draw(self, key: Key, stored: str, label: str, hint: str = "") -> dict[str, Any]:
        """A cell for the template. Call it in the order of the page's inputs."""
        before = self.seen.get(key, stored)
        self._drawn.append((*key, before))
        text, fault = self.typed.get(key, stored), self.faults.get(key)
        return {"text": text, "before": before, "label": label, "hint": hint, "fault": fault}

    def context(self) -> dict[str, Any]:
        return {
            "seen": signing.dumps(self._drawn, salt=self.table.name, compress=True),
            "faults": self.faults,
        }


def rows_asked_for(request: HttpRequest, name: str, *, search: bool = True) -> QuerySet[Any]:
    """The lines or styles of the shop, and with the words, that the address asks for."""
    wanted = {"shop": request.GET.get("shop"), "search": request.GET.get("q", "") if search else ""}
    try:
        return select(TABLES[name], wanted).order_by("shop", "id")
    except BadInput:
        return MODELS[name].objects.none().order_by("id")


def page_of(
    request: HttpRequest, rows: QuerySet[Any], size: int = ROWS, parameter: str = "page"
) -> "Page[Any]":
    return Paginator(rows, size).get_page(request.GET.get(parameter))


@needs(Ability.READ, write=Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def funds(request: HttpRequest) -> HttpResponse:
    grid = CrossTable(TABLES["funds"])
    if request.method == "POST" and grid.save(request):
        return redirect(request.get_full_path())
    first = _first_month(request)
    months = [periods.add_months(first, n) for n in range(MONTHS)]
    lines = rows_asked_for(request, "lines")
    page = page_of(request, lines)
    texts = grid.texts([(line.code, month) for line in page for month in months])
    names = {month: formats.month(month) for month in months}
    rows = [
        {
            "line": line,
            "cells": [
                grid.draw((line.code, m), texts[line.code, m], f"{line.name}, {names[m]}") for m in months
            ],
        }
        for line in page
    ]
    shown = Fund.objects.filter(line__in=lines, month__in=months)
    totals = dict(shown.values_list("month").annotate(Sum("hours")))
    places = 2 if any(total % 1 for total in totals.values()) else 0
    context = {
        "rows": rows,
        "page": page,
        "months": months,
        "totals": [formats.number(totals.get(month), places) for month in months],
        "earlier": periods.add_months(first, -3),
        "later": periods.add_months(first, 3),
        "shops": shops(),
    }
    return show(request, "funds", "funds", context | grid.context())


def _first_month(request: HttpRequest) -> str:
    try:
        return str(clean_value(Column("from", Kind.MONTH, ""), request.GET.get("from")))
    except BadValue:
        settings = store.load_settings()
        return periods.month_of(settings.quarter_start if settings else store.today())


@needs(Ability.READ, write=Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def rates(request: HttpRequest) -> HttpResponse:
    grid = CrossTable(TABLES["rates"])
    if request.method == "POST" and grid.save(request):
        return redirect(request.get_full_path())
    page = page_of(request, rows_asked_for(request, "styles"))
    lines = page_of(request, rows_asked_for(request, "lines", search=False), LINES, "lines")
    rated = set(Rate.objects.values_list("line", flat=True).distinct())
    texts = grid.texts([(line.code, style.code) for style in page for line in lines])

    def cell(line: Line, style: Style) -> dict[str, Any]:
        at_norm = line.id not in rated and line.shop == style.shop
        key = line.code, style.code
        hint = as_text(round(style.minutes * 100 / line.efficiency, 2)) if at_norm else ""
        return grid.draw(key, texts[key], f"{style.name}, {line.name}", hint)

    context = {
        "rows": [
            {"style": style, "norm": as_text(style.minutes), "cells": [cell(line, style) for line in lines]}
            for style in page
        ],
        "page": page,
        "lines": lines,
        "rated": rated,
        "shops": shops(),
    }
    return show(request, "rates", "rates", context | grid.context())
