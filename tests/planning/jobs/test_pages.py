import datetime as dt

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from factory import store
from planning.jobs import presence, table
from planning.models import Job
from tests.builders import small_factory


def test_the_list_warns_while_no_worker_is_alive(viewer_client):
    assert "No worker is alive" in viewer_client.get("/jobs/").text
    presence.show_life(["planning", "ural4"])
    assert "No worker is alive" not in viewer_client.get("/jobs/").text


def test_the_list_asks_as_much_for_many_jobs_as_for_one(viewer_client, submit, planner):
    def queries(jobs):
        for n in range(jobs):
            submit(params={"n": n})
        Job.objects.update(user=planner)
        with CaptureQueriesContext(connection) as asked:
            viewer_client.get("/jobs/")
        return len(asked)

    assert queries(1) == queries(20)


def test_times_are_the_factorys(viewer_client, submit):
    store.save_factory(small_factory())
    store.upsert_cells("settings", [{"key": "time_zone", "value": "Asia/Dhaka"}])
    submit()
    Job.objects.update(created=dt.datetime(2027, 1, 31, 20, 30, tzinfo=dt.UTC))
    assert "1 Feb 2027, 02:30" in viewer_client.get("/jobs/").text


def test_progress_leads_to_the_result(viewer_client, submit, run_jobs):
    submit(params={"first": True})
    job = submit()
    url = reverse("jobs:progress", args=[job.pk])
    assert "1 job is ahead" in viewer_client.get(url).text
    run_jobs()
    assert viewer_client.get(url)["HX-Redirect"] == "/sums/42/"
    assert viewer_client.get(url + "?stay")["HX-Refresh"] == "true"
    assert viewer_client.get(job.get_absolute_url()).url == "/sums/42/"
    assert "Done." in viewer_client.get(job.get_absolute_url() + "?stay").text


@pytest.mark.browser
def test_a_planner_watches_cancels_and_retries(page, sign_in, axe, submit):
    from playwright.sync_api import expect

    job = submit(title="Plan <b>2027-Q1</b>")
    sign_in("planner").goto("/jobs/")
    axe()
    page.get_by_role("link", name="Plan <b>2027-Q1</b>").click()
    expect(page.get_by_text("No worker is running")).to_be_visible()
    table.claim(job.pk, "here")
    Job.objects.update(stage="Choosing months", progress=0.4, figures={"cost_hours": 4251.0})
    expect(page.get_by_text("4,251")).to_be_visible()
    expect(page.get_by_text("Started on here")).to_be_visible()
    axe()
    page.get_by_role("button", name="Cancel").click()
    page.get_by_role("button", name="Try again").click()
    expect(page.get_by_text("Waiting")).to_be_visible()
    table.fail(table.claim(job.pk, "here"), "The quarter has no orders.")
    expect(page.locator(".alert-danger", has_text="no orders")).to_be_visible()
