"""A model for each input table, with a field for each column.

`product` and `order` repeat what other columns say, so that the database itself keeps them from dangling.
"""

from django.db import models
from django.db.models import CASCADE, PROTECT, F, Q

from factory.models.base import Row, TextKeyedRow, amount, constraints, folded_code
from factory.tables.spec import CODE_LENGTH, TABLES, TEXT_LENGTH


class Setting(TextKeyedRow):
    table = TABLES["settings"]
    key = models.CharField(max_length=CODE_LENGTH)
    value = models.CharField(max_length=TEXT_LENGTH, blank=True)

    class Meta:
        constraints = constraints("settings")


class Named(TextKeyedRow):
    code = models.CharField(max_length=CODE_LENGTH)
    name = models.CharField(max_length=TEXT_LENGTH, blank=True)

    class Meta:
        abstract = True


class Customer(Named):
    table = TABLES["customers"]

    class Meta:
        constraints = constraints("customers")


class Material(Named):
    table = TABLES["materials"]
    unit = models.CharField(max_length=TEXT_LENGTH, blank=True)

    class Meta:
        constraints = constraints("materials")


class CurvePoint(TextKeyedRow):
    table = TABLES["curves"]
    curve = models.CharField(max_length=CODE_LENGTH)
    day = models.IntegerField()
    percent = amount()

    class Meta:
        constraints = constraints("curves")


class Style(Named):
    table = TABLES["styles"]
    minutes = amount()
    shop = models.CharField(max_length=CODE_LENGTH, blank=True)
    family = models.CharField(max_length=CODE_LENGTH, blank=True)
    curve = models.CharField(max_length=CODE_LENGTH, blank=True)
    setup_hours = amount(optional=True, null=True)
    finishing_days = models.IntegerField(null=True, blank=True)
    max_lines = models.IntegerField(null=True, blank=True)

    class Meta:
        constraints = constraints("styles")


class Product(Row):
    table = TABLES["products"]
    style = models.ForeignKey(Style, PROTECT)
    material = models.ForeignKey(Material, PROTECT)
    price = amount()
    usage = amount()
    profit = amount(optional=True)

    class Meta:
        constraints = constraints("products")


class ProductRow(Row):
    # These are the long tables, where an index costs an import more than it saves a search.
    style = models.ForeignKey(Style, PROTECT, db_index=False)
    material = models.ForeignKey(Material, PROTECT, db_index=False)
    product = models.ForeignKey(Product, PROTECT, editable=False)

    class Meta:
        abstract = True


class LooseProductRow(Row):
    """A dated factory may sew a style in no material, or in one without a product."""

    style = models.ForeignKey(Style, PROTECT, db_index=False)
    material = models.ForeignKey(Material, PROTECT, db_index=False, null=True, blank=True)
    product = models.ForeignKey(Product, PROTECT, editable=False, null=True)

    class Meta:
        abstract = True


class ItemRow(TextKeyedRow):
    item = models.CharField(max_length=CODE_LENGTH, blank=True)
    folded_item = folded_code()

    class Meta:
        abstract = True


class Line(Named):
    table = TABLES["lines"]
    shop = models.CharField(max_length=CODE_LENGTH, blank=True)
    workers = amount(optional=True, null=True)
    shift_hours = amount(optional=True, default=8)
    efficiency = amount(optional=True, default=100)
    running = models.ForeignKey(Style, PROTECT, null=True, blank=True)
    running_days = amount(optional=True, default=0)
    min_workers = models.IntegerField(null=True, blank=True)
    max_workers = models.IntegerField(null=True, blank=True)

    class Meta:
        constraints = constraints("lines")


class Fund(Row):
    table = TABLES["funds"]
    line = models.ForeignKey(Line, PROTECT)
    month = models.CharField(max_length=7)
    hours = amount()

    class Meta:
        constraints = constraints("funds")


class Order(ItemRow, LooseProductRow):
    table = TABLES["orders"]
    reference = models.CharField(max_length=CODE_LENGTH)
    customer = models.ForeignKey(Customer, PROTECT, null=True, blank=True)
    quantity = models.IntegerField()
    quarter = models.CharField(max_length=7, blank=True, db_index=True)
    due = models.DateField(null=True, blank=True, db_index=True)
    earliest = models.DateField(null=True, blank=True)
    weight = amount(optional=True, default=1)
    status = models.CharField(max_length=TEXT_LENGTH, blank=True, default="open")
    done = models.IntegerField(blank=True, default=0)
    colour = models.CharField(max_length=TEXT_LENGTH, blank=True)
    price = amount(optional=True, null=True)
    allowance = amount(optional=True, default=0)
    done_on = models.DateField(null=True, blank=True)

    class Meta:
        constraints = constraints("orders")


class OrderSize(ItemRow):
    table = TABLES["sizes"]
    reference = models.CharField(max_length=CODE_LENGTH)
    style = models.ForeignKey(Style, PROTECT, db_index=False)
    material = models.ForeignKey(Material, PROTECT, db_index=False, null=True, blank=True)
    order = models.ForeignKey(Order, CASCADE, editable=False)
    size = models.CharField(max_length=CODE_LENGTH)
    folded_size = folded_code()
    quantity = models.IntegerField()

    class Meta:
        constraints = constraints("sizes")


