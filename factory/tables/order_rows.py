"""Order rows to orders: an item for each colour and drop, and the sizes under it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import fields, replace

from factory.records import Order, OrderSize
from factory.tables.context import Context
from factory.tables.drops import GROUP, give_items
from factory.tables.faults import BadValue, Fault
from factory.tables.left_out import BadRow
from factory.tables.order_values import OVER, OrderSheet, Sizes
from factory.tables.rows import Key, Part, TableReader
from factory.tables.spec import TABLES
from factory.tables.values import SheetValues
from factory.text import gettext as _

_CHECKED = ("minutes", "usage", "size", "shipped", "balance", "cancelled_pieces", "unit", "pack", "currency")


class OrderReader(TableReader):
    def __init__(self, context: Context) -> None:
        super().__init__(TABLES["orders"], context)
        self.sizes: Counter[Key] = Counter()
        self._sizes_of: dict[int, list[Sizes]] = {}  # by the id of the sheet

    def size_records(self) -> list[OrderSize]:
        """A stored size that an order no longer has becomes 0."""
        ordered = {key[:-1] for key in self.sizes}
        gone = (key for key in map(TABLES["sizes"].key_of, self.codes.stored("sizes")) if key[:-1] in ordered)
        return [OrderSize(*key, self.sizes[key]) for key in dict.fromkeys((*self.sizes, *gone))]  # type: ignore[call-arg]

    def _part(self, sheet: SheetValues) -> Part:
        assert isinstance(sheet, OrderSheet)
        if sizes := sheet.read_sizes():
            self._sizes_of[id(sheet)] = sizes
        codes = {
            name: self._resolved(sheet, self.table.column(name)) for name in (*GROUP, "customer", "item")
        }
        products = list(zip(codes["style"], codes["material"], strict=True))
        side = {"value": sheet.read_pieces(products, self.context.prices())}
        side |= {name: sheet[name] for name in _CHECKED if name in sheet}
        sheet.take_off_cancelled()
        sheet.read_done()
        part = Part(sheet, {name: list(codes.get(name) or sheet[name]) for name in self.table.names})
        part.find_problems(part.columns)
        part.find_problems(side)
        self._forgive(part, sheet)
        for problems in part.problems.values():
            if "weight" in problems and "weight" not in sheet:
                problems["priority"] = problems.pop("weight")
        self.given |= sheet.given
        over = [at for at, status in enumerate(part.columns["status"]) if status in OVER]
        if not sheet.body.layout.is_clean:
            sheet.note(over, "status", _("This order is cancelled or closed, and will not be planned."))
        return part

    def _forgive(self, part: Part, sheet: OrderSheet) -> None:
        """A cancelled or closed row needs only to be told from the others."""
        forgiven = []
        for at, problems in part.problems.items():
            if part.columns["status"][at] in OVER and not sheet.body.layout.is_clean:
                for name in problems.keys() - {*GROUP, "item", "customer"}:
                    forgiven += [at] if type(problems.pop(name)) is BadValue else []
                    if name in part.columns:
                        part.columns[name][at] = 0 if name == "quantity" else self.table.column(name).default
        message = _("This cancelled or closed row has a cell that cannot be read, and is taken as empty.")
        sheet.note(sorted(set(forgiven)), "", message)

    def _complete(self, parts: Sequence[Part]) -> None:
        give_items(parts, self.context, has_done="done" in self.given)

    def _keep_rows(self, part: Part) -> None:
        """Orders need no rule beyond those of their cells, and there may be very many."""
        sheet, by_column = part.sheet, self._sizes_of.get(id(part.sheet))
        sizes = sheet["size"] if any(sheet["size"]) else None
        orders = map(Order, *(part.columns[field.name] for field in fields(Order)))
        keys = zip(*(part.columns[name] for name in self.table.key), strict=True)
        for at, (key, order) in enumerate(zip(keys, orders, strict=True)):
            if part.problems.get(at):
                continue
            if key not in self.records:
                self.records[key], self._firsts[key] = order, (sheet.body, at)
            elif problems := self._keep_record(order, sheet.body, at):
                part.problems[at] = problems
                continue
            for size, pieces in (
                by_column[at] if by_column else [(sizes[at], order.quantity)] if sizes else ()
            ):
                if size:
                    self.sizes[*key, self.codes.spelling("sizes.size", size)] += pieces

    def _bad_row(self, part: Part, row: int, at: int | None, faults: list[Fault]) -> BadRow:
        """With its item, a row that comes again on its own is not taken for another drop that has moved."""
        bad = super()._bad_row(part, row, at, faults)
        if len(bad.key) < len(self.table.key):
            return bad
        header = part.sheet.body.layout.header_of("item") or "item"
        return replace(bad, cells={**bad.cells, header: bad.key["item"]})
