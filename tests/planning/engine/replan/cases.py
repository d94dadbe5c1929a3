"""A one-line factory whose figures can be followed by hand."""

from datetime import date
from decimal import Decimal

from factory.records import Fund, Order, Output, Shipment, Supply
from planning.engine.core.plan import Delivery, Plan, RunRow, Task, months_of, totals
from planning.engine.replan.standing import PlanInForce
from tests.builders import MONTHS, quarter_with

SHIRT = ("CAMP", "LIN")  # 24 minutes on L1, 1.5 m, 7.50 each


def jan(day):
    return date(2027, 1, day)


def sewn(day, pieces, line="L1"):
    return Output(day, line, *SHIRT, pieces)


def shipped(day, pieces, reference="A"):
    return Shipment(day, reference, *SHIRT, pieces)


def cloth(pieces, day=date(2027, 1, 1)):
    return Supply("LIN", day, pieces * Decimal("1.5"))


def shop(ordered=50, **changes):
    tables = {
        "orders": [Order("A", "042", *SHIRT, ordered)],
        "funds": [Fund("L1", month, Decimal(16)) for month in MONTHS],
        "supplies": [cloth(1000)],
        "demand": [],
        "min_batch": 0,
        "min_run": 0,
    }
    return quarter_with(**tables | changes)


def planned(*tasks):
    """The plan that sews order A on L1, from (day, pieces)."""
    days = tuple(Task(day, "L1", *SHIRT, pieces) for day, pieces in tasks)
    by_month = totals(days, lambda task: task.month).items()
    runs = tuple(RunRow(month, "L1", *SHIRT, pieces) for month, pieces in by_month)
    deliveries = tuple(Delivery(month, "A", "042", *SHIRT, pieces) for month, pieces in by_month)
    return PlanInForce(Plan(months_of(runs), deliveries, runs, (), days))


def pieces(rows):
    return sum(row.quantity for row in rows)
