"""No column that changes what a figure means is dropped: it is converted, or asked about."""

from datetime import date
from decimal import Decimal

import pytest

from factory.tables.headers import words
from tests.factory.tables.helpers import faults, read, values, workbook

ORDER = "reference,style,material,{}\nA,CAMP,LIN,{}\n"
SUPPLY = "material,date,{}\nLIN,2027-01-04,{}\n"
PRODUCT = "style,material,{}\nCAMP,LIN,{}\n"


@pytest.mark.parametrize(
    ("table", "content", "column", "expected"),
    [
        ("orders", ORDER.format("Qty (dozens)", "12.5"), "quantity", 150),
        ("orders", ORDER.format("Order qty dz", "83.33"), "quantity", 1000),
        ("orders", ORDER.format("Order Qty/Dz", "100"), "quantity", 1200),
        ("lines", "Line,Operators,Working minutes\nL7,30,600\n", "shift_hours", 10),
        ("styles", "code,SAH\nA,0.2\n", "minutes", 12),
        ("orders", ORDER.format("Qty ('000 pcs)", "1.5"), "quantity", 1500),
        ("orders", ORDER.format("Qty,UOM", "200,Doz."), "quantity", 2400),
        ("orders", ORDER.format("Qty,UOM,Sewn", "200,DZ,10"), "done", 120),
        ("orders", ORDER.format("Qty,UOM,Price", "200,DZ,24"), "price", 2),
        ("orders", ORDER.format("Qty,UOM", "200,3-pack"), "quantity", 600),
        ("orders", ORDER.format("Qty,UOM,Pack size", "200,Packs,5"), "quantity", 1000),
        ("orders", ORDER.format("Qty (pcs),Pack size", "200,5"), "quantity", 200),
        ("orders", ORDER.format("Qty,Unit", "200,Unit 2"), "quantity", 200),
        ("orders", ORDER.format("Qty,FOB/dz", "200,30"), "price", 2.5),
        ("orders", ORDER.format("Qty\n,,,dozen", "200"), "quantity", 2400),
        ("orders", ORDER.format("Qty\n,,,'000", "2"), "quantity", 2000),
        ("orders", "All quantities in dozens\n" + ORDER.format("Qty", "200"), "quantity", 2400),
        ("supplies", SUPPLY.format("Qty (yd)", "2000"), "quantity", "1828.8"),
        ("supplies", SUPPLY.format("Qty,Unit", "2000,yards"), "quantity", "1828.8"),
        ("supplies", SUPPLY.format("Qty\n,,yds", "2000"), "quantity", "1828.8"),
        ("supplies", SUPPLY.format("Qty,Status", "2000,Cancelled"), "quantity", 0),
        ("supplies", SUPPLY.format("Qty,Status", "2000,In transit"), "quantity", 2000),
        ("products", PRODUCT.format("price,Consumption (cm)", "1,150"), "usage", 1.5),
        ("products", PRODUCT.format("price,Consumption m/dozen", "1,18"), "usage", 1.5),
        ("products", PRODUCT.format("Price per 100 pcs,usage", "250,1"), "price", 2.5),
        ("styles", "code,SMV (sec)\nA,90\n", "minutes", 1.5),
        ("styles", "code,SAM per dozen\nA,90\n", "minutes", 7.5),
        ("rates", "Seconds a piece (sec)\nline,CAMP\nL1,90\n", "minutes", 1.5),
        ("funds", "line,month,Capacity (min)\nL1,2027-01,6000\n", "hours", 100),
    ],
)
def test_a_unit_is_converted(table, content, column, expected):
    assert values(f"{table}.csv", content, column) == [Decimal(expected)]


def test_a_unit_under_a_merged_header_is_converted():
    rows = [["PO", "Style", "Fabric", "Qty"], [None, None, None, "(dz)"], ["A", "CAMP", "LIN", 5]]
    content = workbook({"orders": rows}, lambda book: [book.active.merge_cells(f"{c}1:{c}2") for c in "ABC"])
    assert values("x.xlsx", content, "quantity") == [60]


def test_cloth_is_converted_into_its_own_materials_unit():
    reading = read(
        {"materials.csv": "code,unit\nLIN,Kgs\n", "supplies.csv": SUPPLY.format("Qty (lbs)", "100")}
    )
    assert reading.tables["supplies"][0].quantity == Decimal("45.359237")


