"""The list of any input table: searched, filtered, sorted and paged by the database."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet, Sum
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.roles import Ability, needs
from factory import formats
from factory.downloads import attachment, wants_workbook
from factory.listing import PAGE_SIZE, name_and_code
from factory.models import MODELS
from factory.store.queries import filters, select
from factory.store.reading import cells
from factory.tables.faults import BadInput
from factory.tables.spec import ADDED_UP, Column, Kind, Table
from factory.tables.validate import as_text
from factory.tables.write import table_sheet, workbook_bytes
from factory.views.curves import pictures
from factory.views.forms import code_choices, in_reading_order
from factory.views.frame import show, table_or_404

MONEY = ("price", "profit")
SUMMED = (*ADDED_UP, "least", "most")
MOST_WITH_NAMES = 8  # columns; in a wider list, a name shows only when its code is pointed at
LATEST_FIRST = ("output", "shipments")


def chosen_rows(request: HttpRequest, table: Table) -> QuerySet[Any]:
    """The rows that the address asks for. Raises `BadInput`."""
    return select(table, request.GET.dict() | {"search": request.GET.get("q", "")})


@needs(Ability.READ)
@require_safe
def rows(request: HttpRequest, name: str) -> HttpResponse:
    table = table_or_404(name)
    sort = request.GET.get("sort", "")
    try:
        found = _sorted(table, chosen_rows(request, table), sort)
    except BadInput as error:
        messages.error(request, str(error))
        return redirect("factory:list", name)
    if wants_workbook(request):
        records = (table.record(**row) for row in cells(table, found))
        return attachment(name, workbook_bytes([table_sheet(name, records)]))
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    unused = [] if request.GET.get("columns") == "all" else _unused(table, MODELS[name].objects.all())
    columns = [column for column in in_reading_order(table) if column not in unused]
    context = {
        "hidden": [_(column.label) for column in unused],
        "page": page,
        "narrowed": any(request.GET.get(parameter) for parameter in ("q", *filters(table))),
        "filters": list(_filters(request, table, unused)),
        **sheet(table, found[max(page.start_index() - 1, 0) : page.end_index()], sort, columns),
        "totals": _totals(columns, found),
    }
    if name == "curves":
        context["curves"] = pictures(list(dict.fromkeys(row.curve for row in page)))
    return show(request, "list", name, context)


def _unused(table: Table, found: QuerySet[Any]) -> list[Column]:
    """The optional columns in which no row differs from the default."""
    optional = [column for column in table.columns if not column.required]
    counts = {
        f"used_{c.name}": Count("id", filter=~Q(**{c.name: None if c.refers else c.default}))
        for c in optional
    }
    used = found.aggregate(**counts)
    return [column for column in optional if not used[f"used_{column.name}"]]


def sheet(table: Table, found: QuerySet[Any], sort: str = "", shown: Sequence[Column] = ()) -> dict[str, Any]:
    """The headings and rows of `factory/list.html` and `factory/few_rows.html`."""
    names = [f"{column.name}__name" for column in table.columns if column.refers]
    values = list(cells(table, found, ["id", *names]))
    shown = shown or [
        column
        for column in in_reading_order(table)
        if column.required or any(row[column.name] != column.default for row in values)
    ]
    is_wide = len(shown) > MOST_WITH_NAMES
    columns = [[(text, column.numeric) for text in _texts(column, values, is_wide)] for column in shown]
    titles = [" / ".join(filter(None, (as_text(row[name]) for name in table.key))) for row in values]
    heads = [
        {
            "label": _(column.label),
            "numeric": column.numeric,
            "sort": f"-{column.name}" if sort == column.name else column.name,
            "sorted": {column.name: "ascending", f"-{column.name}": "descending"}.get(sort),
        }
        for column in shown
    ]
    body = zip(values, titles, zip(*columns, strict=True), strict=True)
    return {
        "heads": heads,
        "is_wide": is_wide,
        "rows": [{"id": row["id"], "title": title, "cells": texts} for row, title, texts in body],
    }


def _texts(column: Column, values: list[dict[str, Any]], is_wide: bool) -> list[str]:
    if column.refers and is_wide:
        html = '<span title="{}">{}</span>'
        return [format_html(html, row[f"{column.name}__name"] or "", row[column.name]) for row in values]
    if column.refers:
        empty = _("All lines") if column.refers == "lines" else ""
        return [name_and_code(row[f"{column.name}__name"] or "", row[column.name] or empty) for row in values]
    own = [row[column.name] for row in values]
    if column.numeric:  # every digit, with the decimal points in line
        places = max((len(as_text(value).partition(".")[2]) for value in own), default=0)
        return [formats.number(value, max(places, 2 * (column.name in MONEY))) for value in own]
    if column.kind is Kind.DATE:
        return [formats.day(value, "j M Y" if is_wide else "D j M Y") for value in own]
    return [formats.month(value) for value in own] if column.kind is Kind.MONTH else own


def _sorted(table: Table, found: QuerySet[Any], sort: str) -> QuerySet[Any]:
    """By the key, but the records of what happened show the latest first."""
    if sort.removeprefix("-") not in table.names:
        sort = ("-" if table.name in LATEST_FIRST else "") + table.key[0]
    order: list[Any] = []
    for name in (sort, *table.key):
        column = table.column(name.removeprefix("-"))
        if column.kind in (Kind.CODE, Kind.TEXT):
            text = Lower(f"{column.name}__name" if column.refers else column.name)
            order.append(text.desc() if name.startswith("-") else text)
        else:
            order.append(name)
    return found.order_by(*order, "id")


def _totals(columns: Sequence[Column], found: QuerySet[Any]) -> list[str]:
    """Of all pages, for the columns after the first. Cloth in different units does not add up."""
    summed = [c.name for c in columns if c.name in SUMMED and (c.kind is Kind.WHOLE or c.name == "hours")]
    sums = found.aggregate(**{name: Sum(name) for name in summed}) if summed else {}
    texts = {name: formats.number(total, 2 * isinstance(total, Decimal)) for name, total in sums.items()}
    return [texts.get(column.name, "") for column in columns[1:]] if texts else []


def _filters(request: HttpRequest, table: Table, unused: Sequence[Column]) -> Iterator[dict[str, Any]]:
    for name, column in filters(table).items():
        value = request.GET.get(name, "")
        control: dict[str, Any] = {"name": name, "value": value, "label": _(column.label)}
        if not value and (column in unused or column.name == "earliest"):
            continue
        if column.kind is Kind.DATE and name != column.name:
            start = _("From") if column.name == "date" else _("%(date)s from") % {"date": _(column.label)}
            yield control | {"date": True, "label": start if name.endswith("_from") else _("To")}
        elif column.refers:
            yield control | {"choices": code_choices(column.refers)}
        elif name in ("shop", "month", "quarter", "status", "family", "curve"):
            used = MODELS[table.name].objects.values_list(name, flat=True).order_by(name).distinct()
            choices = [(text, formats.month(text) if name == "month" else text) for text in used if text]
            if choices:
                yield control | {"choices": choices}
        elif value:
            yield control
