from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from factory import store
from factory.records import Order, Output, Shipment
from planning import plans
from planning.engine.editing.edits import MoveBatch
from planning.models import Job, StoredPlan

MONDAY, TUESDAY = date(2027, 1, 4), date(2027, 1, 5)
PAGES = ("", "sewing/?by=day", "orders/", "output/", "shipments/", "replan/", "carry/", "rates/")


def sew_as_planned(plan, before):
    tasks = (task for task in plan.tables().days if task.date < before)
    store.upsert({"output": [Output(t.date, t.line, t.style, t.material, t.quantity) for t in tasks]})


@pytest.fixture
def replan(api_as, run_jobs):
    def run(**body):
        answer = api_as("erp").post("/api/v1/replans/", {"time_limit": 120} | body, format="json")
        assert answer.status_code == 202, answer.json()
        assert [job.state for job in run_jobs()] == ["done"]
        stored = StoredPlan.objects.get(pk=answer.json()["id"])
        assert stored.broken_count == 0
        return stored

    return run


def test_a_replan_is_a_new_draft_with_its_changes(plan, replan, api_as, viewer_client):
    new = replan(date="2027-01-18", frozen_days=2)
    assert (new.kind, new.parent, plans.input_changes(new)) == ("replan", plan, [])
    assert min(task.date for task in new.tables().days) == date(2027, 1, 20)
    told = api_as("viewer").get(f"/api/v1/plans/{new.pk}/changes/").json()
    assert (told["date"], told["frozen_days"]) == ("2027-01-18", 2)
    assert "no output recorded" in told["cautions"][0]
    assert {"more", "new"} & {change["how"] for change in told["changes"]}
    assert "Office shirt" in viewer_client.get(f"/plans/{new.pk}/changes/").text
    assert viewer_client.get(f"/plans/{plan.pk}/changes/").status_code == 404


def test_a_hand_edit_survives_and_stays_an_edit(plan, planner, replan):
    [chinos] = [row for row in plan.tables().months if row.style == "CHINO"]
    target = "2027-02" if chinos.month == "2027-03" else "2027-03"
    sew_as_planned(plan, MONDAY)
    plans.edit(plan, [MoveBatch(chinos.month, "CHINO", "TWL", target)], planner)
    for _twice in range(2):
        new = replan(date="2027-01-05")
        assert [(r.month, r.quantity) for r in new.tables().months if r.style == "CHINO"] == [(target, 600)]
        assert (target, 600) in [(pin.month, pin.quantity) for pin in new.pins()]


def test_approved_months_stay_unless_they_are_to_be_replanned(plan, planner, replan):
    plans.approve(plan, ["2027-01"], planner)
    sew_as_planned(plan, TUESDAY)
    kept = replan()
    assert "2027-01" not in {task.month for task in kept.tables().days}
    settled = [(w.date, w.line, w.quantity) for w in kept.quarter_records().settled.work]
    assert settled == [(t.date, t.line, t.quantity) for t in plan.tables().days if t.month == "2027-01"]

    whole = replan(replan_approved=True)
    assert (whole.parent, whole.tables().days[0].date, plans.approved_plan("2027-01")) == (
        plan,
        TUESDAY,
        plan,
    )
    plans.approve(whole, ["2027-01"], planner, replace=True, comment="Replanned")
    assert replan().parent == whole


def test_asking_twice_gives_one_job(plan, api_as):
    first, second = (api_as("erp").post("/api/v1/replans/", {}, format="json").json() for _ in range(2))
    assert first == second


def test_a_replan_whose_plan_is_deleted_fails_with_the_reason(plan, api_as, run_jobs):
    api_as("erp").post("/api/v1/replans/", {}, format="json")
    plans.delete(plan)
    assert [(job.state, job.error) for job in run_jobs()] == [
        ("failed", "The plan to start from has been deleted.")
    ]


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ({"date": "2027-04-01"}, "ends on 2027-03-31"),
        ({"date": "soon"}, "date"),
        ({"plan": 999}, "no finished plan"),
        ({"frozen_days": 2}, "no plan whose days"),
        ({"frozen_days": -1}, "frozen_days"),
    ],
)
def test_a_replan_that_cannot_be_is_refused(factory, api_as, body, reason):
    answer = api_as("erp").post("/api/v1/replans/", body, format="json")
    assert (answer.status_code, Job.objects.count()) == (400, 0)
    assert reason in answer.text


