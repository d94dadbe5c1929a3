from dataclasses import replace
from datetime import date

from factory.records import Order
from tests.builders import small_factory

NEXT = Order("SO-7", "OUN", "CAMP", "LIN", 500, "2027-Q2")


def test_a_quarter_has_only_its_own_orders_and_funds():
    factory = replace(small_factory(), orders=(*small_factory().orders, NEXT))
    assert len(factory.for_quarter().orders) == 5
    second = factory.for_quarter("2027-Q2")
    assert (second.orders, second.funds, second.months) == ((NEXT,), (), ("2027-04", "2027-05", "2027-06"))


def test_a_fiscal_year_keeps_its_offset():
    factory = small_factory()
    factory = replace(factory, settings=replace(factory.settings, quarter_start=date(2026, 11, 1)))
    assert factory.for_quarter("2027-Q1").months == ("2027-02", "2027-03", "2027-04")
