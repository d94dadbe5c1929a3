"""The planner's own order sheet: its words, its habits, and the tables that it makes."""

from datetime import date
from decimal import Decimal

import pytest

from factory.tables.options import Options
from factory.tables.reading import read_grids
from factory.tables.sources import open_files
from tests.factory.tables.helpers import ORDERS, as_files, faults, notes, read, values, workbook

FLAT = "PO No,Buyer,Style,Colour,PO Qty,SAM,X-Fty\n"


def alone(content, name="week 12.csv", skip=False, **answers):
    """With no database, and no other table."""
    options = Options(answers, skip_bad_rows=skip)
    return read_grids(open_files(as_files({name: content}), options), options)


def rows(reading, table, *columns):
    reading.raise_obstacles()
    return [tuple(getattr(record, column) for column in columns) for record in reading.tables[table]]


def with_column(header, *cells, quantity=100):
    lines = (f"P{n},042,CAMP,LIN,{quantity},{cell}\n" for n, cell in enumerate(cells))
    return f"{ORDERS.strip()},{header}\n" + "".join(lines)


def test_a_flat_sheet_makes_its_customers_and_styles():
    reading = alone(
        "Buyer Name,Style No.,PO #,Color,Order Qty (pcs),Sewing Qty,SMV,FOB $,Fabric in-house,Ex-factory\n"
        "FJORD ,T1,77,Navy,1200,300,9.5,3.2,2027-01-04,2027-02-01\n"
        "Fjord,T1,77,Red,600,,9.5,3.2,TBA,2027-02-01\n"
        "Fjord,T2,78,,500,,12,4,in house,2027-02-08\n"
    )
    assert rows(reading, "customers", "code") == [("Fjord",)]
    assert rows(reading, "styles", "code", "minutes") == [("T1", 9.5), ("T2", 12)]
    assert rows(reading, "orders", "item", "quantity", "done", "price", "earliest", "due") == [
        ("Navy", 1200, 300, Decimal("3.2"), date(2027, 1, 4), date(2027, 2, 1)),
        ("Red", 600, 0, Decimal("3.2"), None, date(2027, 2, 1)),
        ("", 500, 0, 4, None, date(2027, 2, 8)),
    ]
    assert "row 3, column earliest (I3): The date is not known yet" in notes(reading)


@pytest.mark.parametrize("header", ["Ex-Fty", "XFTY Date", "Ship date", "Delivery date", "ETD", "Due date"])
def test_the_names_of_the_due_date(header):
    assert values("orders.csv", with_column(header, "2027-02-03"), "due") == [date(2027, 2, 3)]


@pytest.mark.parametrize(
    ("taken", "other"),
    [("X-Fty", "Original X-Fty"), ("Revised ex-factory", "Ex-factory"), ("Ex factory", "Delivery date")],
)
def test_of_two_dates_it_says_which_it_took(taken, other):
    reading = read({"orders.csv": with_column(f"{other},{taken}", "2027-03-30,2027-02-03")})
    assert rows(reading, "orders", "due") == [(date(2027, 2, 3),)]
    assert f'"{taken}" is read as due. The column "{other}" is not used.' in notes(reading)


def test_the_other_date_can_stand_in_for_a_bad_one():
    content = with_column("Original ETD,ETD", "2027-03-30,#REF!", "2027-03-30,2027-02-03")
    assert '"Original ETD" has "2027-03-30"' in faults("orders.csv", content)[0]
    spare = {"orders.original etd": "spare_due"}
    assert values("orders.csv", content, "due", column=spare) == [date(2027, 3, 30), date(2027, 2, 3)]


def test_drops_of_one_order_are_items_of_their_own():
    for header, first, second in (
        ("Ship date", "2027-02-01", "2027-03-01"),
        ("quarter", "2027-Q1", "2027-Q2"),
    ):
        content = with_column(header, first, second, second).replace("P1", "P0").replace("P2", "P0")
        assert rows(read({"orders.csv": content}), "orders", "item", "quantity") == [("", 100), ("2", 200)]


def test_days_in_a_column_of_quarters_are_due_dates():
    reading = read({"orders.csv": with_column("quarter", "2027-03-20", "2027-04-01", "2027-Q3")})
    assert rows(reading, "orders", "due", "quarter") == [
        (date(2027, 3, 20), ""),
        (date(2027, 4, 1), ""),
        (None, "2027-Q3"),
    ]


def test_orders_without_a_number_are_told_apart_by_their_buyers():
    reading = alone(FLAT + "TBA,Fjord,T1,Navy,100,9,2027-02-01\ntba,Larch,T1,Navy,200,9,2027-02-01\n")
    assert rows(reading, "orders", "customer", "item", "quantity") == [
        ("Fjord", "Navy", 100),
        ("Larch", "Navy/2", 200),
    ]


def test_the_status_furthest_from_open_counts():
    cells = ("Confirmed,Active", "Block,", "Confirmed,CXL", "#N/A,Shipped", ",")
    assert values("orders.csv", with_column("Order status,Shipment status", *cells), "status") == [
        *("open", "provisional", "cancelled", "closed", "open")
    ]


