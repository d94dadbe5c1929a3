import pytest

from factory import importing, store
from factory.tables.faults import BadInput
from factory.tables.options import Options
from factory.tables.sources import open_files
from tests.builders import small_factory
from tests.factory.tables.helpers import ORDERS, as_files, clean_files

pytestmark = pytest.mark.django_db


def load(**tables):
    return importing.apply(
        open_files(as_files({f"{n}.csv": t for n, t in tables.items()}), Options()), Options()
    )


@pytest.fixture
def filled():
    store.save_factory(small_factory())


def test_importing_twice_changes_nothing():
    tables = {name.removesuffix(".csv"): text for name, text in clean_files().items()}
    tables["supplies"] += "LIN,2026-12-28,5.25,\nLIN,2026-12-28,7,PO-1\n"
    tables["output"] += "2027-01-04,L1,CAMP,LIN,10,4.5\n" * 2
    assert load(**tables).added
    first = store.load_factory()
    again = load(**tables)
    assert (again.added, again.changed) == (0, 0)
    assert store.load_factory() == first
    assert [(row.quantity, row.hours) for row in first.output] == [(20, 9)]
    assert [supply.quantity for supply in first.supplies if supply.material == "LIN"] == [10005.25, 7]


def test_one_table_alone_uses_the_stored_codes_and_prices(filled):
    rows = "so-1,042,office,lin,120\nSO-2,MILL,CAMP,LIN,6000\nSO-9,oun,CAMP,LIN,75\n"
    (change,) = load(orders="reference,customer,style,material,value\n" + rows).changes
    assert [(new.reference, old.quantity, new.quantity) for old, new in change.changed] == [
        ("SO-1", 3000, 10)
    ]
    assert (change.same, change.untouched) == (1, 3)
    assert store.load_table("orders")[-1] == change.added[0]
    assert change.added[0].customer == "OUN"


def test_a_table_needs_those_it_refers_to():
    with pytest.raises(BadInput) as refused:
        load(funds="line,month,hours\nL1,2027-01,5\nL2,2027-01,5\n")
    assert [fault.table for fault in refused.value.faults] == ["lines"]


def test_a_fault_in_the_last_table_keeps_the_first_out(filled):
    before = store.load_factory()
    with pytest.raises(BadInput):
        load(customers="code,name\nNEW,New\n", market="style,material,least,most\nCAMP,OXF,1,2\n")
    assert store.load_factory() == before


def test_a_column_left_out_keeps_its_values_and_an_empty_cell_clears_one(filled):
    load(styles="code,minutes\nCAMP,25\n", lines="code,shop\nL1,\n")
    style, line = store.load_table("styles")[1], store.load_table("lines")[0]
    assert (style.name, style.minutes, style.shop) == ("Camp shirt", 25, "shirts")
    assert (line.name, line.shop) == ("Line 1", "")


def test_an_order_stays_in_its_quarter_when_the_factory_moves_on(filled):
    orders = ORDERS + "A,042,CAMP,LIN,5\n"
    load(orders=orders)
    load(settings="key,value\nquarter_start,2027-04-01\n")
    load(orders=orders + "B,042,CAMP,LIN,5\n")
    assert [order.quarter for order in store.load_table("orders")[-2:]] == ["2027-Q1", "2027-Q2"]
    load(orders=orders, settings="key,value\nquarter_start,2027-07-01\n")
    assert [order.quarter for order in store.load_table("orders")[-2:]] == ["2027-Q3", "2027-Q2"]


def test_one_setting_alone_changes_only_itself(filled):
    load(settings="key,value\nmin_run,7\n")
    assert (store.load_settings().min_run, store.load_settings().changeover_hours) == (7, 8)
