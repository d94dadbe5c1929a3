"""A file as the whole table, and undoing an import."""

import io
import random
from dataclasses import asdict, replace
from datetime import date, timedelta

import pytest

from factory import importing, store
from factory.models import LeftOutRow
from factory.records import Output, Shipment
from factory.store.replacing import RemovesMost
from factory.store.undoing import undo_import
from factory.synthetic import generate_dated
from factory.tables.faults import BadInput
from factory.tables.options import Options
from factory.tables.sources import open_files
from factory.tables.spec import TABLES
from factory.tables.write import csv_bytes, factory_sheets, table_sheet
from factory.whole_tables import absence_notes
from seamplan.cli import main
from tests.builders import small_factory
from tests.factory.stored import id_of, rows, store_full_factory
from tests.factory.tables.helpers import ORDERS, as_files
from tests.factory.test_upload import send

pytestmark = pytest.mark.django_db
SO_2 = "SO-2,MILL,OFFICE,OXF,1200\nSO-2,MILL,CAMP,LIN,800\n"
SO_1, SO_3, SO_4 = "SO-1,042,OFFICE,LIN,3000\n", "SO-3,OUN,CAMP,LIN,1400\n", "SO-4,OUN,CHINO,TWL,600\n"
SUPPLIES = "material,date,quantity,reference\n"


def load(replace=(), options=None, sure=(), **tables):
    grids = open_files(as_files({f"{name}.csv": text for name, text in tables.items()}), Options())
    return importing.apply(grids, options or Options(), replace=replace, sure=sure)


def statuses():
    return {order.reference: order.status for order in store.load_table("orders")}


def contents():
    return {name: set(store.load_table(name)) for name in TABLES}


def test_an_absent_order_goes_or_is_closed_and_opens_when_it_comes_back():
    store_full_factory()  # SO-1 has been shipped in part, and SO-4 has sizes
    seen = load(orders=ORDERS + SO_2 + SO_3)
    assert ([order.reference for order in seen.absent["orders"].rows], len(statuses())) == (
        ["SO-4", "SO-1"],
        4,
    )
    load(["orders"], orders=ORDERS + SO_2 + SO_3)
    assert statuses() == {"SO-1": "closed", "SO-2": "open", "SO-3": "open"}
    assert store.load_table("sizes") == ()
    assert not load(["orders"], orders=ORDERS + SO_2 + SO_3).does_anything

    store.save_row("orders", {"status": "cancelled"}, id_of("orders", reference="SO-3"))
    load(["orders"], orders=ORDERS + SO_1 + SO_2 + SO_3)
    assert statuses() == {"SO-1": "open", "SO-2": "open", "SO-3": "cancelled"}


def test_output_that_names_no_order_is_history_for_every_order_of_its_product():
    sewn = Output(date(2027, 1, 4), "L1", "CAMP", "LIN", 50)
    store.save_factory(replace(small_factory(), output=(replace(sewn, reference="SO-2"),)))
    load(["orders"], orders=ORDERS + SO_1 + SO_2 + SO_4)
    assert "SO-3" not in statuses()
    undo_import()
    store.upsert({"output": [sewn]})
    load(["orders"], orders=ORDERS + SO_1 + SO_2 + SO_4)
    assert statuses()["SO-3"] == "closed"


@pytest.mark.parametrize(
    ("file", "left"),
    [
        ("LIN,2027-02-01,30,C", "ABC"),  # only what is still to come
        ("LIN,2027-02-08,20,B", "AB"),  # B has moved, and C is cancelled
        ("LIN,2027-01-04,10,A", "A"),  # the past too, so B never came
        ("LIN,2027-01-18,25,S\nLIN,2027-02-01,30,C", "CS"),  # today's stock stands for the past
    ],
)
def test_a_list_of_open_deliveries_leaves_those_that_have_come(file, left, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2027, 1, 18))
    sewn = Output(date(2027, 1, 16), "L1", "CAMP", "LIN", 5)
    store.save_factory(replace(small_factory(), supplies=(), output=(sewn,)))
    load(supplies=SUPPLIES + "LIN,2027-01-04,10,A\nLIN,2027-01-11,20,B\nLIN,2027-02-01,30,C\n")
    notes = absence_notes(load(["supplies"], sure=["supplies"], supplies=SUPPLIES + file).absent)
    assert "".join(sorted(row.reference for row in store.load_table("supplies"))) == left
    assert any("taken to have come" in note.message for note in notes) == (left in ("ABC", "AB"))