def test_an_unknown_status_is_asked_about_once():
    content = with_column("Status", "On hold", "ON-HOLD", "Open")
    (fault,) = faults("orders.csv", content)
    assert "row 2, column status" in fault
    assert "--status 'on hold=cancelled'" in fault
    assert values("orders.csv", content, "status", status={"on hold": "provisional"})[1] == "provisional"


def test_a_closed_row_is_not_refused_for_what_no_plan_needs():
    content = with_column("Status,X-Fty", "Shipped,#REF!", "Open,#REF!")
    assert [fault.split(":")[0] for fault in faults("orders.csv", content)] == [
        "orders, row 3, column due (G3)"
    ]


@pytest.mark.parametrize(
    "ranks",
    [("1", "2", "9", ""), ("Urgent", "High", "", "Low"), ("A", "B", "C", "D"), ("P1", "12", "40", "41")],
)
def test_the_first_priority_weighs_most(ranks):
    weights = values("orders.csv", with_column("Priority", *ranks), "weight")
    assert weights == sorted(set(weights), reverse=True)


def test_an_allowance_is_a_percentage():
    assert values("orders.csv", with_column("Overcut %", "3", "2.5%", ""), "allowance") == [3, 2.5, 0]
    content = with_column("Overcut", "0.03")
    assert "--unit orders.allowance=fraction (3%)" in faults("orders.csv", content)[0]
    assert values("orders.csv", content, "allowance", unit={"orders.allowance": "fraction"}) == [3]


def test_what_is_shipped_or_not_left_to_sew_is_done():
    assert values("orders.csv", with_column("Sewn,Shipped qty", "10,40", "50,40"), "done") == [40, 50]
    assert values("orders.csv", with_column("Balance to sew", "30", ""), "done") == [70, 0]


def test_a_value_is_divided_by_the_rows_own_price():
    content = "reference,customer,style,material,value,Unit price\nA,042,CAMP,LIN,600,3\nB,042,CAMP,LIN,75,\n"
    assert values("orders.csv", content, "quantity") == [200, 10]


def test_what_only_an_orders_first_row_has_is_filled_in():
    reading = alone(
        FLAT.strip() + ",Status\n"
        "77,Fjord,T1,Navy,100,9,2027-02-01,Cancelled\n,,,Red,200,,,\n,,,,300,,,\n"
        "78,Larch,T2,Navy,400,8,2027-02-08,Open\n,,T3,Navy,500,7,2027-02-15,\n,,,,900,,,\n"
    )
    assert rows(reading, "orders", "reference", "customer", "style", "quantity", "status", "due") == [
        ("77", "Fjord", "T1", 100, "cancelled", date(2027, 2, 1)),
        ("77", "Fjord", "T1", 200, "cancelled", date(2027, 2, 1)),
        ("78", "Larch", "T2", 400, "open", date(2027, 2, 8)),
        ("78", "Larch", "T3", 500, "open", date(2027, 2, 15)),
    ]


def test_a_blank_number_beside_a_buyer_is_asked_about():
    content = (
        FLAT
        + "77,Fjord,T1,Navy,100,9,2027-02-01\n,Fjord,T1,Red,9,9,2027-02-01\n,Larch,T1,Red,9,9,2027-02-01\n"
    )
    assert "--blanks orders.reference=above" in str(alone(content).report.obstacles[0])
    for answer, expected in (("above", ["77", "77", "TBA"]), ("empty", ["77", "TBA", "TBA"])):
        assert [order.reference for order in alone(content, blanks={"": answer}).tables["orders"]] == expected


def test_sizes_as_rows_and_as_columns_are_the_same_breakdown():
    head = "PO,Style,Colour,SMV,X-Fty"
    down = alone(f"{head},Size,Qty\n7,T1,Navy,9,2027-02-01,S,100\n7,T1,NAVY,9,2027-02-01,M,200\n")
    across = alone(f"{head},S,M,L\n7,T1,Navy,9,2027-02-01,100,200,\n")
    ratio = alone(f"{head},S,M,L,Total qty\n7,T1,Navy,9,2027-02-01,1,2,0,300\n")
    for reading in (down, across, ratio):
        assert rows(reading, "orders", "item", "quantity") == [("Navy", 300)]
        assert rows(reading, "sizes", "item", "size", "quantity") == [("Navy", "S", 100), ("Navy", "M", 200)]
    wrong = alone(f"{head},28,30,32,Qty\n7,T1,Navy,9,2027-02-01,100,200,5,300\n")
    assert "The sizes add up to 305, not 300." in str(wrong.report.obstacles[0])


@pytest.mark.parametrize(
    ("other", "asked"), [("Northwind Ltd.", 1), ("Northwnid", 1), ("Northwind Kids", 0), ("Southgate", 0)]
)
def test_near_twins_are_asked_about(other, asked):
    content = FLAT + f"1,Northwind,T1,,5,9,2027-02-01\n2,{other},T2,,5,9,2027-02-01\n"
    assert len(alone(content).report.questions) == asked
    same = alone(content, same={f"customers.{other.lower()}": "Northwind"})
    assert rows(same, "orders", "customer") == [("Northwind",)] * 2
    assert len(rows(alone(content, same={"": "new"}), "customers")) == 2


