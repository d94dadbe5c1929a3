"""Order rows to orders: an item for each colour and drop, and the sizes under it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from factory import periods
from factory.records import Order, OrderSize
from factory.tables import meanings
from factory.tables.context import Context
from factory.tables.faults import BadValue, Fault
from factory.tables.items import Drop, first_item, name_items
from factory.tables.left_out import WHY, BadRow
from factory.tables.order_values import OVER, OrderSheet, Sizes
from factory.tables.rows import Key, Part, Problems, TableReader
from factory.tables.spec import TABLES
from factory.tables.values import SheetValues
from factory.text import gettext as _

Row = tuple[Part, int]
_GROUP = ("reference", "style", "material")
# Rows that differ in any of these cannot be one order.
_APART = ("item", "colour", "due", "earliest", "status", "price", "weight", "allowance")
_CHECKED = ("minutes", "usage", "size", "shipped", "balance", "unit", "pack", "currency")


class OrderReader(TableReader):
    def __init__(self, context: Context) -> None:
        super().__init__(TABLES["orders"], context)
        self.sizes: Counter[Key] = Counter()
        self._sizes_of: dict[int, list[Sizes]] = {}  # by the id of the sheet
        first = context.first_day
        self._quarter = periods.quarter_of(first) if first else ""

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
            name: self._resolved(sheet, self.table.column(name)) for name in (*_GROUP, "customer", "item")
        }
        products = list(zip(codes["style"], codes["material"], strict=True))
        side = {"value": sheet.read_pieces(products, self.context.prices())}
        side |= {name: sheet[name] for name in _CHECKED if name in sheet}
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
                for name in problems.keys() - {*_GROUP, "item", "customer"}:
                    forgiven += [at] if type(problems.pop(name)) is BadValue else []
                    if name in part.columns:
                        part.columns[name][at] = 0 if name == "quantity" else self.table.column(name).default
        message = _("This cancelled or closed row has a cell that cannot be read, and is taken as empty.")
        sheet.note(sorted(set(forgiven)), "", message)

    def _complete(self, parts: Sequence[Part]) -> None:
        groups: dict[Key, list[Row]] = defaultdict(list)
        for part in parts:
            for at, key in enumerate(zip(*(part.columns[name] for name in _GROUP), strict=True)):
                groups[key].append((part, at))
        stored: dict[Key, list[Order]] = defaultdict(list)
        for order in self.codes.stored("orders"):
            stored[order.reference, order.style, order.material].append(order)
        shipped = self._shipped_in_full()
        layouts = {id(part): part.sheet.body.layout for part in parts}
        clean = {key for key, layout in layouts.items() if layout.is_clean or WHY in layout.headers}
        for key, rows in groups.items():
            part, at = rows[0]
            olds, is_clean = stored.get(key, ()), id(part) in clean
            if len(rows) == 1 and self._name_alone(part, at, olds, is_clean):
                continue
            drops = self._drops(key[0], rows, olds)
            if (
                is_clean and "item" in part.sheet
            ):  # from Seamplan or a program: its items are as it gives them
                for given in (counts := Counter(drop.given for drop in drops)):
                    if counts[given] == 1:
                        next(drop for drop in drops if drop.given == given).item = given
            name_items(list(drops), olds, shipped.get(key, ()), plain=is_clean and len(drops) == 1)
            for drop, own in drops.items():
                for part, at in own:
                    part.columns["item"][at] = drop.item if "item" not in part.problems.get(at, ()) else ""

    def _name_alone(self, part: Part, at: int, olds: Sequence[Order], is_clean: bool) -> bool:
        """The short way, for the many rows that are the only one of their order and product."""
        items, colour = part.columns["item"], part.columns["colour"][at]
        if at in part.problems or len(olds) > 1:
            return False
        if is_clean and "item" in part.sheet:
            return True
        if not olds:
            if not is_clean and not items[at]:
                items[at] = first_item("", colour)
            return True
        old = olds[0]
        is_same = (old.colour, old.due, old.customer) == (
            colour,
            part.columns["due"][at],
            part.columns["customer"][at],
        )
        if is_same and "item" not in part.sheet:
            items[at] = old.item
        return is_same and items[at] == old.item

    def _drops(self, reference: Any, rows: list[Row], olds: Sequence[Order]) -> dict[Drop, list[Row]]:
        has_number = isinstance(reference, str) and not meanings.is_unknown(reference)
        alike: dict[Key, list[Row]] = defaultdict(list)
        for part, at in rows:
            columns = part.columns
            buyer = "" if has_number else columns["customer"][at]
            apart = (buyer, columns["quarter"][at] or self._quarter, *[columns[name][at] for name in _APART])
            alike[apart].append((part, at))
        drops = {self._drop(own, key[0]): own for key, own in alike.items()}
        if len(olds) < 2:
            return drops
        # Two stored drops whose dates now meet stay two, or the second would be counted twice.
        for drop, own in list(drops.items()):
            is_stored = any(
                (old.due or old.quarter, old.quantity) == (drop.when, drop.quantity) for old in olds
            )
            if own[1:] and not is_stored and sum(old.colour == (drop.colour or "") for old in olds) > 1:
                del drops[drop]
                drops |= {self._drop(one, drop.customer): one for one in _by_size_run(own)}
        return drops

    def _drop(self, rows: list[Row], buyer: Any) -> Drop:
        part, first = rows[0]

        def sound(name: str, otherwise: Any) -> Any:
            value = part.columns[name][first]
            return otherwise if isinstance(value, BadValue) else value

        def total(name: str) -> int:
            return sum(n for part, at in rows if isinstance(n := part.columns[name][at], int))

        return Drop(
            given=sound("item", ""),
            colour=sound("colour", None) if "colour" in part.sheet else None,
            customer=buyer if isinstance(buyer, str) else "",
            when=sound("due", None) or sound("quarter", None) or self._quarter,
            quantity=total("quantity"),
            done=total("done") if "done" in self.given else None,
            is_open=sound("status", "") not in OVER,
        )

    def _shipped_in_full(self) -> dict[Key, set[str]]:
        pieces: Counter[Key] = Counter()
        for row in self.codes.stored("shipments"):
            pieces[self.table.key_of(row)] += row.quantity
        items = defaultdict(set)
        for order in self.codes.stored("orders") if pieces else ():
            if 0 < pieces[self.table.key_of(order)] >= order.quantity:
                items[order.reference, order.style, order.material].add(order.item)
        return items

    def _keep(self, row: dict[str, Any], part: Part, at: int) -> Problems:
        order, sheet = Order(**row), part.sheet
        problems = self._keep_record(order, sheet.body, at)
        if not problems and (self._sizes_of or "size" in sheet):
            by_column = self._sizes_of.get(id(sheet))
            for size, pieces in by_column[at] if by_column else [(sheet["size"][at], order.quantity)]:
                if size:
                    self.sizes[*self.table.key_of(order), self.codes.spelling("sizes.size", size)] += pieces
        return problems

    def _bad_row(self, part: Part, row: int, at: int | None, faults: list[Fault]) -> BadRow:
        """With its item, a row that comes again on its own is not taken for another drop that has moved."""
        bad = super()._bad_row(part, row, at, faults)
        if len(bad.key) < len(self.table.key):
            return bad
        header = part.sheet.body.layout.header_of("item") or "item"
        return replace(bad, cells={**bad.cells, header: bad.key["item"]})


def _by_size_run(rows: list[Row]) -> list[list[Row]]:
    """A size that comes again begins another drop. Without sizes, each row is one."""
    seen: Counter[Any] = Counter()
    runs = defaultdict(list)
    for part, at in rows:
        size = part.sheet["size"][at] if "size" in part.sheet else ""
        seen[size] += 1
        runs[seen[size]].append((part, at))
    return list(runs.values())
