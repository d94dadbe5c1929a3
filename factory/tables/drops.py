"""Sorts an order sheet's rows into drops, and writes each drop's item into its rows."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, islice
from typing import Any

from factory import periods
from factory.records import Order
from factory.tables import meanings
from factory.tables.context import Context
from factory.tables.faults import BadValue
from factory.tables.items import Drop, first_item, name_items
from factory.tables.left_out import WHY
from factory.tables.order_values import OVER
from factory.tables.rows import Key, Part
from factory.tables.spec import TABLES, fold

GROUP = ("reference", "style", "material")
# Rows that differ in any of these cannot be one order.
_APART = ("item", "colour", "due", "quarter", "earliest", "status", "price", "weight", "allowance")


def give_items(parts: Sequence[Part], context: Context, has_done: bool) -> None:
    book = _Book(parts, context, has_done)
    book.name_all()
    items = iter(book.items)
    for part in parts:
        part.columns["item"] = list(islice(items, len(part.sheet)))


class _Book:
    """The rows of all sheets, numbered in one run."""

    def __init__(self, parts: Sequence[Part], context: Context, has_done: bool) -> None:
        self.codes, self.has_done = context.codes, has_done
        names = (*GROUP, *_APART, "customer", "quantity", "done")
        self.columns = {name: list(chain(*(part.columns[name] for part in parts))) for name in names}
        self.sizes = list(chain(*(part.sheet["size"] for part in parts)))
        self.items = list(self.columns["item"])
        self.forms = list(chain(*([_Form(part)] * len(part.sheet) for part in parts)))
        quarter = periods.quarter_of(first) if (first := context.first_day) else ""
        self.columns["quarter"] = [own or quarter for own in self.columns["quarter"]]
        self.apart = list(zip(*(self.columns[name] for name in _APART), strict=True))
        self.when = [
            due or own for due, own in zip(self.columns["due"], self.columns["quarter"], strict=True)
        ]

    def name_all(self) -> None:
        groups: dict[Key, list[int]] = defaultdict(list)
        for row, key in enumerate(zip(*(self.columns[name] for name in GROUP), strict=True)):
            groups[key].append(row)
        stored: dict[Key, list[Order]] = defaultdict(list)
        for order in self.codes.stored("orders"):
            stored[order.reference, order.style, order.material].append(order)
        shipped = self._shipped_in_full()
        for key, rows in groups.items():
            form, olds = self.forms[rows[0]], stored.get(key)
            # Most orders are new or as they were, and need no search for last week's rows.
            if form.has_items:
                is_named = (form.is_clean or not olds) and len({self.items[row] for row in rows}) == len(rows)
            else:
                is_named = self._name_unchanged(rows, olds) if olds else self._name_new(rows, form)
            if not is_named:
                self._name_by_search(key[0], rows, olds or (), shipped.get(key, set()))

    def _name_new(self, rows: list[int], form: "_Form") -> bool:
        colours, customers = self.columns["colour"], self.columns["customer"]
        if len(rows) == 1 and form.is_clean:
            return True
        if form.is_clean or not form.has_plain_colours:
            return False
        items: dict[Key, str] = {}
        counts: dict[str, int] = {}
        for row in rows:
            if customers[row] != customers[rows[0]]:
                return False
            if (item := items.get(self.apart[row])) is None:
                colour = colours[row]
                count = counts[colour] = counts.get(colour, 0) + 1
                item = items[self.apart[row]] = (
                    colour if count == 1 else f"{colour}/{count}".removeprefix("/")
                )
            self.items[row] = item
        return True

    def _name_unchanged(self, rows: list[int], olds: Sequence[Order]) -> bool:
        colours, customers, quantities = (self.columns[name] for name in ("colour", "customer", "quantity"))
        left = {(old.colour, old.customer, old.due or old.quarter, old.quantity): old.item for old in olds}
        for row in rows:
            if (
                item := left.pop((colours[row], customers[row], self.when[row], quantities[row]), None)
            ) is None:
                return False
            self.items[row] = item
        return True

    def _name_by_search(
        self, reference: Any, rows: list[int], olds: Sequence[Order], shipped: set[str]
    ) -> None:
        form, drops = self.forms[rows[0]], self._drops(reference, rows, olds)
        if form.is_clean and form.has_items:
            counts = Counter(drop.given for drop in drops)
            for drop in drops:
                drop.item = drop.given if counts[drop.given] == 1 else None
        name_items(list(drops), olds, shipped, plain=form.is_clean or form.has_items)
        for drop, own in drops.items():
            for row in own:
                if not isinstance(self.items[row], BadValue):
                    self.items[row] = drop.item

    def _drops(self, reference: Any, rows: list[int], olds: Sequence[Order]) -> dict[Drop, list[int]]:
        has_number = isinstance(reference, str) and not meanings.is_unknown(reference)
        alike: dict[Key, list[int]] = defaultdict(list)
        for row in rows:
            alike["" if has_number else self.columns["customer"][row], self.apart[row]].append(row)
        drops = {self._drop(own, buyer): own for (buyer, _apart), own in alike.items()}
        # Two stored drops whose dates now meet stay two, or the second would be counted twice.
        whole, colours = (
            {(old.due or old.quarter, old.quantity) for old in olds},
            Counter(o.colour for o in olds),
        )
        for drop, own in list(drops.items()):
            if own[1:] and colours[drop.colour or ""] > 1 and (drop.when, drop.quantity) not in whole:
                del drops[drop]
                drops |= {self._drop(run, drop.customer): run for run in self._size_runs(own)}
        return drops

    def _size_runs(self, rows: list[int]) -> list[list[int]]:
        """A size that comes again begins another drop. Without sizes, each row is one."""
        seen: Counter[Any] = Counter()
        runs = defaultdict(list)
        for row in rows:
            seen[self.sizes[row]] += 1
            runs[seen[self.sizes[row]]].append(row)
        return list(runs.values())

    def _drop(self, rows: list[int], buyer: Any) -> Drop:
        first, columns = rows[0], self.columns

        def total(name: str) -> int:
            return sum([pieces for row in rows if isinstance(pieces := columns[name][row], int)])

        return Drop(
            given=_sound(columns["item"][first], ""),
            colour=_sound(columns["colour"][first], None) if self.forms[first].has_colours else None,
            customer=_sound(buyer, ""),
            when=_sound(self.when[first], None),
            quantity=total("quantity"),
            done=total("done") if self.has_done else None,
            is_open=columns["status"][first] not in OVER,
        )

    def _shipped_in_full(self) -> Mapping[Key, set[str]]:
        pieces: Counter[Key] = Counter()
        key_of = TABLES["orders"].key_of
        for row in self.codes.stored("shipments"):
            pieces[key_of(row)] += row.quantity
        items = defaultdict(set)
        for order in self.codes.stored("orders") if pieces else ():
            if 0 < pieces[key_of(order)] >= order.quantity:
                items[order.reference, order.style, order.material].add(order.item)
        return items


class _Form:
    """What kind of sheet a row is from."""

    def __init__(self, part: Part) -> None:
        layout, colours = part.sheet.body.layout, set(part.columns["colour"])
        self.is_clean = layout.is_clean or WHY in layout.headers  # Seamplan or a program wrote it
        self.has_items, self.has_colours = "item" in part.sheet, "colour" in part.sheet
        # Then a colour is its own first item, and no other colour's later one.
        self.has_plain_colours = all(
            isinstance(colour, str)
            and first_item("", colour) == colour
            and not colour.rpartition("/")[2].isdigit()
            for colour in colours
        ) and len(set(map(fold, colours))) == len(colours)


def _sound(value: Any, otherwise: Any) -> Any:
    return otherwise if isinstance(value, BadValue) else value