class Supply(TextKeyedRow):
    table = TABLES["supplies"]
    material = models.ForeignKey(Material, PROTECT)
    date = models.DateField()
    quantity = amount()
    reference = models.CharField(max_length=CODE_LENGTH, blank=True)
    promised = models.DateField(null=True, blank=True)

    class Meta:
        constraints = constraints("supplies")
        verbose_name_plural = "supplies"


class Rate(Row):
    table = TABLES["rates"]
    line = models.ForeignKey(Line, PROTECT)
    style = models.ForeignKey(Style, PROTECT)
    minutes = amount()

    class Meta:
        constraints = constraints("rates")


class Ban(Row):
    table = TABLES["bans"]
    line = models.ForeignKey(Line, PROTECT)
    material = models.ForeignKey(Material, PROTECT)

    class Meta:
        constraints = constraints("bans")


class Holiday(Row):
    table = TABLES["holidays"]
    date = models.DateField()
    name = models.CharField(max_length=TEXT_LENGTH, blank=True)
    line = models.ForeignKey(Line, PROTECT, null=True, blank=True)

    class Meta:
        constraints = constraints("holidays")


class CalendarDay(Row):
    table = TABLES["calendar"]
    line = models.ForeignKey(Line, PROTECT, null=True, blank=True)
    date = models.DateField()
    shift_hours = amount()
    workers = amount(optional=True, null=True)

    class Meta:
        constraints = constraints("calendar")


class Experience(Row):
    table = TABLES["experience"]
    line = models.ForeignKey(Line, PROTECT)
    style = models.ForeignKey(Style, PROTECT)
    days = amount()

    class Meta:
        constraints = constraints("experience")
        verbose_name_plural = "experience"


class Component(Row):
    table = TABLES["components"]
    style = models.ForeignKey(Style, PROTECT)
    material = models.ForeignKey(Material, PROTECT, null=True, blank=True)
    component = models.ForeignKey(Material, PROTECT, related_name="uses_as_component")
    usage = amount()

    class Meta:
        constraints = constraints("components")


class PastUsage(Row):
    table = TABLES["usages"]
    style = models.ForeignKey(Style, PROTECT)
    material = models.ForeignKey(Material, PROTECT, null=True, blank=True)
    component = models.ForeignKey(Material, PROTECT, related_name="past_uses")
    before = models.DateField()
    usage = amount()

    class Meta:
        constraints = constraints("usages")


class StockCount(Row):
    table = TABLES["counts"]
    material = models.ForeignKey(Material, PROTECT)
    date = models.DateField()
    quantity = amount()

    class Meta:
        constraints = constraints("counts")


class FinishedStock(LooseProductRow):
    table = TABLES["finished"]
    date = models.DateField()
    quantity = models.IntegerField()

    class Meta:
        constraints = constraints("finished")
        verbose_name_plural = "finished stock"


class Demand(ProductRow):
    table = TABLES["demand"]
    quantity = models.IntegerField()

    class Meta:
        constraints = constraints("demand")
        verbose_name_plural = "demand"


class Pin(LooseProductRow):
    table = TABLES["pins"]
    month = models.CharField(max_length=7)
    quantity = models.IntegerField()

    class Meta:
        constraints = constraints("pins")


class Output(ItemRow, LooseProductRow):
    table = TABLES["output"]
    date = models.DateField()
    line = models.ForeignKey(Line, PROTECT)
    quantity = models.IntegerField()
    hours = amount(optional=True, null=True)
    reference = models.CharField(max_length=CODE_LENGTH, blank=True)  # no link: the past outlives its orders

    class Meta:
        constraints = constraints("output")
        verbose_name_plural = "output"


class Shipment(ItemRow):
    table = TABLES["shipments"]
    date = models.DateField()
    reference = models.CharField(max_length=CODE_LENGTH)
    style = models.ForeignKey(Style, PROTECT)
    material = models.ForeignKey(Material, PROTECT, null=True, blank=True)
    order = models.ForeignKey(Order, PROTECT, editable=False)
    quantity = models.IntegerField()

    class Meta:
        constraints = constraints("shipments")


class Market(ProductRow):
    table = TABLES["market"]
    least = models.IntegerField()
    most = models.IntegerField()

    class Meta:
        constraints = [
            *constraints("market"),
            models.CheckConstraint(condition=Q(least__lte=F("most")), name="market_least_within_most"),
        ]
        verbose_name_plural = "market"


# fmt: off
MODELS: dict[str, type[Row]] = {model.table.name: model for model in (
    Setting, Customer, Material, CurvePoint, Style, Product, Line, Fund, Order, OrderSize, Supply, Rate, Ban,
    Holiday, CalendarDay, Experience, Component, PastUsage, StockCount, FinishedStock, Demand, Pin, Output,
    Shipment, Market,
)}
# fmt: on
