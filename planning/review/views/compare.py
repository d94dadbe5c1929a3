from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.roles import Ability, needs
from factory.downloads import wants_workbook, workbook_response
from planning.models import StoredPlan
from planning.review.comparing import CELLS, cells_table, dates_table, figures_table
from planning.review.pickers import pick
from planning.review.views.page import work_or_404


@needs(Ability.READ)
def compare(request: HttpRequest) -> HttpResponse:
    """B is by default the newest plan, and A the one that B was made from or else the one before it."""
    stored = {str(plan.pk): plan for plan in StoredPlan.objects.only("name", "kind", "quarter", "parent")}
    if len(stored) < 2:
        return render(request, "review/compare.html")
    options = {key: f"{plan} · {plan.quarter}".removesuffix(" · ") for key, plan in stored.items()}
    b = pick(request, "b", _("Plan B"), options, next(key for key in stored if key != request.GET.get("a")))
    chosen = stored[b.value]
    likely = min(
        (plan for plan in stored.values() if plan != chosen),
        key=lambda plan: (plan.pk != chosen.parent_id, plan.quarter != chosen.quarter, plan.pk > chosen.pk),
    )
    a = pick(request, "a", _("Plan A"), options, str(likely.pk))
    first, second = work_or_404(int(a.value)), work_or_404(int(b.value))
    tables = {"dates": _("Ready dates")} if first.is_schedule and second.is_schedule else {}
    tables |= {name: _(table.label) for name, table in CELLS.items()}
    cells = pick(request, "cells", _("Table"), tables, next(iter(tables)))
    figures = figures_table(first.stored, second.stored)
    differences = (
        dates_table(first, second)
        if cells.value == "dates"
        else cells_table(first, second, CELLS[cells.value])
    )
    table = differences.browse(request)
    if wants_workbook(request):
        return workbook_response(f"{first.stored} {second.stored}", figures, table)
    context = {"a": a, "b": b, "cells": cells, "works": [first, second], "figures": figures, "table": table}
    return render(request, "review/compare.html", context | {"differ": bool(differences.rows)})
