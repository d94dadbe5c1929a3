"""The planning board in Chromium. Line 1 has PO-1/10, PO-1/20 and PO-3; line 2 has PO-2, which is late."""

import re
from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from factory import store
from factory.records import Order
from planning import plans
from planning.engine.board.edits import PinStrip
from tests.planning.plans.stored import fresh
from tests.planning.schedules import START, dated_factory, store_schedule


@pytest.fixture
def schedule(transactional_db, settings, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: START)
    settings.PLANNING_METHODS = settings.PLANNING_METHODS | {"schedule": "tests.planning.schedules.method"}
    store.save_factory(dated_factory())
    return store_schedule(None, store.load_factory())


def strip(page, name):
    return page.get_by_role("option", name=f"{name} ·")


def saved(page, told):
    expect(page.locator("#status")).to_have_text(re.compile(f"^{told}"))


def on_line(schedule, line):
    return [(s.item or s.reference, s.quantity) for s in fresh(schedule).tables().strips if s.line == line]


def drag(page, source, line, days_in):
    """Without letting go."""
    box, row = source.bounding_box(), page.get_by_role("group", name=line).bounding_box()
    page.mouse.move(box["x"] + 10, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(row["x"] + 124 + 40 * days_in, row["y"] + 25, steps=2)


def improve(page, run_jobs, press):
    with page.expect_navigation(url=re.compile("/jobs/")):
        press(page.get_by_role("button", name="Improve around my pins"))
    run_jobs()
    saved(page, "Improved around the pins")


def approve_and_print(page, press):
    press(page.get_by_role("link", name="Print", exact=True))
    page.wait_for_url(re.compile("/print/board/"))
    page.evaluate("() => { window.print = () => document.body.dataset.printed = 'yes' }")
    press(page.get_by_role("button", name="Print"))
    expect(page.locator("body")).to_have_attribute("data-printed", "yes")
    press(page.get_by_role("link", name="Approval"))
    page.get_by_label("Comment").fill("Harbour Stores agreed")
    press(page.get_by_role("button", name="Approve all 5 months"))
    press(page.get_by_role("navigation", name="This plan").get_by_role("link", name="Board"))
    expect(strip(page, "PO-1/10")).to_have_accessible_name(re.compile("frozen"))


def test_by_mouse(sign_in, schedule, run_jobs, axe):
    page = sign_in("planner")
    page.goto(f"/plans/{schedule.pk}/board/")
    drag(page, strip(page, "PO-1/20"), "Line 2", 1)
    expect(page.locator("#tip")).to_contain_text(
        "ready 6 January, on time; no other order is made late; one more"
    )
    assert fresh(schedule).revision == 1
    page.mouse.up()
    saved(page, "Moved PO-1/20 from Line 1 to Line 2")
    assert on_line(schedule, "L2") == [("20", 160), ("PO-2", 120)]

    strip(page, "PO-1/10").click()
    page.get_by_label("Last pieces").fill("40")
    axe()
    page.get_by_role("button", name="Split").click()
    saved(page, "Split PO-1/10 on Line 1 into 300 and 40")
    drag(page, strip(page, "PO-1/10").first, "Line 2", 1)
    expect(page.locator("#tip")).to_contain_text("may be on 1 at most")
    expect(page.get_by_role("group", name="Line 2")).to_have_class("line barred")
    page.mouse.up()
    page.get_by_role("button", name="Undo").click()
    saved(page, "Undid: Split")
    expect(strip(page, "PO-1/10")).to_have_count(1)

    page.get_by_role("button", name="Pin", exact=True).click()
    saved(page, "Pinned PO-1/10")
    improve(page, run_jobs, lambda control: control.click())
    assert on_line(schedule, "L2") == [("PO-2", 120)]
    approve_and_print(page, lambda control: control.click())


def test_by_keyboard(sign_in, schedule, run_jobs, axe):
    page = sign_in("planner")
    page.goto(f"/plans/{schedule.pk}/board/")

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    page.get_by_role("listbox").focus()
    keys("ArrowRight", "ArrowRight", "m", "ArrowDown")
    saved(page, "PO-1/20 → Line 2, before PO-2: ready 6 January")
    axe()
    keys("Enter")
    saved(page, "Moved PO-1/20 from Line 1 to Line 2")
    keys("s")
    expect(page.get_by_label("Last pieces")).to_be_focused()
    keys("6", "0", "Enter")
    saved(page, "Split PO-1/20 on Line 2 into 100 and 60")
    keys("r", "End")
    saved(page, "Camp shirt → Line 2, at the end: ready")
    keys("Enter")
    saved(page, "Moved the run of Camp shirt along Line 2")
    assert on_line(schedule, "L2") == [("PO-2", 120), ("20", 100), ("20", 60)]
    keys("Control+z")
    saved(page, "Undid: Moved the run")

    keys("/")
    page.keyboard.type("po-1/10")
    keys("Enter", "Escape", "p")
    saved(page, "Pinned PO-1/10")
    improve(page, run_jobs, lambda control: control.press("Enter"))
    approve_and_print(page, lambda control: control.press("Enter"))


def test_the_tray_hours_and_another_planner(sign_in, schedule, axe):
    name = "<b>PO-4</b>"
    store.upsert({"orders": [Order(name, "042", "CAMP", "", 70, due=date(2027, 1, 20))]})
    page = sign_in("planner")
    page.goto(f"/plans/{schedule.pk}/board/")
    expect(page.get_by_text("The data has changed")).to_be_visible()
    expect(card := page.locator(".cards li", has_text=name)).to_be_visible()
    axe()
    drag(page, card, "Line 2", 1)
    page.mouse.up()
    saved(page, f"Placed 70 pieces of {name} on Line 2")
    expect(page.get_by_text("Every order is on the board")).to_be_visible()
    expect(page.get_by_text("The data has changed")).to_be_hidden()

    page.get_by_role("group", name="Line 2").dblclick(position={"x": 124 + 40 * 5.5, "y": 25})
    page.keyboard.type("6\n")
    saved(page, "Set the shift of Line 2 on 9 January to 6 h")
    assert fresh(schedule).records().calendar[0].shift_hours == Decimal(6)

    strip(page, "PO-1/10").click()
    expect(remove := page.get_by_role("button", name="To the tray")).to_be_visible()
    plans.edit(schedule, [PinStrip("L1", 2)], None)
    remove.click()
    saved(page, "This plan has changed since you opened it. Somebody: Pinned PO-1/20")
    expect(strip(page, "PO-1/20")).to_have_accessible_name(re.compile("pinned"))
    assert on_line(schedule, "L1")[0] == ("10", 340)


def test_labels_are_whole_and_stay_in_view_while_scrolling(sign_in, schedule):
    page = sign_in("viewer")
    page.goto(f"/plans/{schedule.pk}/board/")
    cut = "labels => labels.filter(label => label.scrollWidth > label.parentElement.clientWidth - 3).length"
    for zoom in ("Weeks", "Days"):
        page.get_by_role("button", name=zoom, exact=True).click()
        expect(strip(page, "PO-1/10")).to_contain_text("1/10")
        assert page.locator(".strip > *").evaluate_all(cut) == 0

    page.locator("#board").evaluate("board => board.scrollLeft = 150")
    line = page.get_by_role("group", name="Line 1")
    edge = line.locator(".name").bounding_box()
    assert strip(page, "PO-1/10").bounding_box()["x"] < edge["x"] + edge["width"] - 20
    for label in (strip(page, "PO-1/10").locator("b"), line.locator(".run b").first):
        assert label.bounding_box()["x"] >= edge["x"] + edge["width"]
