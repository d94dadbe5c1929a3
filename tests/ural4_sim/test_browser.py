import pytest
from playwright.sync_api import expect

from factory import store
from tests.builders import small_factory

pytestmark = pytest.mark.browser


def test_from_a_quarter_to_its_printout_and_on_to_a_program(sign_in, run_jobs, axe):
    store.save_factory(small_factory())
    page = sign_in("planner")
    page.goto("/ural4/")
    page.get_by_role("button", name="Plan it both ways").click()
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    run_jobs()
    expect(page.get_by_role("rowheader", name="Late value")).to_be_visible()
    axe()
    page.get_by_role("link", name="Read the printout").click()
    expect(page.get_by_role("region", name="Printout")).to_contain_text("VOGEL'S METHOD")
    axe()

    page.get_by_role("link", name="Your own program").click()
    page.get_by_label("Cards").fill("111")
    page.get_by_role("button", name="Run it").click()
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    run_jobs()
    expect(page.get_by_role("region", name="Printout")).to_contain_text("12321")
