import html
import re
from decimal import Decimal

import pytest

from factory import store
from factory.models import MODELS
from factory.records import Order
from factory.tables.faults import BadValue
from factory.tables.spec import TABLES
from factory.views.forms import read_typed
from tests.factory.stored import full_factory, id_of

ORDER = {"reference": "SO-9", "customer": "042", "style": "CAMP", "material": "LIN", "quantity": "1 200"}


def as_shown(response):
    """The form's data, as a browser would send it untouched."""
    return {bound.name: bound.value() for bound in response.context["form"]} | {
        "seen": response.context["seen"]
    }


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        *(("usage", "13,75", "13.75"), ("usage", "1.125", "1.125"), ("usage", "1 200,5", "1200.5")),
        *(("usage", "1,200.50", "1200.5"), ("usage", "0,125", "0.125"), ("profit", "-2,5", "-2.5")),
        *(("quantity", "1,200", "1200"), ("quantity", "1.000", "1000"), ("quantity", "12.0", "12")),
    ],
)
def test_numbers_as_people_type_them(column, text, value):
    table = TABLES["orders" if column == "quantity" else "products"]
    assert read_typed(table.column(column), text) == Decimal(value)


def test_a_number_with_two_meanings_is_not_guessed():
    with pytest.raises(BadValue, match=r"could be 1\.2 or 1200"):
        read_typed(TABLES["products"].column("usage"), "1,200")


def test_saving_any_form_untouched_changes_nothing(filled, planner_client):
    stamp = store.last_change()
    for name in list(TABLES)[1:]:
        address = f"/data/{name}/{MODELS[name].objects.latest('id').id}/"
        assert planner_client.post(address, as_shown(planner_client.get(address))).url == f"/data/{name}/"
    assert store.last_change() == stamp


def test_adding_goes_on_with_the_same_order(filled, planner_client):
    again = planner_client.post("/data/orders/add/?back=style%3DCAMP", ORDER | {"again": ""}, follow=True)
    assert store.load_table("orders")[-1] == Order("SO-9", "042", "CAMP", "LIN", 1200, "2027-Q1")
    assert as_shown(again).items() >= (ORDER | {"material": "", "quantity": ""}).items()
    assert again.context["back"] == "/data/orders/?style=CAMP"


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"quantity": "12 boxes"}, "quantity", "not a number"),
        ({"material": "TWL"}, "material", "not in the table products"),
        ({"reference": "so-3"}, "reference", "already in the table orders"),
        ({"customer": "\0"}, "customer", "control character"),
    ],
)
def test_a_refused_row_keeps_what_was_typed(filled, planner_client, change, field, words):
    response = planner_client.post("/data/orders/add/", ORDER | change)
    assert words in response.context["form"].errors[field][0]
    assert as_shown(response).items() >= (ORDER | change).items()
    assert store.load_factory() == full_factory()


def test_the_second_of_two_editors_sees_the_others_change_first(filled, planner_client):
    row = id_of("orders", reference="SO-4")
    mine = as_shown(planner_client.get(f"/data/orders/{row}/")) | {"quantity": "700"}
    store.save_row("orders", {"quantity": 654}, row, "mari")
    refused = planner_client.post(f"/data/orders/{row}/", mine)
    assert "mari changed this row" in refused.text
    assert ">654<" in refused.text
    assert store.load_row("orders", row)["quantity"] == 654
    planner_client.post(f"/data/orders/{row}/", as_shown(refused))
    assert store.load_row("orders", row)["quantity"] == 700


def test_a_row_deleted_meanwhile_can_be_added_anew(filled, planner_client):
    assert planner_client.get("/data/orders/999999/").status_code == 404
    refused = planner_client.post("/data/orders/999999/", ORDER)
    assert "Someone deleted this row" in refused.text
    assert 'action="/data/orders/add/' in refused.text


@pytest.mark.parametrize(
    ("name", "row"),
    [("materials", {"code": "LIN"}), ("products", {"style": "CAMP"}), ("orders", {"reference": "SO-1"})],
)
def test_a_row_in_use_links_to_just_the_rows_that_use_it(filled, planner_client, name, row):
    text = planner_client.post(f"/data/{name}/delete/?id={id_of(name, **row)}").text
    links = re.findall(r'<a href="([^"]+)">(\d+) rows? of', text)
    assert links
    for address, count in links:
        assert len(planner_client.get(html.unescape(address)).context["rows"]) == int(count)
    assert store.load_factory() == full_factory()


def test_deleting_all_that_is_filtered_spares_a_row_added_since_the_question(filled, planner_client):
    address = "/data/orders/delete/?all=1&customer=OUN"
    question = planner_client.get(address)
    assert "delete 2 rows?" in question.text
    store.upsert({"orders": [Order("NEW", "OUN", "CAMP", "LIN", 1)]})
    planner_client.post(address, {"seen": question.context["seen"]})
    assert [order.reference for order in store.load_table("orders")] == ["SO-1", "SO-2", "SO-2", "NEW"]


def test_deleting_with_nothing_ticked_deletes_nothing(filled, planner_client):
    for query in ("", "?id=x", f"?id={10**30}"):
        assert "Nothing was deleted" in planner_client.post(f"/data/funds/delete/{query}", follow=True).text
    assert store.load_factory() == full_factory()


def test_two_people_can_each_change_a_setting(filled, planner_client):
    shown = planner_client.get("/data/settings/").context
    data = {bound.name: bound.value() for fields in shown["sections"].values() for bound in fields}
    data |= {f"seen-{key}": text for key, text in shown["seen"].items()}
    store.upsert_cells("settings", [{"key": "min_run", "value": 300}])
    assert "Choose at least one day" in planner_client.post("/data/settings/", data | {"work_days": []}).text
    planner_client.post("/data/settings/", data | {"work_days": ["Sat", "Mon"], "fine_percent": "2,5"})
    settings = store.load_settings()
    assert (settings.min_run, settings.work_days, settings.fine_percent) == (
        300,
        ("Mon", "Sat"),
        Decimal("2.5"),
    )
