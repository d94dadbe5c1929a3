import io
from datetime import date

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from factory import store
from factory.records import Customer, Order
from factory.synthetic import generate
from factory.tables.spec import TABLES
from tests.factory.stored import id_of

OWN_PAGES = ["", "setup/", "settings/", "funds/grid/", "rates/grid/", "funds/fill/", "holidays/fill/"]


def references(client, query):
    return [row["cells"][0][0] for row in client.get(f"/data/orders/?{query}").context["rows"]]


def test_every_page_opens_on_an_empty_database(planner_client):
    assert planner_client.get("/data/").url == "/data/setup/"
    for page in [*OWN_PAGES, "orders/", "orders/add/"]:
        assert planner_client.get(f"/data/{page}", follow=True).status_code == 200, page


def test_every_table_has_its_list(filled, viewer_client):
    for name in list(TABLES)[1:]:
        assert len(viewer_client.get(f"/data/{name}/").context["rows"]) == len(store.load_table(name))


def test_queries_do_not_grow_with_the_data(filled, planner_client):
    def queries(page):
        with CaptureQueriesContext(connection) as made:
            assert planner_client.get(f"/data/{page}").status_code == 200
        return len(made)

    pages = ["", "orders/", "orders/add/", "styles/", "funds/grid/", "rates/grid/", "funds/fill/"]
    few = {page: queries(page) for page in pages}
    store.save_factory(generate("small", start=date(2027, 1, 1)))
    assert {page: queries(page) for page in pages} == few


def test_search_filter_sort_and_total(filled, viewer_client):
    assert references(viewer_client, "q=ÕUN") == ["SO-3", "SO-4"]
    assert references(viewer_client, "style=camp&sort=-quantity") == ["SO-3", "SO-2"]
    assert references(viewer_client, "sort=style")[:3] == ["SO-2", "SO-3", "SO-4"]
    assert references(viewer_client, "sort=words&page=x")[0] == "SO-1"
    assert "2,200" in viewer_client.get("/data/orders/?style=CAMP").context["totals"]
    assert "is not a quarter" in viewer_client.get("/data/orders/?quarter=May", follow=True).text


def test_a_download_holds_all_pages_of_what_is_filtered(filled, viewer_client):
    store.upsert({"orders": [Order(f"B{n:03}", "OUN", "CAMP", "LIN", 1) for n in range(150)]})
    assert references(viewer_client, "page=2")[0] == "B100"
    workbook = viewer_client.get("/data/orders/?customer=OUN&download=xlsx").content
    header, *body = openpyxl.load_workbook(io.BytesIO(workbook)).active.values
    assert (header, len(body)) == (TABLES["orders"].names, 152)


@pytest.mark.parametrize(
    "page", ["customers/", "orders/", "orders/add/", "customers/{}/", "customers/delete/?id={}"]
)
def test_a_users_text_stays_text(filled, planner_client, page):
    code = '"><b>a/b'
    store.upsert({"customers": [Customer(code, "<i>name")], "orders": [Order(code, code, "CAMP", "LIN", 1)]})
    text = planner_client.get("/data/" + page.format(id_of("customers", code=code))).text
    assert "&lt;b&gt;a/b" in text
    assert "<b>" not in text
    assert "<i>" not in text


def test_a_viewer_is_offered_no_way_to_change_anything(filled, viewer_client):
    for page in ("orders/", "funds/grid/", "settings/"):
        text = viewer_client.get(f"/data/{page}").text
        assert [word for word in ("Add a row", "Save the", "Delete", ">Edit<") if word in text] == []
        assert viewer_client.post(f"/data/{page}").status_code in (403, 405)
