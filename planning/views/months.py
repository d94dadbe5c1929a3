"""The monthly plan, and the panel for one of its cells."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.roles import Ability, can, needs
from factory import formats
from factory.downloads import wants_workbook, workbook_response
from factory.listing import Column, Table
from planning import plans
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import totals
from planning.engine.editing.remedies import remedies, shop_loads
from planning.models import StoredPlan
from planning.review.views import schedule
from planning.review.work import Work
from planning.views.access import plan_or_404
from planning.views.bench import workbench
from planning.views.grid import Markup, StyleRow, filtered, style_rows

STYLES_A_PAGE = 500


@needs(Ability.READ, write=Ability.EDIT)
def months(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    if plan.is_schedule and request.method != "POST":
        return schedule.months(request, Work(plan))
    if wants_workbook(request):
        rows = filtered(plan, style_rows(plan), request.GET.dict(), always=())
        return workbook_response(f"months-{plan.quarter}-{plan.pk}", *_tables(plan, rows))
    return workbench(request, plan, "months", _sheet)


def _sheet(request: HttpRequest, plan: StoredPlan, locked: tuple[str, ...]) -> dict[str, Any]:
    facts, wanted = plan.facts(), request.GET.get("style", "")
    every = style_rows(plan)
    rows = filtered(plan, every, request.GET.dict(), {wanted, *request.POST.getlist("style")})
    place = next((index for index, row in enumerate(rows) if row.style.code == wanted), 0)
    page = Paginator(rows, STYLES_A_PAGE).get_page(request.GET.get("page") or place // STYLES_A_PAGE + 1)
    loads = shop_loads(facts, plan.tables(), request.GET.get("shop") or None)
    over = {problem.month for problem in plan.problems() if problem.kind == Kind.OVER_FUND}
    may_edit = can(request.user, Ability.EDIT)
    return {
        "body": Markup([month in locked or not may_edit for month in facts.months]).body(list(page)),
        "page": page,
        "has_orders": bool(every),
        "columns": [
            {
                "month": month,
                "locked": month in locked,
                "pieces": sum(row.pieces[index] for row in rows),
                "batches": sum(bool(row.pieces[index]) for row in rows),
                "load": loads[month],
                "over": month in over,
            }
            for index, month in enumerate(facts.months)
        ],
        "planned": sum(row.planned for row in rows),
        "ordered": sum(row.ordered for row in rows),
        "since": facts.quarter.settled.before,
        "shops": sorted({row.style.shop for row in every} - {""}),
        "customers": sorted(
            (facts.customers[code] for code in {order.customer for order in facts.quarter.orders}),
            key=lambda customer: customer.name.casefold(),
        ),
        "shows": {
            "": _("All styles"),
            "small": _("With a small batch"),
            "pinned": _("Changed by hand"),
            "uneven": _("Not planned as ordered"),
        },
    }


def _tables(plan: StoredPlan, rows: list[StyleRow]) -> list[Table]:
    labels = (*map(formats.month, plan.months), _("Planned"), _("Ordered"))
    figures = [Column(label, "number", total=True) for label in labels]
    style, material = Column(_("Style"), "named"), Column(_("Material"), "named")
    parts = [part for row in rows for part in row.parts]
    return [
        Table(_("Styles"), [style, *figures], [(r.style, *r.pieces, r.planned, r.ordered) for r in rows]),
        Table(
            _("Materials"),
            [style, material, *figures],
            [(r.style, r.material, *r.pieces, r.planned, r.ordered) for r in parts],
        ),
    ]


@needs(Ability.READ)
def cell(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(pk)
    facts, draft, locked = plan.facts(), plan.draft(), plans.locked_months(plan)
    month, style, material = (request.GET.get(name, "") for name in ("month", "style", "material"))
    if (
        month not in facts.months
        or style not in facts.styles
        or (material and material not in facts.materials)
    ):
        raise Http404

    def here(row: Any) -> bool:
        return bool(row.month == month and row.style == style and material in ("", row.material))

    lines = totals(filter(here, draft.plan.runs), lambda run: run.line)
    small = (p for p in plan.problems() if (p.kind, p.month, p.style) == (Kind.SMALL_BATCH, month, style))
    context = {
        "plan": plan,
        "month": month,
        "style": facts.styles[style],
        "material": facts.materials.get(material),
        "pieces": sum(row.quantity for row in filter(here, draft.plan.months)),
        "settled": 0 if material else facts.settled_batches[month, style],
        "lines": [(facts.lines[code], pieces) for code, pieces in lines.most_common() if code in facts.lines],
        "locked": month in locked,
        "editable": can(request.user, Ability.EDIT) and month not in locked,
        "pinned": any(map(here, draft.pins)),
        "pinned_in_data": any(map(here, facts.quarter.pins)),
        "targets": [other for other in facts.months if other != month and other not in locked],
        "small": next(small, None),
        "least": facts.least_batch[style],
        "remedies": remedies(facts, draft, plan.problems(), month, style, locked),
    }
    return render(request, "planning/parts/cell.html", context)
