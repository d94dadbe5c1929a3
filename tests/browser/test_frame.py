"""What the frame around every page does when a request fails."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
ASK = "url => htmx.ajax('GET', url, '#messages').catch(() => {})"


def test_failures_are_told_and_an_ended_session_leads_to_sign_in(sign_in, console_errors):
    page = sign_in("planner")
    page.goto("/plans/")
    trouble = page.locator("#trouble")

    page.route("**/jobs/", lambda route: route.abort(), times=1)
    page.evaluate(ASK, "/jobs/")
    expect(trouble).to_contain_text("The server cannot be reached")
    page.evaluate(ASK, "/plans/1/")
    expect(trouble).to_contain_text("That no longer exists")
    expect(page.locator("#messages")).to_be_empty()
    assert any("404" in error for error in console_errors)
    console_errors.clear()

    page.context.clear_cookies()
    page.evaluate("setTimeout(() => htmx.ajax('GET', '/jobs/', '#messages'))")
    page.wait_for_url("**/login/?next=/plans/")
