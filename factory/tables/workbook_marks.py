"""What calamine does not tell of a workbook.

It gives an error, and a formula with no stored value, as an empty cell; 5% as 0.05; and `007` as 7 where
the zeros come from the cell's format. It also allocates a sheet's whole rectangle, so that is
measured first.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

from factory.tables.grids import Unreadable, Value, address

Place = tuple[int, int]
Formulas = dict[tuple[str, Place], str | None]  # the stored value, by sheet and place


@dataclass
class Extent:
    """The filled cells that lie farthest down and farthest across."""

    lowest: Place = (-1, -1)
    rightmost: Place = (-1, -1)

    @property
    def rows(self) -> int:
        return self.lowest[0] + 1

    @property
    def columns(self) -> int:
        return self.rightmost[1] + 1

    def include(self, place: Place) -> None:
        if place > self.lowest:
            self.lowest = place
        if place[1] >= self.rightmost[1]:
            self.rightmost = place

    def __str__(self) -> str:
        return ", ".join(dict.fromkeys(address(*place) for place in (self.lowest, self.rightmost)))


@dataclass
class Marks:
    """By the name of the sheet."""

    extents: dict[str, Extent] = field(default_factory=lambda: defaultdict(Extent))
    cells: dict[str, dict[Place, Value]] = field(default_factory=lambda: defaultdict(dict))
    merges: dict[str, list[tuple[Place, Place]]] = field(default_factory=lambda: defaultdict(list))
    from_1904: bool = False
    eager: bool = False


def marks_of(data: bytes) -> Marks:
    if not data.startswith(b"PK"):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if damaged := archive.testzip():  # also a part that is larger than it claims
            raise zipfile.BadZipFile(damaged)
        return _ods(archive) if "content.xml" in archive.namelist() else _xlsx(archive)


def _alters(number_format: str) -> bool:
    return bool(re.fullmatch(r"00+|[0#.,]+ ?%", number_format))


def _shown(number: float, number_format: str) -> Value:
    if number_format.endswith("%"):
        return f"{number * 100:.12g}%"
    return f"{number:0{len(number_format)}.0f}" if number.is_integer() else number


def _xlsx(archive: zipfile.ZipFile) -> Marks:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    book = fromstring(archive.read(parts["xl/workbook.xml"]))
    links = fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    formats = _formats(fromstring(archive.read(parts["xl/styles.xml"]))) if "xl/styles.xml" in parts else {}
    marks = Marks(from_1904=_flag(book, "workbookPr", "date1904"))
    formulas: Formulas = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        name = sheet.get("name", "")
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        xml = archive.read(parts[posixpath.normpath(target).lower()[1:]])
        marks.extents[name] = _plain_extent(xml, formats) or _scan(xml, name, formats, marks, formulas)
    # Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
    pretended = _flag(book, "calcPr", "fullCalcOnLoad") and set(formulas.values()) <= {"0", None}
    for (name, place), stored in formulas.items():
        if stored is None or pretended:
            marks.cells[name][place] = Unreadable()
    return marks


def _plain_extent(xml: bytes, formats: dict[str, str]) -> Extent | None:
    """Most long sheets have nothing to mark, which a search shows many times sooner than parsing."""
    cells = xml[xml.find(b"<sheetData>") : xml.rfind(b"</sheetData>")]
    signs = (b"<f", b'"e"', b"='", b"<c>", b":c ", *(f' s="{style}"'.encode() for style in formats))
    if not cells or any(sign in cells for sign in signs) or cells.count(b"<c ") != cells.count(b'<c r="'):
        return None
    extent = Extent()
    # Rows come in order, so each column's last cell is its lowest.
    filled = re.finditer(rb'<c r="([A-Z]+)(\d+)[^>]*(?<!/)>(?!</c>)', cells)
    lowest = {cell[1]: cell[2] for cell in filled}
    for letters, row in lowest.items():
        extent.include((int(row) - 1, _column_number(letters.decode())))
    return extent


def _scan(xml: bytes, name: str, formats: dict[str, str], marks: Marks, formulas: Formulas) -> Extent:
    """Adds the sheet's marks and formulas, and returns its extent."""
    extent = Extent()
    for place, cell in _xlsx_cells(io.BytesIO(xml)):
        extent.include(place)
        kind, last = cell.get("t", "n"), cell[-1]
        stored = (last.text or "") if last.tag.endswith("}v") else None
        if kind == "e":
            marks.cells[name][place] = Unreadable(stored or "#N/A")
        elif cell[0].tag.endswith("}f"):
            formulas[name, place] = stored if kind == "str" else stored or None
        if kind == "n" and stored and cell.get("s") in formats:
            marks.cells[name][place] = _shown(float(stored), formats[cell.attrib["s"]])
    return extent


