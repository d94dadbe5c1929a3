"""One installation, used from outside as an operator and an API client would."""

import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.request import ProxyHandler, Request, build_opener

import psycopg
import pytest

from tests.deployment.services import free_port, until

ROOT = Path(__file__).resolve().parents[2]
_SEEDED = {}


def condition(pid):
    """An orphan that has ended stays in the process table until someone collects it."""
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True
    ).stdout.strip()
    return {"": "gone", "Z": "gone", "T": "frozen"}.get(state[:1], "alive")


class Site:
    def __init__(self, folder, database_url="", redis_url="", settings="tests.deployment.settings", **more):
        self.home = folder / f"site-{uuid.uuid4().hex}"
        self.home.mkdir()
        (self.home / "log").touch()
        self.database_url, self.redis_url = database_url, redis_url
        self.port, self.token, self.processes = free_port(), "", []
        self._limits = count(600)
        self.env = {
            **os.environ,
            **{"SEAMPLAN_HOME": str(self.home), "DATABASE_URL": database_url, "REDIS_URL": redis_url},
            **{
                "DJANGO_SETTINGS_MODULE": settings,
                "PYTHONPATH": str(ROOT),
                "PYTHONDONTWRITEBYTECODE": "",
                "DJANGO_ALLOW_ASYNC_UNSAFE": "",
                **more,
            },
        }

    def __enter__(self):
        if os.name != "posix":
            pytest.skip("needs POSIX signals and process groups")
        return self

    def __exit__(self, *_):
        self.kill()
        print(self.log())  # shown if the test has failed

    def run(self, *arguments, module="seamplan"):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        return subprocess.run(
            command, env=self.env, cwd=self.home, capture_output=True, text=True, timeout=180
        )

    def seed(self):
        """Migrating takes seconds, so a seeded SQLite file is made once and copied."""
        file = self.home / "seamplan.sqlite3"
        if _SEEDED and not self.database_url:
            file.write_bytes(_SEEDED["file"])
            self.token = _SEEDED["token"]
            return
        done = self.run(module="tests.deployment.seed")
        assert done.returncode == 0, done.stderr
        self.token = done.stdout.split()[-1]
        if not self.database_url:
            self.rows("PRAGMA wal_checkpoint(TRUNCATE)")
            _SEEDED.update(file=file.read_bytes(), token=self.token)

    def start(self, *arguments):
        command = [sys.executable, "-m", "seamplan", *map(str, arguments)]
        with (self.home / "log").open("a") as log:
            options = {"stdout": log, "stderr": log, "start_new_session": True}
            self.processes.append(subprocess.Popen(command, env=self.env, cwd=self.home, **options))
        return self.processes[-1]

    def start_all(self):
        self.start("serve", "--port", self.port)
        if self.redis_url:
            self.start("worker", "--queue", "planning")
            self.start("worker", "--queue", "ural4", "--concurrency", 1)
        until(lambda: self.health() == "ok")

    def kill(self):
        while self.processes:
            process = self.processes.pop()
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def log(self):
        return (self.home / "log").read_text()

    def request(self, path, body=None, **headers):
        headers |= {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        request = Request(f"http://127.0.0.1:{self.port}{path}", data, headers)
        try:
            return build_opener(ProxyHandler({})).open(request, timeout=90)
        except HTTPError as refusal:
            return refusal

    def api(self, path, body=None):
        with self.request(f"/api/v1/{path}", body) as answer:
            assert answer.status < 300, answer.read()
            return json.load(answer)

    def health(self):
        assert [process.poll() for process in self.processes] == [None] * len(self.processes), self.log()
        with suppress(URLError, ConnectionError), self.request("/healthz") as answer:
            return json.load(answer)["status"]

    @contextmanager
    def database(self):
        if self.database_url:
            connection = psycopg.connect(self.database_url, autocommit=True)
        else:
            connection = sqlite3.connect(self.home / "seamplan.sqlite3", timeout=60, isolation_level=None)
        with closing(connection):
            yield connection

    def rows(self, query):
        with self.database() as connection:
            return connection.execute(query).fetchall()

    def generate(self, *mishaps, method="optimal"):
        return Generation(self, next(self._limits), mishaps, method)


class Generation:
    """A plan asked for through the API. Its time limit tells it apart from the others; see `steered`."""

    def __init__(self, site, limit, mishaps, method):
        self.site, self.limit = site, limit
        for mishap in mishaps:
            (site.home / f"{mishap}-{limit}").touch()
        self.body = {"quarter": "2027-Q1", "method": method, "time_limit": limit}
        answer = site.api("plans/", self.body)
        self.plan, self.job = answer["id"], answer["job"]

    def __getitem__(self, column):
        return self.site.rows(f"SELECT {column} FROM planning_job WHERE id = {self.job}")[0][0]

    def _look(self):
        """Its state and stage. If its worker is dead or frozen, the silence is made an hour long."""
        query = f"SELECT state, stage, log, claim FROM planning_job WHERE id = {self.job}"
        ((state, stage, log, claim),) = self.site.rows(query)
        if state == "running" and condition(re.findall(r"Started on .*:(\d+)\.", log)[-1]) != "alive":
            earlier = datetime.now(UTC) - timedelta(hours=1)
            with self.site.database() as connection:
                connection.execute(f"UPDATE planning_job SET heartbeat = '{earlier}' WHERE claim = '{claim}'")
        return state, stage

    def holder(self, other_than=None):
        """The process that is in the middle of it, once there is one."""

        def pid():
            held = re.fullmatch(r"held by (\d+)", self._look()[1])
            return held and int(held[1]) != other_than and int(held[1])

        return until(pid)

    def release(self, mishap="hold"):
        (self.site.home / f"{mishap}-{self.limit}").unlink()

    def end(self):
        until(lambda: self._look()[0] not in ("queued", "running"))
        return self["state"]

    def times_stored(self):
        return len(self.site.rows(f"SELECT 1 FROM planning_change WHERE plan_id = {self.plan}"))

    def assert_one_whole_plan(self):
        assert self.end() == "done", self["log"]
        assert self.times_stored() == 1
        assert self.site.rows(f"SELECT id, revision FROM planning_storedplan WHERE job_id = {self.job}") == [
            (self.plan, 1)
        ]
        assert sum(row["quantity"] for row in self.site.api(f"plans/{self.plan}/months/")["results"]) == 7000
