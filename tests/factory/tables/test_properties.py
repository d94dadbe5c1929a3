"""Writing then reading is the identity, and no bytes give a traceback."""

import random
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factory import periods
from factory.records import Factory, Settings
from factory.tables.faults import BadInput
from factory.tables.grids import Grid, Merged, Unreadable
from factory.tables.options import Options
from factory.tables.read import factory_of
from factory.tables.reading import read_grids
from factory.tables.sources import open_files
from factory.tables.spec import FIRST_DATE, LAST_DATE, TABLES, Kind, fold
from factory.tables.validate import clean_row, tidy
from factory.tables.write import factory_sheets, workbook_bytes, zip_bytes
from tests.builders import small_factory
from tests.factory.tables.helpers import clean_files, read, stored

AWKWARD = [
    *(
        "007",
        "=1+1",
        "'=x",
        "'",
        "-",
        "+5",
        "@a",
        '="7"',
        "1,200",
        "a;b;c;d",
        '"',
        "Total",
        "Sub total",
        "code",
    ),
    *("name", "# a", "TRUE", "#N/A", "1.5E+11", "2027-01-01", "<r>x</r>", "_x0041_", "sep=;", "Õ ю", "a  b"),
]


def some_factory(chance, words):
    """Any valid factory, its codes and names drawn from `words`."""

    def value(column):
        day = date.fromordinal(chance.randint(FIRST_DATE.toordinal(), LAST_DATE.toordinal()))
        if column.numeric:
            places = chance.choice([0, 3, 6]) if column.kind is Kind.NUMBER else 0
            most = chance.choice([9, column.most]) * 10**places
            return Decimal(chance.randint(-most if column.least else 1, most)).scaleb(-places)
        periodic = {Kind.DATE: day, Kind.MONTH: periods.month_of(day), Kind.QUARTER: periods.quarter_of(day)}
        return periodic.get(column.kind) or chance.choice(column.choices or words)

    tables = {}
    for name, table in list(TABLES.items())[1:]:
        records = {}
        for _ in range(3):
            row = {c.name: value(c) for c in table.columns if c.required or chance.random() < 0.7}
            row |= {c.name: chance.choice(tables[c.refers]).code for c in table.columns if c.refers}
            if table.within:
                holder = chance.choice(tables[table.within])
                row |= {key: getattr(holder, key) for key in TABLES[table.within].key}
            if name == "market":
                row["least"], row["most"] = sorted((row["least"], row["most"]))
            row |= {"day": 1} if name == "curves" else {}
            row |= {"curve": ""} if name == "styles" else {}
            row |= {"max_workers": None} if "min_workers" in row else {}
            # A percentage up to 2 is asked about, since it may be a fraction.
            row |= {key: max(row[key], 3) for key in ("efficiency", "percent") if key in row}
            record = clean_row(table, row)
            records[table.key_of(record)] = record
        tables[name] = tuple(records.values())
    rules = Settings(date(2027, 2, 3), changeover_hours=Decimal("1.125"), currency=chance.choice(words))
    return Factory(rules, **tables)


def read_back(content):
    return factory_of(read_grids(open_files([("factory", content)], Options()), Options()), ())


texts = st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), max_size=12).map(tidy).filter(bool)


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(
    st.integers(0, 999), st.lists(st.sampled_from(AWKWARD) | texts, min_size=1, max_size=5, unique_by=fold)
)
def test_csv_files_read_back_as_written(seed, words):
    factory = some_factory(random.Random(seed), words)
    assert read_back(zip_bytes(factory_sheets(factory))) == factory


@pytest.mark.parametrize("word", AWKWARD)
def test_an_awkward_word_reads_back_wherever_it_stands(word):
    factory = some_factory(random.Random(0), [word])
    assert read_back(zip_bytes(factory_sheets(factory))) == factory


@pytest.mark.parametrize("seed", range(2))
def test_a_workbook_reads_back_as_written(seed):
    factory = some_factory(random.Random(seed), AWKWARD[seed::2])
    assert read_back(workbook_bytes(factory_sheets(factory))) == factory


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04", b"sep="]), st.binary(min_size=1))
def test_arbitrary_bytes_give_a_message(start, content):
    with pytest.raises(BadInput):
        factory_of(read({"orders.csv": start + content}), ["orders"])


def damaged(chance, content, pieces):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        content = content[:at] + chance.choice(pieces) + content[at + chance.randint(0, 6) :]
    return content


def test_damaged_files_give_records_or_a_message():
    chance, refused = random.Random(1), 0
    pieces = [b"", b"\xff", b"\0", *(text.encode() for text in (*',;\n"-./', "²", "9" * 30, "e9", *AWKWARD))]
    files = [(name, text.encode()) for name, text in clean_files().items()]
    files += [("x.zip", zip_bytes(factory_sheets(small_factory()))), ("rates.csv", b"line,CAMP\nL1,5\n")]
    for name, content in files * 8:
        refused += 1
        with suppress(BadInput):
            read({name: damaged(chance, content, pieces)}).raise_obstacles()
            refused -= 1
    assert len(files) < refused < len(files) * 8


ODD_CELLS = [
    *(
        "",
        "",
        "",
        " ",
        "CAMP",
        "LIN",
        "L1",
        "042",
        "SO-1",
        "quarter_start",
        "work_days",
        "time_zone",
        "min_run",
    ),
    *(
        "1,200",
        "1.200",
        "€ 5",
        "$5",
        "03/04/2027",
        "31.12.9999",
        "Jan",
        "Jan-27",
        "Q1 27",
        "²",
        "١٢",
        "1e400",
    ),
    *(0, 7, -1, 2.5, 46400.0, 1e300, float("inf"), float("nan"), date(2027, 1, 1), date.max, datetime.max),
    *(time(8), timedelta(1), Unreadable(), Unreadable("#N/A"), Merged("CAMP", True), Merged(5.0, False)),
    *(Merged(Unreadable(), True), "Total", "a remark here"),
]


def odd_grid(chance):
    table = chance.choice(list(TABLES.values()))
    header = [name if chance.random() < 0.9 else chance.choice([*ODD_CELLS, "value"]) for name in table.names]
    rows = [chance.choices(ODD_CELLS, k=len(header) + chance.choice([0, 0, 0, 1, -1])) for _ in range(5)]
    rows.insert(chance.choice([0, 0, 1, 5]), header)
    title = chance.choice([table.name] * 9 + ["Sheet1"])
    return Grid(title, title, rows, delimiter=chance.choice(["", ",", ";"]))


def test_any_cells_give_only_valid_records():
    chance, records = random.Random(2), 0
    for _ in range(200):
        for name, rows in read_grids([odd_grid(chance)], Options(), stored=stored).tables.items():
            for record in rows:
                records += 1
                table = TABLES[name]
                assert (
                    clean_row(table, dict(zip(table.names, table.values_of(record), strict=True))) == record
                )
    assert records
