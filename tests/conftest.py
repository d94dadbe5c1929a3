"""Fixtures for every test: a data folder of the run's own, a client for each role, jobs and a browser."""

import atexit
import os
import shutil
import tempfile
from datetime import datetime, timedelta

import django
import pytest
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.db import connections
from django.test import Client

PASSWORD = "a long test password"
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the quickest first


def _start_django():
    """Commands that tests start inherit the environment, so it must name none of the user's data."""
    for name in ("DATABASE_URL", "REDIS_URL"):
        if value := os.environ.pop(name, ""):
            os.environ[f"TEST_{name}"] = value
    for name in [name for name in os.environ if name.startswith("SEAMPLAN_")]:
        del os.environ[name]
    os.environ["SEAMPLAN_HOME"] = home = tempfile.mkdtemp(prefix="seamplan-")
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    os.environ["SEAMPLAN_NIGHT"] = f"{datetime.now() - timedelta(minutes=1):%H:%M}"  # none falls in the run
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright keeps an event loop in the test's thread
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")
        patch.setenv("DATABASE_URL", os.environ.get("TEST_DATABASE_URL", ""))
        django.setup()


_start_django()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks follow from fixtures, so that `-m` cannot miss a test."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
        if {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")


def missing(what):
    """CI must run everything; elsewhere a missing tool is a named skip."""
    if os.environ.get("CI") == "true":
        pytest.fail(f"CI needs {what}", pytrace=False)
    pytest.skip(f"needs {what}")


@pytest.fixture
def user_with(db, django_user_model):
    """`user_with("planner")` is the account named after that role."""

    def find(role):
        users = django_user_model.objects
        return users.filter(username=role).first() or users.create_user(role, password=PASSWORD, role=role)

    return find


@pytest.fixture
def planner(user_with):
    return user_with("planner")


@pytest.fixture
def client_as(user_with):
    def sign_in(role):
        client = Client()
        client.force_login(user_with(role), "django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def viewer_client(client_as):
    return client_as("viewer")


@pytest.fixture
def planner_client(client_as):
    return client_as("planner")


@pytest.fixture
def admin_client(client_as):
    return client_as("admin")


@pytest.fixture
def api_as(user_with):
    """`api_as("erp")` is an API client that sends a token of that role."""
    from rest_framework.test import APIClient

    from accounts.models import Token

    return lambda role: APIClient(headers={"Authorization": f"Token {Token.issue(user_with(role))}"})


@pytest.fixture
def run_jobs(db):
    """Runs every queued job in the test's thread, and returns them as they ended. A crash is raised."""
    from tests.jobs import run_queued

    return run_queued


@pytest.fixture(scope="session")
def browser(django_db_setup):
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        missing("Chromium, on PATH or named by CHROMIUM")
    from playwright.sync_api import sync_playwright

    quiet = [
        "--disable-gpu",
        "--disable-software-rasterizer",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
    ]
    connections.close_all()  # Django keeps separate connections while an event loop runs
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)
        connections.close_all()


@pytest.fixture
def console_errors():
    """What the browser complained of. A test that provokes a 4xx answer checks and clears this list."""
    return []


@pytest.fixture
def page(browser, live_server, transactional_db, console_errors, monkeypatch):
    from playwright.sync_api import expect

    # WhiteNoise serves static files, as in use. The browser then keeps them, parsed, from page to page.
    monkeypatch.setattr(StaticFilesHandler, "_should_handle", lambda *_: False)
    expect.set_options(timeout=30_000)
    context = browser.new_context(base_url=live_server.url, viewport={"width": 1366, "height": 768})
    page = context.new_page()
    page.on("console", lambda message: message.type == "error" and console_errors.append(message.text))
    page.on("pageerror", lambda error: console_errors.append(str(error)))
    yield page
    context.close()
    assert console_errors == []


@pytest.fixture
def sign_in(page, client_as, live_server):
    """`sign_in("planner")` gives `page` a session, and returns it."""

    def with_session(role):
        cookies = client_as(role).cookies.values()
        page.context.add_cookies([{"name": c.key, "value": c.value, "url": live_server.url} for c in cookies])
        return page

    return with_session


# Only the findings leave the browser: axe's whole report takes longer to hand over than to make.
AXE_FINDINGS = """async () => {
    const { violations } = await axe.run({ preload: false, resultTypes: ["violations"] });
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    return serious.map(({ id, nodes }) => [id, nodes.slice(0, 3).map((node) => node.html)]);
}"""


@pytest.fixture
def axe(page):
    """`axe()` fails on any serious or critical accessibility finding on the current page."""
    from axe_playwright_python.sync_playwright import Axe

    def check():
        if not page.evaluate("'axe' in window"):
            page.evaluate(Axe().axe_script + ";null")
        assert page.evaluate(AXE_FINDINGS) == [], page.url

    return check
