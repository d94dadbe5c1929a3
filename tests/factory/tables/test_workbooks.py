import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import pytest
import xlsxwriter
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from factory.records import Order
from factory.tables import grids
from factory.tables.faults import BadInput
from factory.tables.read import read_factory
from factory.tables.workbook_blanks import without_blank_rows
from factory.tables.write import Sheet, workbook_bytes
from tests.builders import small_factory
from tests.factory.tables.helpers import (
    ORDERS,
    clean_files,
    faults,
    folder,
    notes,
    read,
    values,
    workbook,
    zipped,
)

HEADER = ORDERS.strip().split(",")
PRODUCTS = ["style", "material", "price", "usage", "profit"]


def ods(*rows):
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    content = (
        f'<office:document-content {spaces} xmlns:calcext="urn:x"><office:body><office:spreadsheet>'
        f'<table:table table:name="orders">{"".join(rows)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def ods_row(*cells, more=""):
    cells = [cell if cell.startswith("<") else ods_cell(cell) for cell in cells]
    return f"<table:table-row {more}>{''.join(cells)}</table:table-row>"


def ods_cell(text, more=""):
    return f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'


def test_an_office_workbook():
    def finish(book):
        for cells in ("A1:E1", "A3:A4", "B3:B4", "C3:D3", "E3:E4", "A5:E5", "A6:A7", "B6:B7"):
            book["Order book"].merge_cells(cells)
        book["Order book"]["B6"].number_format = "000"
        book["orders"].sheet_state = "hidden"
        book["Notes"]["XFD1048576"] = "a stray cell"

    rows = [
        ["Spring orders"],
        [],
        ["PO", "Buyer", "Product", None, "Qty"],
        [None, None, "Model", "Fabric"],
        ["Shirts"],
        [1001, 42, "CAMP", "LIN", 300.0],
        [None, None, "OFFICE", "OXF", "1 200"],
        ["Total", None, None, None, "=SUM(E6:E7)"],
    ]
    sheets = {"Notes": [["Call the mill"]], "orders": [HEADER, ["old"]], "Order book": rows}
    reading = read({"plan.xlsx": workbook(sheets, finish)})
    assert reading.report.obstacles == []
    assert reading.tables == {
        "orders": (Order("1001", "042", "CAMP", "LIN", 300), Order("1001", "042", "OFFICE", "OXF", 1200))
    }
    assert "orders: This hidden sheet is left out." in notes(reading)


def test_cells_that_would_be_misread_are_refused():
    sheets = {
        "products": [
            PRODUCTS,
            ["CAMP", "LIN", 1, 1, "=C2*0.1"],
            ["CHINO", "TWL", True, date(2027, 5, 1), "#N/A"],
        ],
        "orders": [HEADER, ["A", "042", "CAMP", "LIN", 500], [date(2027, 1, 2), "042", "OFFICE", "LIN"]],
    }
    found = faults("x.xlsx", workbook(sheets, lambda book: book["orders"].merge_cells("E2:E3")))
    causes = [
        "(E2): The formula has no stored value",
        '(C3): "TRUE" is not a number',
        "(D3): Excel has turned this into the date",
        '(E3): The cell holds the error "#N/A"',
        "(A3): Excel has turned this into the date",
        "(E3): This cell is merged",
    ]
    assert [cause in fault for cause, fault in zip(causes, found, strict=True)] == [True] * 6


def with_formula(stored):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, HEADER)
        page.write_row(1, 0, ["A", "042", "CAMP", "LIN"])
        page.write_formula(1, 4, "=12*25", None, stored)
    return packed.getvalue()


def test_a_formula_gives_its_stored_value_but_not_a_pretended_zero():
    assert values("x.xlsx", with_formula(300), "quantity") == [300]
    assert "no stored value" in faults("x.xlsx", with_formula(0))[0]


def test_a_1904_workbook_with_a_percentage_and_a_month_as_a_date():
    def finish(book):
        book.epoch = CALENDAR_MAC_1904
        book["settings"]["B2"].number_format = "0.0%"

    sheets = {
        "settings": [["key", "value"], ["fine_percent", 0.025], ["quarter_start", datetime(2027, 4, 1)]],
        "holidays": [["date"], [45018]],
        "funds": [["Line", datetime(2027, 4, 1)], ["L1", 0.1 + 0.2]],
    }
    tables = read({"x.xlsx": workbook(sheets, finish)}).tables
    assert [row.value for row in tables["settings"]] == ["2.5", "2027-04-01"]
    assert tables["holidays"][0].date == date(2027, 4, 3)
    assert (tables["funds"][0].month, tables["funds"][0].hours) == ("2027-04", Decimal("0.3"))


def test_xls_under_any_name():
    book, packed = xlwt.Workbook(), io.BytesIO()
    page = book.add_sheet("Sheet1")
    for row, cells in enumerate([PRODUCTS, [None, "LIN", 9.9, 2], [None, "OXF", 8, 2]]):
        for column, value in enumerate(cells):
            if value:
                page.write(row, column, value)
    page.write_merge(1, 2, 0, 0, "OFFICE")
    page.row(2).set_cell_error(4, "#DIV/0!")
    book.save(packed)
    reading = read({"products.csv": packed.getvalue()})
    assert [(p.style, p.price) for p in reading.tables["products"]] == [("OFFICE", Decimal("9.9"))]
    assert [(fault.cell, "#DIV/0!" in fault.message) for fault in reading.report.faults] == [("E3", True)]


