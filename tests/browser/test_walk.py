"""A planner's month in Chromium, from signing in to printing, using only what is on the screen."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect

from factory import store
from planning import plans
from planning.engine.core.plan import totals
from tests.browser.decision import factory_with_a_decision
from tests.builders import MONTHS
from tests.conftest import PASSWORD

pytestmark = pytest.mark.browser
JAN, FEB, MAR = MONTHS


def click(page, role, name):
    page.get_by_role(role, name=name, exact=True).click()


def cell(page, style, month):
    return page.locator(f'tr[data-style="{style}"][data-material=""] .cell').nth(MONTHS.index(month))


def type_in(page, style, month, text):
    cell(page, style, month).click()
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def test_a_planners_month(page, planner, run_jobs, axe, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2026, 12, 15))
    store.save_factory(factory_with_a_decision())
    verdict = page.locator("#verdict")

    def start_job(button):
        with page.expect_navigation(url=re.compile("/jobs/")):
            click(page, "button", button)
        assert [job.state for job in run_jobs()] == ["done"]

    page.goto("/")
    axe()
    page.get_by_label("Username").fill("planner")
    page.get_by_label("Password").fill(PASSWORD)
    click(page, "button", "Sign in")

    start_job("Generate")
    expect(page.get_by_role("heading", name="Decide on a small batch")).to_be_visible()

    click(page, "link", "See the choices")
    merge = page.locator(".remedy", has_text="Merge into February")
    expect(merge).to_contain_text("Harbour Stores is 12,000 EUR short")
    axe()
    merge.get_by_role("button").click()
    expect(cell(page, "OFFICE", JAN)).not_to_contain_text("1,000")
    expect(verdict).to_contain_text("No rule is broken")

    type_in(page, "CHINO", MAR, "5000")
    expect(verdict).to_contain_text("Trouser line is 2,500 h over in March")
    axe()
    click(page, "button", "Undo")
    expect(verdict).to_contain_text("No rule is broken")

    type_in(page, "CHINO", MAR, "250")
    expect(cell(page, "CHINO", MAR)).to_have_text(re.compile("pinned.*250"))
    start_job("Re-plan around my changes")
    expect(verdict).to_contain_text("No rule is broken")
    expect(verdict).not_to_contain_text("outdated")

    click(page, "link", "Approval")
    for box in page.get_by_role("checkbox").all():
        box.check()
    click(page, "button", "Approve")
    expect(page.get_by_role("main")).to_contain_text("Write a comment")
    page.get_by_label("Comment").fill("Harbour Stores agreed to February")
    click(page, "button", "Approve")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Approved")
    batches = totals(plans.approved_plan(MAR).tables().months, lambda row: (row.style, row.month))
    assert (batches["OFFICE", JAN], batches["CHINO", MAR]) == (0, 250)
    assert sum(batches.values()) == 7000

    click(page, "link", "Sheets")
    click(page, "link", "Months")
    expect(page.locator(".paper").first).to_contain_text("Approved")
    page.evaluate("window.print = () => { document.title = 'printing' }; null")
    click(page, "button", "Print")
    expect(page).to_have_title("printing")
    pdf = page.pdf(prefer_css_page_size=True)
    sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", pdf)
    assert sheets == [(b"594", b"841")] * 2  # A4 in points, one for each shop