def test_a_booked_enquiry_that_the_file_lacks_is_pointed_out():
    store.save_factory(small_factory())
    store.save_row("orders", {"status": "provisional"}, id_of("orders", reference="SO-4"))
    *_, note = absence_notes(load(["orders"], orders=ORDERS + SO_1 + SO_2).absent)
    assert 'provisional orders, so no plan will keep room for them: "SO-4 / CHINO / TWL".' in note.message


def test_an_order_in_another_colour_keeps_what_the_planner_added():
    store.save_factory(small_factory())
    store.save_row("orders", {"due": "2027-02-10", "weight": 3}, id_of("orders", reference="SO-1"))
    load(["orders"], orders=ORDERS + SO_1.replace("LIN", "OXF") + SO_2 + SO_3 + SO_4)
    [order] = [order for order in store.load_table("orders") if order.reference == "SO-1"]
    assert (order.material, order.due, order.weight, order.quarter) == ("OXF", date(2027, 2, 10), 3, "")


def test_a_row_left_out_for_a_fault_is_not_taken_for_gone():
    store.save_factory(small_factory())
    text = ORDERS + SO_1 + SO_2 + SO_3.replace("1400", "lots")
    load(["orders"], Options(skip_bad_rows=True), orders=text)
    assert (set(statuses()), LeftOutRow.objects.count()) == ({"SO-1", "SO-2", "SO-3"}, 1)
    undo_import()
    assert (len(statuses()), LeftOutRow.objects.count()) == (4, 0)


def test_rows_in_use_are_kept_unless_their_users_go_too():
    store.save_factory(small_factory())
    customers = "code\n042\nMILL\n"
    assert [row.code for row in load(["customers"], customers=customers).absent["customers"].kept] == ["OUN"]
    load(["customers", "orders"], customers=customers, orders=ORDERS + SO_1 + SO_2)
    assert rows("customers").count() == 2
    with pytest.raises(BadInput, match="no sheet for this table"):
        load(["lines"], customers=customers)


def test_a_replacement_cannot_take_a_curves_first_day():
    store_full_factory()
    with pytest.raises(BadInput, match="needs a row for day 1"):
        load(["curves"], curves="curve,day,percent\nusual,3,100\n")


@pytest.mark.parametrize(("reference", "quantity"), [("P1", 2000), ("P1", 1900), ("", 2000)])
def test_a_moved_delivery_is_a_warning_until_it_is_settled(reference, quantity, planner_client, api_as):
    store.save_factory(replace(small_factory(), supplies=()))
    first, later = f"LIN,2027-01-05,2000,{reference}\n", f"LIN,2027-02-17,{quantity},{reference}\n"
    load(supplies=SUPPLIES + first)
    assert store.cautions() == []
    load(supplies=SUPPLIES + later)
    assert "looks doubled" in planner_client.get("/plans/generate/").text
    assert "looks doubled" in api_as("erp").post("/api/v1/plans/", {}).json()["warnings"][0]
    load(["supplies"], supplies=SUPPLIES + later)
    assert [(s.date, s.quantity) for s in store.load_table("supplies")] == [(date(2027, 2, 17), quantity)]
    assert store.cautions() == []


def test_a_file_with_both_deliveries_shows_that_both_are_real():
    store.save_factory(replace(small_factory(), supplies=()))
    for lines, warnings in ((["05,20"], 0), (["19,30"], 1), (["05,20", "19,30"], 0)):
        load(supplies=SUPPLIES + "".join(f"LIN,2027-01-{line},P1\n" for line in lines))
        assert len(store.cautions()) == warnings


def test_removing_most_of_a_table_asks_again_in_the_command(tmp_path, capsys, monkeypatch):
    store.save_factory(small_factory())
    monkeypatch.setattr("sys.stdin", io.StringIO())
    (tmp_path / "funds.csv").write_text("line,month,hours\nL1,2027-01,900\n")
    command, before = ["import", str(tmp_path / "funds.csv")], contents()
    assert main(command) == 0
    assert '"L1 / 2027-02"' in capsys.readouterr().err
    assert main([*command, "--replace", "funds"]) == 2
    assert "8 of its 9 rows" in capsys.readouterr().err
    assert (main([*command, "--replace", "funds", "--dry-run"]), contents()) == (0, before)
    assert (main([*command, "--replace", "funds", "--yes"]), rows("funds").count()) == (0, 1)
    assert (main(["undo"]), main(["undo"]), contents()) == (0, 2, before)
    with pytest.raises(RemovesMost):
        load(["supplies"], supplies=SUPPLIES)


