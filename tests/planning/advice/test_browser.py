import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.planning.schedules import store_schedule

pytestmark = pytest.mark.browser


def test_from_a_problem_to_its_remedy_tried_on_a_copy(sign_in, stored, run_jobs, axe):
    page = sign_in("planner")
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.goto(reverse("review:problems", args=[stored.pk]))
    run_jobs()
    expect(page.locator("#why")).to_contain_text("Get 400 m more of Oxford by 1 March")
    axe()

    page.get_by_role("button", name="Adjust first").click()
    page.get_by_text("Overtime or absence").click()
    page.get_by_label("Percent").fill("5")
    page.get_by_label("Percent").press("Enter")
    expect(page.get_by_text("Raise the hours of all lines by 5% in every month")).to_be_visible()
    axe()
    page.get_by_role("button", name="Plan it and compare").click()
    page.wait_for_url("**/jobs/**")
    run_jobs()
    page.wait_for_url("**/compare/**")

    page.goto(reverse("advice:bottlenecks", args=[stored.pk]))
    expect(page.get_by_text("Orders that then fit")).to_be_visible()
    axe()

    page.goto(reverse("advice:index"))
    page.get_by_role("button", name="Work out the offer").click()
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    run_jobs()
    expect(page.get_by_text("Profit of the order book")).to_be_visible()
    axe()


def test_from_a_schedules_bottleneck_to_a_what_if(sign_in, planner, run_jobs, axe, settings):
    settings.PLANNING_METHODS = settings.PLANNING_METHODS | {"schedule": "tests.planning.schedules.method"}
    stored, page = store_schedule(planner), sign_in("planner")
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.goto(reverse("advice:bottlenecks", args=[stored.pk]))
    run_jobs()
    expect(page.get_by_text("Most with Linen")).to_be_visible()
    axe()

    page.get_by_role("link", name="Try a change").click()
    page.get_by_text("A longer shift").click()
    page.locator("[name=shift-date]").fill("2027-02-01")
    page.locator("[name=shift-to_date]").fill("2027-02-05")
    page.get_by_label("Hours of the whole shift").fill("16")
    page.get_by_label("Hours of the whole shift").press("Enter")
    page.get_by_role("button", name="Plan it and compare").click()
    page.wait_for_url("**/jobs/**")
    run_jobs()
    page.wait_for_url("**/compare/**")
    expect(page.get_by_text("Plan B tries: Work 16 h a day on all lines")).to_be_visible()
    expect(page.get_by_role("row", name="2 Feb 2027 late 1 Feb 2027 late")).to_be_visible()
