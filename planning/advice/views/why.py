"""Causes and remedies on the problems page, warnings before a plan is made, and the bottlenecks."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_safe

from accounts.roles import Ability, can, needs
from factory import formats
from factory.downloads import wants_workbook, workbook_response
from factory.listing import Cell, Column, Table
from factory.tables.spec import TABLES
from planning import plans
from planning.advice import moves
from planning.advice.bottlenecks import Utilisation, bottlenecks
from planning.advice.jobs import why
from planning.engine.check.verdict import Kind
from planning.engine.why import Explanation, Finding
from planning.engine.why.changes import Change, Hours
from planning.engine.why.doubts import doubts
from planning.engine.why.notation import write_changes
from planning.models import Job, StoredPlan
from planning.views.access import plan_or_404, signed_in

MOST_DOUBTS = 50
NEARLY_ALL = 99.5  # percent


def _explaining(request: HttpRequest, stored: StoredPlan) -> dict[str, Any]:
    """A page that finds no explanation posts back at once to have one made, if its reader may."""
    job = why.latest(stored)
    if request.method == "POST" and (job is None or job.retryable):
        job = why.start(stored, signed_in(request))
    starting = job is None and can(request.user, Ability.GENERATE)
    return {"plan": stored, "job": job, "starting": starting, "waiting": starting or bool(job and job.active)}


@needs(Ability.READ, write=Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def findings(request: HttpRequest, pk: int) -> HttpResponse:
    stored = plan_or_404(pk)
    currency = stored.facts().settings.currency  # which a schedule refuses
    context = _explaining(request, stored)
    if not context["waiting"]:
        job = context["job"]
        done = job and job.state == Job.State.DONE
        explanation = why.explanation_of(stored, job) if done else why.estimate(stored)
        context["findings"] = [
            {"finding": row, "title": ", ".join(_title(row, currency)), "changes": _as_json(row.changes)}
            for row in explanation.findings
        ]
        if len({row.changes for row in explanation.findings if row.changes}) > 1:
            context["everything"] = _as_json(explanation.everything)
        context |= _moves(stored, explanation, job.result.get("moves") if done else None)
    return render(request, "advice/findings.html", context | {"currency": currency})


def _moves(stored: StoredPlan, explanation: Explanation, found: dict[str, Any] | None) -> dict[str, Any]:
    """That no move helps, or that none could be looked for, is said only where hours are short."""
    if found and found["changes"]:
        return {"moves": found, "moves_changes": json.dumps(found["changes"])}
    quarter = stored.quarter_records()
    short = any(isinstance(change, Hours) for change in explanation.everything)
    if not (short and moves.may_help(stored) and len(quarter.lines) > 1):
        return {}
    return {"moves": found, "no_crew_limits": not moves.has_limits(quarter)}


def _as_json(changes: tuple[Change, ...]) -> str:
    return json.dumps(write_changes(changes)) if changes else ""


def _title(finding: Finding, currency: str) -> Iterator[str]:
    """One problem speaks for itself; several are counted."""
    if len(finding.problems) == 1:
        yield finding.problems[0].message
        return
    kinds = Counter(Kind.UNPLANNED if p.kind is Kind.NO_LINE else p.kind for p in finding.problems)
    value = formats.money(sum(problem.amount for problem in finding.problems), currency)
    for kind, count in kinds.items():
        text = {
            Kind.PIN: ngettext("%(count)s pin not held", "%(count)s pins not held", count),
            Kind.UNPLANNED: ngettext(
                "%(count)s order not fully planned", "%(count)s orders not fully planned", count
            ),
            Kind.LATE: ngettext("%(count)s missed milestone", "%(count)s missed milestones", count),
            Kind.SMALL_BATCH: ngettext("%(count)s small batch", "%(count)s small batches", count),
            Kind.SMALL_RUN: ngettext("%(count)s small run", "%(count)s small runs", count),
            Kind.BATCH_SPREAD: ngettext("%(count)s uneven shop", "%(count)s uneven shops", count),
        }[kind] % {"count": count}
        yield f"{text} ({value})" if len(kinds) == 1 and kind in (Kind.UNPLANNED, Kind.LATE) else text


@needs(Ability.READ)
@require_safe
def data_doubts(request: HttpRequest) -> HttpResponse:
    try:
        found = doubts(plans.current_quarter(request.GET.get("quarter", "")))
    except plans.Refused:  # the page around this part says why
        found = []
    rows = [{"doubt": doubt, "table": _(TABLES[doubt.table].label)} for doubt in found[:MOST_DOUBTS]]
    return render(request, "advice/doubts.html", {"rows": rows, "more": len(found) - len(rows)})


@needs(Ability.READ, write=Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def bottlenecks_page(request: HttpRequest, pk: int) -> HttpResponse:
    stored = plan_or_404(pk)
    context = _explaining(request, stored)
    facts, found = stored.any_facts(), bottlenecks(stored, context["job"])
    an_hour, a_unit = Column(_("One more hour"), "money"), Column(_("One more unit"), "money")
    if stored.is_schedule:
        an_hour = Column(_("An hour more a day saves"), "number")
        a_unit = Column(_("A week sooner saves"), "number")
    use = [Column(_("Orders"), "number"), Column(_("Extras"), "number"), Column(_("Orders take"), "percent")]
    hours = Table(
        _("Hours"),
        [
            *(Column(_("Line"), "named"), Column(_("Month"), "month"), Column(_("Capacity, h"), "number")),
            *(*use, an_hour),
        ],
        [(facts.lines[row.code], row.month, *_figures(row)) for row in found.hours],
    )
    cloth = Table(
        _("Cloth"),
        [
            *(Column(_("Material"), "named"), Column(_("Unit")), Column(_("Supplied"), "number")),
            *(*use, a_unit),
        ],
        [(facts.materials[row.code], facts.materials[row.code].unit, *_figures(row)) for row in found.cloth],
    )
    if wants_workbook(request):
        return workbook_response(f"bottlenecks-{stored.pk}", hours, cloth)
    context |= {
        "table": (cloth if request.GET.get("show") == "cloth" else hours).browse(request),
        "measure": found.measure,
        "together": found.together,
        "untried": any(use.worth is None for use in (*found.hours, *found.cloth)),
        "currency": facts.settings.currency,
        "best_hour": next(({"use": u, "of": facts.lines[u.code]} for u in found.hours if u.worth), None),
        "best_cloth": next(({"use": u, "of": facts.materials[u.code]} for u in found.cloth if u.worth), None),
    }
    return render(request, "advice/bottlenecks.html", context)


def _figures(use: Utilisation) -> tuple[Any, ...]:
    full = (use.percent or 0) >= NEARLY_ALL
    percent = Cell(use.percent, note=_("full"), tone="warn") if full else use.percent
    return use.available, use.orders, use.extras, percent, use.worth
