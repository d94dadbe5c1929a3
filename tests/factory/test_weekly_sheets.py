"""The same order sheet a week later, and the rows that an import left out."""

import random
from datetime import date, timedelta

import pytest

from factory import importing, left_out, store
from factory.tables.faults import BadInput
from factory.tables.left_out import sheets_to_mend
from factory.tables.options import Options
from factory.tables.sources import open_files
from factory.tables.write import workbook_bytes
from tests.builders import small_factory
from tests.factory.tables.helpers import ORDERS, as_files

pytestmark = pytest.mark.django_db

HEADER = "PO,Buyer,Style,Colour,Qty,SMV,X-Fty,Status\n"


def load(content, name="book.csv", skip=False):
    options = Options({"line": {"L1": "30"}}, skip_bad_rows=skip)
    return importing.apply(open_files(as_files({name: content}), options), options)


def sheet(*rows):
    """Of one PO and style: a colour, a quantity and a day of March each, and perhaps a status."""
    return HEADER + "".join(
        f"7,Fjord,T1,{colour},{quantity},9,2027-03-{day:02},{''.join(status)}\n"
        for colour, quantity, day, *status in rows
    )


def book():
    return {order.item: (order.quantity, order.due.day) for order in store.load_table("orders")}


FIRST = (("Navy", 100, 1), ("Navy", 200, 8), ("Navy", 300, 15), ("Red", 100, 1))
STORED = {"Navy": (100, 1), "Navy/2": (200, 8), "Navy/3": (300, 15), "Red": (100, 1)}


@pytest.mark.parametrize(
    ("later", "changes"),
    [
        (FIRST[::-1], {}),
        (
            (("Navy", 100, 8), ("Navy", 200, 15), ("Navy", 300, 22)),
            {"Navy": (100, 8), "Navy/2": (200, 15), "Navy/3": (300, 22)},
        ),
        ((("NAVY", 350, 15),), {"Navy/3": (350, 15)}),
        ((("Navy", 200, 29), ("Navy", 310, 16)), {"Navy/2": (200, 29), "Navy/3": (310, 16)}),
        ((*FIRST, ("Navy", 50, 2), ("Teal", 100, 1)), {"Navy/4": (50, 2), "Teal": (100, 1)}),
        ((("Navy", 100, 8), ("Navy", 200, 8), ("Navy", 300, 15)), {"Navy": (100, 8)}),
    ],
    ids=["sorted", "all slip", "rows gone", "gone and changed", "new drops", "two dates meet"],
)
def test_next_weeks_rows_find_this_weeks(later, changes):
    load(sheet(*FIRST))
    load(sheet(*later))
    assert book() == STORED | changes
    assert not load(sheet(*later)).does_anything


def test_a_new_drop_does_not_take_the_place_of_a_shipped_one():
    load(sheet(("Navy", 100, 1, "Shipped")))
    load(sheet(("Navy", 100, 29)))
    assert book() == {"Navy": (100, 1), "Navy/2": (100, 29)}


@pytest.mark.parametrize("seed", range(3))
def test_items_hold_through_weeks_of_changes(seed):
    """Each week a row keeps its date or its quantity, or goes."""
    draw = random.Random(seed)
    days, amounts = iter(draw.sample(range(400), 200)), iter(draw.sample(range(1, 999), 200))
    rows = {
        n: [draw.choice(["7", "TBA"]), draw.choice(["Navy", "Red", ""]), next(amounts), next(days)]
        for n in range(24)
    }
    keys = {}
    for _week in range(4):
        lines = [
            f"{po},Fjord,T1,{c},{q},9,{date(2027, 1, 1) + timedelta(d)},\n" for po, c, q, d in rows.values()
        ]
        load(HEADER + "".join(draw.sample(lines, len(lines))))
        by_quantity = {order.quantity: (order.reference, order.item) for order in store.load_table("orders")}
        assert len(by_quantity) == 24
        for n, row in list(rows.items()):
            assert keys.setdefault(n, by_quantity[row[2]]) == by_quantity[row[2]]
            match draw.randrange(5):
                case 0:
                    del rows[n]
                case 1:
                    row[2] = next(amounts)
                case 2:
                    row[3] = next(days)


def test_an_order_stored_before_its_colours_were_read_is_not_doubled():
    store.save_factory(small_factory())
    rows = "SO-1,042,OFFICE,LIN,1000,Navy\nSO-1,042,OFFICE,LIN,2000,Red\n"
    load(ORDERS.strip() + ",Colour\n" + rows, "orders.csv")
    assert sum(order.quantity for order in store.load_table("orders") if order.reference == "SO-1") == 3000


def test_a_sheets_own_items_are_kept_as_they_are():
    header = "PO,PO line,Style,Colour,Qty,SMV,X-Fty\n"
    load(header + "7,10,T1,Navy,100,9,2027-03-01\n7,20,T1,Navy,200,9,2027-03-08\n")
    assert book() == {"10": (100, 1), "20": (200, 8)}
    load(
        header + "7,10,T1,Red,50,9,2027-03-02\n7,10,T1,Navy,90,9,2027-03-02\n7,20,T1,Teal,200,9,2027-03-09\n"
    )
    assert book() == {"10": (90, 2), "10/Red": (50, 2), "20": (200, 9)}


def test_a_new_buyer_and_a_new_smv_block_nothing():
    load(sheet(*FIRST))
    load(HEADER + "8,Larch,T1,,5,9.5,2027-03-01,\n")
    load("PO,Buyer,Style,Qty,X-Fty\n9,Rowan,T1,5,2027-03-01\n")
    assert [customer.code for customer in store.load_table("customers")] == ["Fjord", "Larch", "Rowan"]
    assert store.load_table("styles")[0].minutes == 9.5
    load("code\nFjord\n", "customers.csv")
    with pytest.raises(BadInput, match="is not in customers"):
        load("PO,Buyer,Style,Qty,X-Fty\n9,Rowen,T1,5,2027-03-01\n")


def test_a_size_that_has_gone_no_longer_counts():
    load("PO,Style,SMV,X-Fty,S,M\n7,T1,9,2027-03-01,10,20\n")
    load("PO,Style,SMV,X-Fty,M,L\n7,T1,9,2027-03-01,20,5\n")
    assert {row.size: row.quantity for row in store.load_table("sizes")} == {"S": 0, "M": 20, "L": 5}


def test_a_row_left_out_is_listed_until_it_comes_mended():
    content = sheet(("Navy", 10, 99), ("Navy", 20, 8)).replace("Qty", "Qty (dz)")
    with pytest.raises(BadInput, match="--skip-bad-rows"):
        load(content)
    assert store.load_table("orders") == ()
    for _again in range(2):
        load(content, skip=True)
        assert left_out.count_and_pieces() == (1, 120)
    load(HEADER + "8,Fjord,T1,,5,9,2027-03-01,\n")
    (mend,) = sheets_to_mend(left_out.stored().values())
    mend.rows[0][mend.columns.index("X-Fty")] = "2027-03-02"
    load(workbook_bytes([mend]), "rows-to-mend.xlsx")
    assert book() == {"Navy": (120, 2), "Navy/2": (240, 8), "": (5, 1)}
    assert left_out.stored() == {}


def test_a_bad_row_keeps_its_stored_order_from_the_others():
    load(sheet(*FIRST))
    load(sheet(("Navy", 100, 99), ("Navy", 250, 2), ("Navy", 300, 15)), skip=True)
    assert book() == STORED | {"Navy/2": (250, 2)}
