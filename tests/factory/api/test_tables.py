import pytest

from factory import store
from factory.tables.spec import TABLES
from tests.factory.stored import full_factory, id_of

ORDER = {"reference": "A/1 'x'", "customer": "oun", "style": "CAMP", "material": "LIN", "quantity": 10}


def faults(response):
    return [(error["row"], error["column"]) for error in response.json()["errors"]]


def test_every_table_can_be_sent_back_as_it_was_read(erp):
    stamp = store.last_change()
    for name, table in TABLES.items():
        listed = erp.get(f"/api/v1/{name}/").json()
        rows = listed["results"]
        assert (listed["count"], listed["next"]) == (len(rows), None)
        assert list(rows[0]) == [*table.names, "id", "changed_at", "changed_by"]
        answer = erp.post(f"/api/v1/{name}/bulk/", rows).json()
        assert answer == {"created": 0, "updated": 0, "unchanged": len(rows)}
        assert erp.put(f"/api/v1/{name}/{rows[0]['id']}/", rows[0]).json() == rows[0]
    assert store.last_change() == stamp


def test_a_row_from_creation_to_deletion(erp):
    created = erp.post("/api/v1/orders/", ORDER)
    address = created.headers["Location"]
    assert created.status_code == 201
    assert erp.get(address).json() == created.json()
    assert created.json().items() >= {"customer": "OUN", "quarter": "2027-Q1", "changed_by": "erp"}.items()
    assert erp.patch(address, {"quantity": "25"}).json()["quantity"] == 25
    assert faults(
        erp.put(address, {"reference": "B", "customer": "OUN", "style": "CAMP", "material": "LIN"})
    ) == [(None, "quantity")]
    assert [erp.delete(address).status_code for _ in range(2)] == [204, 404]


def test_an_update_onto_another_key_names_the_clash(erp):
    answer = erp.patch(f"/api/v1/orders/{id_of('orders', reference='SO-3')}/", {"reference": "so-2"})
    other = id_of("orders", reference="SO-2", style="CAMP")
    assert answer.status_code == 409
    assert (
        f'"SO-2" / "CAMP" / "LIN" is already in the table orders, with the id {other}.'
        in answer.data["message"]
    )


def test_a_row_in_use_says_by_what(erp):
    answer = erp.delete(f"/api/v1/lines/{id_of('lines', code='L2')}/")
    assert answer.status_code == 409
    assert "3 rows of funds, 2 rows of rates, 1 row of bans" in answer.data["message"]


def test_bulk_reports_every_bad_row_and_stores_none(erp):
    changes = [{}, {"quantity": 1.5}, {"customer": "NOBODY"}, {"quantity": True}, {"quater": "2027-Q2"}]
    rows = [ORDER | {"reference": str(number)} | change for number, change in enumerate(changes)]
    answer = erp.post("/api/v1/orders/bulk/", rows)
    assert answer.status_code == 400
    assert faults(answer) == [(2, "quantity"), (3, "customer"), (4, "quantity"), (5, "quater")]
    assert store.load_factory() == full_factory()


def test_bulk_keeps_a_column_that_is_left_out_and_resets_one_that_is_null(erp):
    rows = [{"code": "camp", "minutes": 25.125}, {"code": "CHINO", "minutes": 42, "shop": None}]
    assert erp.post("/api/v1/styles/bulk/", rows).data["updated"] == 2
    styles = erp.get("/api/v1/styles/").json()["results"][1:]
    assert [(s["name"], s["minutes"], s["shop"]) for s in styles] == [
        ("Camp shirt", 25.125, "shirts"),
        ("Chinos", 42, ""),
    ]


def test_a_setting_is_checked_by_its_key(erp):
    rows = [{"key": "min_batch", "value": -1}, {"key": "min_bach", "value": 1}]
    assert faults(erp.post("/api/v1/settings/bulk/", rows)) == [(1, "value"), (2, "key")]
    erp.post("/api/v1/settings/bulk/", [{"key": "min_batch", "value": 800}, {"key": "min_run"}])
    assert (store.load_settings().min_batch, store.load_settings().min_run) == (800, 500)


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("orders/?customer=mill&style=Camp", 1),
        ("orders/?reference=so-2", 2),
        ("orders/?quarter=2027-Q2", 0),
        ("orders/?search=ÕUN chinos", 1),
        ("orders/?search=%25", 0),
        ("orders/?search=%ED%A0%80%00", 0),
        ("orders/?_=1700000000&format=json", 5),
        ("lines/?shop=SHIRTS", 2),
        ("funds/?month_from=2027-02&line=L1", 2),
        ("supplies/?date_from=2027-01-01&date_to=2027-01-31", 1),
    ],
)
def test_filters(erp, query, count):
    listed = erp.get(f"/api/v1/{query}").json()
    assert listed["count"] == len(listed["results"]) == count


def test_queries_do_not_grow_with_the_rows(erp, django_assert_max_num_queries):
    rows = [ORDER | {"reference": str(number)} for number in range(300)]
    with django_assert_max_num_queries(30):
        assert erp.post("/api/v1/orders/bulk/", rows).data["created"] == 300
    with django_assert_max_num_queries(5):
        assert len(erp.get("/api/v1/orders/").data["results"]) == 305


@pytest.mark.parametrize(
    ("name", "known", "later"),
    [
        ("orders", ORDER, {"done": 4, "done_on": "2027-01-11"}),
        ("supplies", {"material": "LIN", "date": "2027-03-02", "quantity": 5}, {"promised": "2027-02-20"}),
    ],
)
def test_a_put_keeps_the_columns_that_release_1_0_did_not_have(erp, name, known, later):
    address = erp.post(f"/api/v1/{name}/", known | later).headers["Location"]
    assert erp.put(address, known | {"quantity": 8}).json().items() >= (later | {"quantity": 8}).items()
