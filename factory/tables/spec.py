"""The one description of each input table. Files, forms, the API and the template all follow it."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import cached_property
from operator import attrgetter
from typing import Any

from factory import records
from factory.text import gettext_noop as _

CODE_LENGTH = 100
TEXT_LENGTH = 255
PLACES = 6
MOST_PIECES = 100_000_000
MOST_AMOUNT = 999_999_999  # with PLACES, the 15 digits that Excel and SQLite hold exactly
FIRST_DATE, LAST_DATE = dt.date(1950, 1, 1), dt.date(2199, 12, 31)


class Kind(StrEnum):
    CODE = "code"  # text that matches regardless of case and stray spaces
    TEXT = "text"
    WHOLE = "whole"
    NUMBER = "number"
    DATE = "date"
    MONTH = "month"
    QUARTER = "quarter"
    WEEKDAYS = "weekdays"
    TIME_ZONE = "time_zone"


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    kind: Kind
    label: str
    help: str = ""
    required: bool = True
    default: Any = ""  # of an empty cell in a column that is not required
    least: int = 0
    most: int = MOST_AMOUNT
    positive: bool = False
    places: int = PLACES
    refers: str = ""  # the table whose `code` this is

    @property
    def numeric(self) -> bool:
        return self.kind in (Kind.WHOLE, Kind.NUMBER)

    @property
    def max_length(self) -> int:
        return CODE_LENGTH if self.kind is Kind.CODE else TEXT_LENGTH


@dataclass(frozen=True, slots=True)
class Setting:
    """A row of the settings table; `value` is in the clean form."""

    key: str
    value: str


@dataclass(frozen=True)
class Table:
    name: str
    label: str
    help: str
    record: type[Any]
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    required: bool = False  # for a plan
    adds_up: bool = False  # rows of one file with the same key
    within: str = ""  # a table with a key of several columns that must hold each row's values of them

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def column(self, name: str) -> Column:
        return self.columns[self.names.index(name)]

    def key_of(self, record: object) -> tuple[Any, ...]:
        return self._key(record) if len(self.key) > 1 else (self._key(record),)

    def values_of(self, record: object) -> tuple[Any, ...]:
        return tuple([getattr(record, name) for name in self.names])

    @cached_property
    def _key(self) -> "attrgetter[Any]":
        return attrgetter(*self.key)


def fold(code: str) -> str:
    """Two codes are the same when their folds are."""
    return " ".join(code.split()).casefold()


def _pieces(help: str, name: str = "quantity", label: str = _("Quantity")) -> Column:
    return Column(name, Kind.WHOLE, label, help, most=MOST_PIECES)


def _minutes(help: str) -> Column:
    return Column("minutes", Kind.NUMBER, _("Minutes"), help, most=100_000, positive=True)


def _by_name(items: Iterable[Any]) -> dict[str, Any]:
    return {item.name: item for item in items}


_CODE = Column("code", Kind.CODE, _("Code"))
_NAME = Column("name", Kind.TEXT, _("Name"), _("The code, if left empty"), required=False)
_SHOP = Column("shop", Kind.CODE, _("Shop"), _("A line sews the styles of its own shop"), required=False)
_STYLE = Column("style", Kind.CODE, _("Style"), refers="styles")
_MATERIAL = Column("material", Kind.CODE, _("Material"), refers="materials")
_LINE = Column("line", Kind.CODE, _("Line"), refers="lines")
_MONTH = Column("month", Kind.MONTH, _("Month"))
_DATE = Column("date", Kind.DATE, _("Date"))
_REFERENCE = Column("reference", Kind.CODE, _("Reference"), _("The order's number"))
_PRODUCT = ("style", "material")
_MOST_HOURS = 10_000_000

# fmt: off
# Every table comes after those that it refers to.
TABLES: Mapping[str, Table] = _by_name((
    Table("settings", _("Settings"), _("The quarter to plan and the factory's rules."), Setting, (
        Column("key", Kind.CODE, _("Setting")),
        Column("value", Kind.TEXT, _("Value"), required=False),
    ), key=("key",), required=True),
    Table("customers", _("Customers"), _("Who orders."), records.Customer, (
        _CODE, _NAME,
    ), key=("code",), required=True),
    Table("materials", _("Materials"), _("The cloth that styles are sewn from."), records.Material, (
        _CODE, _NAME,
        Column("unit", Kind.TEXT, _("Unit"), _("What it is measured in"), required=False, default="m"),
    ), key=("code",), required=True),
    Table("styles", _("Styles"), _("What the factory sews."), records.Style, (
        _CODE, _NAME, _minutes(_("The norm, in person-minutes a piece")), _SHOP,
    ), key=("code",), required=True),
    Table("products", _("Products"), _("Each style in each material it is sold in."), records.Product, (
        _STYLE, _MATERIAL,
        Column("price", Kind.NUMBER, _("Price"), _("Of one piece")),
        Column("usage", Kind.NUMBER, _("Usage"), _("Material for one piece"), most=1_000_000),
        Column("profit", Kind.NUMBER, _("Profit"), _("On one piece; may be negative"),
               required=False, default=records.ZERO, least=-MOST_AMOUNT),
    ), key=_PRODUCT, required=True),
    Table("lines", _("Lines"), _("The sewing lines."), records.Line, (
        _CODE, _NAME, _SHOP,
    ), key=("code",), required=True),
    Table("funds", _("Funds"), _("Each line's hours in each month. No row, no hours."), records.Fund, (
        _LINE, _MONTH, Column("hours", Kind.NUMBER, _("Hours"), _("Person-hours"), most=_MOST_HOURS),
    ), key=("line", "month"), required=True),
    Table("orders", _("Orders"), _("The order book."), records.Order, (
        _REFERENCE, Column("customer", Kind.CODE, _("Customer"), refers="customers"), _STYLE, _MATERIAL,
        _pieces(_("Pieces ordered")),
        Column("quarter", Kind.QUARTER, _("Quarter"), _("The quarter being planned, if left empty"),
               required=False),
    ), key=("reference", *_PRODUCT), required=True, adds_up=True, within="products"),
    Table("supplies", _("Supplies"), _("Opening stock and cloth on its way."), records.Supply, (
        _MATERIAL,
        Column("date", Kind.DATE, _("Date"), _("For opening stock, the quarter's first day or earlier")),
        Column("quantity", Kind.NUMBER, _("Quantity"), _("In the material's unit")),
        Column("reference", Kind.CODE, _("Reference"), _("The purchase order's number"), required=False),
    ), key=("material", "date", "reference"), required=True, adds_up=True),
    Table("rates", _("Rates"), _("What each line sews, and how fast. A line with no rates sews every style "
                                 "of its shop at the norm."), records.Rate, (
        _LINE, _STYLE, _minutes(_("Person-minutes a piece on this line")),
    ), key=("line", "style")),
    Table("bans", _("Bans"), _("Materials that a line must not sew."), records.Ban, (
        _LINE, _MATERIAL,
    ), key=("line", "material")),
    Table("holidays", _("Holidays"), _("Days when nobody sews."), records.Holiday, (
        _DATE, Column("name", Kind.TEXT, _("Name"), required=False),
    ), key=("date",)),
    Table("demand", _("Demand"), _("What could be sold beyond the orders."), records.Demand, (
        _STYLE, _MATERIAL, _pieces(_("Pieces saleable beyond the orders")),
    ), key=_PRODUCT, within="products"),
    Table("pins", _("Pins"), _("Quantities that a planner has fixed."), records.Pin, (
        _MONTH, _STYLE, _MATERIAL, _pieces(_("Pieces to sew in this month; 0 forbids it")),
    ), key=("month", *_PRODUCT), within="products"),
    Table("output", _("Output"), _("What was really sewn."), records.Output, (
        _DATE, _LINE, _STYLE, _MATERIAL, _pieces(_("Pieces finished; may be 0")),
        Column("hours", Kind.NUMBER, _("Hours"), _("Person-hours spent"),
               required=False, default=None, most=_MOST_HOURS),
    ), key=("date", "line", *_PRODUCT), adds_up=True, within="products"),
    Table("shipments", _("Shipments"), _("What customers really got."), records.Shipment, (
        _DATE, _REFERENCE, _STYLE, _MATERIAL, _pieces(_("Pieces shipped")),
    ), key=("date", "reference", *_PRODUCT), adds_up=True, within="orders"),
    Table("market", _("Market"), _("What the trade fair would take."), records.Market, (
        _STYLE, _MATERIAL,
        _pieces(_("Offer at least this many pieces"), "least", _("Least")),
        _pieces(_("No more pieces than this would sell"), "most", _("Most")),
    ), key=_PRODUCT, within="products"),
))
# fmt: on

PLANNING_TABLES = tuple(name for name, table in TABLES.items() if table.required)


def _setting(name: str, kind: Kind, label: str, help: str, **limits: int) -> Column:
    default = next(field.default for field in fields(records.Settings) if field.name == name)
    return Column(name, kind, label, help, required=False, default=default, **limits)  # type: ignore[arg-type]


_MONEY = {"most": 10**13 - 1, "places": 2}

# fmt: off
SETTINGS: Mapping[str, Column] = _by_name((
    Column("quarter_start", Kind.DATE, _("Quarter starts on"), _("The first day of the quarter to plan")),
    _setting("min_batch", Kind.WHOLE, _("Smallest batch"), _("Pieces of one style in one month"),
             most=MOST_PIECES),
    _setting("min_run", Kind.WHOLE, _("Smallest run"), _("Pieces of one style on one line in one month"),
             most=MOST_PIECES),
    _setting("half_threshold", Kind.NUMBER, _("Half by month 2, from a value of"),
             _("Orders worth this much are half due by the end of month 2"), **_MONEY),
    _setting("thirds_threshold", Kind.NUMBER, _("A third each month, from a value of"),
             _("Orders worth this much are due a third each month"), **_MONEY),
    _setting("changeover_hours", Kind.NUMBER, _("Changeover hours"),
             _("What each run is taken to cost when plans are compared"), most=_MOST_HOURS),
    _setting("max_batch_spread", Kind.WHOLE, _("Largest batch spread"),
             _("How far the months' numbers of batches may differ in a shop"), most=MOST_PIECES),
    _setting("work_days", Kind.WEEKDAYS, _("Working days"), _("The days of the week when lines sew")),
    _setting("currency", Kind.TEXT, _("Currency"), _("Shown beside money")),
    _setting("fine_percent", Kind.NUMBER, _("Fine, percent"),
             _("Of late value; shown, but not planned for"), most=1000),
    _setting("time_zone", Kind.TIME_ZONE, _("Time zone"),
             _("Such as Europe/Tallinn; the server's own, if left empty")),
))
# fmt: on
