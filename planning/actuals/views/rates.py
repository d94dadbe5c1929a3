"""The estimated rates, for a planner to accept."""

import json
from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from accounts.roles import Ability, needs
from factory import store
from factory.downloads import wants_workbook, workbook_response
from factory.listing import PAGE_SIZE, Column, Table, matches
from planning import plans
from planning.actuals import estimating, learnt
from planning.actuals.estimating import RateProposal
from planning.models import Job
from planning.review.pickers import Picker, pick
from planning.views.access import signed_in

SHOWN: dict[str, Callable[[RateProposal], bool]] = {
    "seen": lambda proposal: proposal.estimate.pieces > 0,
    "differs": lambda proposal: proposal.differs,
    "all": lambda proposal: True,
}


def _listed(request: HttpRequest, everything: list[RateProposal]) -> tuple[Picker, list[RateProposal]]:
    options = {
        "seen": _("With output of their own"),
        "differs": _("Rate in use is outside the range"),
        "all": _("All lines and styles"),
    }
    shown, search = pick(request, "show", _("Show"), options, "seen"), request.GET.get("q", "")
    rows = filter(SHOWN[shown.value], everything)
    return shown, [p for p in rows if matches(" ".join([*p.pair, p.line.name, p.style.name]), search)]


def _change(proposal: RateProposal) -> float | None:
    return float(proposal.estimate.minutes / proposal.current - 1) * 100 if proposal.current else None


def _workbook(rows: list[RateProposal], together: learnt.Learnt | None) -> HttpResponse:
    columns = [Column(_("Line"), "named"), Column(_("Style"), "named")]
    columns += [
        Column(label, "amount") for label in (_("In use"), _("Estimate"), _("From"), _("To"), _("Hours"))
    ]
    columns += [Column(label, "number") for label in (_("Days"), _("Pieces"), _("Empty days"), _("Odd days"))]
    fields = ("minutes", "low", "high", "hours", "days", "pieces", "empty_days", "outliers")
    cells = [(p.line, p.style, p.current, *(getattr(p.estimate, name) for name in fields)) for p in rows]
    more = [together.curves_table, together.lines_table, together.experience_table] if together else []
    return workbook_response(_("Rate estimates"), Table(_("Rate estimates"), columns, cells), *more)


@needs(Ability.READ)
@require_safe
def rates(request: HttpRequest) -> HttpResponse:
    everything = estimating.proposals()
    shown, rows = _listed(request, everything)
    together = learnt.latest()
    if wants_workbook(request):
        return _workbook(rows, together)
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "job": everything[0].estimate.job if everything else None,
        "running": Job.objects.filter(kind="rates", state__in=Job.ACTIVE).first(),
        "shown": shown,
        "dated": store.has_due_dates(),
        "learnt": together,
        "may_accept": not together or together.curves_in_use,
        "page": page,
        "rows": [(proposal, json.dumps(proposal.pair), _change(proposal)) for proposal in page],
        "waiting": sum(not proposal.in_use for proposal in rows),
    }
    return render(request, "actuals/rates.html", context)


@needs(Ability.GENERATE)
@require_POST
def estimate(request: HttpRequest) -> HttpResponse:
    try:
        return redirect(estimating.start(signed_in(request), learn_curves="curves" in request.POST))
    except plans.Refused as reason:
        messages.error(request, str(reason))
        return redirect("actuals:rates")


@needs(Ability.WRITE_DATA)
@require_POST
def accept(request: HttpRequest) -> HttpResponse:
    """One row, the ticked rows, all that the query lists, or the curves with all that goes with them."""
    try:
        job = int(request.POST.get("job", ""))
        tokens = request.POST.getlist("one") or request.POST.getlist("pair")
        pairs = [(str(line), str(style)) for line, style in map(json.loads, tokens)]
    except (ValueError, TypeError, RecursionError) as error:
        raise BadRequest from error
    if "all" in request.POST:
        pairs = [p.pair for p in _listed(request, estimating.proposals())[1] if not p.in_use]
    try:
        if "together" in request.POST:
            count = estimating.accept_together(signed_in(request), job)
        else:
            count = estimating.accept(pairs, signed_in(request), job)
    except plans.Refused as reason:
        messages.error(request, str(reason))
    else:
        if "together" in request.POST:
            messages.success(request, _("New schedules will use these curves, paces and experience."))
        elif count:
            text = ngettext(
                "New plans will use %(count)s new rate.", "New plans will use %(count)s new rates.", count
            )
            messages.success(request, text % {"count": count})
        else:
            messages.info(request, _("Tick the estimates to accept."))
    return redirect(reverse("actuals:rates", query=request.GET))
