import pytest
from django.urls import reverse

from factory import store
from factory.models import MODELS, Deletion
from factory.tables.spec import TABLES
from tests.factory.stored import full_factory, id_of, rows


def test_a_new_code_carries_over_to_every_row_that_uses_it(filled):
    store.save_row("styles", {"code": "DESK"}, id_of("styles", code="office"))
    factory = store.load_factory()
    assert "'OFFICE'" not in repr(factory)
    assert factory.orders[0].style == factory.shipments[0].style == factory.rates[0].style == "DESK"


@pytest.mark.parametrize(
    ("name", "row", "change", "words"),
    [
        ("customers", {"code": "OUN"}, {"code": " mill "}, '"MILL" is already in the table customers'),
        ("products", {"style": "CAMP"}, {"material": "OXF"}, "used by 2 rows of orders, 1 row of finished"),
        ("orders", {"reference": "SO-1"}, {"reference": "SO-0"}, "used by 1 row of shipments"),
        ("settings", {"key": "quarter_start"}, {"key": "min_run", "value": 5}, "already in the table"),
    ],
)
def test_a_change_of_key_that_would_break_something_is_refused(filled, name, row, change, words):
    with pytest.raises(store.Conflict, match=words):
        store.save_row(name, change, id_of(name, **row))
    assert store.load_factory() == full_factory()


def test_saving_a_row_as_it_is_stamps_nothing(filled):
    stamp = store.last_change()
    for name, model in MODELS.items():
        store.save_row(name, {}, model.objects.latest("id").id)
    assert store.last_change() == stamp


def test_rows_in_use_stay_and_so_do_those_deleted_with_them(filled):
    with pytest.raises(store.Conflict, match="1 row of shipments"):
        store.delete("orders", rows("orders"))
    with pytest.raises(store.Conflict, match="Every plan needs quarter_start"):
        store.delete("settings", rows("settings"))
    assert store.load_factory() == full_factory()
    assert not Deletion.objects.exists()


def test_tables_empty_from_the_last_to_the_first(filled):
    for name in reversed(list(TABLES)[1:]):
        assert store.delete(name, rows(name)) == len(getattr(full_factory(), name))
        assert Deletion.objects.filter(table=name).count() == len(getattr(full_factory(), name))


def admin_url(name, action, *args):
    return reverse(f"admin:factory_{MODELS[name]._meta.model_name}_{action}", args=args)


def test_admin_shows_every_table(filled, admin_client):
    for name in MODELS:
        listed = admin_client.get(admin_url(name, "changelist")).context["cl"]
        assert listed.result_count == len(store.load_table(name))
    assert admin_client.get(admin_url("orders", "changelist"), {"q": "õUN"}).context["cl"].result_count == 2


def test_admin_validates_and_stamps_like_everything_else(filled, admin_client):
    order = {
        "reference": "so-4",
        "customer": id_of("customers", code="042"),
        "style": id_of("styles", code="CHINO"),
        "material": id_of("materials", code="TWL"),
        "quantity": 5,
    }
    add = admin_url("orders", "add")
    assert "already in the table orders" in admin_client.post(add, order).text
    assert "must not be negative" in admin_client.post(add, order | {"quantity": -1}).text
    assert admin_client.post(add, order | {"reference": "SO-5"}).status_code == 302
    added = store.load_row("orders", id_of("orders", reference="SO-5"))
    assert (added["quarter"], added["changed_by"]) == ("2027-Q1", "admin")

    admin_client.post(admin_url("orders", "change", added["id"]), order | {"reference": "SO-6"})
    action = {"action": "delete_selected", "_selected_action": added["id"], "post": "yes"}
    admin_client.post(admin_url("orders", "changelist"), action)
    assert [gone.key["reference"] for gone in Deletion.objects.order_by("id")] == ["SO-5", "SO-6"]
    assert store.load_factory() == full_factory()
