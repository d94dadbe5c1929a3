"""The monthly grid and the lines in a real browser."""

import pytest
from playwright.sync_api import expect

from planning import plans
from planning.engine.editing.edits import MoveBatch
from tests.builders import MONTHS
from tests.planning.engine.editing.by_hand import FEB, JAN, MAR, on_lines, pieces
from tests.planning.plans.stored import fresh, store_by_hand

pytestmark = pytest.mark.browser


@pytest.fixture
def stored(sign_in, planner):
    sign_in("planner")
    return store_by_hand(planner)


def cell(page, style, month, material=""):
    return page.locator(f'tr[data-style="{style}"][data-material="{material}"] .cell').nth(
        MONTHS.index(month)
    )


def run(page, line, style):
    return page.locator(f'tr[data-line="{line}"] .run[data-style="{style}"]')


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def saved(page, stored, revision):
    expect(page.locator("#revision")).to_have_text(str(revision))
    return fresh(stored).tables()


def test_typing_ahead_undo_and_a_refusal(page, stored, axe, console_errors):
    page.goto(f"/plans/{stored.pk}/months/")
    held = []
    page.route("**/months/", lambda route: held.append(route), times=1)
    cell(page, "CAMP", JAN).click()
    press(page, *"1100", "Tab", "Tab", *"=700+400", "ArrowDown", *"99", "Escape", *"5")
    expect(cell(page, "CAMP", MAR)).to_contain_text("=700+400")
    held[0].continue_()
    assert pieces(saved(page, stored, 3), "CAMP") == [1100, 0, 1100]
    expect(page.locator("#verdict")).to_contain_text("Every rule and goal is met")
    expect(cell(page, "CAMP", MAR)).to_have_text("pinned1,100")

    press(page, "0", "Enter")  # the cell that was being typed in has outlived two answers
    expect(page.locator("#verdict")).to_contain_text("50 more Chinos in Twill are planned than are ordered")
    axe()
    press(page, "Control+z", "Control+z", "Control+y")
    tables = saved(page, stored, 7)
    assert (pieces(tables, "CAMP"), pieces(tables, "CHINO")) == ([1100, 0, 1100], [0, 600, 0])

    press(page, " ", "ArrowDown", "ArrowDown", *"1.5", "Enter")
    expect(page.locator("#refusal")).to_contain_text("“1.5” is not a whole number of pieces")
    expect(cell(page, "OFFICE", MAR, "OXF")).to_have_text("1,200")
    assert "422" in console_errors.pop()


def test_moving_a_batch_by_dragging_cutting_the_panel_and_pasting(page, stored):
    page.goto(f"/plans/{stored.pk}/months/")
    cell(page, "CAMP", JAN).drag_to(cell(page, "CHINO", FEB))
    expect(page.locator("#sum")).to_have_text("Sum 2,100")
    cell(page, "CHINO", FEB).click()
    cell(page, "CHINO", FEB).drag_to(cell(page, "CHINO", MAR))
    assert pieces(saved(page, stored, 2), "CHINO") == [0, 0, 600]

    press(page, "Control+x", "Home", "Control+v")
    assert pieces(saved(page, stored, 3), "CHINO") == [600, 0, 0]

    press(page, "m")
    expect(page.get_by_label("Move", exact=True)).to_be_focused()
    press(page, *"250", "Tab", "Tab", "Enter")
    assert pieces(saved(page, stored, 4), "CHINO") == [350, 0, 250]

    press(page, "Shift+ArrowRight", "Shift+ArrowRight")
    expect(page.locator("#sum")).to_have_text("Sum 600")
    press(page, "Control+c", "Control+Home", "Control+v")
    assert pieces(saved(page, stored, 5), "CAMP") == [350, 0, 250]


def test_a_remedy_is_one_click_and_its_pin_can_be_released(page, stored, axe):
    page.goto(f"/plans/{stored.pk}/months/")
    page.get_by_role("link", name="Camp shirt in March is a small batch").click()
    expect(page.locator(".remedy").last).to_contain_text("a small run: 486 pieces")
    axe()
    page.get_by_role("button", name="Top up with 300 from January").click()
    assert pieces(saved(page, stored, 2), "CAMP") == [1200, 0, 1000]
    page.get_by_role("button", name="Release").click()
    expect(cell(page, "CAMP", MAR)).to_have_text("1,000")
    assert [pin.month for pin in fresh(stored).pins()] == [JAN]


def test_moving_a_run_by_dragging_and_by_keyboard(page, stored, axe):
    page.goto(f"/plans/{stored.pk}/lines/")
    run(page, "L1", "OFFICE").drag_to(page.locator('tr[data-line="T1"] .runs'))  # which cannot sew it
    run(page, "L1", "OFFICE").drag_to(page.locator('tr[data-line="L2"] .load'))
    assert on_lines(saved(page, stored, 2), JAN, "OFFICE") == {"L2": 1500}
    expect(page.locator("#verdict")).to_contain_text("Line 2 is 750 h over in January")
    expect(run(page, "L2", "OFFICE")).to_be_focused()
    axe()

    press(page, "ArrowLeft", " ", "ArrowUp", "Escape", " ", "ArrowDown", "ArrowUp")
    expect(page.locator("#carrying")).to_have_text("Put down on Line 1 L1")
    press(page, " ")
    assert on_lines(saved(page, stored, 3), JAN, "CAMP") == {"L1": 1500}
    expect(run(page, "L1", "CAMP")).to_be_focused()

    press(page, "ArrowDown", "m")
    expect(page.get_by_label("Move", exact=True)).to_be_focused()
    press(page, *"600", "Enter")
    assert on_lines(saved(page, stored, 4), JAN, "OFFICE") == {"L1": 600, "L2": 900}
    expect(page.locator("#verdict")).to_contain_text("No rule is broken")


def test_the_second_of_two_editors_is_told_and_neither_loses_work(page, stored, user_with, console_errors):
    page.goto(f"/plans/{stored.pk}/months/")
    plans.edit(stored, [MoveBatch(JAN, "CAMP", "", MAR, 300)], user_with("admin"))
    held = []
    page.route("**/months/", lambda route: held.append(route), times=1)
    cell(page, "CHINO", JAN).click()
    press(page, *"600", "Tab", "Delete")
    expect(page.locator(".saving")).to_have_count(2)
    held[0].continue_()

    conflicts = page.locator(".conflict")
    expect(conflicts).to_have_count(2)
    expect(conflicts.first).to_contain_text("admin: Moved 300 Camp shirt from January to March")
    expect(conflicts.first).to_contain_text("Changed Chinos in January from 0 to 600")
    expect(cell(page, "CAMP", MAR)).to_contain_text("1,000")
    assert fresh(stored).revision == 2
    for _ in range(2):
        page.get_by_role("button", name="Apply my change").first.click()
        assert "409" in console_errors.pop()
    tables = saved(page, stored, 4)
    assert (pieces(tables, "CAMP"), pieces(tables, "CHINO")) == ([1200, 0, 1000], [600, 0, 0])


def test_a_style_left_on_the_page_by_a_browser_extension_raises_no_error(page, stored, console_errors):
    page.goto(f"/plans/{stored.pk}/months/")
    page.evaluate("document.querySelectorAll('[id]').forEach((element) => element.style.caretColor = 'red')")
    cell(page, "CAMP", JAN).click()
    press(page, *"1100", "Enter")
    assert pieces(saved(page, stored, 2), "CAMP")[0] == 1100
    assert not console_errors