def test_a_style_with_two_smvs_is_asked_about():
    content = FLAT + "1,Fjord,T1,,5,9,2027-02-01\n2,Fjord,T1,,5,11.5,2027-02-01\n3,Fjord,T1,,5,,2027-02-01\n"
    assert "--smv t1=9 (9 minutes) or --smv t1=11.5" in str(alone(content).report.obstacles[0])
    assert rows(alone(content, smv={"t1": "11.5"}), "styles", "minutes") == [(11.5,)]


def test_a_factory_with_its_own_tables_still_has_slips_caught():
    reading = read({"orders.csv": FLAT + "1,MIL,CAMPP,,5,24,2027-02-01\n2,Fjord,CAMP,,5,25,2027-02-01\n"})
    assert [question.subject for question in reading.report.questions] == [
        "customers.mil",
        "styles.campp",
        "camp",
    ]
    assert (
        "is not in customers"
        in faults("orders.csv", with_column("X-Fty", "2027-02-01").replace("042", "Fjord"))[0]
    )


def test_cloth_is_counted_only_where_there_are_supplies():
    orders = "PO,Style,Fabric,Cons (yd/dz),Qty,SMV,X-Fty\n1,T1,JER,12,5,9,2027-02-01\n"
    assert "Cloth is not counted" in notes(alone(orders))
    files = as_files({"orders.csv": orders, "supplies.csv": "material,date,quantity\nJER,2027-01-04,9\n"})
    assert rows(read_grids(open_files(files, Options()), Options()), "products", "usage") == [
        (Decimal("0.9144"),)
    ]


def test_bad_rows_are_left_out_only_on_request_and_can_be_mended():
    content = (
        FLAT
        + "1,Fjord,T1,,5,9,2027-02-01\n2,Fjord,T1,,6,9,TBC\n3,Fjord,T2,,7,,2027-02-01\n4,Fjord,T1,,8,9,\n"
    )
    assert len(alone(content).report.obstacles) == 3
    reading = alone(content, skip=True)
    assert rows(reading, "orders", "reference") == [("1",)]
    assert [(row.row, row.pieces) for row in reading.bad_rows] == [(3, 6), (4, 7), (5, 8)]
    mended = alone(content, cell={"G3": "1 Mar 2027", "F4": "10"}, constant={"orders.due": "2027-04-01"})
    assert [due.month for (due,) in rows(mended, "orders", "due")] == [2, 3, 2, 4]


def test_rows_that_need_a_row_that_is_left_out_go_with_it():
    sheets = {
        "styles": [["code", "minutes"], ["A", 5], ["B", "?"]],
        "orders": [["PO", "Style", "Qty", "Due"]],
    }
    sheets["orders"] += [[1, "A", 5, date(2027, 2, 1)], [2, "B", 5, date(2027, 2, 1)]]
    reading = alone(workbook(sheets), "book.xlsx", skip=True)
    assert rows(reading, "orders", "style") == [("A",)]
    assert [row.table for row in reading.bad_rows] == ["styles", "orders"]


def test_lines_by_the_trades_words_or_typed():
    sheet = alone("Line No,Operators,Working hrs,Eff\nL1,30,10,0.62\n", "Lines.csv")
    typed = alone(FLAT + "1,Fjord,T1,,5,9,2027-02-01\n", line={"L1": "30/10/62%"})
    for reading in (sheet, typed):
        assert rows(reading, "lines", "code", "workers", "shift_hours", "efficiency") == [("L1", 30, 10, 62)]


def test_a_table_of_ticks_says_who_may_sew_what():
    reading = read({"rates.csv": "Line,OFFICE,CAMP\nL1,1,0\nL2,x,yes\n"})
    assert rows(reading, "rates", "line", "style", "minutes") == [
        ("L1", "OFFICE", 30),
        ("L2", "OFFICE", 30),
        ("L2", "CAMP", 24),
    ]


def test_identical_rows_of_a_master_table_are_one():
    assert values("styles.csv", "code,minutes\nA,5\na,5.0\n", "code") == ["A"]
    assert "row 2 has it already" in faults("styles.csv", "code,minutes\nA,5\nA,6\n")[0]


def test_shipments_without_an_item_go_to_the_earliest_drop_of_their_colour():
    orders = "PO,Style,Fabric,Colour,Qty,X-Fty\n" + "".join(
        f"7,CAMP,LIN,{colour},100,2027-0{month}-01\n"
        for colour, month in (("Red", 3), ("Navy", 2), ("Navy", 1))
    )
    shipments = "Date,PO,Style,Fabric,Colour,Qty\n2027-01-04,7,CAMP,LIN,navy,130\n2027-01-05,7,CAMP,LIN,,90\n"
    reading = read({"orders.csv": orders, "shipments.csv": shipments})
    assert rows(reading, "shipments", "item", "quantity") == [
        ("Navy/2", 100),
        ("Navy", 30),
        ("Navy", 70),
        ("Red", 20),
    ]
