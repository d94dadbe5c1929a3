"""No fault loses a job or stores it twice, on the embedded worker or on Celery."""

import os
import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import urlsplit

import pytest
import redis

from tests.deployment import services
from tests.deployment.services import until
from tests.deployment.site import Site, condition

pytestmark = pytest.mark.processes
ON_CELERY = pytest.param("celery", marks=pytest.mark.services)


@pytest.fixture(scope="module", params=["embedded", ON_CELERY])
def running(request, tmp_path_factory):
    """The embedded worker runs on PostgreSQL when the suite does."""
    with ExitStack() as stack:
        redis_url = services.shared_redis() if request.param == "celery" else ""
        on_postgresql = redis_url or "TEST_DATABASE_URL" in os.environ
        database_url = stack.enter_context(services.new_database()) if on_postgresql else ""
        site = Site(tmp_path_factory.mktemp("faults"), database_url, redis_url)
        if redis_url:
            stack.callback(delete_keys, site)
        stack.enter_context(site)
        site.seed()
        site.start_all()
        yield site


def delete_keys(site):
    with redis.Redis.from_url(site.redis_url) as client:
        for key in client.scan_iter(f"{site.home.name}:*"):
            client.delete(key)


@pytest.fixture
def site(running):
    start = len(running.log())
    yield running
    for hold in running.home.glob("hold-*"):
        hold.unlink()
    print(running.log()[start:])


def test_a_worker_killed_mid_solve_is_replaced_and_its_job_runs_again(site):
    plan = site.generate("hold")
    first, beat = plan.holder(), plan["heartbeat"]
    until(lambda: plan["heartbeat"] > beat)
    os.kill(first, signal.SIGKILL)
    plan.holder(other_than=first)
    plan.release()
    plan.assert_one_whole_plan()
    assert "The worker died" in plan["log"]


def test_a_server_killed_mid_solve_runs_the_job_when_it_is_back(site):
    plan = site.generate("hold")
    plan.holder()
    site.kill()
    assert (plan["state"], plan.times_stored()) == ("running", 0)
    plan.release()
    site.start_all()
    plan.assert_one_whole_plan()


def test_a_worker_killed_while_storing_leaves_no_half_plan(site):
    plan = site.generate("die-storing")
    plan.assert_one_whole_plan()
    assert "The worker died" in plan["log"]


def test_a_job_that_always_kills_its_worker_fails_after_three_tries_and_can_be_retried(site):
    plan = site.generate("die")
    assert (plan.end(), plan["tries"], plan.times_stored()) == ("failed", 3, 0)
    assert "Gave up after 3 tries. The worker died" in site.api(f"jobs/{plan.job}/")["error"]
    plan.release("die")
    site.api(f"jobs/{plan.job}/retry/", {})
    plan.assert_one_whole_plan()


@contextmanager
def stalled(site, pid):
    with site.database() as connection:
        if not site.database_url:  # SQLite has one write lock, which the worker must not be frozen with
            connection.execute("BEGIN IMMEDIATE")
        os.kill(pid, signal.SIGSTOP)
        until(lambda: condition(pid) == "frozen")
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


def test_a_stalled_worker_that_wakes_after_a_takeover_stores_nothing(site):
    plan = site.generate("hold")
    first = plan.holder()
    with stalled(site, first):
        plan.holder(other_than=first)
        plan.release()
        plan.assert_one_whole_plan()
    until(lambda: f"[{first}] planning.jobs.runner: job {plan.job}: this run has stopped" in site.log())
    plan.assert_one_whole_plan()


def test_cancelling_stops_the_solver_and_leaves_earlier_plans(site):
    earlier = site.generate()
    earlier.assert_one_whole_plan()
    query = f"SELECT * FROM planning_storedplan WHERE id = {earlier.plan}"
    before = site.rows(query)
    plan = site.generate("hard")
    until(lambda: plan["progress"] > 0)
    assert site.api(f"jobs/{plan.job}/cancel/", {})["state"] == "cancelled"
    until(lambda: f"job {plan.job}: this run has stopped" in site.log(), seconds=30)  # of its 600
    assert (plan["state"], plan.times_stored()) == ("cancelled", 0)
    assert site.rows(query) == before


def test_the_same_work_submitted_many_times_at_once_is_one_job(site):
    body = {"quarter": "2027-Q1", "time_limit": 99}
    (site.home / "hold-99").touch()
    with ThreadPoolExecutor(6) as clients:
        answers = list(clients.map(lambda _: site.api("plans/", body), range(6)))
    assert len({(answer["id"], answer["job"]) for answer in answers}) == 1
    (site.home / "hold-99").unlink()
    until(lambda: site.api(f"jobs/{answers[0]['job']}/")["state"] == "done")


def test_long_ural4_jobs_do_not_hold_up_planning(site):
    slow = [site.generate("hold", method="ural4") for _ in range(3)]
    slow[0].holder()
    site.generate().assert_one_whole_plan()
    assert [plan["state"] for plan in slow] == ["running", "queued", "queued"]
    for plan in reversed(slow):
        site.api(f"jobs/{plan.job}/cancel/", {})


def test_the_nightly_tasks_run_once_each_however_many_workers_look(site):
    query = "SELECT kind, state FROM planning_job WHERE substr(kind, 1, 7) = 'nightly' ORDER BY id"
    with site.database() as connection:
        connection.execute("UPDATE django_migrations SET applied = '2020-01-01 00:00:00'")
    until(lambda: ("nightly-replan", "done") in site.rows(query))
    assert site.rows(query) == [(f"nightly-{name}", "done") for name in ("backup", "prune", "replan")]
    (backup,) = (site.home / "backups").iterdir()
    with closing(sqlite3.connect(backup)) as file:
        assert file.execute("SELECT count(*) FROM factory_customer").fetchone() == (3,)


@pytest.mark.services
def test_web_and_workers_recover_when_the_database_drops_their_connections(site):
    services.service_url("DATABASE_URL")
    name = urlsplit(site.database_url).path[1:]
    drop = "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = %s"
    plan = site.generate("hold")
    plan.holder()
    services.on_postgresql(drop, name)
    for _ in range(10):  # more than the server has threads, and not one may fail
        site.api("orders/")
    plan.release()
    plan.assert_one_whole_plan()

    plan = site.generate("hold")
    plan.holder()
    services.on_postgresql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    try:
        services.on_postgresql(drop, name)
        plan.release()
        assert site.request("/healthz").status == 503
        time.sleep(1.5)
    finally:
        services.on_postgresql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    plan.assert_one_whole_plan()
    site.generate().assert_one_whole_plan()
    until(lambda: site.health() == "ok")
