"""`check`, `import` and `export`."""

import pytest

from factory import store
from seamplan import startup
from seamplan.cli import main
from tests.builders import small_factory
from tests.factory.tables.helpers import ORDERS, clean_files, folder


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.setattr(startup, "open_database", lambda: None)

    def command(*arguments):
        code = main(list(map(str, arguments)))
        return code, *capsys.readouterr()

    return command


@pytest.fixture
def faulty(tmp_path):
    return folder(
        tmp_path,
        styles=clean_files()["styles.csv"].replace("Camp shirt,24", "Camp shirt,0"),
        lines=clean_files()["lines.csv"] + "l1,Again,shirts\n",
        orders=ORDERS + "A,042,CAMP,LIN,-1\nB,NOBODY,CAMP,LIN,1.5\nC,042,CHINO,LIN,1\n",
        funds=None,
    )


def test_check_prints_counts_and_totals(run, tmp_path):
    code, out, err = run("check", folder(tmp_path))
    assert (code, err) == (0, "")
    assert "orders 5 quantity 7000, value 72900" in " ".join(out.split())


@pytest.mark.parametrize("command", ["check", "import"])
def test_every_fault_is_named_once_and_nothing_is_stored(run, db, faulty, command):
    code, _out, err = run(command, faulty)
    assert code == 2
    assert [line.split(":")[0] for line in err.splitlines()] == [
        "styles, row 3, column minutes (C3)",
        "lines, row 5, column code (A5)",
        "orders, row 2, column quantity (E2)",
        "orders, row 3, column customer (B3)",
        "orders, row 3, column quantity (E3)",
        "orders, row 4, column material (D4)",
        "funds",
    ]
    assert store.load_table("customers") == ()


@pytest.mark.parametrize("table", ["settings", "styles", "orders"])
@pytest.mark.parametrize("content", [None, ""])
def test_a_missing_or_empty_table_is_one_fault(run, tmp_path, table, content):
    code, _out, err = run("check", folder(tmp_path, **{table: content}))
    assert code == 2
    assert [line.split(":")[0] for line in err.splitlines()] == [table]


def test_settings_without_quarter_start_are_refused(run, tmp_path):
    code, _out, err = run("check", folder(tmp_path, settings="key,value\nmin_run,5\n"))
    assert code == 2
    assert "quarter_start is missing" in err


@pytest.mark.parametrize("command", ["check", "import"])
def test_files_for_rates_alone_are_accepted(run, db, tmp_path, command):
    output = "date,line,style,material,quantity\n2027-01-04,L1,CAMP,LIN,0\n"
    path = folder(tmp_path, customers=None, orders=None, funds=None, supplies=None, output=output)
    assert run(command, path)[0] == 0


def test_a_path_that_is_not_there(run, tmp_path):
    code, _out, err = run("check", tmp_path / "nowhere")
    assert code == 2
    assert "nowhere: Cannot be read" in err


def test_the_options_that_messages_name_settle_them(run, tmp_path):
    path = folder(tmp_path, orders=ORDERS.replace("quantity", "Kogus") + 'A,042,CAMP,LIN,"1,200"\n')
    assert "--column HEADER=quantity" in run("check", path)[2]
    options = ["--column", "orders.Kogus=quantity"]
    assert "--decimal orders.quantity=point (1200)" in run("check", path, *options)[2]
    assert "quantity 1200," in run("check", path, *options, "--decimal", "orders.quantity=point")[1]


@pytest.mark.parametrize(
    "option", ["--decimal=dot", "--dates=funds.day=dmy", "--encoding=hex", "--column=quantity", "--table=x=y"]
)
def test_a_wrong_option_is_refused(run, tmp_path, option):
    with pytest.raises(SystemExit, match="2"):
        run("check", folder(tmp_path), option)


@pytest.mark.parametrize("name", ["out", "out.zip", "out.xlsx"])
def test_an_export_imports_again_unchanged(run, db, tmp_path, name):
    store.save_factory(small_factory())
    before = store.last_change()
    assert run("export", tmp_path / name)[0] == 0
    code, out, err = run("import", tmp_path / name)
    assert (code, err) == (0, "")
    assert "orders 0 0 5" in " ".join(out.split())
    assert store.last_change() == before


def test_the_export_of_an_empty_database_imports_too(run, db, tmp_path):
    run("export", tmp_path)
    assert run("import", tmp_path)[0] == 0


def test_a_dry_run_stores_nothing(run, db, tmp_path):
    assert "orders 5 0 0" in " ".join(run("import", folder(tmp_path), "--dry-run")[1].split())
    assert store.load_table("orders") == ()
