import csv
import io
import re
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

from factory.records import Customer
from factory.tables.cautions import cautions
from factory.tables.faults import BadInput
from factory.tables.read import read_factory
from factory.tables.spec import SCHEDULE_TABLES, SETTINGS, TABLES
from factory.tables.template import holds, template_sheets
from factory.tables.validate import as_text
from factory.tables.write import Sheet, check_writable, workbook_bytes, write_factory, write_sheets
from planning.engine.check.verdict import Kind
from tests.builders import small_factory

RISKY = ["=HYPERLINK(A1)", "+x", "-2+3", "@SUM(1)"]


def with_risky_names():
    factory = small_factory()
    return replace(factory, customers=(*factory.customers, *(Customer(name, name) for name in RISKY)))


def test_a_workbook_has_real_numbers_and_dates_frozen_headers_and_fitting_widths(tmp_path):
    write_factory(with_risky_names(), tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert [cell.value for cell in book["supplies"][2]][:3] == ["LIN", datetime(2026, 12, 28), 10000]
    assert [cell.value for cell in book["settings"]["B"][1:3]] == [datetime(2027, 1, 1), 1000]
    assert {page.freeze_panes for page in book} == {"A2"}
    assert book["customers"].column_dimensions["A"].width > len(RISKY[0])
    assert [(cell.value, cell.data_type) for cell in book["customers"]["B"][4:]] == [(n, "s") for n in RISKY]


def test_a_name_that_looks_like_a_formula_stays_text_in_csv(tmp_path):
    write_factory(with_risky_names(), tmp_path)
    rows = list(csv.DictReader(io.StringIO((tmp_path / "customers.csv").read_text("utf-8"))))
    assert [row["name"] for row in rows[3:]] == ["'" + name for name in RISKY]
    assert read_factory(tmp_path) == with_risky_names()


def test_sheet_names_are_made_fit_for_excel():
    names = ["a/b", "A:B", "x" * 40, ""]
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(Sheet(name, ["a"], []) for name in names)))
    assert book.sheetnames == ["a b", "A B 2", "x" * 31, "sheet"]


@pytest.mark.parametrize("path", ["file", "file/out", "folder.xlsx", "out.xls"])
def test_a_path_that_cannot_be_written_is_refused_beforehand(tmp_path, path):
    (tmp_path / "file").touch()
    (tmp_path / "folder.xlsx").mkdir()
    check_writable(tmp_path / "new" / "out")
    with pytest.raises(BadInput, match="Cannot be written"):
        check_writable(tmp_path / path)


def test_the_template_is_a_whole_factory_for_the_next_quarter(tmp_path):
    write_sheets(template_sheets(date(2027, 11, 30)), tmp_path / "template.xlsx")
    factory = read_factory(tmp_path / "template.xlsx", need=TABLES)
    assert factory.settings.quarter_start == date(2028, 1, 1)
    assert all(getattr(factory, name) for name in TABLES)
    assert factory.is_dated
    assert factory.for_schedule().horizon.first == date(2027, 11, 30)
    assert cautions(factory) == []


def documented(column, key=()):
    name = f"**`{column.name}`**" if column.name in key else f"`{column.name}`"
    limits = f" from {column.least:,}" * bool(column.least) + f" up to {column.most:,}" * column.numeric
    empty = "required" if column.required else as_text(column.default) or "empty"
    return f"| {name} | {holds(column)}{limits} | {empty} | {column.help} |"


def reference():
    heading = "| Column | Holds | Default | Meaning |\n|---|---|---|---|"
    for name, table in TABLES.items():
        needed = "Needed for any plan." if name in SCHEDULE_TABLES else "Needed if no order has a due date."
        facts = [table.help, needed if table.required else "Optional."]
        facts += ["Rows with the same key add up."] * table.adds_up
        unless = ", unless orders have due dates" * table.loose
        facts += [f"Each row must match one of `{table.within}`{unless}."] * bool(table.within)
        lines = [f"## {name}", "", " ".join(facts), "", heading]
        lines += [documented(column, table.key) for column in table.columns]
        if name == "settings":
            lines += ["", heading.replace("Column", "Key"), *map(documented, SETTINGS.values())]
        yield "\n".join(lines) + "\n"


def test_the_manual_describes_every_table_as_it_is():
    manual = (Path(__file__).parents[3] / "docs/integrator/tables.md").read_text("utf-8")
    for section in reference():
        assert section in manual, f"docs/integrator/tables.md should say:\n\n{section}"


def test_the_manual_lists_every_kind_of_problem_as_a_goal_or_a_rule():
    manual = (Path(__file__).parents[3] / "docs/integrator/tables.md").read_text("utf-8")
    rows = re.findall(r"^\| (.+?) \| (goal|rule) \|", manual, re.MULTILINE)
    listed = {kind: nature == "rule" for kinds, nature in rows for kind in re.findall(r"`(\w+)`", kinds)}
    assert listed == {kind.value: kind.hard for kind in Kind}
