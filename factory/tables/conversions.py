"""Brings figures into the factory's units: dozens to pieces, yards to metres, seconds to minutes."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from factory.tables import units
from factory.tables.columns import Undecided
from factory.tables.faults import BadValue, quoted
from factory.tables.grids import Cell
from factory.tables.headers import PER_PIECE
from factory.tables.layout import text_of
from factory.tables.options import Question, Topic
from factory.tables.spec import MOST_PIECES, Column, Kind, fold
from factory.tables.units import MONEY, PIECE, PIECES, Stated, Unit
from factory.tables.validate import as_text, clean_value
from factory.text import figure
from factory.text import gettext as _

if TYPE_CHECKING:
    from factory.tables.values import SheetValues

PERCENT, FRACTION = "percent", "fraction"
Factor = Fraction | BadValue

_MONEY = ("price", "profit", "value")
_HOURS = ("hours", "shift_hours", "setup_hours")
_IN_TITLE = re.compile(r"(?i)\b(?:qty|quantit\w+|figures)\b(?: are| is)?[ :(]+in (\S+)")
# Up to this, a percentage without its sign may be a fraction of 1.
_MOST_FRACTION = {"efficiency": Decimal(2), "percent": Decimal(2), "allowance": Decimal("0.2")}


class Conversion:
    """Of one column. Its unit is in its header, a row of units or a title, or in a column of units."""

    def __init__(self, sheet: "SheetValues", column: Column) -> None:
        self.sheet, self.column, self.context = sheet, column, sheet.context
        self.is_pieces = column.kind is Kind.WHOLE and column.most == MOST_PIECES
        self.is_cloth = column.name == "usage" or (column.name == "quantity" and not self.is_pieces)
        self.currency = units.currency_named(self.context.setting("currency"))
        self.measured_in: dict[str, str] = {}
        self._said: set[str] = set()

    def factors(self) -> list[Factor] | None:
        """What to multiply each row by; None if all are as they should be."""
        sheet, name = self.sheet, self.column.name
        if not (self.is_pieces or self.is_cloth or name in (*_MONEY, *_HOURS, "minutes")):
            return None
        header = self._in_header()
        own = [other for other in ("unit", "pack", "currency") if other in sheet]
        if not header and not own:
            return None
        if self.is_cloth:
            self.measured_in = {fold(row.code): row.unit for row in self.context.known("materials")}
            own.append("component" if "component" in sheet else "material")
        rows = list(zip(*(sheet[other] for other in own), strict=True)) if own else [()] * len(sheet)
        firsts: dict[tuple[Any, ...], int] = {}
        for at, row in enumerate(rows):
            firsts.setdefault(row, at)
        found = {
            row: self._factor(header, dict(zip(own, row, strict=True)), at) for row, at in firsts.items()
        }
        return None if all(factor == 1 for factor in found.values()) else [found[row] for row in rows]

    def _in_header(self) -> Stated:
        layout, name = self.sheet.body.layout, self.column.name
        if answer := self.context.options.about(Topic.UNIT, f"{layout.table.name}.{name}"):
            return units.stated_in(answer)
        titles = (text_of(cell) for row in layout.grid.rows[: layout.header_row][:50] for cell in row[:50])
        if layout.across:  # its corner or its title says what the middle holds
            texts = re.findall(r"\(([^()]*)\)", " ".join((*titles, *layout.headers[: layout.spread[0]])))
            return units.stated_in(next((t for t in texts if units.is_unit_only(units.tokens(t))), ""))
        if name not in layout.places:
            return Stated()
        index = layout.places[name][0]
        header = "" if name == "size_quantity" else layout.headers[index]
        below = layout.units.get(index, "")
        stated = units.stated_in(f"{header} {below}")
        if below and not units.stated_in(below) and not units.is_unit_only(units.tokens(below)):
            return Stated(units.unit_named(below), stated.per) if name == "quantity" else stated
        if not stated and name == "size_quantity":
            return units.stated_in(layout.header_of("quantity"))
        if not stated and (self.is_pieces or name == "quantity"):
            found = next(filter(None, map(_IN_TITLE.search, titles)), None)
            if found and (stated := units.stated_in(found[1])):
                layout.units[index] = found[1]
        return stated

    def _factor(self, header: Stated, row: dict[str, Any], at: int) -> Factor:
        if any(isinstance(value, BadValue) for value in row.values()):  # which is a fault of its own
            return Undecided()
        try:
            stated = self._stated(header, row, at)
            material = row.get("component") or row.get("material") or ""
            factor = self._rate(stated.unit, self._target(stated.unit, material), row, at, material)
            return factor / self._rate(stated.per, PIECE, row, at)
        except BadValue as error:
            return error.with_traceback(None)

    def _stated(self, header: Stated, row: dict[str, Any], at: int) -> Stated:
        name, unit, per = self.column.name, header.unit, header.per
        is_orders = self.sheet.table.name == "orders"
        if name not in PER_PIECE:  # `Qty/dz` is in dozens
            unit, per = unit or (per if self.is_pieces or self.is_cloth else None), None
        elif unit and unit.measures == PIECES and not self.is_cloth and not units.is_multiple(unit):
            unit, per = None, unit
        if name in _MONEY and row.get("currency"):
            unit = units.unit_named(row["currency"])
        own = units.unit_named(row.get("unit", ""))
        if own is None:
            is_open = self.is_pieces and not unit and row.get("pack") not in (None, 1)
            return Stated(self._packs_or_pieces(at) if is_open else unit, per)
        if own.measures == PIECES and name in PER_PIECE and self.sheet.table.name != "components":
            return Stated(unit, per or (own if name == "price" or not is_orders else None))
        is_for_cloth = own.measures in (units.LENGTH, units.WEIGHT) and "usage" in self.sheet
        if name in _MONEY or (is_orders and (name == "minutes" or is_for_cloth != self.is_cloth)):
            return Stated(unit, per)
        if unit and unit != own and name == "quantity":
            message = _("The header says %(header)s and this row %(own)s. Which is it?")
            raise BadValue(message % {"header": quoted(unit.name), "own": quoted(own.name)})
        return Stated(own if name in ("quantity", "minutes", "hours") else unit or own, per)

    def _packs_or_pieces(self, at: int) -> Unit:
        subject = f"{self.sheet.table.name}.quantity"
        if answer := self.context.options.about(Topic.UNIT, subject):
            return units.unit_named(answer) or PIECE
        header = units.stated_in(self.sheet.body.layout.header_of("quantity"))
        if header.unit:
            return header.unit
        doubt = self.sheet.body.fault(_("The sheet has packs. What do its quantities count?"), at, "pack")
        self.context.report.ask(
            Question(Topic.UNIT, subject, doubt, {"pcs": _("pieces"), "pack": _("packs")})
        )
        raise Undecided

    def _target(self, unit: Unit | None, material: str) -> Unit:
        name = self.column.name
        if self.is_cloth:
            return units.unit_named(self.measured_in.get(fold(material), "m")) or unit or units.METRE
        if name in _MONEY:
            if unit and unit.measures == MONEY:
                self.currency = self.currency or unit
            return self.currency or Unit(_("money"), MONEY)
        return PIECE if self.is_pieces else units.MINUTE if name == "minutes" else units.HOUR

    def _rate(
        self, unit: Unit | None, ours: Unit, row: dict[str, Any], at: int, material: str = ""
    ) -> Fraction:
        """How many of our units one of the sheet's holds."""
        if unit is None:
            return Fraction(1)
        rate = unit.size if units.is_multiple(unit) else unit.in_terms_of(ours)
        if rate is None and unit.measures == PIECES == ours.measures and row.get("pack"):
            rate = Fraction(row["pack"])
        words = {"unit": unit.name, "ours": ours.name}
        if rate is None:
            subject = fold(f"{material}.{unit.name}" if material else unit.name)
            words["unit"] += _(" of %(material)s") % {"material": material} if material else ""
            options = self.context.options
            answer = options.about(Topic.RATE, subject) or options.about(Topic.RATE, fold(unit.name))
            if not answer:
                message = _("This is in %(unit)s, but the factory counts in %(ours)s.") % words
                doubt = self.sheet.body.fault(message, at, self.column.name)
                typed = _("how many %(ours)s in one %(unit)s") % words
                self.context.report.ask(Question(Topic.RATE, subject, doubt, {}, typed))
                raise Undecided
            rate = Fraction(answer)
        message = _("Converted: one %(unit)s is %(rate)s %(ours)s.") % (words | {"rate": figure(rate, 4)})
        if rate != 1 and message not in self._said:
            self._said.add(message)
            self.context.report.notes.append(self.sheet.body.fault(message, at, self.column.name))
        return rate