def test_ods():
    covered = "<table:covered-table-cell/>"
    number = '<table:table-cell office:value-type="float" office:value="300"/>'
    content = ods(
        ods_row(*HEADER),
        ods_row(ods_cell("A", 'table:number-rows-spanned="2"'), "042", "CAMP", "LIN", number),
        ods_row(covered, "042", "OFFICE", "LIN", "200"),
        ods_row("B", "042", "CAMP", "LIN", '<table:table-cell table:formula="of:=1+1"/>'),
        ods_row(ods_cell("#REF!", 'calcext:value-type="error"'), "042", "CAMP", "LIN", "1"),
        ods_row(
            '<table:table-cell table:number-columns-repeated="1024"/>',
            more='table:number-rows-repeated="1048000"',
        ),
    )
    reading = read({"x.ods": content})
    assert [(order.reference, order.quantity) for order in reading.tables["orders"]] == [
        ("A", 300),
        ("A", 200),
    ]
    assert [fault.cell for fault in reading.report.faults] == ["E4", "A5"]


def test_a_zip_of_a_folder_with_litter(tmp_path):
    files = {f"spring/{name}": content for name, content in clean_files().items()}
    files |= {"__MACOSX/spring/._orders.csv": b"\0\5", "spring/old/orders.csv": "x", "README.txt": "Hello"}
    (tmp_path / "x.zip").write_bytes(zipped(files))
    assert read_factory(tmp_path / "x.zip") == small_factory()


def test_a_broken_file_in_a_folder_matters_only_if_it_is_a_table(tmp_path):
    assert read_factory(folder(tmp_path, photo=b"\0\1\2\0")) == small_factory()
    with pytest.raises(BadInput, match=r"rates\.csv: This is not a table"):
        read_factory(folder(tmp_path, rates=b"\0\1\2\0"))


def changed_part(content, part, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {part: change(parts[part])})


def broken_workbooks():
    good, sheet = with_formula(1), "xl/worksheets/sheet1.xml"
    endless = ods_cell("x", 'table:number-columns-repeated="16000"')
    return {
        "cut short": (good[:-200], "damaged"),
        "bad xml": (changed_part(good, sheet, lambda xml: xml[:-30]), "damaged"),
        "no such string": (
            changed_part(good, sheet, lambda xml: xml.replace(b"<v>0<", b"<v>9999<")),
            "damaged",
        ),
        "sparse": (changed_part(good, sheet, lambda xml: xml.replace(b'r="E2"', b'r="XFD1048576"')), "limit"),
        "sparse values": (
            workbook({"orders": [HEADER]}, lambda book: book.active.cell(2**20, 2**14, 1)),
            "limit",
        ),
        "repeated": (ods(ods_row(endless, more='table:number-rows-repeated="1000000"')), "limit"),
        "no xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(range(256)) * 8, "damaged"),
        "password": (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        "web page": (b"<html><table></table></html>", "web page"),
    }


@pytest.mark.parametrize(("content", "cause"), broken_workbooks().values(), ids=broken_workbooks())
def test_a_broken_workbook_gets_a_message(content, cause):
    (fault,) = faults("orders.xlsx", content)
    assert cause in fault


@pytest.mark.parametrize("member", ["orders.csv", "xl/workbook.xml"])
def test_a_zip_bomb_is_refused_before_it_is_unpacked(monkeypatch, member):
    monkeypatch.setattr(grids, "MOST_UNPACKED_BYTES", grids.MEGABYTE)
    (fault,) = faults("x.zip", zipped({member: b"0" * (grids.MEGABYTE + 1)}))
    assert fault == "x.zip: It unpacks to more than the limit of 1 MB."


@pytest.mark.parametrize(
    ("piece", "times"),
    [(b"x", grids.MOST_FILE_BYTES + 1), (b"a\n", grids.MOST_ROWS + 2), (b",", grids.MOST_CELLS + 1)],
)
def test_text_past_a_limit_is_refused(piece, times):
    (fault,) = faults("orders.csv", piece * times)
    assert "limit" in fault


def test_a_two_row_header_whose_last_name_is_only_in_the_lower_row():
    rows = [["Code"], [None, "SMV"], ["A", 5]]
    content = workbook({"styles": rows}, lambda book: book.active.merge_cells("A1:A2"))
    assert values("x.xlsx", content, "minutes") == [5]


def test_rows_that_are_only_formatted_are_skipped_and_a_far_cell_is_named():
    blank = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(3, 30_000))

    def ending_in(number):
        last = b'<row r="%d"><c r="A%d"><v>7</v></c><c r="B%d"><v>-1</v></c></row>' % (number, number, number)
        last += b"</sheetData>"
        book = workbook({"styles": [["code", "minutes"], ["A", 5]]})
        return changed_part(
            book, "xl/worksheets/sheet1.xml", lambda x: x.replace(b"</sheetData>", blank + last)
        )

    assert (
        len(
            zipfile.ZipFile(io.BytesIO(without_blank_rows(ending_in(30_000)))).read(
                "xl/worksheets/sheet1.xml"
            )
        )
        < len(blank) / 2
    )
    assert faults("x.xlsx", ending_in(30_000))[0].startswith("styles, row 30000, column minutes")
    assert "It reaches to B1048576." in faults("x.xlsx", ending_in(1_048_576))[0]


def test_a_line_break_in_a_cell_is_a_space():
    content = workbook_bytes([Sheet("customers", ("code", "name"), [("A", "North\r\nTrading")])])
    assert read({"x.xlsx": content}).tables["customers"][0].name == "North Trading"