def test_the_preview_offers_to_replace_asks_again_and_can_be_undone(planner_client):
    store.save_factory(small_factory())
    before = contents()
    page = send(planner_client, "line,month,hours\nL1,2027-01,950\n", "funds.csv")
    assert "8 stored rows are not in the file" in page.text
    address = page.request["PATH_INFO"] + "?replace=funds"
    stale = planner_client.post(address, {"confirm": page.context["digest"], "sure": "funds"}, follow=True)
    asked = planner_client.post(address, {"confirm": stale.context["digest"]}, follow=True)
    assert ("tick the box" in asked.text, contents()) == (True, before)
    planner_client.post(address, {"confirm": asked.context["digest"], "sure": "funds"})
    assert rows("funds").count() == 1
    last = planner_client.get("/data/upload/undo/").context["last"]
    assert last.counts == {"funds": {"added": 0, "changed": 1, "removed": 8}}
    assert "another import" in planner_client.post("/data/upload/undo/", {"made_at": "2020"}).text
    planner_client.post("/data/upload/undo/", {"made_at": last.made_at.isoformat()})
    assert contents() == before


def test_the_api_replaces_a_table(api_as):
    store_full_factory()
    erp, before = api_as("erp"), contents()
    names = ORDERS.strip().split(",")
    first, *others = (dict(zip(names, row.split(","), strict=True)) for row in (SO_1 + SO_2 + SO_3).split())
    tried = erp.post("/api/v1/orders/bulk/?replace=true&dry_run=true", others).json()
    assert contents() == before
    assert erp.post("/api/v1/orders/bulk/?replace=true", others).json() == tried
    assert [[row["reference"] for row in tried[name]] for name in ("removed", "closed")] == [
        ["SO-4"],
        ["SO-1"],
    ]
    assert erp.get("/api/v1/imports/last/").json()["counts"]["sizes"]["removed"] == 1
    assert (erp.post("/api/v1/imports/last/undo/").status_code, contents()) == (200, before)

    assert erp.post("/api/v1/orders/bulk/?replace=maybe", []).status_code == 400
    assert erp.post("/api/v1/orders/bulk/?replace=true", []).status_code == 409
    erp.post("/api/v1/orders/bulk/?replace=true&confirm=true", [])
    assert statuses() == {"SO-1": "closed"}
    erp.post("/api/v1/orders/bulk/", [first])
    assert statuses() == {"SO-1": "open"}


def test_undoing_takes_back_nothing_that_was_done_since():
    store.save_factory(small_factory())
    load(orders=ORDERS + SO_1.replace("3000", "10") + "NEW,042,CAMP,LIN,5\n")
    store.save_row("orders", {"quantity": 7}, id_of("orders", reference="SO-4"))
    shipment = store.save_row("shipments", asdict(Shipment(date(2027, 1, 9), "NEW", "CAMP", "LIN", 5)))
    with pytest.raises(store.Conflict, match="now used by 1 row of shipments"):
        undo_import()
    store.delete("shipments", rows("shipments").filter(id=shipment))
    undo_import()
    assert [order.quantity for order in store.load_table("orders")] == [3000, 1200, 800, 1400, 7]

    load(orders=ORDERS + SO_1.replace("3000", "10"))
    store.save_row("orders", {"quantity": 11}, id_of("orders", reference="SO-1"))
    with pytest.raises(store.Conflict, match='changed since: "SO-1'):
        undo_import()


@pytest.mark.parametrize("seed", range(2))
def test_the_open_book_is_each_weeks_file_and_every_import_can_be_undone(seed):
    chance, factory = random.Random(seed), generate_dated("tiny", seed)
    orders = [replace(order, done=chance.choice([0, 1])) for order in factory.orders]
    store.save_factory(replace(factory, orders=tuple(orders)))
    for _week in range(3):
        week = {
            "orders": [replace(o, quantity=chance.randint(2, 4)) for o in orders if chance.random() < 0.6],
            "supplies": [replace(s, date=s.date + timedelta(chance.randint(0, 1))) for s in factory.supplies],
        }
        files = {name: csv_bytes(table_sheet(name, records)) for name, records in week.items()}
        before = contents()
        load(list(week), sure=TABLES, **files)
        undo_import()
        assert contents() == before
        load(list(week), sure=TABLES, **files)
        assert {order for order in store.load_table("orders") if order.is_open} == set(week["orders"])
        assert set(store.load_table("supplies")) == set(week["supplies"])
        assert {o.item + o.reference for o in before["orders"] if o.done} <= {
            o.item + o.reference for o in store.load_table("orders")
        }


def test_the_first_import_can_be_undone():
    factory = generate_dated("tiny")
    load(**{sheet.name: csv_bytes(sheet) for sheet in factory_sheets(factory)})
    undo_import()
    assert not any(contents().values())
