"""Text files, headers, and what lies around a table."""

import pytest

from factory.records import Fund, Order, Rate
from tests.factory.tables.helpers import ORDERS, faults, notes, read, values

ROWS = "A,042,CAMP,LIN,300\nB,MILL,OFFICE,OXF,200\n"
CLEAN = ORDERS + ROWS
EXPECTED = (Order("A", "042", "CAMP", "LIN", 300), Order("B", "MILL", "OFFICE", "OXF", 200))

AS_SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "semicolons": CLEAN.replace(",", ";").replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "sep line": "sep=~\n" + CLEAN.replace(",", "~"),
    "padded": CLEAN.replace(",", " , "),
    "title": "Orders, spring, all buyers\nBuyer;all\n\n" + CLEAN.replace(",", ";"),
    "empty rows and columns": "\n,,,\n" + "".join(f",{row},,\n\n" for row in CLEAN.splitlines()),
    "units": ORDERS + ",,,,pcs\n" + ROWS,
    "totals": CLEAN + "Total,,,,500\n",
    "totals without a label": CLEAN + ",,,,500\n",
    "subtotals": ORDERS + "A,042,CAMP,LIN,300\n,042 Total,,,300\nB,MILL,OFFICE,OXF,200\nИтого:,,,,500\n",
    "footer": CLEAN + "\nPrinted by the sales office\n",
    "header on each page": CLEAN.replace("B,", ORDERS + "B,"),
    "other names": "PO No.,Buyer,Model,Fabric,Qty (pcs)\n" + ROWS,
    "other order": "QUANTITY, Material ,style_code,Customer,Order #\n"
    "300,LIN,CAMP,042,A\n200,OXF,OFFICE,MILL,B\n",
    "names beside codes": "Ref,Customer,Customer code,Style,Fabric,Qty\n"
    "A,x,042,CAMP,LIN,300\nB,y,MILL,OFFICE,OXF,200",
}


@pytest.mark.parametrize("name", ["orders.csv", "export (2).txt"])
@pytest.mark.parametrize("form", AS_SAVED)
def test_a_file_as_people_save_it_reads_like_the_clean_one(form, name):
    reading = read({name: AS_SAVED[form]})
    assert reading.report.obstacles == []
    assert reading.tables == {"orders": EXPECTED}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Швейная фабрика №1", "cp1251"),
        ("Õun ja Müür", "cp1252"),
        ("Crème de François €", "cp1252"),
        ("Noël Côté, Reçep", "cp1252"),
        ("Søren Muñoz", "cp1252"),
        ("Šokolaad ja žanr", "cp1257"),
        ("Rīgas apģērbs", "cp1257"),
    ],
)
def test_code_pages(name, encoding):
    assert values("customers.csv", f"code;name\nC;{name}\n".encode(encoding), "name") == [name]


def test_a_code_page_that_cannot_be_told_is_asked_for():
    content = "code,name\nC,Klaipėda\n".encode("cp1257")
    (fault,) = faults("customers.csv", content)
    assert '--encoding customers.csv=windows-1257 ("Klaipėda")' in fault
    assert values("customers.csv", content, "name", encoding={"": "windows-1257"}) == ["Klaipėda"]


def test_a_quotation_mark_that_swallows_rows_is_refused():
    (fault,) = faults("customers.csv", 'code,name\nA,"Alfa\nB,Beta\n')
    assert fault.startswith("customers.csv, row 2: A quotation mark")


def test_pasted_cells_keep_their_quotation_marks():
    assert values("pasted", 'Buyer\tName\nA\t"Alfa" Ltd\n', "name") == ['"Alfa" Ltd']


def test_unknown_columns_are_reported():
    reading = read({"products.csv": "style,material,price,usage,proffit,\nCAMP,LIN,1,1,1,x\n"})
    assert 'The column "proffit" is not used. Did you mean "profit"?' in notes(reading)
    assert "(F2): This column has no header" in notes(reading)


def test_an_unknown_unit_is_not_passed_over():
    (fault,) = faults("orders.csv", CLEAN.replace("quantity", "Qty (scores)"))
    assert fault.startswith(
        'orders, row 1, column quantity: This column is missing. Is it one of "Qty (scores)"'
    )


def test_a_column_can_be_matched_by_hand():
    content = CLEAN.replace("quantity", "Kogus")
    assert values("orders.csv", content, "quantity", column={"orders.kogus": "quantity"}) == [300, 200]


def test_two_headers_for_one_column_are_refused():
    (fault,) = faults("styles.csv", "code,SMV,SAM\nA,1,2\n")
    assert 'Both "SMV" and "SAM"' in fault


