"""The tables of a dated factory: through files, the store, forms, admin and the API."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import importing, store
from factory.models import Deletion
from factory.records import CalendarDay, Holiday, Order, Product
from factory.store.clock import tick
from factory.synthetic import generate_dated
from factory.tables.cautions import cautions
from factory.tables.faults import BadInput
from factory.tables.options import Options
from factory.tables.read import factory_of
from factory.tables.reading import read_grids
from factory.tables.sources import open_files
from factory.tables.spec import PLANNING_TABLES
from factory.tables.write import csv_bytes, factory_sheets
from tests.builders import small_factory
from tests.factory.stored import id_of, rows, store_full_factory
from tests.factory.tables.helpers import ORDERS, as_files

LEAST = {
    "styles": "code,minutes\nTEE,10\n",
    "lines": "code,workers\nL1,20\n",
    "orders": "reference,style,quantity,due\nPO-1,TEE,500,2027-03-01\n",
}
TEE = {"reference": "PO-1", "style": "TEE"}


def grids(tables):
    return open_files(as_files({f"{name}.csv": text for name, text in tables.items()}), Options())


def read(tables):
    return factory_of(read_grids(grids(tables), Options(), PLANNING_TABLES), PLANNING_TABLES)


def load(tables):
    return importing.apply(grids(tables), Options())


def test_three_tables_are_a_factory_and_its_derived_start_is_not_written(db):
    load(LEAST)
    for factory in (read(LEAST), store.load_factory()):
        assert factory.orders == (Order("PO-1", "", "TEE", "", 500, due=date(2027, 3, 1)),)
        assert not factory.settings.has_quarter_start
        assert b"quarter_start" not in csv_bytes(factory_sheets(factory)[0])
    assert store.load_table("settings") == ()
    assert store.quarters()[-1] >= "2027-Q1"


def test_a_dated_factory_comes_back_from_the_database_as_it_went_in(db):
    factory = generate_dated("small", 3)
    load({sheet.name: csv_bytes(sheet) for sheet in factory_sheets(factory)})
    assert store.load_factory() == factory
    assert not load({sheet.name: csv_bytes(sheet) for sheet in importing.stored_sheets()}).does_anything


BAD = [
    ("curves", {"curve": "slow", "day": 2, "percent": 60}, "day", "needs a row for day 1"),
    ("curves", {"curve": "slow", "day": 366, "percent": 60}, "day", "limit of 365"),
    ("curves", {"curve": "slow", "day": 1, "percent": 0}, "percent", "more than zero"),
    ("lines", {"code": "L9", "efficiency": 0}, "efficiency", "more than zero"),
    ("lines", {"code": "L9", "shift_hours": 30}, "shift_hours", "limit of 24"),
    ("lines", {"code": "L9", "running": "TEA"}, "running", '"TEA" is not in'),
    ("calendar", {"date": "2027-02-01", "shift_hours": 30}, "shift_hours", "limit of 24"),
    ("components", {"style": "TEE", "component": "ZIP", "usage": 1}, "component", '"ZIP" is not in'),
    ("styles", {"code": "TOP", "minutes": 9, "curve": "slow"}, "curve", '"slow" is not in the table curves'),
    ("styles", {"code": "TOP", "minutes": 9, "max_lines": 0}, "max_lines", "more than zero"),
    ("styles", {"code": "TOP", "minutes": 9, "finishing_days": 400}, "finishing_days", "limit of 365"),
    ("orders", {**TEE, "quantity": 5, "due": "2027-03-01", "weight": 0}, "weight", "more than zero"),
    ("settings", {"key": "curve", "value": "slow"}, "value", '"slow" is not in the table curves'),
    ("settings", {"key": "cutting_days", "value": 400}, "value", "limit of 365"),
    ("settings", {"key": "week_starts", "value": "Never"}, "value", "not one of Mon"),
]


def test_bad_input_gets_its_place_and_cause_in_files_forms_and_the_api(db, api_as, planner_client):
    base = LEAST | {"materials": "code\nJER\n"}
    load(base)
    before, erp = store.load_factory(), api_as("erp")
    for name, row, column, cause in BAD:
        with pytest.raises(BadInput) as refusal:
            load({name: ",".join(row) + "\n" + ",".join(map(str, row.values())) + "\n"})
        [fault] = refusal.value.faults
        assert (fault.table, fault.row, fault.column, cause in fault.message) == (name, 2, column, True), (
            fault
        )
        [error] = erp.post(f"/api/v1/{name}/bulk/", [row]).json()["errors"]
        assert (error["row"], error["column"], cause in error["message"]) == (1, column, True), error
        if name != "settings":
            assert cause in planner_client.post(f"/data/{name}/add/", row).context["form"].errors[column][0]
    assert store.load_factory() == before


def test_a_curve_keeps_its_first_day_and_its_users_keep_the_curve(db, api_as, admin_client):
    store_full_factory()
    first = rows("curves").get(day=1).id
    assert api_as("erp").delete(f"/api/v1/curves/{first}/").status_code == 409
    assert api_as("erp").patch(f"/api/v1/curves/{first}/", {"day": 2}).status_code == 400
    assert "needs a row for day 1" in admin_client.post(f"/data/curves/delete/?id={first}").text
    page = admin_client.post(f"/admin/factory/curvepoint/{first}/delete/", {"post": "yes"})
    assert "needs a row for day 1" in page.text
    store.upsert_cells("settings", [{"key": "curve", "value": "USUAL"}])
    assert store.load_settings().curve == "usual"
    with pytest.raises(store.Conflict, match='"usual" is still used by "curve" in settings'):
        store.delete("curves", rows("curves"))
    store.upsert_cells("settings", [{"key": "curve", "value": ""}])
    assert store.delete("curves", rows("curves")) == 2


def test_what_knows_no_new_column_wipes_none(db, api_as):
    store.save_factory(small_factory())
    erp, order, line = api_as("erp"), id_of("orders", reference="SO-1"), id_of("lines", code="L1")
    store.save_row("orders", {"item": "10", "due": "2027-05-03", "weight": 3, "done": 7}, order)
    store.save_row("lines", {"workers": 30, "running": "CAMP"}, line)
    before = store.load_factory()
    assert before.orders[0].quarter == ""  # it follows the due date now
    old = {"reference": "SO-1", "customer": "042", "style": "OFFICE", "material": "LIN", "quantity": 3000}
    old_line = {"code": "L1", "name": "Line 1", "shop": "shirts"}
    assert erp.post("/api/v1/orders/bulk/", [old]).json() == {"created": 0, "updated": 0, "unchanged": 1}
    assert erp.put(f"/api/v1/orders/{order}/", old).status_code == 200
    assert erp.post("/api/v1/lines/bulk/", [old_line]).json()["unchanged"] == 1
    assert erp.put(f"/api/v1/lines/{line}/", old_line).status_code == 200
    load({"orders": ORDERS + "SO-1,042,OFFICE,LIN,3000\n", "lines": "code,name,shop\nL1,Line 1,shirts\n"})
    assert store.load_factory() == before

    assert erp.put(f"/api/v1/lines/{line}/", old_line | {"running": None}).json()["running"] == ""
    store.upsert_cells("orders", [old | {"item": "20"}])
    [error] = erp.post("/api/v1/orders/bulk/", [old]).json()["errors"]
    assert (error["column"], '"10", "20"' in error["message"]) == ("item", True)


def test_forms_and_admin_save_a_dated_order_whole(db, admin_client):
    store.save_factory(small_factory())
    order = id_of("orders", reference="SO-1")
    for address, change in (
        ("/data/orders/{}/", {"due": "2027-05-03"}),
        ("/admin/factory/order/{}/change/", {"done": 9}),
    ):
        page = admin_client.get(address.format(order))
        form = page.context["adminform"].form if "admin" in address else page.context["form"]
        shown = {field.name: field.value() for field in form if field.value() is not None}
        assert admin_client.post(address.format(order), shown | change).status_code == 302
    assert store.load_table("orders")[0] == replace(small_factory().orders[0], due=date(2027, 5, 3), done=9)


def test_an_empty_line_is_a_key_like_any_other(db):
    load(LEAST)
    day = date(2027, 2, 1)
    for hours in (0, 6):
        days = [CalendarDay("", day, Decimal(hours)), CalendarDay("L1", day, Decimal(9))]
        store.upsert({"calendar": days, "holidays": [Holiday(day), Holiday(day, line="L1")]})
    assert (list(store.load_table("calendar")), rows("holidays").count()) == (days, 2)
    with pytest.raises(store.Conflict):
        store.save_row("holidays", {"date": day})


def test_a_product_added_after_its_order_is_in_use(db):
    load(LEAST | {"materials": "code\nJER\n"})
    store.upsert_cells("orders", [TEE | {"material": "JER", "quantity": 5}])
    store.upsert({"products": [Product("TEE", "JER", Decimal(4), Decimal(1))]})
    with pytest.raises(store.Conflict, match="1 row of orders"):
        store.delete("products", rows("products"))


def test_the_change_feed_has_an_orders_sizes_and_deletions_from_before_items(db, api_as):
    store_full_factory()
    erp, since = api_as("erp"), {"changed_since": store.last_change().isoformat()}
    key = {"reference": "OLD", "style": "CAMP", "material": "LIN"}
    Deletion.objects.create(table="orders", row_id=99, key=key, deleted_at=tick())
    assert erp.delete(f"/api/v1/orders/{id_of('orders', reference='SO-4')}/").status_code == 204
    assert [row["item"] for row in erp.get("/api/v1/orders/", since).json()["deleted"]] == ["", ""]
    assert [row["size"] for row in erp.get("/api/v1/sizes/", since).json()["deleted"]] == ["XL"]


def test_likely_slips_are_warnings():
    factory = read(
        {
            "styles": LEAST["styles"],
            "lines": "code,workers\nL1,20\nL2,\n",
            "materials": "code\nJER\n",
            "supplies": "material,date,quantity\nJER,2027-01-01,5\n",
            "orders": "reference,style,material,quantity,due,earliest\nA,TEE,JER,5,2027-03-01,2027-03-02\n",
        }
    )
    factory = replace(factory, lines=(replace(factory.lines[0], efficiency=Decimal("0.6")), factory.lines[1]))
    found = {(caution.table, caution.column): caution.message for caution in cautions(factory)}
    assert list(found) == [
        ("lines", "workers"),
        ("lines", "efficiency"),
        ("orders", "material"),
        ("orders", "earliest"),
    ]
    assert found["lines", "workers"].endswith('nothing: "L2".')
    assert cautions(small_factory()) == cautions(generate_dated("small")) == []


def test_lists_hide_unused_columns_and_curves_are_drawn(db, viewer_client):
    store_full_factory()

    def headings(query=""):
        return [head["label"] for head in viewer_client.get(f"/data/orders/{query}").context["heads"]]

    assert headings() == ["Reference", "Customer", "Style", "Material", "Quantity", "Quarter"]
    assert len(headings("?columns=all")) == 16
    store.save_row("orders", {"due": "2027-02-01"}, id_of("orders", reference="SO-4"))
    assert headings()[4:] == ["Quantity", "Due", "Quarter"]
    assert "Learning costs 1.0 days" in viewer_client.get("/data/curves/").text  # two days at half pace


def test_the_set_up_follows_the_kind_of_factory(db, planner_client):
    def lacking():
        return [
            step.table.name for step in planner_client.get("/data/setup/").context["steps"] if step.lacking
        ]

    assert lacking() == ["lines", "styles", "orders"]
    store.upsert_cells("settings", [{"key": "quarter_start", "value": "2027-01-01"}])
    assert len(lacking()) == len(PLANNING_TABLES) - 1
    load(LEAST)
    assert lacking() == []
    shown = planner_client.get("/data/settings/").context
    data = {bound.name: bound.value() for fields in shown["sections"].values() for bound in fields}
    planner_client.post("/data/settings/", data | {"quarter_start": ""})
    assert store.load_table("settings") == ()