def scaled(column: Column, value: Any, factor: Factor) -> Any:
    if value is None or isinstance(value, BadValue):
        return column.default if value is None else value
    if isinstance(factor, BadValue):
        return factor
    exact = Fraction(value) * factor
    # 83.33 dozen is how a sheet shows 1,000 pieces.
    if column.kind is Kind.WHOLE and abs(exact - round(exact)) <= factor / 200:
        exact = Fraction(round(exact))
    try:
        return clean_value(column, Decimal(exact.numerator) / exact.denominator)
    except BadValue as error:
        return BadValue(_("Once converted:") + f" {error}")


def as_percents(sheet: "SheetValues", column: Column, values: dict[Cell, Any]) -> dict[Cell, Any]:
    """An efficiency of 0.62 is 62%. An allowance of 0.05 may be either, and so may a clean file's figure."""
    most, name, report = _MOST_FRACTION[column.name], column.name, sheet.context.report
    bare = [
        cell
        for cell, value in values.items()
        if isinstance(value, Decimal) and 0 < value <= most and text_of(cell) and "%" not in text_of(cell)
    ]
    is_plain = any(value > most for c, value in values.items() if isinstance(value, Decimal) and text_of(c))
    if not bare or (name == "allowance" and (is_plain or sheet.body.layout.is_clean)):
        return values
    subject, value = f"{sheet.table.name}.{name}", values[bare[0]]
    place = sheet.body.fault("", sheet.body.cells[name].index(bare[0]), name)
    answer = sheet.context.options.answer(Topic.UNIT, subject)
    if answer == PERCENT:
        return values
    if answer != FRACTION and (name == "allowance" or is_plain or sheet.body.layout.is_clean):
        doubt = place.saying(
            _("%(value)s can be a percentage or a fraction of 1.") % {"value": quoted(bare[0])}
        )
        choices = {FRACTION: f"{as_text(value * 100)}%", PERCENT: f"{as_text(value)}%"}
        report.ask(Question(Topic.UNIT, subject, doubt, choices))
        return values | dict.fromkeys(bare, Undecided())
    message = _("%(value)s is read as %(percent)s%%, and others like it in the same way.")
    report.notes.append(place.saying(message % {"value": as_text(value), "percent": as_text(value * 100)}))
    return values | {cell: scaled(column, values[cell], Fraction(100)) for cell in bare}
