"""What an order sheet's many columns say of each row's dates, weight, pieces and sizes."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from factory import periods
from factory.tables import meanings
from factory.tables.body import Body
from factory.tables.columns import Undecided
from factory.tables.context import Context
from factory.tables.faults import BadValue, quoted
from factory.tables.grids import Cell
from factory.tables.headers import could_be, subject_of
from factory.tables.layout import text_of
from factory.tables.repeats import fill_from_above
from factory.tables.statuses import STATUS_COLUMNS, read_statuses
from factory.tables.validate import as_text, clean_value
from factory.tables.values import SheetValues, Values
from factory.text import gettext as _

Sizes = list[tuple[str, int]]
OVER = ("cancelled", "closed")
_LARGEST_RATIO = 48  # pieces in an assorted carton


class OrderSheet(SheetValues):
    def __init__(self, body: Body, context: Context) -> None:
        super().__init__(body, context)
        self.given = set(body.cells)  # the columns that it speaks of, under whatever header
        if "value" in self or "size_quantity" in self:
            self.columns["quantity"] = replace(self.columns["quantity"], required=False, default=None)
        fill_from_above(body, context)
        self["status"] = read_statuses(self)
        self._read_dates()
        for at in self._bad("price"):
            if meanings.is_unknown(self._text("price", at)):
                self["price"][at] = None
        self._read_priorities()
        self._read_colours()
        self.given |= {"status"} if self.given.intersection(STATUS_COLUMNS) else set()

    def note(self, rows: list[int], column: str, message: str) -> None:
        """One note for all these rows, at the first."""
        if rows:
            count = _("Such rows in all: %(count)s.") % {"count": f"{len(rows):,}"} if rows[1:] else ""
            self.context.report.notes.append(self.body.fault(f"{message} {count}".strip(), rows[0], column))

    def _bad(self, name: str) -> list[int]:
        return [at for at, value in enumerate(self[name]) if type(value) is BadValue] if name in self else []

    def _text(self, name: str, at: int) -> str:
        return text_of(self.body.cells[name][at])

    def _read_dates(self) -> None:
        dues, statuses = self["due"], self["status"]
        self["due"] = dues
        self._days_among_quarters()
        if "spare_due" in self:
            spare = self["spare_due"]
            rows = [at for at, due in enumerate(dues) if type(due) in (BadValue, type(None))]
            rows = [at for at in rows if isinstance(spare[at], dt.date)]
            for at in rows:
                dues[at] = spare[at]
            header = quoted(self.body.layout.header_of("spare_due"))
            self.note(rows, "spare_due", _("The due date is taken from %(header)s.") % {"header": header})
            self.given.add("due")
        if "due" in self and not self.body.layout.is_clean and any(dues):
            quarters = self["quarter"]
            rows = [at for at, due in enumerate(dues) if not (due or quarters[at] or statuses[at] in OVER)]
            if "minutes" not in self:
                self.note(rows, "due", _("There is no date, so the order is due at the end of its quarter."))
            for at in rows if "minutes" in self else ():
                dues[at] = BadValue(_("A date is needed here."))
        self._point_to_spare_dates()
        self._read_earliest()

    def _read_earliest(self) -> None:
        """An order waits for the last of the things that it needs."""
        places = self.body.layout.places.get("also_earliest", ())
        days = self._days_in_house("earliest", self.body.cells["earliest"]) if "earliest" in self else None
        for index in places:
            others = self._days_in_house("also_earliest", self.body.cells_at(index))
            days = list(map(_later, days or others, others))
            self.given.add("earliest")
        if days is not None:
            self["earliest"] = days

    def _days_in_house(self, name: str, cells: list[Cell]) -> Values:
        days, statuses, unknown = self.of(self.columns[name], cells), self["status"], []
        for at in [at for at, day in enumerate(days) if type(day) is BadValue]:
            text = text_of(cells[at])
            if meanings.is_unknown(text) or meanings.is_in_house(text):
                days[at] = None
                unknown += [at] if meanings.is_unknown(text) and statuses[at] not in OVER else []
        self.note(unknown, name, _("The date is not known yet, so the order does not wait for it."))
        return days

    def _point_to_spare_dates(self) -> None:
        layout = self.body.layout
        spare = [index for index in layout.unknown if "due" in could_be(self.table, layout.headers[index])]
        for at in self._bad("due") if spare else ():
            if text := text_of(self.body.cells_at(spare[0])[at]):
                words = {"header": quoted(layout.headers[spare[0]]), "text": quoted(text)}
                self["due"][at] = BadValue(f"{self['due'][at]} " + _("%(header)s has %(text)s.") % words)
                self.context.report.spare_dates[subject_of(self.table, layout.headers[spare[0]])] = words[
                    "header"
                ]

    def _days_among_quarters(self) -> None:
        """They are due dates, unless each is a quarter's first day and so only names that quarter."""
        quarters, dues = self["quarter"], self["due"]
        rows = (
            [at for at, value in enumerate(quarters) if isinstance(value, dt.date)]
            if "quarter" in self
            else []
        )
        start = self.context.first_day or dt.date(2000, 1, 1)
        only_names = all(quarters[at].day == 1 and (quarters[at].month - start.month) % 3 == 0 for at in rows)
        for at in rows:
            if only_names or dues[at]:
                quarters[at] = periods.fiscal_quarter(quarters[at], start)
            else:
                dues[at], quarters[at] = quarters[at], ""
        if not only_names:
            self.given.add("due")
            self.note(
                [at for at in rows if not quarters[at]], "quarter", _("This date is read as the due date.")
            )

    def _read_priorities(self) -> None:
        if "priority" not in self or "weight" in self:
            return
        texts = self["priority"]
        weights = {text: meanings.weight_of(text) for text in set(texts) if text and isinstance(text, str)}
        known = sorted(((w, text) for text, w in weights.items() if w), reverse=True)
        # Where ranks go beyond 10, a row with none must still come last.
        usual = min([Decimal(1), *(weight for weight, text in known if text[-1].isdigit())])
        refusal = _("%(text)s is not a priority. Write a rank such as 1, or High, Normal or Low.")
        meant = {
            text: weight or BadValue(refusal % {"text": quoted(text)}) for text, weight in weights.items()
        }
        self["weight"] = [meant.get(text, text) or usual for text in texts]
        self.given.add("weight")
        if known:
            listed = ", ".join(f"{quoted(text)} {as_text(round(weight, 2))}" for weight, text in known[:10])
            message = _("Priorities become weights, and the heavier order goes first: %(weights)s.")
            self.note([texts.index(known[0][1])], "priority", message % {"weights": listed})

    def _read_colours(self) -> None:
        """`NAVY` and `Navy` are one colour, except in an export, which must import unchanged."""
        if "colour" in self and not (self.body.layout.is_clean and "item" in self):
            spelt: dict[str, str] = {}
            meant = {
                text: spelt.setdefault(" ".join(text.casefold().split()), text)
                if isinstance(text, str)
                else text
                for text in dict.fromkeys(self["colour"])
            }
            self["colour"] = list(map(meant.__getitem__, self["colour"]))

    def read_sizes(self) -> list[Sizes] | None:
        """Each row's pieces by size. Columns of sizes also give the quantity, where it has none."""
        if "size_quantity" not in self.body.layout.places:
            return None
        layout, column = self.body.layout, self.columns["size_quantity"]
        places = layout.places["size_quantity"]
        names = [meanings.size_in(layout.headers[index]) or layout.headers[index][:100] for index in places]
        quantities = self["quantity"]
        self["quantity"] = quantities
        sizes: list[Sizes] = []
        by_ratio, unlike = [], []
        rows = zip(*(self.of(column, self.body.cells_at(index)) for index in places), strict=True)
        for at, row in enumerate(rows):
            bad = [
                (name, value) for name, value in zip(names, row, strict=True) if isinstance(value, BadValue)
            ]
            sizes.append([] if bad else [(name, n) for name, n in zip(names, row, strict=True) if n])
            total, quantity = sum(pieces for _size, pieces in sizes[at]), quantities[at]
            if bad:
                quantities[at] = type(bad[0][1])(_("Size %(size)s:") % {"size": bad[0][0]} + f" {bad[0][1]}")
            elif quantity is None:
                quantities[at] = total if any(value is not None for value in row) else None
            elif not total or total == quantity or isinstance(quantity, BadValue):
                continue
            elif total <= _LARGEST_RATIO and quantity % total == 0:
                sizes[at] = [(name, share * quantity // total) for name, share in sizes[at]]
                by_ratio.append(at)
            else:
                unlike.append((at, total))
        for at, total in unlike:
            message = _("The sizes add up to %(total)s, not %(quantity)s.")
            quantities[at] = BadValue(message % {"total": total, "quantity": quantities[at]})
        self.note(by_ratio, "size_quantity", _("The sizes are read as a ratio."))
        return sizes

    def read_pieces(
        self, products: list[tuple[Any, Any]], prices: Mapping[tuple[str, str], Decimal]
    ) -> Values:
        """An order's value counts only where it has no quantity. Returns the faults of the values."""
        quantities, own = self["quantity"], self["price"]
        self["quantity"] = quantities
        faults: Values = [None] * len(self)
        for at in [at for at, quantity in enumerate(quantities) if quantity is None]:
            price = prices.get(products[at]) if own[at] is None else own[at]
            try:
                quantities[at] = self._pieces(self["value"][at] if "value" in self else None, price, at)
            except BadValue as error:
                quantities[at], faults[at] = (Undecided(), error) if "value" in self else (error, None)
        return faults

    def _pieces(self, value: Decimal | BadValue | None, price: Decimal | BadValue | None, at: int) -> int:
        if isinstance(value, BadValue):
            raise value
        if value is None:
            raise BadValue(_("A quantity or a value is needed here."))
        if isinstance(price, BadValue) or (price is None and not self.context.codes.is_dated):
            raise Undecided  # the price or the product has a fault of its own
        if not price:
            raise BadValue(_("The product's price is 0, so its value gives no number of pieces."))
        pieces: int = clean_value(
            self.table.column("quantity"), (value / price).to_integral_value(ROUND_HALF_UP)
        )
        if abs(pieces * price - value) >= min(price / 100, Decimal("0.005")):
            message = _(
                "%(value)s at %(price)s a piece is %(exact)s pieces; rounded to %(pieces)s, worth %(worth)s."
            )
            figures = {"value": value, "price": price, "pieces": pieces, "worth": pieces * price}
            figures["exact"] = round(value / price, 3)
            self.note([at], "value", message % {name: as_text(figure) for name, figure in figures.items()})
        return pieces

    def take_off_cancelled(self) -> None:
        quantities = self["quantity"]
        for at, pieces in enumerate(self["cancelled_pieces"]) if "cancelled_pieces" in self else ():
            if isinstance(pieces, int) and isinstance(quantities[at], int):
                too_many = BadValue(_("More pieces are cancelled than were ordered."))
                quantities[at] = quantities[at] - pieces if pieces <= quantities[at] else too_many

    def read_done(self) -> None:
        """What is shipped, or not in the balance, has been sewn."""
        if "shipped" not in self and "balance" not in self:
            return
        done = self["done"]
        rows = zip(self["quantity"], self["shipped"], self["balance"], strict=True)
        for at, (quantity, shipped, balance) in enumerate(rows):
            sewn = quantity - balance if isinstance(quantity, int) and isinstance(balance, int) else 0
            if isinstance(done[at], int):
                done[at] = max(done[at], sewn, shipped if isinstance(shipped, int) else 0)
        self["done"] = done
        self.given.add("done")


def _later(day: Any, other: Any) -> Any:
    if isinstance(day, BadValue) or other is None:
        return day
    return other if day is None or isinstance(other, BadValue) else max(day, other)