@pytest.mark.parametrize(
    ("table", "content", "column", "topic", "subject", "answer", "expected"),
    [
        ("supplies", SUPPLY.format("Qty (kg)", "10"), "quantity", "rate", "lin.kg", "3.5", 35),
        ("supplies", SUPPLY.format("Qty,UOM", "10,Rolls"), "quantity", "rate", "lin.roll", "50", 500),
        ("orders", ORDER.format("Qty (cartons)", "10"), "quantity", "rate", "carton", "24", 240),
        ("orders", ORDER.format("Qty,UOM", "10,Tusina"), "quantity", "rate", "tusina", "12", 120),
        (
            "orders",
            ORDER.format("Qty,Pcs per pack", "10,3"),
            "quantity",
            "unit",
            "orders.quantity",
            "pack",
            30,
        ),
        ("orders", ORDER.format("Qty,Price,Currency", "1,10,USD"), "price", "rate", "usd", "0.9", 9),
        ("orders", ORDER.format("Qty,Basis", "10,dozen"), "quantity", "column", "orders.basis", "unit", 120),
        ("orders", ORDER.format("Qty,Balance", "10,4"), "done", "column", "orders.balance", "balance", 6),
        ("orders", ORDER.format("Qty,Weight", "10,180"), "weight", "column", "orders.weight", "none", 1),
        (
            "orders",
            ORDER.format("Qty,Notes", "1,Cancelled by buyer"),
            "status",
            "column",
            "orders.notes",
            "remark",
            "cancelled",
        ),
        (
            "orders",
            ORDER.format("Qty,Shipped?", "1,Y"),
            "status",
            "column",
            "orders.shipped",
            "closed_mark",
            "closed",
        ),
        (
            "orders",
            ORDER.format("Qty,Termin", "1,2027-02-01"),
            "due",
            "column",
            "orders.termin",
            "due",
            date(2027, 2, 1),
        ),
        (
            "products",
            PRODUCT.format("price,usage,Wastage %", "1,2,5"),
            "usage",
            "column",
            "products.wastage %",
            "none",
            2,
        ),
        ("holidays", "date,Half day\n2027-01-04,yes\n", "line", "column", "holidays.half day", "none", ""),
        ("lines", "code,State\nL7,Inactive\n", "code", "column", "lines.state", "none", "L7"),
    ],
)
def test_what_only_the_factory_knows_is_asked(table, content, column, topic, subject, answer, expected):
    (fault,) = faults(f"{table}.csv", content)
    assert f"--{topic} " in fault
    assert f"{subject}=" in fault
    assert values(f"{table}.csv", content, column, **{topic: {subject: answer}}) == [expected]


@pytest.mark.parametrize(
    ("header", "cell", "answer", "column", "expected"),
    [
        ("Cancelled Qty", "4", "cancelled_pieces", "quantity", 6),
        ("Active", "N", "open_mark", "status", "closed"),
        ("Deleted", "X", "cancelled_mark", "status", "cancelled"),
        ("Stage", "Completed", "status", "status", "closed"),
        ("Sales unit", "3PK", "unit", "quantity", 30),
        ("Invoiced Qty", "4", "shipped", "done", 4),
        ("Rej %", "3%", "allowance", "allowance", 3),
        ("Rank", "1", "priority", "weight", 10),
    ],
)
def test_a_doubtful_order_column_is_offered_its_meaning(header, cell, answer, column, expected):
    content = ORDER.format(f"Qty,{header}", f"10,{cell}")
    (fault,) = faults("orders.csv", content)
    assert f"={answer}" in fault
    assert values("orders.csv", content, column, column={words(header): answer}) == [expected]


@pytest.mark.parametrize(
    ("table", "content"),
    [
        ("orders", ORDER.format("Qty,Remarks", "10,Buyer cancelled on Friday")),
        ("orders", ORDER.format("Qty,% complete", "10,40")),
        ("orders", ORDER.format("Qty,Type", "10,Quote")),
        ("lines", "Line,Operators,OT hrs\nL7,30,2\n"),
        ("lines", "Line,Operators,Hours per week\nL7,30,48\n"),
        ("styles", "code,minutes,Finishing (weeks)\nA,9,1\n"),
        ("holidays", "date,Applies to\n2027-01-04,L1\n"),
        ("holidays", "date,Type\n2027-01-04,Half day\n"),
        ("counts", SUPPLY.format("quantity,State", "10,Blocked")),
        ("finished", "style,material,date,quantity,Reserved\nCAMP,LIN,2027-01-04,10,4\n"),
    ],
)
def test_a_column_that_may_change_the_figures_stops_the_import(table, content):
    (fault,) = faults(f"{table}.csv", content)
    assert "may change what the figures mean" in fault


def test_an_order_waits_for_the_last_thing_to_come():
    header = "reference,style,material,Qty,Fabric in-house,Trims in-house\n"
    days = ("2027-02-05,2027-02-09", "2027-02-05,TBA", "ok,2027-02-01")
    content = header + "".join(f"{n},CAMP,LIN,1,{both}\n" for n, both in enumerate(days))
    assert [day.day for day in values("orders.csv", content, "earliest")] == [9, 5, 1]


def test_a_flat_sheet_without_dates_is_asked_for_them():
    (fault,) = faults("orders.csv", "PO,Style,SMV,Qty,Ship week\n1,A,9,10,14\n")
    assert 'column due: This column is missing. Is it one of "Ship week"?' in fault


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Remarks", "Call the mill"),
        ("Order date", "2027-02-01"),
        ("Cancelled", "No"),
        ("Active", "Y"),
        ("Remarks", "Not cancelled after all"),
        ("Lab dip status", "Done"),
        ("Qty per carton", "24"),
    ],
)
def test_a_harmless_column_is_not_asked_about(header, cell):
    assert values("orders.csv", ORDER.format(f"Qty,{header}", f"10,{cell}"), "quantity") == [10]


def test_a_header_and_a_row_that_disagree_are_refused():
    (fault,) = faults("orders.csv", ORDER.format("Qty (pcs),UOM", "10,dozen"))
    assert 'The header says "pcs" and this row "dozen"' in fault


def test_a_price_in_dong_is_not_taken_for_a_decimal():
    files = {
        "settings.csv": "key,value\ncurrency,VND\n",
        "products.csv": PRODUCT.format("price,usage", "169.000,1.5"),
    }
    assert "comma (169000)" in str(read(files).report.obstacles[0])
    files["products.csv"] += "OFFICE,LIN,1.250.000,1\n"
    assert [product.price for product in read(files).tables["products"]] == [169000, 1250000]


def test_a_holiday_may_be_one_lines_and_last_several_days():
    reading = read({"holidays.csv": "From,To,Line\n2027-01-04,2027-01-05,l2\n2027-01-04,,\n"})
    assert [(row.date.day, row.line) for row in reading.tables["holidays"]] == [(4, "L2"), (5, "L2"), (4, "")]
