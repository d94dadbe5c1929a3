"""The monthly plan of a schedule: each style's ordered pieces by month, with its short runs marked."""

from collections import Counter, defaultdict
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from factory import formats
from factory.listing import Cell, Column, Table
from planning.engine.check.verdict import Kind
from planning.models import State
from planning.review.figures import page_of
from planning.review.tables import product_columns
from planning.review.work import Work


def months_table(work: Work, shop: str, customer: str, *, by_material: bool, only_short: bool) -> Table:
    facts, width = work.facts, 2 if by_material else 1
    short = {(p.style, p.month) for p in work.stored.problems() if p.kind == Kind.SMALL_RUN}
    with_short = {style for style, _month in short}
    pieces: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)  # by month; unplanned ones under ""
    keys = {
        key: key.product[:width]
        for key, order in facts.orders.items()
        if facts.open_pieces[key] and customer in ("", order.customer)
        if shop in ("", facts.styles[key.style].shop) and (key.style in with_short or not only_short)
    }
    for key, product in keys.items():
        pieces[product][""] += work.unplanned(key)
    for row in work.plan.deliveries:
        if row.order in keys:
            pieces[keys[row.order]][row.month] += row.quantity
    orders_page, batch_page = page_of(work.stored, "review:orders"), page_of(work.stored, "review:batch")

    def cell(product: tuple[str, ...], month: str) -> Cell | None:
        if not (count := pieces[product][month]):
            return None
        query = urlencode({"month": month, **dict(zip(("style", "material"), product, strict=False))})
        return Cell(
            count, f"{batch_page}?{query}", _("short run") if (product[0], month) in short else "", "warn"
        )

    rows = [
        (
            Cell(facts.styles[product[0]], f"{orders_page}?{urlencode({'style': product[0]})}"),
            *map(facts.materials.get, product[1:]),
            *(cell(product, month) for month in work.months),
            own.total() - own[""],
            own[""] or None,
        )
        for product, own in sorted(pieces.items())
    ]
    labels = (*(_head(*pair) for pair in work.stored.month_states.items()), _("Planned"), _("Unplanned"))
    columns = [*product_columns()[:width], *(Column(label, "number", total=True) for label in labels)]
    return Table(_("Monthly plan"), columns, rows).without_empty(_("Unplanned"))


def _head(month: str, state: State) -> str:
    name = formats.month(month, "M Y")
    return name if state == State.DRAFT else f"{name}, {state.label.lower()}"
