"""Where the factory stands, and the rows behind each figure."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.roles import Ability, needs
from factory.listing import Table
from factory.records import Output
from planning.actuals.position_tables import PositionTables
from planning.actuals.situation import AnySituation, ScheduleSituation
from planning.actuals.views.frame import query_of, show, situated
from planning.engine.core.keys import OrderKey
from planning.engine.position.cautions import assumptions, later_records
from planning.review.pickers import pick


@needs(Ability.READ)
@require_safe
@situated
def position(request: HttpRequest, now: AnySituation) -> HttpResponse:
    found = now.position
    assumed: tuple[Output, ...]
    if isinstance(now, ScheduleSituation):
        assumed, cautions = (*now.following.assumed, *found.expected_work), now.cautions()
    else:
        assumed, cautions = (), [*later_records(found), *assumptions(found)]
    tables = PositionTables(found, assumed, query_of(request, now))
    if behind := _behind(request, tables):
        table, context = behind
        return show(request, now, "position_rows", table.browse(request), **context)
    options: dict[str, tuple[str, Callable[[], Table]]] = {
        "orders": (_("Open orders"), tables.orders),
        "all": (_("All orders"), lambda: tables.orders(everything=True)),
        "materials": (_("Cloth and trims"), tables.materials),
        "lines": (_("Lines"), tables.lines),
        "spare": (_("Pieces that no order has"), tables.spare),
    }
    part = pick(
        request, "show", _("Show"), {name: label for name, (label, _make) in options.items()}, "orders"
    )
    accounts = [account for account in found.orders.accounts.values() if account.order.is_open]
    figures = {
        "open": sum(account.open for account in accounts),
        "orders": sum(bool(account.open) for account in accounts),
        "overdue": sum(bool(account.open) and account.due < now.day for account in accounts),
        "ready": sum(account.ready for account in accounts),
        "last_output": max((row.date for row in found.output if row not in tables.assumed), default=None),
    }
    table = options[part.value][1]().browse(request)
    return show(request, now, "position", table, part=part, figures=figures, cautions=cautions)


def _behind(request: HttpRequest, tables: PositionTables) -> tuple[Table, dict[str, Any]] | None:
    """The rows of the one order, material or line that the address names."""
    found, kind, code = tables.position, request.GET.get("show"), request.GET.get("code", "")
    key = OrderKey(*(request.GET.get(name, "") for name in OrderKey._fields))
    if kind == "order" and (account := found.orders.accounts.get(key)):
        name = " / ".join(filter(None, key))
        return tables.of_order(account), {"name": name, "account": account, "back": "orders"}
    if kind == "material" and (store := found.materials.accounts.get(code)):
        return tables.of_material(code), {"name": code, "store": store, "back": "materials"}
    if kind == "line" and code in found.lines:
        return tables.of_line(code), {"name": code, "run": found.lines[code], "back": "lines"}
    if kind in ("order", "material", "line"):
        raise Http404
    return None
