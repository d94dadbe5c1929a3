"""What the pages that edit a plan share: doing what was asked, and the checker's verdict beside the sheet."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.roles import Ability, can
from planning import plans
from planning.engine.check.verdict import Problem
from planning.engine.editing.consequences import Consequences, briefly, consequences
from planning.engine.editing.edits import apply
from planning.models import StoredPlan
from planning.plans.editing import trail
from planning.review.problems import place_of
from planning.views.access import plan_or_404, signed_in
from planning.views.typed import FIELDS, edits_from, revision_from

MOST_SHOWN = 4
Sheet = Callable[[HttpRequest, StoredPlan, tuple[str, ...]], dict[str, Any]]


@dataclass(frozen=True, slots=True)
class ShownProblem:
    problem: Problem
    url: str
    new: bool


def act(request: HttpRequest, plan: StoredPlan) -> StoredPlan:
    user, revision = signed_in(request), revision_from(request.POST)
    if step := {"undo": plans.undo, "redo": plans.redo}.get(request.POST.get("do", "")):
        return step(plan, user, revision=revision)
    return plans.edit(plan, edits_from(request.POST), user, revision=revision)


def act_and_return(request: HttpRequest, plan: StoredPlan) -> HttpResponse:
    """For a plain form."""
    try:
        messages.success(request, act(request, plan).last_told())
    except plans.Refused as reason:
        messages.error(request, str(reason))
    return redirect(request.get_full_path())


def workbench(request: HttpRequest, plan: StoredPlan, page: str, sheet: Sheet) -> HttpResponse:
    """The whole page, or after an edit its sheet and the verdict."""
    if request.method != "POST":
        return render(request, f"planning/{page}.html", _context(request, plan, sheet))
    if "HX-Request" not in request.headers:
        return act_and_return(request, plan)
    try:
        context, status = _context(request, act(request, plan), sheet, before=plan), 200
    except plans.Conflict as conflict:
        plan = plan_or_404(plan.pk)
        context, status = _context(request, plan, sheet) | _conflict(request, plan, conflict), 409
    except plans.Refused as reason:
        context, status = _context(request, plan, sheet) | {"refusal": str(reason)}, 422
    context["sheet_template"] = f"planning/parts/{page}_sheet.html"
    return render(request, "planning/parts/answer.html", context, status=status)


def _context(
    request: HttpRequest, plan: StoredPlan, sheet: Sheet, before: StoredPlan | None = None
) -> dict[str, Any]:
    locked = plans.locked_months(plan)
    moved = consequences(before.problems(), plan.problems()) if before else Consequences((), ())
    worse = set(moved.worse)
    shown = briefly(sorted(plan.problems(), key=lambda p: (not p.kind.hard, p not in worse)))[:MOST_SHOWN]
    return sheet(request, plan, locked) | {
        "plan": plan,
        "bench": True,
        "editable": can(request.user, Ability.EDIT) and locked != plan.months,
        "trail": trail(plan),
        "findings": [ShownProblem(problem, place_of(plan, problem), problem in worse) for problem in shown],
        "unshown": len(plan.problems()) - len(shown),
        "solved": briefly(moved.solved)[:2],
        "last_change": before and plan.last_told(),
        "hours_change": before and plan.summary["cost_hours"] - before.summary["cost_hours"],
    }


def _conflict(request: HttpRequest, plan: StoredPlan, conflict: plans.Conflict) -> dict[str, Any]:
    """The second editor's change is kept in a form, told as it would read on the plan as it is now."""
    context: dict[str, Any] = {"conflict": conflict, "theirs": conflict.changes[-3:]}
    if request.POST.get("do") not in ("undo", "redo"):
        try:
            told = apply(plan.facts(), plan.draft(), edits_from(request.POST), plans.locked_months(plan))[1]
        except plans.Refused as reason:
            return context | {"impossible": str(reason)}
        context["mine"] = told
        context["fields"] = [
            (name, value) for name in ("do", *FIELDS) for value in request.POST.getlist(name)
        ]
    return context
