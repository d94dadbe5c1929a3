import pytest

from planning.models import Job


@pytest.fixture
def erp(api_as):
    return api_as("erp")


def test_a_remedy_read_from_the_api_can_be_sent_back_as_a_what_if(stored, erp, run_jobs):
    plan = f"/api/v1/plans/{stored.pk}/"
    assert erp.get(plan + "why/").status_code == 409
    assert erp.post(plan + "why/", {}, format="json").status_code == 202
    run_jobs()
    answer = erp.get(plan + "why/").json()
    (finding,) = answer["findings"]
    assert finding["problems"][0]["kind"] == "unplanned"
    assert finding["changes"] == [{"kind": "cloth", "material": "OXF", "date": "2027-03-01", "quantity": 400}]
    assert (answer["measure"], answer["cloth"][0]["material"], answer["cloth"][0]["worth"]) == (
        "unplanned_value",
        "OXF",
        5,
    )

    job = erp.post(plan + "what-if/", {"changes": finding["changes"]}, format="json").json()["job"]
    run_jobs()
    tried = erp.get(f"/api/v1/jobs/{job}/").json()["result"]["plan"]
    assert erp.get(f"/api/v1/plans/{tried}/problems/").json()["count"] == 0


@pytest.mark.parametrize(
    ("changes", "row", "column"),
    [([{"kind": "lift_ban", "line": "L9", "material": "OXF"}], 1, "line"), ([], None, "changes")],
)
def test_a_bad_what_if_is_refused_at_once(stored, erp, changes, row, column):
    answer = erp.post(f"/api/v1/plans/{stored.pk}/what-if/", {"changes": changes}, format="json")
    assert answer.status_code == 400
    assert [(error["row"], error["column"]) for error in answer.json()["errors"]] == [(row, column)]
    assert not Job.objects.exists()


def test_offer_and_doubts(factory, erp, api_as, run_jobs):
    assert api_as("viewer").post("/api/v1/offers/", {}, format="json").status_code == 403
    assert erp.post("/api/v1/offers/", {"quarter": "2027-Q3"}, format="json").status_code == 400
    job = erp.post("/api/v1/offers/", {"quarter": "2027-Q1"}, format="json").json()["job"]
    assert erp.get(f"/api/v1/offers/{job}/").status_code == 409
    run_jobs()
    offer = erp.get(f"/api/v1/offers/{job}/").json()
    assert (
        offer["profit"]
        == sum(row["quantity"] * row["profit"] for row in offer["rows"])
        > offer["order_book_profit"]
    )
    assert [doubt["table"] for doubt in erp.get("/api/v1/doubts/").json()] == ["supplies"]
