import io
import json
from decimal import Decimal

import openpyxl
import pytest
from django.urls import reverse

from factory import store
from factory.records import Market, Pin
from planning import jobs, plans
from planning.advice.jobs import why
from planning.engine.editing.edits import SetQuantity
from planning.models import Job, PlanKind, StoredPlan

REMEDY = "Get 400 m more of Oxford by 1 March"


def url(name, stored):
    return reverse(f"advice:{name}", args=[stored.pk])


def test_a_planners_visit_starts_one_explanation_for_each_revision(stored, planner, planner_client, run_jobs):
    assert "hx-post" in planner_client.get(url("why", stored)).text
    for _ in range(2):
        assert "hx-get" in planner_client.post(url("why", stored)).text
    run_jobs()
    page = planner_client.post(url("why", stored)).text
    assert REMEDY in page
    assert "The least that would help" in page
    assert Job.objects.count() == 1

    stored = plans.edit(stored, [SetQuantity("2027-01", "OFFICE", "LIN", 0)], planner)
    assert "hx-post" in planner_client.get(url("why", stored)).text
    planner_client.post(url("why", stored))
    run_jobs()
    assert (
        "Release the pin of Office shirt in Linen in January" in planner_client.get(url("why", stored)).text
    )


def test_without_the_job_there_is_an_estimate(stored, planner, viewer_client, planner_client):
    page = viewer_client.get(url("why", stored)).text
    assert "an estimate" in page
    assert REMEDY in page
    assert "Try it" not in page
    assert viewer_client.post(url("why", stored)).status_code == 403
    assert REMEDY in why.problem_columns(stored)[0][1]
    jobs.cancel(why.start(stored, planner))
    assert "Try again" in planner_client.get(url("why", stored)).text
    assert "hx-get" in planner_client.post(url("why", stored)).text


def test_bottlenecks_put_the_most_valuable_first(stored, planner_client, run_jobs):
    assert "Trouser line" in planner_client.post(url("bottlenecks", stored)).text
    run_jobs()
    assert "1 m of Oxford" in planner_client.get(url("bottlenecks", stored)).text
    book = openpyxl.load_workbook(
        io.BytesIO(planner_client.get(url("bottlenecks", stored), {"download": "xlsx"}).content)
    )
    first = list(book["Cloth"].values)[1]
    assert (first[0], first[3], first[-1]) == ("OXF", 2000, 5)


def add(client, stored, changes, kind, **fields):
    data = {f"{kind}-{name}": json.dumps(v) if isinstance(v, dict) else v for name, v in fields.items()}
    return client.post(url("what_if", stored), {"changes": changes, "add": kind, **data})


def test_a_what_if_is_put_together_planned_and_compared_and_the_data_stays(
    factory, stored, planner_client, run_jobs
):
    before = store.load_factory()
    page = add(
        planner_client, stored, "[]", "cloth", material={"material": "OXF"}, date="2027-02-01", quantity="400"
    )
    rush = {
        "customer": {"customer": "OUN"},
        "product": {"style": "CHINO", "material": "TWL"},
        "quantity": 1000,
    }
    page = add(planner_client, stored, page.context["changes"], "order", month={"month": "2027-02"}, **rush)
    assert page.context["words"][:2] == [
        "Get 400 m more of Oxford by 1 February",
        "Õun orders 1,000 more Chinos in Twill",
    ]
    answer = planner_client.post(
        url("what_if", stored), {"changes": page.context["changes"], "run": "", "name": "Rush"}
    )
    run_jobs()
    tried = StoredPlan.objects.get(kind=PlanKind.WHAT_IF)
    assert (tried.name, tried.parent, tried.summary["unplanned_value"]) == ("Rush", stored, 0)
    assert (
        sum(row.quantity for row in tried.tables().months if (row.month, row.style) == ("2027-02", "CHINO"))
        >= 1000
    )
    assert planner_client.get(answer.url).url == f"{reverse('review:compare')}?a={stored.pk}&b={tried.pk}"
    assert store.load_factory() == before
    assert "Rush" in planner_client.get(url("what_if", stored)).text


def test_a_change_that_cannot_be_made_is_refused_and_the_others_are_kept(stored, planner_client):
    lift = json.dumps([{"kind": "lift_ban", "line": "L2", "material": "OXF"}])
    page = add(
        planner_client, stored, lift, "hours", line={"line": "L1"}, month={"month": "2027-01"}, hours="-1000"
    )
    assert "That month has only 900 h" in page.text
    assert page.context["words"] == ["Lift the ban of Oxford on Line 2"]
    assert planner_client.post(url("what_if", stored), {"changes": lift, "remove": 0}).context["words"] == []
    twice = json.dumps(json.loads(lift) * 2)
    page = planner_client.post(url("what_if", stored), {"changes": twice, "run": ""})
    assert "no such ban" in page.text
    assert "from 1 to" in planner_client.post(url("what_if", stored), {"changes": "[]", "run": ""}).text
    assert planner_client.post(url("what_if", stored), {"changes": "[1"}).status_code == 400
    assert not Job.objects.exists()


@pytest.mark.parametrize("keep", [True, False])
def test_a_what_if_leaves_approved_months_alone_if_asked(stored, planner, planner_client, run_jobs, keep):
    plans.approve(stored, ["2027-01"], planner, comment="Oxford is short")
    pin = Pin("2027-01", "OFFICE", "LIN", 0)
    changes = json.dumps(
        [{"kind": "pin", "month": pin.month, "style": pin.style, "material": pin.material, "quantity": 0}]
    )
    planner_client.post(
        url("what_if", stored), {"changes": changes, "run": ""} | ({"keep_approved": "on"} if keep else {})
    )
    run_jobs()
    tried = StoredPlan.objects.get(kind=PlanKind.WHAT_IF)
    january = [[row for row in plan.tables().months if row.month == "2027-01"] for plan in (stored, tried)]
    assert (january[0] == january[1]) is keep


def test_doubts_are_shown_before_planning(factory, viewer_client):
    assert "only 2,000 m arrives" in viewer_client.get(reverse("advice:doubts"), {"quarter": "2027-Q1"}).text
    assert not viewer_client.get(reverse("advice:doubts"), {"quarter": "soon"}).text.strip()


def test_the_offer_page_leads_from_no_offer_to_one_that_is_out_of_date(factory, planner_client, run_jobs):
    index = reverse("advice:index")
    assert "No offer has been worked out" in planner_client.get(index).text
    planner_client.post(index, {"quarter": "2027-Q1"})
    run_jobs()
    page = planner_client.get(index)
    assert page.context["offer"]["order_book_profit"] == Decimal(11500)
    assert "Give up" in page.text
    assert not page.context["stale"]
    rows = list(
        openpyxl.load_workbook(
            io.BytesIO(planner_client.get(index, {"download": "xlsx"}).content)
        ).active.values
    )
    assert (rows[1][0], rows[1][2], rows[1][4]) == ("OFFICE", "LIN", "Push")
    store.upsert({"market": [Market("CAMP", "LIN", 100, 200)]})
    assert "has changed since" in planner_client.get(index).text


def test_an_empty_database_is_told_how_to_get_an_offer(planner_client):
    assert "Enter the market" in planner_client.post(reverse("advice:index"), follow=True).text
    assert not Job.objects.exists()
