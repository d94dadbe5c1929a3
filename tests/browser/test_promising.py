"""A promise and a remedy in Chromium."""

import re

from playwright.sync_api import expect

from factory import store
from tests.planning.schedules import START, dated_factory, store_schedule


def test_a_planner_books_an_enquiry_and_saves_a_late_order(sign_in, run_jobs, axe, planner, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: START)
    store.save_factory(dated_factory())
    store_schedule(planner, store.load_factory())
    page = sign_in("planner")
    page.goto("/promise/")
    expect(page.get_by_role("region", name="Free capacity")).to_contain_text("4 Jan 2027")
    page.get_by_label("Style", exact=True).fill("CAMP")
    page.get_by_label("Pieces").fill("400")
    page.get_by_label("Wanted by").fill("2027-01-08")
    with page.expect_navigation(url=re.compile(r"/promise/\d")):
        page.get_by_role("button", name="Find the date").click()
    run_jobs()
    fewer = page.get_by_role("region", name="Take 340 of the 400 pieces")
    expect(fewer).to_contain_text("Ready on 8 Jan 2027")
    axe()
    fewer.get_by_role("button", name="Book it").click()
    page.get_by_role("status").get_by_role("link", name="With ENQ-1").click()

    page.get_by_role("link", name="Orders", exact=True).click()
    expect(page.get_by_role("row", name="ENQ-1")).to_contain_text("provisional")
    page.get_by_role("link", name="Why late").click()
    expect(page.get_by_role("row", name="PO-2")).to_contain_text("Its Linen comes on 1 Feb 2027")
    page.get_by_role("link", name="What would help?").click()
    with page.expect_navigation():
        page.get_by_role("button", name="Find remedies").click()
    run_jobs()
    sooner = page.get_by_role("region", name="Get 240 m of Linen by 28 Jan 2027")
    expect(sooner).to_contain_text("It saves 4 late days")
    axe()
    sooner.get_by_role("button", name="Apply").click()
    page.get_by_role("status").get_by_role("link", name="Remedy for PO-2").click()
    page.get_by_role("link", name="Orders", exact=True).click()
    page.get_by_role("link", name="Why late").click()
    expect(page.get_by_role("heading", name="Nothing is late")).to_be_visible()
