"""Redis only carries messages: whatever happens to it, the job table brings every job to one result."""

import signal
import subprocess
import sys

import pytest
import redis

from tests.deployment import services
from tests.deployment.services import OwnRedis, until
from tests.deployment.site import Site

pytestmark = [pytest.mark.processes, pytest.mark.services]


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    services.service_url("REDIS_URL")
    with OwnRedis(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture(scope="module")
def running(broker):
    with services.new_database() as database_url, Site(broker.folder, database_url, broker.url) as site:
        site.seed()
        site.start("serve", "--port", site.port)
        until(lambda: site.health() == "degraded")
        yield site


@pytest.fixture
def site(running):
    yield running
    print(running.log())


@pytest.fixture
def worker(site):
    """Starts the module's one worker, unless it runs."""

    def start():
        if len(site.processes) == 1:
            site.start("worker")
        until(lambda: site.health() == "ok")

    return start


def test_jobs_run_although_redis_was_emptied(site, broker, worker):
    plans = [site.generate(), site.generate(method="ural4")]
    until(lambda: all(plan["sent"] for plan in plans))
    with redis.Redis.from_url(broker.url) as client:
        client.flushall()
    worker()
    for plan in plans:
        plan.assert_one_whole_plan()


def test_a_job_submitted_while_redis_is_down_runs_when_it_is_back(site, broker, worker):
    worker()
    broker.kill()
    plan = site.generate()
    assert (plan["state"], plan["sent"], site.health()) == ("queued", None, "degraded")
    broker.start()
    plan.assert_one_whole_plan()


def test_a_frozen_redis_does_not_hang_the_request(site, broker, worker):
    worker()
    broker.process.send_signal(signal.SIGSTOP)
    try:
        plan = site.generate()
        assert (plan["state"], site.health()) == ("queued", "degraded")
    finally:
        broker.process.send_signal(signal.SIGCONT)
    plan.assert_one_whole_plan()


def test_a_message_delivered_again_during_and_after_the_run_gives_one_result(site, broker, worker):
    def deliver_again():
        code = f"from seamplan.celery import app; app.send_task('seamplan.run_job', [{plan.job}])"
        subprocess.run([sys.executable, "-c", code], env=site.env, check=True)
        site.generate().assert_one_whole_plan()  # queued behind the repeat, so that one has been taken

    worker()
    plan = site.generate("hold")
    plan.holder()
    deliver_again()
    plan.release()
    plan.assert_one_whole_plan()
    deliver_again()
    plan.assert_one_whole_plan()
    assert plan["log"].count("Done.") == 1
