"""A month's runs on their lines, and the panel for one run."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from quicktions import Fraction

from accounts.roles import Ability, can, needs
from factory.downloads import wants_workbook, workbook_response
from factory.listing import Column, Table
from factory.records import Line, Style
from factory.text import figure
from planning import plans
from planning.engine.check.rules import month_hours
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import RunRow
from planning.engine.editing.draft import standing
from planning.engine.quarter.facts import QuarterFacts
from planning.models import StoredPlan
from planning.review.views import schedule
from planning.review.work import Work
from planning.views.access import plan_or_404
from planning.views.bench import workbench


@dataclass(frozen=True, slots=True)
class RunCard:
    style: Style
    pieces: int
    hours: Fraction
    small: bool
    pinned: bool
    misplaced: bool
    able: str  # the numbers of the lines that could take all of it


@dataclass(frozen=True, slots=True)
class Lane:
    number: int
    line: Line
    fund: Fraction
    hours: Fraction
    extra_hours: Fraction
    runs: list[RunCard]

    @property
    def free(self) -> Fraction:
        return self.fund - self.hours

    @property
    def over(self) -> str:
        return figure(-self.free, 1) if self.free < 0 else ""

    @property
    def percent(self) -> int:
        return round(100 * self.hours / self.fund) if self.fund else 100 * bool(self.hours)


@needs(Ability.READ, write=Ability.EDIT)
def lines(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    if plan.is_schedule and request.method != "POST":
        return schedule.lines(request, Work(plan))
    if wants_workbook(request):
        return workbook_response(f"lines-{plan.quarter}-{plan.pk}", _table(plan))
    return workbench(request, plan, "lines", _sheet)


def _sheet(request: HttpRequest, plan: StoredPlan, locked: tuple[str, ...]) -> dict[str, Any]:
    facts = plan.facts()
    month = request.GET.get("month", "")
    if month not in facts.months:
        month = next((m for m in facts.months if m not in locked), facts.months[0])
    shop = request.GET.get("shop", "")
    lanes = [lane for lane in _lanes(plan, month, locked) if shop in ("", lane.line.shop)]
    return {
        "month": month,
        "months": facts.months,
        "locked": month in locked,
        "movable": month not in locked and can(request.user, Ability.EDIT),
        "lanes": lanes,
        "hours": sum(lane.hours for lane in lanes),
        "fund": sum(lane.fund for lane in lanes),
        "run_count": sum(len(lane.runs) for lane in lanes),
        "shops": sorted({line.shop for line in facts.lines.values()} - {""}),
    }


def _lanes(plan: StoredPlan, month: str, locked: tuple[str, ...]) -> list[Lane]:
    facts, tables = plan.facts(), standing(plan.draft(), locked)
    numbers = {code: number for number, code in enumerate(facts.lines)}
    problems = {(p.kind, p.line, p.style) for p in plan.problems() if p.month == month}
    pinned = {(pin.line, pin.style) for pin in plan.pins() if pin.month == month}
    parts = defaultdict(list)
    for row in tables.runs:
        if row.month == month and row.style in facts.styles:
            parts[row.line, row.style].append(row)
    runs = defaultdict(list)
    for (line, style), rows in parts.items():
        pieces = sum(row.quantity for row in rows)
        able = set.intersection(*(set(facts.lines_for(style, row.material)) for row in rows))
        runs[line].append(
            RunCard(
                facts.styles[style],
                pieces,
                pieces * facts.hours_a_piece.get((line, style), Fraction(0)),
                small=(Kind.SMALL_RUN, line, style) in problems,
                pinned=(line, style) in pinned,
                misplaced=line not in able,
                able=" ".join(map(str, sorted(numbers[code] for code in able))),
            )
        )
    ordered, extra = month_hours(facts, tables.runs), month_hours(facts, tables.extras)
    return [
        Lane(
            numbers[code], line, facts.fund[code, month], ordered[code, month], extra[code, month], runs[code]
        )
        for code, line in facts.lines.items()
    ]


def _table(plan: StoredPlan) -> Table:
    facts = plan.facts()
    columns = [
        Column(_("Month"), "month"),
        *(Column(label, "named") for label in (_("Line"), _("Style"), _("Material"))),
        Column(_("Pieces"), "number", total=True),
        Column(_("Hours"), "hours", total=True),
    ]
    rows = [
        (
            *(
                run.month,
                facts.lines.get(run.line),
                facts.styles.get(run.style),
                facts.materials.get(run.material),
            ),
            *(run.quantity, run.quantity * facts.hours_a_piece.get((run.line, run.style), 0)),
        )
        for run in plan.tables().runs
    ]
    return Table(_("Lines"), columns, rows)


@needs(Ability.READ)
def run(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    facts, locked = plan.facts(), plans.locked_months(plan)
    month, line, style = (request.GET.get(name, "") for name in ("month", "line", "style"))
    if month not in facts.months or line not in facts.lines or style not in facts.styles:
        raise Http404
    here = month, line, style
    rows = [
        r for r in plan.tables().runs if (r.month, r.line, r.style) == here and r.material in facts.materials
    ]
    context = {
        "plan": plan,
        "month": month,
        "line": facts.lines[line],
        "style": facts.styles[style],
        "pieces": sum(row.quantity for row in rows),
        "minutes": facts.hours_a_piece.get((line, style), 0) * 60,
        "materials": [(facts.materials[row.material], row.quantity) for row in rows],
        "locked": month in locked,
        "editable": can(request.user, Ability.EDIT) and month not in locked,
        "pinned": any((pin.month, pin.line, pin.style) == here for pin in plan.pins()),
        "targets": _targets(facts, plan.tables().runs, rows) if rows else [],
    }
    return render(request, "planning/parts/run.html", context)


def _targets(facts: QuarterFacts, runs: tuple[RunRow, ...], rows: list[RunRow]) -> list[dict[str, Any]]:
    """The other lines that can sew some of the run, those with room for the most pieces first."""
    month, style = rows[0].month, rows[0].style
    hours = month_hours(facts, runs)
    able = {line for row in rows for line in facts.lines_for(style, row.material)} - {rows[0].line}
    room = {
        line: max((facts.fund[line, month] - hours[line, month]) // facts.hours_a_piece[line, style], 0)
        for line in sorted(able)
    }
    return [
        {
            "line": facts.lines[line],
            "room": room[line],
            "minutes": facts.hours_a_piece[line, style] * 60,
            "banned": [
                facts.materials[row.material].name for row in rows if (line, row.material) in facts.bans
            ],
        }
        for line in sorted(room, key=lambda line: -room[line])
    ]
