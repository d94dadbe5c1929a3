from datetime import date

import pytest
from playwright.sync_api import expect

from factory import store
from planning import plans
from planning.models import StoredPlan
from tests.planning.schedules import dated_factory, store_schedule

pytestmark = pytest.mark.browser


def test_record_see_replan_and_accept_a_rate(page, plan, sign_in, run_jobs, axe):
    sign_in("planner").goto("/actuals/output/?date=2027-01-04")
    page.get_by_role("button", name="Fill empty rows as planned").click()
    page.locator("[name=quantity]").first.fill("10")
    page.locator("[name=hours]").first.fill("8")
    page.keyboard.press("Enter")
    expect(page.locator("[name=hours]").nth(1)).to_be_focused()
    axe()
    page.get_by_role("button", name="Save Mon 4 Jan").click()
    expect(page.get_by_role("status")).to_contain_text("Saved")
    assert len(store.load_table("output")) == sum(
        task.date.day == 4 and task.month == "2027-01" for task in plan.tables().days
    )

    page.get_by_role("link", name="Progress").click()
    expect(page.get_by_role("region", name="Plan against actual")).to_contain_text("behind")
    axe()
    page.get_by_role("link", name="Replan from a date").click()
    page.get_by_label("First day of the replan").fill("2027-01-06")
    page.get_by_role("button", name="Make the replan").click()
    page.wait_for_url("**/jobs/*/")
    run_jobs()
    expect(page.locator(".figures")).to_contain_text("Wed 6 Jan")
    axe()

    page.goto("/actuals/rates/")
    page.get_by_role("button", name="Estimate the rates").click()
    page.wait_for_url("**/jobs/*/")
    run_jobs()
    page.get_by_role("button", name="Accept:").click()
    expect(page.get_by_role("region", name="Rate estimates")).to_contain_text("in use")
    axe()


def test_the_weekly_round_of_a_schedule(page, sign_in, planner, run_jobs, axe, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2027, 1, 6))
    store.save_factory(dated_factory())
    plans.approve(store_schedule(), ["2027-01"], planner, comment="Agreed")
    sign_in("planner").goto("/actuals/output/?date=2027-01-04")
    page.get_by_label("Pieces: Line 1, Camp shirt, Oxford, PO-1/10").fill("12")
    page.get_by_role("button", name="Save Mon 4 Jan").click()
    expect(page.get_by_role("status")).to_contain_text("Saved")

    page.get_by_role("link", name="Position").click()
    axe()
    page.get_by_role("link", name="82", exact=True).click()
    records = page.get_by_role("region", name="The order's records")
    expect(records).to_contain_text("Output for PO-1")
    expect(records).to_contain_text("taken as sewn as planned")

    page.get_by_role("link", name="Replan from a date").click()
    page.get_by_label("Nothing was sewn").check()
    page.get_by_label("Time limit").fill("1")
    axe()
    page.get_by_role("button", name="Make the replan").click()
    page.wait_for_url("**/jobs/*/")
    run_jobs()
    expect(page.get_by_role("region", name="What changed")).to_contain_text("PO-1")
    assert StoredPlan.objects.first().records().orders[0].done == 12
