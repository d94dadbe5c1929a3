"""A schedule in Chromium, from Generate to approval. A schedule by hand stands in for the search."""

import re

from playwright.sync_api import expect

from factory import store
from planning import plans
from tests.planning.schedules import START, dated_factory


def test_a_planner_finds_the_late_order_and_approves(sign_in, run_jobs, axe, settings, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: START)
    settings.PLANNING_METHODS = settings.PLANNING_METHODS | {"schedule": "tests.planning.schedules.method"}
    store.save_factory(dated_factory())
    page = sign_in("planner")
    page.goto("/")
    page.get_by_label("Best plan of a quarter").check()
    expect(page.locator("#facts")).to_contain_text("does not keep due dates")
    expect(page.get_by_label("First day")).to_be_hidden()
    page.get_by_label("Schedule:").check()
    expect(page.locator("#facts")).to_contain_text("until the last due date, 31 May 2027")
    with page.expect_navigation(url=re.compile("/jobs/")):
        page.get_by_role("button", name="Generate").click()
    run_jobs()

    page.get_by_role("link", name="See why, and what would help").click()
    expect(page.locator("tbody tr")).to_have_text([re.compile(r"PO-2.*Linen")])
    page.get_by_role("link", name="Overview").click()
    page.get_by_role("link", name="Late orders").click()
    expect(page.locator("tbody tr")).to_have_text([re.compile(r"PO-2.*late -4")])
    axe()

    page.get_by_role("link", name="Monthly plan").click()
    page.get_by_role("link", name="500", exact=True).click()
    page.get_by_label("PO-1/10").uncheck()
    page.get_by_role("button", name="See what it does").click()
    expect(page.locator(".card")).to_contain_text("January 500 → 340")
    axe()
    page.keyboard.press("Enter")
    expect(page.locator("#messages")).to_contain_text("Moved PO-1/20 along Line 1")
    page.get_by_role("button", name="Undo").click()

    page.get_by_role("link", name="Approval").click()
    page.get_by_label("Comment").fill("Harbour Stores agreed")
    page.get_by_role("button", name="Approve all 5 months").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Approved")
    assert plans.approved_plan("2027-05").is_schedule

    page.get_by_role("link", name="Today").click()
    expect(page.get_by_role("heading", name="An order is late in the plan")).to_be_visible()
    expect(page.get_by_text("Comparing the plan")).to_be_hidden()
    axe()
    page.get_by_role("link", name="Print the week").click()
    page.get_by_role("link", name="Wall board").click()
    with page.expect_navigation():
        page.get_by_label("Paper").select_option("A3")
    axe()
    pages = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    assert pages == [(b"1191", b"841")]  # A3 across, in points
