import json
from datetime import date
from decimal import Decimal

import pytest

from factory import store
from factory.records import Order, Output, Shipment

DAY = date(2027, 1, 5)
CAMP, CHINO = ("L1", "CAMP", "LIN"), ("T1", "CHINO", "TWL")


@pytest.fixture
def post(factory, planner_client):
    """Each row is its key, the pieces and hours that the page showed, and those typed."""

    def send(*rows, **added):
        data = {
            "row": [json.dumps([(*key, "", ""), seen]) for key, seen, _ in rows],
            "quantity": [typed[0] for *_, typed in rows],
            "hours": [typed[1] for *_, typed in rows],
        }
        return planner_client.post("/actuals/output/?date=2027-01-05", data | added)

    return send


def test_output_is_recorded_corrected_and_cleared(post):
    for _twice in range(2):
        assert post((CAMP, ("", ""), ("10", "4.5")), (CHINO, ("", ""), ("0", "8"))).status_code == 302
    assert store.load_table("output") == (Output(DAY, *CAMP, 10, Decimal("4.5")), Output(DAY, *CHINO, 0, 8))
    post((CAMP, ("10", "4.5"), ("12", "")), (CHINO, ("0", "8"), ("", "")))
    assert store.load_table("output") == (Output(DAY, *CAMP, 12),)


def test_other_work_can_be_added(post):
    post(new_line="L2", new_product='["CHINO", "TWL", "", ""]', new_quantity="7")
    assert store.load_table("output") == (Output(DAY, "L2", "CHINO", "TWL", 7),)


@pytest.mark.parametrize(
    "bad",
    [
        (CHINO, ("", ""), ("-3", "")),
        (CHINO, ("", ""), ("2.5", "")),
        (CHINO, ("", ""), ("", "8")),
        (("GONE", "CAMP", "LIN"), ("", ""), ("3", "")),
    ],
)
def test_one_bad_row_saves_nothing_and_keeps_all_that_was_typed(post, bad):
    rows = post((CAMP, ("", ""), ("10", "")), bad).context["rows"]
    assert [(row.entry.typed, bool(row.entry.errors)) for row in rows] == [
        (("10", ""), False),
        (bad[2], True),
    ]
    assert store.load_table("output") == ()


def test_someone_elses_record_is_not_overwritten_unseen(post):
    store.upsert({"output": [Output(DAY, *CAMP, 99)]})
    assert post((CAMP, ("", ""), ("", ""))).status_code == 302
    [row] = post((CAMP, ("", ""), ("10", ""))).context["rows"]
    assert ("“99”" in row.entry.errors[0], store.load_table("output")[0].quantity) == (True, 99)
    post((CAMP, row.entry.seen, ("10", "")))
    assert store.load_table("output")[0].quantity == 10


@pytest.mark.parametrize("token", ["{", "[1, 2]", '[["L1"], ["", ""]]', '[[1, 2, 3], ["", ""]]'])
def test_a_garbled_form_is_a_bad_request(post, token):
    assert post(row=token, quantity="1", hours="").status_code == 400


def test_a_shipment_is_typed_beside_what_is_ready(factory, planner_client):
    reference = '<b>"7"/8'
    store.upsert(
        {"orders": [Order(reference, "OUN", "CHINO", "TWL", 5)], "output": [Output(DAY, *CHINO, 700)]}
    )
    page = planner_client.get("/actuals/shipments/?q=/8")
    [row] = page.context["rows"]
    assert (row.figures, reference in page.text) == ((5, 0, 5), False)
    planner_client.post("/actuals/shipments/", {"row": row.token, "quantity": "4"})
    assert store.load_table("shipments") == (Shipment(DAY, reference, "CHINO", "TWL", 4),)
