"""The stored rows that an upload lacks, laid out for its preview; and the page that undoes an import."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory import store
from factory.store.undoing import last_import, undo_import
from factory.tables.absent import Absent
from factory.tables.spec import TABLES
from factory.tables.validate import as_text
from factory.tables.write import Sheet
from factory.views.forms import in_reading_order
from factory.views.frame import show
from factory.whole_tables import ADDED_TO, surprises, what_moved

MOST_ROWS = 20


def replaced_tables(request: HttpRequest) -> list[str]:
    """The preview's address holds them, and its form posts to that address."""
    return [name for name in TABLES if name in request.GET.getlist("replace")]


def absent_context(request: HttpRequest, absences: Mapping[str, Absent]) -> list[dict[str, Any]]:
    replaced = replaced_tables(request)
    return [_section(absent, replaced) for absent in absences.values()]


def absent_sheets(absences: Mapping[str, Absent]) -> Iterator[Sheet]:
    for name, absent in absences.items():
        rows = [(fate, *absent.table.values_of(row)) for fate, _tone, row in _fates(absent)]
        yield Sheet(_("%(table)s not in the file") % {"table": name}, ("", *absent.table.names), rows)


def _fates(absent: Absent) -> Iterator[tuple[str, str, Any]]:
    if not absent.replaced:
        yield from ((_("keep"), "", row) for row in absent.rows)
        return
    yield from ((_("close"), "warn", row) for row in absent.closed)
    yield from ((_("remove"), "bad", row) for row in absent.removed)
    yield from ((_("keep"), "", row) for row in absent.kept)


def _section(absent: Absent, replaced: list[str]) -> dict[str, Any]:
    table, moved = absent.table, dict(absent.moved)
    fates = sorted(_fates(absent), key=lambda fate: fate[2] not in moved)[:MOST_ROWS]
    columns = [
        column
        for column in in_reading_order(table)
        if column.required or any(getattr(row, column.name) != column.default for *_fate, row in fates)
    ]
    return {
        "absent": absent,
        "label": _(table.label),
        "count": len(absent.rows),
        "surprises": list(surprises(absent)) if absent.replaced else [],
        "is_open": absent.replaced or table.name not in ADDED_TO,
        "follows_orders": table.name == "sizes" and "orders" in replaced,
        "toggled": sorted({table.name} ^ set(replaced)),
        "headings": [(_(column.label), column.numeric) for column in columns],
        "rows": [
            {
                "fate": fate,
                "tone": tone,
                "cells": [(as_text(getattr(row, column.name)), column.numeric) for column in columns],
                "moved": what_moved(table, row, moved[row]) if row in moved else "",
            }
            for fate, tone, row in fates
        ],
        "more": len(absent.rows) - len(fates),
    }


@needs(Ability.WRITE_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def undo(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    if request.method == "POST":
        try:
            undo_import(request.user, request.POST.get("made_at") or "unknown")
        except store.Conflict as error:
            context["refusal"] = error.faults
        else:
            messages.success(
                request, _("The import is undone. Plans that are already made stay as they are.")
            )
            return redirect("factory:index")
    if last := last_import():
        counts = [
            (_(table.label), last.counts[name]) for name, table in TABLES.items() if name in last.counts
        ]
        context |= {"last": last, "counts": counts}
    return show(request, "undo", "", context)
