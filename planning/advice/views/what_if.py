"""Putting a what-if together. Its changes travel in the page's forms; nothing is stored until it runs."""

import json
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory.records import PlanInput
from factory.tables.faults import BadInput
from planning import plans
from planning.advice.forms import Row, change_forms
from planning.advice.jobs import what_if
from planning.advice.trying import tables_of
from planning.engine.why.changes import Change, changed
from planning.engine.why.notation import read_changes, write_changes
from planning.models import PlanKind, StoredPlan
from planning.views.access import plan_or_404, signed_in

MOST_TRIED = 20


@needs(Ability.READ, write=Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest, pk: int) -> HttpResponse:
    stored = plan_or_404(pk)
    tables, rows = tables_of(stored), _rows_so_far(request)
    if "run" in request.POST:
        options: dict[str, Any] = {
            "name": " ".join(request.POST.get("name", "").replace("\0", " ").split())[:100],
            "keep_approved": "keep_approved" in request.POST,
        }
        try:
            return redirect(what_if.start(stored, rows, signed_in(request), **options))
        except plans.Refused as reason:
            messages.error(request, str(reason))
        except BadInput:
            pass  # told below, row by row
    changes = _possible(request, tables, rows)
    so_far = changed(tables, changes)
    forms = change_forms(stored, so_far, request.POST)
    for form in forms:
        if form.is_bound and (added := form.rows(so_far, stored.tables())):
            changes += read_changes(so_far, added)
            forms = change_forms(stored, changed(tables, changes), None)
    context = {
        "plan": stored,
        "forms": forms,
        "words": [change.words(stored.any_facts()) for change in changes],
        "changes": json.dumps(write_changes(changes)),
        "approved": what_if.approved_months(stored),
        "tried": StoredPlan.objects.filter(parent=stored, kind=PlanKind.WHAT_IF)[:MOST_TRIED],
    }
    return render(request, "advice/what_if.html", context)


def _rows_so_far(request: HttpRequest) -> list[Row]:
    try:
        rows = json.loads(request.POST.get("changes", "[]"))
    except (ValueError, RecursionError):
        rows = None
    if (
        not isinstance(rows, list)
        or len(rows) > what_if.MOST_CHANGES
        or not all(isinstance(r, dict) for r in rows)
    ):
        raise BadRequest("The list of changes is damaged.")
    return [row for number, row in enumerate(rows) if str(number) != request.POST.get("remove")]


def _possible(request: HttpRequest, tables: PlanInput, rows: list[Row]) -> list[Change]:
    """A change that rested on one now removed, or on a pin released since, is dropped and named."""
    try:
        return read_changes(tables, rows)
    except BadInput as error:
        for fault in error.faults:
            messages.warning(request, str(fault))
        faulty = {fault.row for fault in error.faults}
        return read_changes(tables, (row for number, row in enumerate(rows, 1) if number not in faulty))
