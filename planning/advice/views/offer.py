"""The offer for the fair, beside the order book."""

from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from factory import periods, store
from factory.downloads import wants_workbook, workbook_response
from factory.listing import Cell, Column, Table
from factory.models import Fund, Line, Market
from factory.records import Material, Style
from planning import plans
from planning.advice.jobs import offer
from planning.models import Job
from planning.views.access import signed_in

QUARTERS_AHEAD = 4  # that are listed where workers give every quarter hours


@needs(Ability.READ, write=Ability.GENERATE)
@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponse:
    quarters = _quarters()
    quarter = request.POST.get("quarter") or request.GET.get("quarter")
    if quarter not in quarters:
        quarter = store.current_quarter()
    if request.method == "POST":
        try:
            offer.start(quarter, signed_in(request))
        except plans.Refused as reason:
            messages.error(request, str(reason))
        return redirect(reverse("advice:index", query={"quarter": quarter}))
    own = Job.objects.filter(kind=offer.KIND, params__quarter=quarter)
    last, done = own.defer("result").first(), own.filter(state=Job.State.DONE).first()
    context = {
        "quarter": quarter,
        "quarters": quarters,
        "has_market": Market.objects.exists(),
        "job": last if last and (last.active or last.state == Job.State.FAILED) else None,
    }
    if done:
        table = _table(done.result["rows"]).browse(request)
        if wants_workbook(request):
            return workbook_response(f"offer-{quarter}", table)
        advice = [row["advice"] for row in done.result["rows"]]
        context |= {
            "offer": done.result,
            "gain": done.result["profit"] - done.result["order_book_profit"],
            "counts": {word: advice.count(word) for word in ("push", "cut", "drop")},
            "table": table,
            "made": done.finished,
            "stale": done.started is not None and store.last_change() > done.started,
        }
    return render(request, "advice/offer.html", context)


def _quarters() -> list[str]:
    """The fair sells a quarter that may have no orders yet, so those with hours count too."""
    if (settings := store.load_settings()) is None:
        return []
    offset = (settings.quarter_start.month - 1) % 3
    months = Fund.objects.order_by().values_list("month", flat=True).distinct()
    funded = {periods.quarter_of(periods.first_day(periods.add_months(month, -offset))) for month in months}
    if Line.objects.filter(workers__isnull=False).exists():
        first = periods.month_of(max(settings.start or settings.quarter_start, store.today()))
        ahead = (periods.first_day(periods.add_months(first, 3 * n)) for n in range(QUARTERS_AHEAD + 1))
        funded |= {periods.fiscal_quarter(day, settings.quarter_start) for day in ahead}
    return sorted(funded | set(store.quarters()))


def _table(rows: list[dict[str, Any]]) -> Table:
    words = {"push": _("Push"), "keep": _("Keep"), "cut": _("Cut back"), "drop": _("Give up")}
    columns = [
        *(Column(_("Style"), "named"), Column(_("Material"), "named"), Column(_("Advice"))),
        *(Column(_("Offer"), "number", total=True), Column(_("Ordered now"), "number", total=True)),
        *(
            Column(_("Change"), "signed", total=True),
            Column(_("Least"), "number"),
            Column(_("Most"), "number"),
        ),
        *(Column(_("Profit a piece"), "money"), Column(_("Change in profit"), "money", total=True)),
    ]
    cells = [
        (
            Style(row["style"], row["style_name"], Decimal(0)),
            Material(row["material"], row["material_name"]),
            words[row["advice"]],
            Cell(row["quantity"], note=_("under the least") * (row["quantity"] < row["least"]), tone="warn"),
            row["ordered"],
            change := row["quantity"] - row["ordered"],
            *(row["least"], row["most"], row["profit"], change * row["profit"]),
        )
        for row in rows
    ]
    return Table(_("Offer"), columns, sorted(cells, key=lambda row: -row[-1]))
