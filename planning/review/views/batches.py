"""One batch of a schedule's monthly plan: its orders, its short runs, and its move to another month."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.roles import Ability, can, needs
from factory import formats, periods
from planning import plans
from planning.engine.board import batches
from planning.engine.board.board import Board
from planning.engine.board.edits import BoardEdit
from planning.engine.board.lines import Placed
from planning.engine.check.wording import name_of
from planning.models import StoredPlan
from planning.plans import boards
from planning.plans.storing import require_revision
from planning.views.access import plan_or_404, signed_in
from planning.views.typed import revision_from

MERGES_SHOWN = 3  # for one short run
MONTHS_BEYOND = 1  # after the schedule's last, to which a batch may be moved


@dataclass(frozen=True)
class Batch:
    board: Board
    month: str
    style: str
    material: str

    @property
    def strips(self) -> dict[str, Placed]:
        """By the name that the form gives each."""
        found = batches.batch(self.board, self.month, self.style, self.material)
        return {"{}/{}".format(*batches.key_of(own)): own for own in found}

    def merges(self) -> list[tuple[batches.Run, dict[str, batches.Merge]]]:
        found = []
        for number, run in enumerate(batches.short_runs(self.board, self.month, self.style)):
            best = batches.merges(self.board, run)[:MERGES_SHOWN]
            found.append((run, {f"{number}/{rank}": merge for rank, merge in enumerate(best)}))
        return found

    def move(self, form: QueryDict, targets: list[str]) -> batches.TriedEdits:
        if (to_month := form.get("to", "")) not in targets:
            raise plans.Refused(_("Choose another month that is neither approved nor past."))
        ticked = [own for name, own in self.strips.items() if name in form.getlist("strip")]
        return batches.moved_to(self.board, ticked, self.month, to_month)


@needs(Ability.READ, write=Ability.EDIT)
def batch(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    month, style, material = (request.GET.get(name, "") for name in ("month", "style", "material"))
    if not plan.is_schedule or month not in plan.months:
        return redirect("planning:months", pk)
    facts = plan.schedule_facts()
    if style not in facts.styles or (material and material not in facts.materials):
        raise Http404
    own = Batch(boards.board(plan), month, style, material)
    months = periods.months_between(
        own.board.open_from, periods.first_day(periods.add_months(plan.months[-1], MONTHS_BEYOND))
    )
    targets = [other for other in months if other != month and other in facts.months]
    if request.method == "POST":
        return _save(request, plan, own, targets)
    context = _context(own, request.GET) | {
        "plan": plan,
        "targets": targets,
        "to": request.GET.get("to", periods.add_months(month, 1)),
        "editable": can(request.user, Ability.EDIT),
    }
    if "to" in request.GET:
        try:
            context["move"] = _consequences(own, own.move(request.GET, targets))
        except plans.Refused as reason:
            context["refusal"] = str(reason)
    return render(request, "review/batch.html", context)


def _save(request: HttpRequest, plan: StoredPlan, own: Batch, targets: list[str]) -> HttpResponse:
    """The proposal is worked out again: for one revision it is always the same."""
    revision, place = revision_from(request.POST), {"month": own.month, "style": own.style}
    try:
        require_revision(plan, revision)
        plan = plans.edit(plan, _edits(request, own, targets), signed_in(request), revision=revision)
    except plans.Refused as reason:
        messages.error(request, str(reason))
        return redirect(f"{request.path}?{urlencode(place | {'material': own.material})}")
    messages.success(request, plan.last_told())
    return redirect(reverse("planning:months", args=[plan.pk]))


def _edits(request: HttpRequest, own: Batch, targets: list[str]) -> tuple[BoardEdit, ...]:
    if "merge" not in request.POST:
        return own.move(request.GET, targets).edits
    for _run, merges in own.merges():
        if merge := merges.get(request.POST.get("merge", "")):
            return merge.edits
    raise plans.Refused(_("That merge is no longer possible."))


def _context(own: Batch, query: QueryDict) -> dict[str, Any]:
    board, facts = own.board, own.board.facts
    rows = [
        {
            "name": name,
            "ticked": "to" not in query or name in query.getlist("strip"),
            "strip": strip,
            "order": board.name(strip.order),
            "material": facts.materials.get(strip.order.material),
            "line": facts.lines[batches.key_of(strip).line],
            "pieces": batches.pieces_in(strip, own.month),
            "days": (strip.tasks[0].date, strip.tasks[-1].date),
            "due": facts.due(strip.order),
            "late": board.days_late(strip.order),
        }
        for name, strip in own.strips.items()
    ]
    everything = (s for work in board.lines.values() for s in work.frozen if s.order.reference)
    frozen = (s for s in everything if s.order.style == own.style and own.material in ("", s.order.material))
    return {
        "month": own.month,
        "style": facts.styles[own.style],
        "material": facts.materials.get(own.material),
        "rows": rows,
        "frozen": sum(batches.pieces_in(strip, own.month) for strip in frozen),
        "open_from": board.open_from,
        "least": facts.settings.min_run,
        "short_runs": [
            {
                "run": run,
                "line": facts.lines[run.line],
                "merges": [
                    _consequences(own, merge) | {"name": name, "title": _title(board, run, merge)}
                    for name, merge in merges.items()
                ],
            }
            for run, merges in own.merges()
        ],
    }


def _title(board: Board, short: batches.Run, merge: batches.Merge) -> str:
    if merge.moved is short:
        text, other = _("Join the %(pieces)s pieces on %(line)s from %(day)s"), merge.into
    else:
        text, other = _("Bring here the %(pieces)s pieces on %(line)s from %(day)s"), merge.moved
    line, day = name_of(board.facts.lines, other.line), formats.day(other.first_day, "j M")
    return text % {"pieces": formats.number(other.pieces), "line": line, "day": day}


def _consequences(own: Batch, proposal: batches.TriedEdits) -> dict[str, Any]:
    before, after = (batches.by_month(board, own.style) for board in (own.board, proposal.edited.board))
    months = [(m, before[m], after[m]) for m in sorted({*before, *after}) if before[m] != after[m]]
    effect = proposal.edited.effect
    sentence = effect.sentence()
    return {"sentence": sentence[:1].upper() + sentence[1:], "harms": effect.harms, "months": months}
