"""The machine's pages and API routes."""

from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from factory import store
from factory.records import Line
from planning import plans
from planning.engine.editing.edits import MoveBatch
from planning.engine.method import Cancelled, Watch
from planning.jobs.kinds import kind_of
from planning.models import Job, StoredPlan
from tests.builders import small_factory
from ural4_sim import jobs

pytestmark = pytest.mark.django_db
API = "/api/v1/ural4/"


@pytest.fixture
def factory():
    store.save_factory(small_factory())


@pytest.fixture
def too_many_lines(factory):
    store.upsert({"lines": [Line(f"X{n}", "Spare line", "shirts") for n in range(30)]})


def test_a_program_through_the_api(api_as, run_jobs):
    erp = api_as("erp")
    body = {"program": "INCLUDE print\nREAD\nNUMBER 4\nPRINT\nSTOP 7", "cards": "42", "trace": True}
    accepted = erp.post(API + "programs/", body, format="json")
    assert accepted.status_code == 202
    url = f"{API}jobs/{accepted.json()['job']}/"
    assert erp.get(url).status_code == 409
    assert [job.queue for job in run_jobs()] == ["ural4"]
    report = api_as("viewer").get(url).json()
    assert (report["printout"], report["stop"]["code"], report["stop"]["line"]) == ("  42", 7, 5)
    assert len(report["trace"].split("\n")) == report["instructions"]
    assert report["machine_seconds"] >= 0.25


def test_a_quarter_through_the_api(factory, api_as, run_jobs):
    erp = api_as("erp")
    accepted = erp.post(API + "quarters/", {"quarter": "2027-Q1"}, format="json").json()
    assert [job.queue for job in run_jobs()] == ["ural4"]
    stored = StoredPlan.objects.get(pk=accepted["id"])
    assert (stored.method, stored.state) == ("ural4", "draft")
    url = f"{API}jobs/{accepted['job']}/"
    assert "GABOVICH" in erp.get(url).json()["printout"]
    plans.delete(stored)
    assert erp.get(url).status_code == 404


@pytest.mark.parametrize(
    ("route", "body", "said"),
    [
        ("programs/", {"program": "STOP\nFLY", "cards": "x"}, "FLY"),
        ("programs/", {"program": "STOP", "limit": jobs.MOST_INSTRUCTIONS + 1}, "limit"),
        ("programs/", {"program": "STOP ;" + "x" * jobs.MOST_CHARACTERS}, "program"),
        ("programs/", {"program": "STOP ;\0"}, "program"),
        ("quarters/", {"quarter": "2027-Q1"}, "room for 32 lines"),
    ],
)
def test_bad_input_queues_nothing(too_many_lines, api_as, route, body, said):
    answer = api_as("planner").post(API + route, body, format="json")
    assert answer.status_code == 400
    assert said in answer.text
    assert not Job.objects.exists()


@pytest.mark.parametrize("url", ["/ural4/", "/ural4/queue/"])
def test_pages_refuse_a_quarter_that_is_too_large(too_many_lines, planner_client, url):
    assert "room for 32 lines" in planner_client.post(url, {"quarter": "2027-Q1"}, follow=True).text
    assert not Job.objects.exists()


def test_a_viewer_starts_nothing(factory, viewer_client, api_as):
    for url in ("/ural4/", "/ural4/queue/", "/ural4/program/"):
        assert viewer_client.post(url).status_code == 403
    for route in ("quarters/", "programs/"):
        assert api_as("viewer").post(API + route).status_code == 403


def test_a_runaway_program_ends_at_its_limit(planner_client, run_jobs):
    source = '\n; <script>\nINCLUDE print\nSAY "<b>"\nPRINT\nagain: JUMP again'
    url = planner_client.post("/ural4/program/", {"program": source, "limit": 500}).url
    assert "Waiting" in planner_client.get(url).text
    (job,) = run_jobs()
    assert (job.state, job.result["instructions"]) == ("done", 500)
    page = planner_client.get(url).text
    assert "limit of 500 instructions" in page
    assert "from line 6 of the program" in page
    assert "&lt;B&gt;" in page
    assert planner_client.get(f"/ural4/program/?job={job.pk}").context["form"]["program"].value() == source


def test_a_running_program_shows_progress_and_can_be_cancelled(planner):
    job, reports = jobs.start_program(planner, "again: JUMP again"), []
    with pytest.raises(Cancelled):
        kind_of(job).work(job, Watch(reports.append, cancelled=lambda: len(reports) == 2))
    assert reports[-1].stage == "20,000 instructions, of at most 10,000,000"


def test_mistakes_are_shown_by_line_and_the_text_is_kept(planner_client):
    answer = planner_client.post("/ural4/program/", {"program": "\nFLY", "cards": "1\nx", "limit": 9})
    errors = answer.context["form"].errors
    assert (errors["program"][0][:7], errors["cards"][0][:7]) == ("Line 2:", "Line 2:")
    assert "\n\nFLY</textarea>" in answer.text


def test_then_and_now(factory, planner, planner_client, run_jobs):
    assert "has not been planned both ways" in planner_client.get("/ural4/").text
    assert planner_client.post("/ural4/", follow=True).context["job"].queue == "ural4"
    run_jobs()
    then, now = (StoredPlan.objects.get(method=method) for method in ("ural4", "optimal"))
    context = planner_client.get("/ural4/").context
    rows = {row.label: row for row in context["rows"]}
    assert rows["Sewing hours"][1:3] == tuple(f"{plan.summary['sewing_hours']:,.2f}" for plan in (then, now))
    assert rows["Batches in each month"].then == "2 · 2 · 1"
    assert (context["job"], context["different_data"], context["changed"]) == (None, False, False)

    plans.edit(now, [MoveBatch("2027-01", "OFFICE", "", "2027-03")], planner)
    store.upsert({"orders": [replace(small_factory().orders[0], quantity=2900)]})
    jobs.start_quarter("2027-Q1", planner)
    run_jobs()
    context = planner_client.get("/ural4/").context
    assert (context["different_data"], context["changed"]) == (True, True)


@pytest.mark.parametrize("url", ["/ural4/", "/ural4/queue/", "/ural4/program/", "/ural4/?quarter=%00"])
def test_pages_open_on_an_empty_database(planner_client, url):
    assert planner_client.get(url).status_code == 200


def test_the_queue_page_makes_no_more_queries_for_more_jobs(planner, planner_client):
    counts = []
    for codes in (range(1), range(1, 6)):
        for code in codes:
            jobs.start_program(planner, f"STOP {code}")
        with CaptureQueriesContext(connection) as queries:
            planner_client.get("/ural4/queue/")
        counts.append(len(queries))
    assert counts[1] <= counts[0]
