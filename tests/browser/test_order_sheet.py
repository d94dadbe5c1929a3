"""From an empty database and a planner's own sheet to a printed plan, in Chromium."""

import re
from datetime import date

from playwright.sync_api import expect

from factory import store
from factory.tables.write import XLSX_TYPE
from factory.views import upload_preview
from tests.factory.tables.helpers import workbook

SHEET = [
    ["ORDER STATUS"],
    ["Buyer", "PO No", "Style", "Colour", "PO Qty", "Sewn", "SMV", "X-Fty", "Status"],
    ["Northwind", 4501, "TEE", "Navy", 1200, 200, 7.5, date(2027, 3, 19), "Active"],
    [None, None, "TEE", "White", 800, None, 7.5, date(2027, 3, 26), "Active"],
    ["Northwind Ltd", "TBA", "POLO", "Red", 1500, None, 12, date(2027, 4, 9), "Projection"],
    ["Fjord", 4502, "POLO", "Red", 900, None, 12, date(2027, 2, 5), "Shipped"],
    ["Fjord", 4503, "POLO", "Red", 700, None, 12, "ask buyer", "Active"],
]


def test_three_screens_lead_to_a_printed_plan(sign_in, run_jobs, axe, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2027, 3, 1))
    monkeypatch.setattr(upload_preview, "FIRST_PLAN_SECONDS", 1)
    page = sign_in("planner")
    main = page.get_by_role("main")

    page.goto("/")
    file = {"name": "week 9.xlsx", "mimeType": XLSX_TYPE, "buffer": workbook({"Sheet1": SHEET})}
    page.get_by_label("Order sheet").set_input_files(file)
    page.get_by_role("button", name="Preview").click()

    page.get_by_label('it is "Northwind"').check()
    page.get_by_label("Workers of line 1").fill("30")
    page.get_by_label("Efficiency of line 1").fill("60")
    page.get_by_label("Workers of line 2").fill("25")
    axe()
    page.get_by_role("button", name="Use these lines").click()
    expect(main).to_contain_text(re.compile(r"Pieces to sew\s*3,300"))
    with page.expect_navigation(url=re.compile("/jobs/")):
        page.get_by_role("button", name="Import the sound rows and plan").click()
    assert [job.state for job in run_jobs()] == ["done"]

    expect(main).to_contain_text("all 3,300 have a line and a day")
    expect(main).to_contain_text(re.compile(r"left out.*700", re.DOTALL))
    page.get_by_role("link", name="Sheets").click()
    expect(page.locator(".paper").first).to_contain_text(re.compile("(4501|TBA)/"))
    page.evaluate("window.print = () => { document.title = 'printing' }; null")
    page.get_by_role("button", name="Print", exact=True).click()
    expect(page).to_have_title("printing")
    assert [customer.code for customer in store.load_table("customers")] == ["Northwind", "Fjord"]
