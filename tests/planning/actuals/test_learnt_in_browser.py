import pytest
from playwright.sync_api import expect

from factory import store
from tests.planning.actuals.test_learnt import recorded
from tests.planning.schedules import store_schedule

pytestmark = pytest.mark.browser


def test_learn_the_curves_accept_them_and_see_how_sure_a_schedule_is(page, sign_in, run_jobs, axe):
    store.save_factory(recorded())
    sign_in("planner").goto("/actuals/rates/")
    page.get_by_role("button", name="Learn the curves").click()
    page.wait_for_url("**/jobs/*/")
    run_jobs()
    expect(page.get_by_role("region", name="Learning curves")).to_contain_text("Learnt")
    expect(page.get_by_role("button", name="Accept:")).to_have_count(0)
    axe()
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Accept together").click()
    expect(page.get_by_role("status")).to_contain_text("New schedules will use")

    page.goto(f"/plans/{store_schedule(None, store.load_factory()).pk}/orders/")
    expect(page.get_by_role("main")).to_contain_text(
        "Measured on 48 days of the lines' output: work takes 100%"
    )
    axe()