def _flag(book: Element, tag: str, name: str) -> bool:
    return any(element.get(name) in ("1", "true") for element in book.iterfind("{*}" + tag))


def _formats(styles: Element) -> dict[str, str]:
    """The number formats that alter what a cell says, by the cell's style."""
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {own.get("numFmtId", ""): own.get("formatCode", "") for own in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(index): code for index, code in enumerate(used) if _alters(code)}


def _xlsx_cells(stream: IO[bytes]) -> Iterator[tuple[Place, Element]]:
    """Cells with content. One without an address follows the one before it."""
    row = -1
    for _event, element in iterparse(stream):
        if element.tag.endswith("}row"):
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                name = cell.get("r", "")
                letters = name.rstrip("0123456789")
                column = _column_number(letters) if letters else column + 1
                if len(cell):
                    yield (int(name[len(letters) :] or row + 1) - 1, column), cell
            element.clear()


@cache
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _ods(archive: zipfile.ZipFile) -> Marks:
    marks = Marks(eager=True)
    name, row = "", 0
    with archive.open("content.xml") as stream:
        for event, element in iterparse(stream, ("start", "end")):
            if event == "start" and element.tag.endswith("}table"):
                name, row = _attributes(element).get("name", ""), 0
            elif event == "end" and element.tag.endswith("}table-row"):
                repeats = int(_attributes(element).get("number-rows-repeated", 1))
                _ods_row(marks, name, range(row, row + repeats), element)
                row += repeats
                element.clear()
    return marks


def _ods_row(marks: Marks, name: str, rows: range, element: Element) -> None:
    end = 0
    for cell in element:
        about = _attributes(cell)
        column, end = end, end + int(about.get("number-columns-repeated", 1))
        if "value-type" not in about and "formula" not in about:
            continue
        marks.extents[name].include((rows.stop - 1, end - 1))
        down, across = int(about.get("number-rows-spanned", 1)), int(about.get("number-columns-spanned", 1))
        if down * across > 1:
            marks.merges[name].append(((rows.start, column), (rows.start + down - 1, column + across - 1)))
        mark: Value
        if "error" in cell.attrib.values():
            mark = Unreadable("".join(cell.itertext()) or "#N/A")
        elif "value-type" not in about and not len(cell):
            mark = Unreadable()
        elif about.get("value-type") == "percentage":
            mark = _shown(float(about["value"]), "%")
        elif about.get("value-type") == "float" and re.fullmatch(r"0\d+", text := "".join(cell.itertext())):
            mark = text if float(text) == float(about["value"]) else float(about["value"])
        else:
            continue
        marks.cells[name].update({(row, at): mark for row in rows for at in range(column, end)})


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _xls(data: bytes) -> Marks:
    import xlrd
    from python_calamine import PasswordError

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        raise PasswordError if "encrypted" in str(error) else error from None
    codes = {key: about.format_str or "" for key, about in book.format_map.items()}
    formats = {n: code for n, xf in enumerate(book.xf_list) if _alters(code := codes.get(xf.format_key, ""))}
    marks = Marks(from_1904=bool(book.datemode), eager=True)
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.value != "":
                    marks.extents[sheet.name].include((row, column))
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.cells[sheet.name][row, column] = Unreadable(xlrd.error_text_from_code[cell.value])
                elif cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in formats:
                    marks.cells[sheet.name][row, column] = _shown(cell.value, formats[cell.xf_index])
    return marks
