import csv
import io
import json
import zipfile

import pytest

from factory import store
from tests.builders import small_factory
from tests.planning.plans.stored import store_by_hand

TABLES = ("months", "deliveries", "runs", "extras", "days", "weeks")


@pytest.fixture
def erp(api_as):
    return api_as("erp")


@pytest.fixture
def api(api_as):
    return api_as("planner")


@pytest.fixture
def plan(db):
    return f"/api/v1/plans/{store_by_hand().pk}/"


@pytest.fixture
def move(api, plan):
    """An edit that takes the chinos to another month."""
    [batch] = api.get(plan + "months/?style=chino").json()["results"]
    other = "2027-03" if batch["month"] != "2027-03" else "2027-02"
    return {"type": "move_batch", "month": batch["month"], "style": "chino", "to_month": other}


def test_generating_twice_gives_one_job_and_then_a_plan(erp, run_jobs):
    store.save_factory(small_factory())
    first, second = (erp.post("/api/v1/plans/", {"quarter": "2027-Q1"}) for _ in range(2))
    assert (first.status_code, first.json()) == (202, second.json())
    plan, job = f"/api/v1/plans/{first.data['id']}/", first.headers["Location"]
    assert (erp.get(job).data["state"], erp.get(plan).data["finished"]) == ("queued", False)
    assert erp.get(plan + "export/").status_code == erp.get(plan + "days/").status_code == 409
    assert erp.get("/api/v1/plans/").data["count"] == 0

    assert erp.post(job + "cancel/").data["state"] == "cancelled"
    assert run_jobs() == []
    assert erp.post(job + "retry/").data["state"] == "queued"
    run_jobs()
    assert erp.get(job).data["result"] == {"plan": first.data["id"]}
    assert erp.get(plan).data["summary"]["unplanned_value"] == 0
    counts = [
        erp.get(f"/api/v1/{query}").data["count"]
        for query in ("plans/?quarter=2027-Q1", "jobs/?state=queued")
    ]
    assert counts == [1, 0]


def test_a_generation_that_cannot_start_says_why(erp):
    assert "no settings" in erp.post("/api/v1/plans/", {}).data["message"]
    store.save_factory(small_factory())
    assert "no orders" in erp.post("/api/v1/plans/", {"quarter": "2030-Q1"}).data["message"]
    for field, value in {
        "quarter": "2027-Q5",
        "method": "best",
        "time_limit": 0,
        "quater": "2027-Q2",
    }.items():
        answer = erp.post("/api/v1/plans/", {field: value})
        assert (answer.status_code, answer.data["errors"][0]["column"]) == (400, field)
    assert erp.get("/api/v1/jobs/").data["count"] == 0


def test_the_pages_of_each_table_hold_what_the_export_does(erp, plan):
    files = zipfile.ZipFile(
        io.BytesIO(erp.get(plan + "export/", headers={"Accept": "application/zip"}).content)
    )
    assert json.loads(files.read("summary.json")) == erp.get(plan).json()["summary"]
    for name in TABLES:
        rows, address = [], f"{plan}{name}/?page_size=50"
        while address:
            page = erp.get(address).json()
            rows += [{column: str(value) for column, value in row.items()} for row in page["results"]]
            address = page["next"]
        assert rows == list(csv.DictReader(io.StringIO(files.read(f"{name}.csv").decode()))), name
    workbook = zipfile.ZipFile(io.BytesIO(erp.get(plan + "export/?format=xlsx").content))
    assert "xl/workbook.xml" in workbook.namelist()


def test_tables_narrow_to_a_month_and_a_line(erp, plan):
    days = erp.get(plan + "days/?month=2027-02&line=l1").json()["results"]
    assert {(row["date"][:7], row["line"]) for row in days} == {("2027-02", "L1")}
    assert erp.get(plan + "months/?line=L1").status_code == 400


def test_an_edit_outdates_tables_until_a_job_updates_them(api, plan, move, run_jobs):
    edited = api.post(plan + "edits/", {"revision": 1, "edits": [move]}).json()
    assert edited["revision"] == 2
    assert api.get(plan + "months/?style=CHINO").json()["results"][0]["month"] == move["to_month"]
    assert api.get(plan + "pins/").data["count"] == 2
    assert api.get(plan + "weeks/").data["outdated"]
    assert api.get(plan + "export/").status_code == 409

    assert api.post(plan + "undo/", {"revision": 2}).data["outdated"] == []
    assert api.post(plan + "redo/").data["outdated"] == edited["outdated"]
    assert api.post(plan + "steps/", {"step": "update"}).status_code == 202
    run_jobs()
    assert api.get(plan + "export/").status_code == 200
    history = api.get(plan + "history/").data["results"]
    assert [change["action"] for change in history] == ["made", "edit", "undo", "redo", "job"]


def test_an_edit_of_an_old_revision_is_a_conflict(api, plan, move):
    api.post(plan + "edits/", {"edits": [move]})
    answer = api.post(plan + "edits/", {"revision": 1, "edits": [{"type": "release"}]})
    assert (answer.status_code, answer.data["code"]) == (409, "conflict")
    assert "planner: Moved" in answer.data["message"]


def test_bad_edits_are_named_and_none_is_made(api, plan, move):
    answer = api.post(plan + "edits/", {"edits": [move, {"type": "swap"}, move | {"to_month": "May"}]})
    assert [(error["row"], error["column"]) for error in answer.data["errors"]] == [
        (2, "type"),
        (3, "to_month"),
    ]
    assert "no style" in api.post(plan + "edits/", {"edits": [move, move | {"style": "X"}]}).data["message"]
    assert api.get(plan).data["revision"] == 1


def test_a_planner_approves_and_an_erp_finds_the_plan_by_month(api, erp, plan):
    approval = {"months": ["2027-01"], "comment": "Agreed"}
    for action in ("approve/", "edits/", "undo/", "steps/", "copy/"):
        assert erp.post(plan + action, approval).status_code == 403
    assert erp.get("/api/v1/approved/2027-01/").status_code == 404
    approved = api.post(plan + "approve/", approval).json()
    assert approved["months"] == {"2027-01": "approved", "2027-02": "draft", "2027-03": "draft"}
    assert erp.get("/api/v1/approved/2027-01/").json() == approved
    assert erp.get("/api/v1/approved/January/").status_code == 400
    assert "stays on record" in api.delete(plan).data["message"]

    assert erp.post("/api/v1/approved/2027-01/reopen/").status_code == 403
    assert api.post("/api/v1/approved/2027-01/reopen/").data["state"] == "draft"


def test_copies_are_listed_in_as_many_queries_as_one_plan(api, plan, django_assert_max_num_queries):
    copies = [api.post(plan + "copy/", {"name": f"Try {number}"}).data for number in range(6)]
    assert api.delete(f"/api/v1/plans/{copies[-1]['id']}/").status_code == 204
    with django_assert_max_num_queries(5):
        listed = api.get("/api/v1/plans/").data
    assert (listed["count"], listed["results"][0]["name"]) == (6, "Try 4")


def test_the_page_gives_no_workbook_whose_tables_disagree(api, plan, move, planner_client):
    pk = api.post(plan + "edits/", {"edits": [move]}).data["id"]
    answer = planner_client.get(f"/plans/{pk}/workbook/", follow=True)
    assert "Content-Disposition" not in answer.headers
    assert "Bring it up to date first." in answer.text
