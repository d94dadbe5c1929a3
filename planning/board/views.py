"""The board's page, and the requests of its script. Edits come as JSON, in the shape that the API takes."""

import json
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from rest_framework.exceptions import ValidationError

from accounts.roles import Ability, needs
from factory import formats, store
from planning import plans
from planning.api.shapes import EditsInput
from planning.board import details, rows
from planning.engine.board import edits as e
from planning.engine.board.board import Board
from planning.engine.board.lines import StripKey
from planning.engine.check.wording import name_of, order_name
from planning.models import StoredPlan
from planning.plans import boards
from planning.plans.editing import trail
from planning.plans.steps import running_step
from planning.plans.storing import require_revision
from planning.views.access import plan_or_404, signed_in
from planning.views.typed import revision_from

Json = dict[str, Any]
MOST_IN_TRAY = 200


@needs(Ability.READ)
@require_safe
def page(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    if not plan.is_schedule:
        return redirect("review:board", pk)
    board = boards.board(plan)
    context = {
        "plan": plan,
        "state": _state(plan, board, board.lines),
        "lines": board.facts.lines.values(),
        "shops": sorted({line.shop for line in board.facts.lines.values()} - {""}),
        "job": running_step(plan),
        "open_from": board.open_from,
    }
    return render(request, "board/page.html", context)


def _state(plan: StoredPlan, board: Board, lines: Iterable[str]) -> Json:
    days, walked, summary = rows.days_shown(board), trail(plan), plan.summary
    figures = {
        _("late orders"): formats.number(summary["late_orders"]),
        _("changeovers"): formats.number(summary["changeovers"]),
        _("hours"): formats.number(summary["line_hours"]),
    }
    return {
        "revision": plan.revision,
        "frame": rows.frame(board, days, store.today()),
        "rows": rows.Rows(board, days).of(lines),
        "figures": figures,
        "problems": render_to_string("review/parts/problem_count.html", {"plan": plan}),
        "undo": walked.to_undo and walked.to_undo.text,
        "redo": walked.to_redo and walked.to_redo.text,
        "told": plan.last_told() if plan.revision > 1 else "",
    }


def _answers(view: Callable[[HttpRequest, StoredPlan], Json]) -> Callable[[HttpRequest, int], HttpResponse]:
    """A refusal is an ordinary answer: a drag meets many. After a conflict the whole board is sent anew."""

    @wraps(view)
    def answer(request: HttpRequest, pk: int) -> HttpResponse:
        plan = plan_or_404(pk)
        if not plan.is_schedule:
            raise Http404
        try:
            require_revision(plan, revision_from(request.POST or request.GET))
            return JsonResponse(view(request, plan))
        except plans.Conflict as conflict:
            board = boards.board(plan := plan_or_404(pk))
            told = _("%(conflict)s The board now shows that; your last step was not taken.")
            return JsonResponse(
                {"refused": told % {"conflict": conflict}, "state": _state(plan, board, board.lines)}
            )
        except plans.Refused as reason:
            return JsonResponse({"refused": str(reason)})

    return answer


def _edits(sent: QueryDict) -> list[e.BoardEdit]:
    try:
        edits: list[e.BoardEdit] = EditsInput.read({"edits": json.loads(sent.get("edits", ""))})["edits"]
    except (ValueError, RecursionError):
        raise plans.Refused(_("There is no change to make.")) from None
    except ValidationError as error:
        raise plans.Refused(_first_fault(error.detail)) from None
    return edits


def _first_fault(detail: Any, field: str = "") -> str:
    if isinstance(detail, dict):
        name, fault = next(iter(detail.items()))
        return _first_fault(fault, name if isinstance(name, str) else field)
    if isinstance(detail, list):
        return _first_fault(detail[0], field)
    return f"{field.replace('_', ' ').capitalize()}: {detail}"


@needs(Ability.EDIT)
@require_safe
@_answers
def trial(request: HttpRequest, plan: StoredPlan) -> Json:
    """What the edits would do, with the rows as they would be: a drop then needs no waiting."""
    before, edits = boards.board(plan), _edits(request.GET)
    edited = boards.try_edits(plan, edits)
    after = edited.board
    lines = rows.changed_lines(before, after) if after.facts is before.facts else sorted(after.touched)
    return {
        "sentence": edited.effect.sentence(),
        "harms": edited.effect.harms,
        "rows": rows.Rows(after, rows.days_shown(before)).of(lines),
        "strip": details.edited_strip(after, edits),
    }


@needs(Ability.EDIT)
@require_POST
@_answers
def change(request: HttpRequest, plan: StoredPlan) -> Json:
    before, user = boards.board(plan), signed_in(request)
    if step := {"undo": plans.undo, "redo": plans.redo}.get(request.POST.get("do", "")):
        plan = step(plan, user, revision=plan.revision)
    else:
        plan = plans.edit(plan, _edits(request.POST), user, revision=plan.revision)
    after = boards.board(plan)
    longer = rows.days_shown(after) != rows.days_shown(before)
    return {"state": _state(plan, after, after.lines if longer else rows.changed_lines(before, after))}


@needs(Ability.EDIT)
@require_safe
@_answers
def takers(request: HttpRequest, plan: StoredPlan) -> Json:
    edit = _edits(request.GET)[0]
    if not isinstance(edit, e.MoveStrip | e.PlaceOrder):
        raise Http404
    return {"lines": details.takers(boards.board_for(plan, [edit]), edit)}


@needs(Ability.READ)
@require_safe
@_answers
def strip(request: HttpRequest, plan: StoredPlan) -> Json:
    position = request.GET.get("position", "")
    key = StripKey(
        request.GET.get("line", ""), int(position) if position.isdecimal() and len(position) < 9 else 0
    )
    board = boards.board(plan)
    context = details.of_strip(board, key) | {"open_from": board.open_from}
    return {"html": render_to_string("board/strip.html", context, request), "window": context.get("window")}


@needs(Ability.READ)
@require_safe
@_answers
def tray(request: HttpRequest, plan: StoredPlan) -> Json:
    waiting = boards.tray(plan)
    cards = [
        {
            "waiting": own,
            "key": rows.key_of(own.order),
            "name": order_name(own.order),
            "buyer": name_of(own.facts.customers, own.record.customer),
            "style": name_of(own.facts.styles, own.order.style),
            "sewable": bool(own.facts.lines_for(*own.order.product)),
        }
        for own in waiting[:MOST_IN_TRAY]
    ]
    context = {"plan": plan, "cards": cards, "unshown": len(waiting) - len(cards)}
    return {"html": render_to_string("board/tray.html", context, request), "count": len(waiting)}