def test_unplanned_and_surplus_output_is_accepted_and_shown(plan, api_as, viewer_client):
    row = {"date": "2027-01-02", "line": "L1", "style": "CHINO", "material": "TWL", "quantity": 700}
    assert api_as("erp").post("/api/v1/output/bulk/", [row], format="json").status_code == 200
    told = api_as("viewer").get("/api/v1/progress/").json()
    assert (told["plan"], told["date"]) == (plan.pk, "2027-01-05")
    assert [(s["planned"], s["sewn"]) for s in told["sewing"] if s["date"] == row["date"]] == [(0, 700)]
    assert [(o["ready"], o["to_sew"]) for o in told["orders"] if o["style"] == "CHINO"] == [(600, 0)]
    assert "not in the plan" in viewer_client.get("/actuals/sewing/").text
    assert viewer_client.get("/actuals/orders/").context["surplus"].rows[0][-1] == 100


def test_carrying_is_safe_to_repeat_and_takes_back_what_was_made_after_all(factory, api_as):
    def carry():
        api_as("erp").post("/api/v1/carry/", {"date": "2027-04-01"}, format="json")
        return {(o.reference, o.style): o.quantity for o in plans.current_quarter("2027-Q2").orders}

    store.upsert({"output": [Output(MONDAY, "T1", "CHINO", "TWL", 450)]})
    once = carry()
    assert (len(once), once["SO-4 from 2027-Q1", "CHINO"]) == (5, 150)
    assert carry() == once
    assert len(plans.current_quarter("2027-Q1").orders) == 5

    made = [Output(TUESDAY, "T1", "CHINO", "TWL", 150), Output(TUESDAY, "L1", "OFFICE", "OXF", 1200)]
    sent = Shipment(date(2027, 4, 2), "SO-2 from 2027-Q1", "OFFICE", "OXF", 1)
    store.upsert({"output": made, "shipments": [sent]})
    del once["SO-4 from 2027-Q1", "CHINO"]
    assert carry() == once | {("SO-2 from 2027-Q1", "OFFICE"): 0}


@pytest.mark.parametrize("query", ["date=x", "date=9999-12-31", "plan=999", "plan=x", "quarter=Q5"])
def test_a_bad_address_gets_a_reason(factory, viewer_client, query):
    answer = viewer_client.get(f"/actuals/?{query}")
    assert (answer.status_code, "That cannot be shown" in answer.text) == (400, True)


def test_pages_work_without_a_plan_and_lead_an_empty_database_to_the_set_up(viewer_client, request):
    assert viewer_client.get("/actuals/").status_code == 302
    request.getfixturevalue("factory")
    assert {viewer_client.get(f"/actuals/{page}").status_code for page in PAGES} == {200}
    assert viewer_client.get("/actuals/?download=xlsx").content.startswith(b"PK")


def test_queries_do_not_grow_with_the_data(plan, planner_client):
    def counts():
        found = []
        for page in PAGES:
            with CaptureQueriesContext(connection) as queries:
                assert planner_client.get(f"/actuals/{page}").status_code == 200
            found.append(len(queries))
        return found

    before = counts()
    sew_as_planned(plan, date(2027, 2, 1))
    store.upsert({"orders": [Order(f"N{n}", "OUN", "CAMP", "LIN", 5) for n in range(20)]})
    assert all(after <= first for after, first in zip(counts(), before, strict=True))


def test_carrying_again_takes_back_only_the_item_that_was_made_after_all(factory, api_as, planner_client):
    def carry():
        api_as("erp").post("/api/v1/carry/", {"date": "2027-04-01"}, format="json")
        return {o.item: o.quantity for o in store.load_table("orders") if o.reference == "SO-9 from 2027-Q1"}

    customer = store.load_table("customers")[0].code
    store.upsert({"orders": [Order("SO-9", customer, "CHINO", "TWL", 70, "2027-Q1", item) for item in "12"]})
    assert carry() == {"1": 70, "2": 70}
    store.upsert({"output": [Output(MONDAY, "T1", "CHINO", "TWL", 70, None, "SO-9", "1")]})
    assert carry() == {"2": 70}
    page = planner_client.get("/actuals/carry/?quarter=2027-Q1&date=2027-04-01")
    assert "SO-9 from 2027-Q1/2" in page.text
