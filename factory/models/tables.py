"""A model for each input table, with a field for each column.

`product` and `order` repeat what other columns say, so that the database itself keeps them from dangling.
"""

from django.db import models
from django.db.models import PROTECT, F, Q

from factory.models.base import Row, TextKeyedRow, amount, constraints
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


class Style(Named):
    table = TABLES["styles"]
    minutes = amount()
    shop = models.CharField(max_length=CODE_LENGTH, blank=True)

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


class Line(Named):
    table = TABLES["lines"]
    shop = models.CharField(max_length=CODE_LENGTH, blank=True)

    class Meta:
        constraints = constraints("lines")


class Fund(Row):
    table = TABLES["funds"]
    line = models.ForeignKey(Line, PROTECT)
    month = models.CharField(max_length=7)
    hours = amount()

    class Meta:
        constraints = constraints("funds")


class Order(TextKeyedRow, ProductRow):
    table = TABLES["orders"]
    reference = models.CharField(max_length=CODE_LENGTH)
    customer = models.ForeignKey(Customer, PROTECT)
    quantity = models.IntegerField()
    quarter = models.CharField(max_length=7, blank=True, db_index=True)

    class Meta:
        constraints = constraints("orders")


class Supply(TextKeyedRow):
    table = TABLES["supplies"]
    material = models.ForeignKey(Material, PROTECT)
    date = models.DateField()
    quantity = amount()
    reference = models.CharField(max_length=CODE_LENGTH, blank=True)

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

    class Meta:
        constraints = constraints("holidays")


class Demand(ProductRow):
    table = TABLES["demand"]
    quantity = models.IntegerField()

    class Meta:
        constraints = constraints("demand")
        verbose_name_plural = "demand"


class Pin(ProductRow):
    table = TABLES["pins"]
    month = models.CharField(max_length=7)
    quantity = models.IntegerField()

    class Meta:
        constraints = constraints("pins")


class Output(ProductRow):
    table = TABLES["output"]
    date = models.DateField()
    line = models.ForeignKey(Line, PROTECT)
    quantity = models.IntegerField()
    hours = amount(optional=True, null=True)

    class Meta:
        constraints = constraints("output")
        verbose_name_plural = "output"


class Shipment(TextKeyedRow):
    table = TABLES["shipments"]
    date = models.DateField()
    reference = models.CharField(max_length=CODE_LENGTH)
    style = models.ForeignKey(Style, PROTECT)
    material = models.ForeignKey(Material, PROTECT)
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
    Setting, Customer, Material, Style, Product, Line, Fund, Order, Supply, Rate, Ban, Holiday, Demand, Pin,
    Output, Shipment, Market,
)}
# fmt: on
