import pytest
from playwright.sync_api import expect

from factory import store
from tests.factory.stored import store_full_factory

pytestmark = pytest.mark.browser


def test_a_newcomer_is_led_from_nothing_to_generate(sign_in, axe):
    page = sign_in("planner")

    def enter(**values):
        for name, value in values.items():
            control = page.locator(f"form[method=post] [name^={name}]").last
            is_choice = name in ("customer", "style", "material")
            control.select_option(value) if is_choice else control.fill(value)

    def add_and_go_on(step, **values):
        enter(**values)
        page.get_by_role("button", name="Save", exact=True).click()
        page.locator(".alert-info").get_by_role("link", name=step).click()

    page.goto("/data/")
    axe()
    page.get_by_role("link", name="Plan by the quarter").click()
    enter(quarter_start="2027-01-01")
    page.get_by_role("button", name="Save the settings").click()
    page.get_by_role("link", name="Enter : Lines").click()
    add_and_go_on("Monthly hours", code="L1")
    enter(workers="20")
    page.get_by_role("button", name="Work out the hours").click()
    expect(page.get_by_text("3,360.00")).to_be_visible()
    axe()
    page.get_by_role("button", name="Save these hours").click()
    page.locator(".alert-info").get_by_role("link", name="Materials").click()
    add_and_go_on("Styles", code="LIN")
    add_and_go_on("Products", code="CAMP", minutes="24,5")
    add_and_go_on("Customers", style="CAMP", material="LIN", price="9", usage="1.5")
    add_and_go_on("Orders", code="007")
    add_and_go_on("Supplies", reference="SO-1", customer="007", style="CAMP", material="LIN", quantity="2000")
    enter(material="LIN", date="2027-01-01", quantity="3000")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("link", name="Generate a plan")).to_be_visible()
    axe()
    assert store.load_factory().orders[0].quarter == "2027-Q1"


def test_a_grid_takes_keys_and_a_block_from_excel(sign_in, axe):
    store_full_factory()
    page = sign_in("planner")
    page.goto("/data/funds/grid/")
    page.get_by_label("Line 1, March 2027").focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.type("650")
    page.keyboard.press("ArrowRight")
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            const paste = new ClipboardEvent("paste", { clipboardData, bubbles: true });
            document.activeElement.dispatchEvent(paste);
        }""",
        "1\t2,5\r\n3\t4\r\n",
    )
    expect(page.locator("input.changed")).to_have_count(5)
    axe()
    page.get_by_role("button", name="Save the changes").click()
    expect(page.get_by_text("Saved 5 changes.")).to_be_visible()
    hours = {(fund.line, fund.month): fund.hours for fund in store.load_table("funds")}
    assert [hours["L2", "2027-03"], hours["L2", "2027-05"], hours["T1", "2027-04"]] == [650, 2.5, 3]
