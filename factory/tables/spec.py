"""The one description of each input table. Files, forms, the API and the template all follow it."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from operator import attrgetter
from typing import Any

from factory import periods, records
from factory.text import gettext_noop as _

CODE_LENGTH = 100
TEXT_LENGTH = 255
PLACES = 6
MOST_PIECES = 100_000_000
MOST_AMOUNT = 999_999_999  # with PLACES, the 15 digits that Excel and SQLite hold exactly
MOST_DAYS = 365  # of a curve, of finishing and of cutting
MOST_FROZEN_DAYS = 92
ADDED_UP = ("quantity", "hours", "done")  # in rows with the same key; their other columns must agree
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
    choices: tuple[str, ...] = ()  # all that a text may be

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
    required: bool = False  # for a quarter plan
    adds_up: bool = False  # rows of one file with the same key
    within: str = ""  # a table with a key of several columns that must hold each row's values of them
    loose: bool = False  # in a dated factory, a row needs no match in `within`

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def column(self, name: str) -> Column:
        return self.columns[self.names.index(name)]

    def key_of(self, record: object) -> tuple[Any, ...]:
        return self._key(record) if len(self.key) > 1 else (self._key(record),)

    def values_of(self, record: object) -> tuple[Any, ...]:
        values: tuple[Any, ...] = self._values(record)
        return values

    @cached_property
    def _values(self) -> "attrgetter[Any]":
        return attrgetter(*self.names)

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


def _optional(name: str, kind: Kind, label: str, help: str, default: Any = None, **details: Any) -> Column:
    return Column(name, kind, label, help, required=False, default=default, **details)


def _may_be_empty(column: Column, help: str) -> Column:
    return replace(column, required=False, help=help)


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
_MOST_WORKERS = 100_000
_MOST_EXPERIENCE = 100_000
_ITEM = _optional("item", Kind.CODE, _("Item"), _("The line of the purchase order"), "")
_ANY_MATERIAL = _may_be_empty(_MATERIAL, _("May be empty where orders have due dates"))
_ANY_LINE = _may_be_empty(_LINE, _("All lines, if left empty"))
_ORDER = ("reference", "item", *_PRODUCT)
_AS_SET = _("The setting, if left empty")

# fmt: off
# Every table comes after those that it refers to.
TABLES: Mapping[str, Table] = _by_name((
    Table("settings", _("Settings"), _("When plans start, and the factory's rules."), Setting, (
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
    Table("curves", _("Learning curves"), _("How fast a line gets up to pace on a new style. A day without a "
                                            "row keeps the percent before it."), records.CurvePoint, (
        Column("curve", Kind.CODE, _("Curve"), _("Its name")),
        Column("day", Kind.WHOLE, _("Day"), _("Of sewing, from 1"), most=MOST_DAYS, positive=True),
        Column("percent", Kind.NUMBER, _("Percent"), _("Of the full pace"), most=1000, positive=True),
    ), key=("curve", "day")),
    Table("styles", _("Styles"), _("What the factory sews."), records.Style, (
        _CODE, _NAME, _minutes(_("The norm, in person-minutes a piece")), _SHOP,
        _optional("family", Kind.CODE, _("Family"), _("No changeover is needed within a family"), ""),
        _optional("curve", Kind.CODE, _("Learning curve"), _AS_SET, ""),
        _optional("setup_hours", Kind.NUMBER, _("Set-up hours"), _AS_SET, most=1000),
        _optional("finishing_days", Kind.WHOLE, _("Finishing days"), _AS_SET, most=MOST_DAYS),
        _optional("max_lines", Kind.WHOLE, _("Most lines"), _AS_SET, most=1000, positive=True),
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
        _optional("workers", Kind.NUMBER, _("Workers"), _("With these, no monthly hours are needed"),
                  most=_MOST_WORKERS, positive=True),
        _optional("shift_hours", Kind.NUMBER, _("Shift hours"), _("Of a usual working day"), Decimal(8),
                  most=24, positive=True),
        _optional("efficiency", Kind.NUMBER, _("Efficiency"), _("Percent of the norm, if it has no rates"),
                  Decimal(100), most=1000, positive=True),
        _optional("running", Kind.CODE, _("Running"), _("The style on the line at the start"), "",
                  refers="styles"),
        _optional("running_days", Kind.NUMBER, _("Running days"), _("How long it has sewn that style"),
                  records.ZERO, most=_MOST_EXPERIENCE),
        _optional("min_workers", Kind.WHOLE, _("Fewest workers"),
                  _("It can lend workers down to this crew. If empty, it lends none"), most=_MOST_WORKERS),
        _optional("max_workers", Kind.WHOLE, _("Most workers"),
                  _("It can take workers up to this crew. If empty, it takes none"), most=_MOST_WORKERS),
    ), key=("code",), required=True),
    Table("funds", _("Monthly hours"), _("Each line's capacity in each month. Without a row, a line has only "
                                         "the hours of its workers."), records.Fund, (
        _LINE, _MONTH, Column("hours", Kind.NUMBER, _("Hours"), _("Person-hours"), most=_MOST_HOURS),
    ), key=("line", "month"), required=True),
    Table("orders", _("Orders"), _("The order book."), records.Order, (
        _REFERENCE, _optional("customer", Kind.CODE, _("Customer"), "", "", refers="customers"),
        _STYLE, _ANY_MATERIAL, _pieces(_("Pieces ordered")),
        _optional("quarter", Kind.QUARTER, _("Quarter"),
                  _("If left empty, that of the due date, or else the one being planned"), ""),
        _ITEM,
        _optional("due", Kind.DATE, _("Due"), _("The day it must leave the factory")),
        _optional("earliest", Kind.DATE, _("Earliest"), _("It is not sewn before this day")),
        _optional("weight", Kind.NUMBER, _("Weight"), _("3 counts a late day three times"), Decimal(1),
                  most=1000, positive=True),
        _optional("status", Kind.TEXT, _("Status"), _("Cancelled and closed orders are not planned"), "open",
                  choices=records.ORDER_STATUSES),
        _optional("done", Kind.WHOLE, _("Done"), _("Pieces sewn so far"), 0, most=MOST_PIECES),
        _optional("colour", Kind.TEXT, _("Colour"), "", ""),
        _optional("price", Kind.NUMBER, _("Price"), _("Of one piece; the product's, if left empty")),
        _optional("allowance", Kind.NUMBER, _("Allowance"), _("Percent sewn on top, for rejects"),
                  records.ZERO, most=100),
        _optional("done_on", Kind.DATE, _("Done on"),
                  _("The morning on which Done was true. Later output is added to it")),
    ), key=_ORDER, required=True, adds_up=True, within="products", loose=True),
    Table("sizes", _("Sizes"), _("Each order by size. It steers no plan."), records.OrderSize, (
        _REFERENCE, _ITEM, _STYLE, _ANY_MATERIAL, Column("size", Kind.CODE, _("Size")),
        _pieces(_("Pieces of this size")),
    ), key=(*_ORDER, "size"), adds_up=True, within="orders"),
    Table("supplies", _("Supplies"), _("Opening stock and cloth on its way."), records.Supply, (
        _MATERIAL,
        Column("date", Kind.DATE, _("Date"), _("For opening stock, the quarter's first day or earlier")),
        Column("quantity", Kind.NUMBER, _("Quantity"), _("In the material's unit")),
        Column("reference", Kind.CODE, _("Reference"), _("The purchase order's number"), required=False),
        _optional("promised", Kind.DATE, _("Promised"),
                  _("The day that the supplier first gave. It shows how late cloth tends to be")),
    ), key=("material", "date", "reference"), required=True, adds_up=True),
    Table("rates", _("Rates"), _("What each line sews, and how fast. A line with no rates sews every style "
                                 "of its shop at the norm."), records.Rate, (
        _LINE, _STYLE, _minutes(_("Person-minutes a piece on this line")),
    ), key=("line", "style")),
    Table("bans", _("Bans"), _("Materials that a line must not sew."), records.Ban, (
        _LINE, _MATERIAL,
    ), key=("line", "material")),
    Table("holidays", _("Holidays"), _("Days when nobody sews, or one line does not."), records.Holiday, (
        _DATE, Column("name", Kind.TEXT, _("Name"), required=False), _ANY_LINE,
    ), key=("date", "line")),
    Table("calendar", _("Calendar"), _("Shutdowns, overtime and short days. A row outranks holidays, working "
                                       "days and monthly hours."), records.CalendarDay, (
        _ANY_LINE, _DATE,
        Column("shift_hours", Kind.NUMBER, _("Shift hours"), _("On this day; 0 for a shutdown"), most=24),
        _optional("workers", Kind.NUMBER, _("Workers"), _("The usual, if left empty"), most=_MOST_WORKERS),
    ), key=("line", "date")),
    Table("experience", _("Experience"), _("Styles that a line has sewn before."), records.Experience, (
        _LINE, _STYLE,
        Column("days", Kind.NUMBER, _("Days"), _("Of the learning curve that the line skips"),
               most=_MOST_EXPERIENCE),
    ), key=("line", "style")),
    Table("components", _("Components"), _("What a style needs besides its cloth."), records.Component, (
        _STYLE, _may_be_empty(_MATERIAL, _("All of the style's, if left empty")),
        Column("component", Kind.CODE, _("Component"), _("Such as a zip or a rib"), refers="materials"),
        Column("usage", Kind.NUMBER, _("Usage"), _("For one piece"), most=1_000_000),
    ), key=(*_PRODUCT, "component")),
    Table("usages", _("Past usages"), _("What a piece took before its usage was changed. Delete a row if the "
                                        "change was a correction."), records.PastUsage, (
        _STYLE, _ANY_MATERIAL,
        Column("component", Kind.CODE, _("Component"), _("The cloth, or a trim"), refers="materials"),
        Column("before", Kind.DATE, _("Before"), _("It holds for output before this day")),
        Column("usage", Kind.NUMBER, _("Usage"), _("For one piece")),
    ), key=(*_PRODUCT, "component", "before")),
    Table("counts", _("Stock counts"), _("Material in store on a morning. Earlier supplies and output no "
                                         "longer count."), records.StockCount, (
        _MATERIAL, _DATE, Column("quantity", Kind.NUMBER, _("Quantity"), _("In the material's unit")),
    ), key=("material", "date"), adds_up=True),
    Table("finished", _("Finished stock"), _("Garments in store on a morning, free for orders."),
          records.FinishedStock, (
        _STYLE, _ANY_MATERIAL, _DATE, _pieces(_("Pieces in store")),
    ), key=(*_PRODUCT, "date"), adds_up=True, within="products", loose=True),
    Table("demand", _("Demand"), _("What could be sold beyond the orders."), records.Demand, (
        _STYLE, _MATERIAL, _pieces(_("Pieces saleable beyond the orders")),
    ), key=_PRODUCT, within="products"),
    Table("pins", _("Pins"), _("Quantities that a planner has fixed."), records.Pin, (
        _MONTH, _STYLE, _ANY_MATERIAL, _pieces(_("Pieces to sew in this month; 0 forbids it")),
    ), key=("month", *_PRODUCT), within="products", loose=True),
    Table("output", _("Output"), _("What was really sewn."), records.Output, (
        _DATE, _LINE, _STYLE, _ANY_MATERIAL, _pieces(_("Pieces finished; may be 0")),
        Column("hours", Kind.NUMBER, _("Hours"), _("Person-hours spent"),
               required=False, default=None, most=_MOST_HOURS),
        _may_be_empty(_REFERENCE, _("The order's number, if it is known")), _ITEM,
    ), key=("date", "line", *_PRODUCT, "reference", "item"), adds_up=True, within="products", loose=True),
    Table("shipments", _("Shipments"), _("What customers really got."), records.Shipment, (
        _DATE, _REFERENCE, _STYLE, _ANY_MATERIAL,
        replace(_pieces(_("Pieces shipped; below zero for a return")), least=-MOST_PIECES), _ITEM,
    ), key=("date", *_ORDER), adds_up=True, within="orders"),
    Table("market", _("Market"), _("What the trade fair would take."), records.Market, (
        _STYLE, _MATERIAL,
        _pieces(_("Offer at least this many pieces"), "least", _("Least")),
        _pieces(_("No more pieces than this would sell"), "most", _("Most")),
    ), key=_PRODUCT, within="products"),
))
# fmt: on

PLANNING_TABLES = tuple(name for name, table in TABLES.items() if table.required)
SCHEDULE_TABLES = ("styles", "lines", "orders")  # all that a dated factory needs


def _setting(name: str, kind: Kind, label: str, help: str, **limits: Any) -> Column:
    default = next(field.default for field in fields(records.Settings) if field.name == name)
    return Column(name, kind, label, help, required=False, default=default, **limits)


_MONEY = {"most": 10**13 - 1, "places": 2}

# fmt: off
SETTINGS: Mapping[str, Column] = _by_name((
    Column("quarter_start", Kind.DATE, _("Quarter starts on"),
           _("The first day of the quarter to plan. Orders with due dates need none")),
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
    _setting("start", Kind.DATE, _("Schedule starts on"),
             _("If left empty, the quarter's start, or else today")),
    _setting("curve", Kind.CODE, _("Learning curve"), _("For styles that name none")),
    _setting("setup_hours", Kind.NUMBER, _("Set-up hours"),
             _("How long a line stands when it changes to another family"), most=1000),
    _setting("finishing_days", Kind.WHOLE, _("Finishing days"),
             _("Working days from an order's last piece until it is ready"), most=MOST_DAYS),
    _setting("cutting_days", Kind.WHOLE, _("Cutting days"),
             _("Working days from a delivery of cloth until it can be sewn"), most=MOST_DAYS),
    _setting("max_lines", Kind.WHOLE, _("Most lines"), _("How many lines may share one order"),
             most=1000, positive=True),
    _setting("early_days", Kind.WHOLE, _("Most days early"),
             _("No order starts longer than this before it is due"), most=records.SCHEDULE_DAYS),
    _setting("buffer_days", Kind.WHOLE, _("Buffer days"),
             _("Working days to spare before each due date, where that makes no order late"), most=MOST_DAYS),
    _setting("frozen_days", Kind.WHOLE, _("Frozen days"),
             _("Working days that a replan of a schedule leaves as they are"), most=MOST_FROZEN_DAYS),
    _setting("week_starts", Kind.TEXT, _("Week starts on"), _("For weekly tables and charts"),
             choices=periods.WEEKDAYS),
))
# fmt: on
