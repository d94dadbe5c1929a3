"""The position as tables, and the rows behind each of its figures."""

import datetime as dt
from collections.abc import Collection
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from factory.listing import Cell, Column, Table
from factory.records import FinishedStock, Order, Output, Shipment, Supply
from planning.actuals.tables import named, pieces_columns
from planning.engine.core.keys import OrderKey, product_key
from planning.engine.position import Position
from planning.engine.position.lines import Running
from planning.engine.position.orders import Account, Pieces


class PositionTables:
    """`assumed` is the output that nobody recorded. `query` keeps the page's plan and day in its links."""

    def __init__(self, position: Position, assumed: Collection[Output], query: dict[str, Any]) -> None:
        self.position, self.assumed, self.query = position, set(assumed), query
        self._url = reverse("actuals:position")
        self._things = {
            name: {row.code: row for row in getattr(position.factory, name)}
            for name in ("customers", "styles", "materials", "lines")
        }

    def _named(self, table: str, code: str) -> Any:
        return named(self._things[table], code) if code else None

    def _link(self, **names: str) -> str:
        return f"{self._url}?{urlencode(self.query | names)}"

    def orders(self, *, everything: bool = False) -> Table:
        columns = [Column(_("Order"), "code"), Column(_("Item"), "code"), Column(_("Customer"), "named")]
        columns += [Column(_("Style"), "named"), Column(_("Material"), "named"), Column(_("Due"), "date")]
        optional = (_("Allowance"), _("Carried over"), _("Returned"), _("Beyond the order"))
        columns += pieces_columns(
            _("Ordered"), *optional[:2], _("Sewn"), *optional[2:], _("Open"), _("Shipped")
        )
        rows = [
            self._order(key, account)
            for key, account in self.position.orders.accounts.items()
            if everything or account.order.is_open
        ]
        return Table(_("Orders"), columns, rows).without_empty(_("Item"), _("Customer"), *optional)

    def _order(self, key: OrderKey, account: Account) -> tuple[Any, ...]:
        order, url = account.order, self._link(show="order", **key._asdict())
        is_overdue = account.open and account.due < self.position.day
        return (
            Cell(key.reference, url, "" if order.status == "open" else _(order.status), "info"),
            key.item,
            self._named("customers", order.customer),
            self._named("styles", key.style),
            self._named("materials", key.material),
            Cell(account.due, note=_("overdue") if is_overdue else "", tone="bad"),
            order.quantity,
            max(account.needed + account.carried - order.quantity, 0) or None,
            account.carried or None,
            Cell(account.sewn, url) if account.sewn else None,
            Cell(account.returned, url) if account.returned else None,
            max(account.good - account.needed, 0) or None,
            account.open,
            Cell(account.shipped, url) if account.shipped else None,
        )

    def _source(self, part: Pieces) -> tuple[dt.date | None, str, Any]:
        """The day of the row, what it is, and its line."""
        match source := part.source:
            case Order():
                return source.done_on, _("The order's Done, beyond its output"), None
            case Shipment():
                return source.date, _("Shipped, with no output to show for it"), None
            case FinishedStock():
                return source.date, _("Count of finished stock"), None
        if source in self.assumed:
            what = _("Not recorded: taken as sewn as planned")
        elif source.reference:
            what = _("Output for %(order)s") % {"order": source.reference}
        else:
            what = _("Output that names no order")
        return source.date, what, self._named("lines", source.line)

    def of_order(self, account: Account) -> Table:
        rows: list[tuple[Any, ...]] = [(*self._source(p), p.quantity, None, None) for p in account.pieces]
        rows += [
            (row.date, _("Shipment"), None, None, row.quantity, None)
            if row.quantity >= 0
            else (row.date, _("Return"), None, None, None, -row.quantity)
            for row in account.shipments
        ]
        columns = [Column(_("Day"), "day"), Column(_("What")), Column(_("Line"), "named")]
        columns += pieces_columns(_("Sewn"), _("Shipped"), _("Returned"))
        return Table(_("The order's records"), columns, sorted(rows, key=lambda row: row[0] or dt.date.min))

    def spare(self) -> Table:
        ledger = self.position.orders
        parts = [part for own in ledger.free.values() for part in own if part.quantity]
        parts += [Pieces(row, row.quantity, row.date) for row in ledger.strays]
        columns = [Column(_("Style"), "named"), Column(_("Material"), "named"), Column(_("Day"), "day")]
        columns += [Column(_("What")), Column(_("Line"), "named"), *pieces_columns(_("Pieces"))]
        rows = [
            (
                self._named("styles", part.source.style),
                self._named("materials", part.source.material),
                *self._source(part),
                part.quantity,
            )
            for part in sorted(parts, key=lambda part: (product_key(part.source), part.day))
        ]
        return Table(_("Pieces that no order has"), columns, rows)

    def materials(self) -> Table:
        columns = [Column(_("Material"), "named"), Column(_("Unit")), Column(_("Last count"), "date")]
        labels = (_("Counted"), _("Received"), _("Used"), _("In store"), _("On its way"))
        columns += [Column(label, "amount") for label in labels]
        rows = []
        for code, account in sorted(self.position.materials.accounts.items()):
            url, material, count = (
                self._link(show="material", code=code),
                self._named("materials", code),
                account.count,
            )
            received, coming = (
                sum(row.quantity for row in own) for own in (account.received, account.coming)
            )
            rows.append(
                (
                    Cell(material, url),
                    getattr(material, "unit", ""),
                    count.date if count else None,
                    Cell(count.quantity, url) if count else None,
                    *(Cell(amount, url) if amount else None for amount in (received, account.used)),
                    Cell(account.in_store, url, _("overdrawn") if account.in_store < 0 else "", "bad"),
                    Cell(coming, url) if coming else None,
                )
            )
        return Table(_("Cloth and trims"), columns, rows).without_empty(_("Last count"), _("Counted"))

    def of_material(self, code: str) -> Table:
        account = self.position.materials.accounts[code]
        rows: list[tuple[Any, ...]] = []
        if count := account.count:
            rows.append((count.date, _("Stock count"), None, None, None, None, count.quantity, None))
        rows += [(s.date, _supply(s), *[None] * 4, s.quantity, None) for s in account.received]
        for use in account.uses:
            work = use.work
            _day, what, line = self._source(Pieces(work, work.quantity, work.date))
            what = what if work.line else _("Shipped, with no output to show for it")
            style = self._named("styles", work.style)
            rows.append((work.date, what, line, style, work.quantity, use.usage, -use.amount, None))
        rows += [(s.date, _supply(s), *[None] * 5, s.quantity) for s in account.coming]
        columns = [Column(_("Day"), "day"), Column(_("What")), Column(_("Line"), "named")]
        columns += [Column(_("Style"), "named"), *pieces_columns(_("Pieces")), Column(_("Usage"), "amount")]
        columns += [
            Column(_("In or out"), "change", total=True),
            Column(_("On its way"), "amount", total=True),
        ]
        return Table(_("The material's records"), columns, sorted(rows, key=lambda row: row[0]))

    def lines(self) -> Table:
        columns = [
            Column(_("Line"), "named"),
            Column(_("Running"), "named"),
            Column(_("Days of practice"), "amount"),
        ]
        columns += [Column(_("Since"), "day"), Column(_("Last output"), "day"), Column(_("Known from"))]
        rows = [
            (
                self._named("lines", code),
                self._named("styles", run.style),
                Cell(run.days, self._link(show="line", code=code) if run.output else "")
                if run.style
                else None,
                run.output[0].date if run.output else None,
                run.output[-1].date if run.output else None,
                self._known_from(run),
            )
            for code, run in self.position.lines.items()
        ]
        return Table(_("Lines"), columns, rows)

    def _known_from(self, run: Running) -> str:
        if not run.output:
            return _("The lines table") if run.style else ""
        return _("The plan") if run.output[-1] in self.assumed else _("Its output")

    def of_line(self, code: str) -> Table:
        columns = [Column(_("Day"), "day"), Column(_("What")), Column(_("Style"), "named")]
        columns += [*pieces_columns(_("Pieces")), Column(_("Person-hours"), "hours", total=True)]
        rows = [
            (
                *self._source(Pieces(row, row.quantity, row.date))[:2],
                self._named("styles", row.style),
                row.quantity,
                row.hours,
            )
            for row in self.position.lines[code].output
        ]
        return Table(_("The output of this run"), columns, rows)


def _supply(supply: Supply) -> str:
    return _("Supply: %(reference)s") % {"reference": supply.reference} if supply.reference else _("Supply")
