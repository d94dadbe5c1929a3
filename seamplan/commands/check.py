"""`seamplan check FACTORY`"""

from argparse import ArgumentParser, Namespace
from collections.abc import Collection

from factory.records import Factory
from factory.tables.arguments import add_factory_arguments, print_warnings, reading_from
from factory.tables.cautions import cautions
from factory.tables.read import factory_of
from factory.tables.reading import referred_by
from factory.tables.spec import PLANNING_TABLES, TABLES
from factory.tables.validate import as_text


def add_arguments(parser: ArgumentParser) -> None:
    add_factory_arguments(parser)


def run(args: Namespace) -> int:
    reading = reading_from(args)
    factory = factory_of(reading, _needed(reading.filled))
    print_warnings(cautions(factory) if factory.orders else ())
    print(f"{'table':<10} {'rows':>7}  totals")
    for name, records in reading.tables.items():
        print(f"{name:<10} {len(records):>7}  {_totals(name, factory)}".rstrip())
    lacking = [
        name
        for name in PLANNING_TABLES
        if name in reading.needed(PLANNING_TABLES) - {*reading.tables, *reading.made}
    ]
    verdict = "No faults in the rows that were kept." if reading.bad_rows else "No faults."
    print(f"{verdict} A plan also needs: {', '.join(lacking)}." if lacking else verdict)
    return 0


def _needed(given: Collection[str]) -> Collection[str]:
    """Files without an order book may be meant for `rates` or `offer`, which need fewer tables."""
    if {"orders", "customers"}.isdisjoint(given) and not {"output", "market"}.isdisjoint(given):
        return {other for name in given for other in referred_by(TABLES[name])}
    return PLANNING_TABLES


def _totals(name: str, factory: Factory) -> str:
    if name == "settings":
        first = "quarter_start" if factory.settings.has_quarter_start else "start"
        return f"{first} {factory.settings.quarter_start}"
    records = getattr(factory, name)
    summed = [column for column in TABLES[name].names if column in ("quantity", "hours", "least", "most")]
    totals = {column: sum(getattr(record, column) or 0 for record in records) for column in summed}
    if name == "orders":
        prices = {(product.style, product.material): product.price for product in factory.products}
        each = [prices.get((o.style, o.material)) if o.price is None else o.price for o in records]
        if None not in each:
            totals["value"] = sum(o.quantity * price for o, price in zip(records, each, strict=True))
    if name == "orders" and any(not order.is_open or order.done for order in records):
        totals["open"] = sum(order.is_open for order in records)
        totals["still to sew"] = sum(max(o.with_allowance - o.done, 0) for o in records if o.is_open)
    return ", ".join(f"{column} {as_text(total)}" for column, total in totals.items())
