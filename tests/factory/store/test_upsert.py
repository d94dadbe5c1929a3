from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.db import IntegrityError, transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from factory import store
from factory.models import MODELS
from factory.records import Customer, Fund, Line, Order, Output, Product, Shipment, Supply
from factory.tables.faults import BadInput
from factory.tables.spec import MOST_AMOUNT, TABLES, Setting
from tests.factory.stored import full_factory

ORDER = Order("SO-9", "042", "CAMP", "LIN", 10)


def refused(tables):
    before = store.load_factory(), store.last_change()
    with pytest.raises(BadInput) as caught:
        store.upsert(tables)
    assert (store.load_factory(), store.last_change()) == before
    return caught.value.faults


def test_every_table_comes_back_as_it_went_in(filled):
    assert all(getattr(full_factory(), name) for name in TABLES)
    assert store.load_factory() == full_factory()


def test_saving_twice_changes_nothing(filled):
    stamp = store.last_change()
    counts = store.save_factory(full_factory())
    assert {(c.created, c.updated) for c in counts.values()} == {(0, 0)}
    assert store.last_change() == stamp


@settings(max_examples=8, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.integers(-MOST_AMOUNT * 10**6, MOST_AMOUNT * 10**6), min_size=1, max_size=5))
def test_decimals_keep_every_digit(filled, millionths):
    for number in [*millionths, MOST_AMOUNT * 10**6 - 1]:
        profit = Decimal(number).scaleb(-6)
        product = Product("CAMP", "OXF", abs(profit), Decimal("0.000001"), profit)
        store.upsert({"products": [product]})
        assert store.load_table("products")[-1] == product
        assert store.upsert({"products": [product]})["products"].unchanged == 1


def test_codes_match_in_any_case_and_keep_their_spelling(filled):
    store.upsert({"customers": [Customer("ÕIS  Ж", "First")]})
    counts = store.upsert(
        {
            "orders": [Order("so-1", "õis ж", "office", "lin", 7)],
            "customers": [Customer("õis ж", "Second")],
            "lines": [Line("L3", "Line 3", "SHIRTS")],
            "shipments": [Shipment(date(2027, 2, 1), "So-1", "office", "lin", 1)],
        }
    )
    factory = store.load_factory()
    assert counts["customers"] == counts["orders"] == store.Counts(0, 1, 0)
    assert factory.customers[-1] == Customer("ÕIS  Ж", "Second")
    assert factory.orders[0] == Order("SO-1", "ÕIS  Ж", "OFFICE", "LIN", 7, "2027-Q1")
    assert (factory.lines[-1].shop, factory.shipments[-1].reference) == ("shirts", "SO-1")


def test_an_order_keeps_the_quarter_it_was_stored_in(filled):
    store.upsert({"orders": [ORDER]})
    later = replace(ORDER, reference="SO-10")
    store.upsert({"settings": [Setting("quarter_start", "2027-04-01")], "orders": [ORDER, later]})
    assert [order.quarter for order in store.load_table("orders")[-2:]] == ["2027-Q1", "2027-Q2"]
    assert store.quarters() == ["2027-Q1", "2027-Q2"]


def test_without_settings_an_order_must_name_its_quarter(db):
    factory = full_factory()
    store.upsert({name: getattr(factory, name) for name in ("customers", "materials", "styles", "products")})
    assert (store.load_settings(), store.quarters()) == (None, [])
    with pytest.raises(BadInput, match="row 1, column quarter"):
        store.upsert({"orders": [ORDER]})


def test_rows_with_one_key_add_up_and_replace_the_stored_row(filled):
    day = date(2027, 1, 4)
    tables = {
        "orders": [
            replace(ORDER, quantity=300),
            replace(ORDER, reference="so-9", quantity=200, quarter="2027-Q1"),
        ],
        "output": [Output(day, "L1", "OFFICE", "LIN", 5), Output(day, "L1", "OFFICE", "LIN", 6, Decimal(2))],
    }
    for _ in range(2):
        store.upsert(tables)
        assert store.load_table("orders")[-1].quantity == 500
        assert store.load_table("output")[0] == Output(day, "L1", "OFFICE", "LIN", 11, Decimal(2))


@pytest.mark.parametrize(
    ("name", "records", "row", "column", "words"),
    [
        ("orders", [ORDER, replace(ORDER, customer="42")], 2, "customer", 'Did you mean "042"?'),
        ("orders", [replace(ORDER, material="TWL")], 1, "material", "not in the table products"),
        ("orders", [ORDER, replace(ORDER, customer="OUN")], 2, "customer", "also on row 1"),
        ("orders", [replace(ORDER, quantity=60_000_000)] * 2, 1, "quantity", "beyond the limit"),
        ("funds", [Fund("L1", "2027-05", 1), Fund("l1", "2027-05", 2)], 2, "month", "already on row 1"),
        ("funds", [Fund("L1", "2200-01", 1)], 1, "month", "outside the years"),
        ("supplies", [Supply("LIN", date(2027, 1, 1), Decimal(10) ** 12)], 1, "quantity", "beyond the limit"),
        (
            "shipments",
            [Shipment(date(2027, 1, 1), "SO-3", "CHINO", "TWL", 1)],
            1,
            "reference",
            "table orders",
        ),
    ],
)
def test_a_fault_names_its_place_and_nothing_is_stored(filled, name, records, row, column, words):
    [fault] = refused({"customers": [Customer("NEW", "New")], name: records})
    assert (fault.table, fault.row, fault.column) == (name, row, column)
    assert words in fault.message


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("customers", {"folded": "same"}),
        ("customers", {"code": ""}),
        ("styles", {"minutes": 0}),
        ("orders", {"quantity": -1}),
        ("orders", {"quarter": "1900-Q1"}),
        ("orders", {"status": "lost"}),
        ("orders", {"weight": 0}),
        ("lines", {"shift_hours": 30}),
        ("funds", {"month": "2027-01"}),
        ("holidays", {"date": date(1900, 1, 1)}),
        ("market", {"least": 901}),
    ],
)
def test_the_database_itself_refuses(filled, name, change):
    with pytest.raises(IntegrityError), transaction.atomic():
        MODELS[name].objects.update(**change)


def test_today_is_the_factorys(db):
    """These two zones are never on the same day."""
    days = []
    for zone in ("Pacific/Pago_Pago", "Pacific/Kiritimati"):
        store.upsert({"settings": [Setting("time_zone", zone)]})
        before, today = datetime.now(ZoneInfo(zone)).date(), store.today()
        assert before <= today <= datetime.now(ZoneInfo(zone)).date()
        days.append(today)
    assert days[0] < days[1]