def test_a_customer_may_be_called_total():
    assert values("customers.csv", "code,name\nTOTAL,Total\nA,Total Sports\nTotal,2\n", "code") == [
        "TOTAL",
        "A",
    ]


@pytest.mark.parametrize("row", [",,,,499", "C,Total Sports,CAMP,,5", "SO 7,,,,"])
def test_an_incomplete_row_is_not_taken_for_totals_or_a_remark(row):
    assert "row 4" in faults("orders.csv", f"{CLEAN}{row}\n")[0]


@pytest.mark.parametrize(
    "content",
    [
        "line;OFFICE;CAMP\nL1;27;-\nL2;;21,5\n",
        "Minutes a piece\n;l1;L2;Average\nOFFICE;27;;27\nCAMP;;21,5;21,5\n",
        "Model;Name;L1;L2\nOFFICE;Office shirt;27;\nCAMP;Camp shirt;;21,5\n",
        "Line / Style;OFFICE;CAMP\nL1;27;\nL2;;21,5\n",
        "Style / Line;L1;L2\nOFFICE;27;\nCAMP;;21,5\n",
    ],
)
def test_rates_as_a_cross_table(content):
    assert read({"rates.csv": content}).tables["rates"] == (
        Rate("L1", "OFFICE", 27),
        Rate("L2", "CAMP", 21.5),
    )


@pytest.mark.parametrize(
    "content",
    [
        "Line,Jan 2027,2027-02-01,Total\nL1,900,0,900\nTotal,900,0,900\n",
        "month,L1\n2027-01,900\n2027-02,0\n",
    ],
)
def test_funds_as_a_cross_table(content):
    reading = read({"Capacity.csv": content})
    assert reading.report.obstacles == []
    assert reading.tables["funds"] == (Fund("L1", "2027-01", 900), Fund("L1", "2027-02", 0))


def test_faults_of_a_cross_table_name_their_cells_once():
    found = faults("rates.csv", "line,OFFICE,CAMPP\nL1,27,24\nL2,0,21\n")
    places = ["rates, row 1, column style (C1)", "rates, row 3, column minutes (B3)"]
    assert [fault.split(":")[0] for fault in found] == places


@pytest.mark.parametrize(
    "name", ["Order book.csv", "03_orders_2027.csv", "Customer orders.csv", "ORDERS.CSV"]
)
def test_a_table_is_known_by_its_usual_names(name):
    assert list(read({name: CLEAN, "lines.csv": "code\nL7"}).tables) == ["lines", "orders"]


def test_an_unrelated_sheet_is_left_out_though_its_header_would_fit():
    reading = read(
        {"orders.csv": CLEAN, "orders old.csv": CLEAN, "Pivot.csv": "style,material,qty\nCAMP,LIN,5"}
    )
    assert reading.tables == {"orders": EXPECTED}
    assert notes(reading) == "orders old.csv: This sheet is left out.\nPivot.csv: This sheet is left out."


def test_two_sheets_for_one_table_are_read_together_only_if_told():
    files = {"orders 1.csv": CLEAN, "orders 2.csv": CLEAN}
    assert "Several sheets could hold this table" in str(read(files).report.faults[0])
    both = read(files, table=dict.fromkeys(files, "orders"))
    assert [order.quantity for order in both.tables["orders"]] == [600, 400]


@pytest.mark.parametrize(
    ("name", "content"), [("list.csv", "code,name\nA,B\n"), ("months.csv", "month,style,material,quantity\n")]
)
def test_a_table_is_never_guessed(name, content):
    (fault,) = faults(name, content)
    assert "--table TABLE" in fault


def test_a_chosen_table_is_for_the_sheets_whose_names_do_not_tell():
    files = {"lines.csv": "code\nL7", "list.csv": "code,name\nA,B\n", "notes.txt": "Call the mill"}
    assert list(read(files, table={"": "materials"}).tables) == ["materials", "lines"]


def test_an_option_for_a_sheet_that_is_not_there_is_refused():
    (fault,) = faults("orders.csv", CLEAN, table={"order.csv": "none"})
    assert fault == 'order.csv: There is no such sheet, only "orders.csv".'


@pytest.mark.parametrize(
    ("damage", "place"), [(b"\xeb", "customers.csv, row 3"), (b"\0", "customers, row 3")]
)
def test_one_stray_byte_is_placed(damage, place):
    (fault,) = faults(
        "customers.csv", "code,name\nA,Õun ja müür pikem nimi kui teistel\nB,Zo".encode() + damage + b"e"
    )
    assert fault.startswith(place)


def test_months_without_a_year_are_refused_for_that():
    (fault,) = faults("funds.csv", "line,Jan\nL1,900\n")
    assert fault == 'funds, row 1, column month (B1): "Jan" is not a month. Write it like 2027-01.'
