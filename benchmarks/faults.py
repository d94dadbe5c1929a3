"""How soon a real server gets over faults, with the timings it ships with: `python -m benchmarks.faults`.

It runs the embedded worker on SQLite. With DATABASE_URL naming an empty PostgreSQL database, it runs Celery
over a redis-server of its own.
"""

import argparse
import datetime as dt
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from factory.records import Factory
from factory.synthetic import generate, generate_dated
from factory.tables.write import write_factory
from planning.engine.schedule.compiling import compile_ahead

SEAMPLAN = [sys.executable, "-m", "seamplan"]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def seconds_until(condition: Callable[[], object]) -> float:
    started = time.monotonic()
    while time.monotonic() - started < 180:
        with suppress(OSError):  # the server may be starting
            if condition():
                return time.monotonic() - started
        time.sleep(0.05)
    raise SystemExit("Gave up waiting.")


class Server:
    def __init__(self, home: Path, factory: Factory) -> None:
        self.log, self.port, self.redis_port = home / "log", free_port(), free_port()
        self.celery = bool(os.environ.get("DATABASE_URL"))
        redis_url = f"redis://127.0.0.1:{self.redis_port}/0" if self.celery else ""
        self.env = {**os.environ, "SEAMPLAN_HOME": str(home), "REDIS_URL": redis_url}
        self.running = ExitStack()
        write_factory(factory, home / "factory")
        self.command("import", str(home / "factory"))
        self.token = self.command("user", "benchmark", "--role", "planner", "--token").split()[-1]

    def command(self, *words: str) -> str:
        return subprocess.run(
            [*SEAMPLAN, *words], env=self.env, check=True, capture_output=True
        ).stdout.decode()

    def spawn(self, *command: str) -> subprocess.Popen[bytes]:
        with self.log.open("a") as log:
            process = subprocess.Popen(command, env=self.env, stdout=log, stderr=log, start_new_session=True)
        self.running.enter_context(process)
        self.running.callback(os.killpg, process.pid, signal.SIGKILL)
        return process

    def start(self) -> None:
        self.spawn(*SEAMPLAN, "serve", "--port", str(self.port))
        if self.celery:
            self.start_redis()
            self.spawn(*SEAMPLAN, "worker")

    def start_redis(self) -> None:
        self.redis = self.spawn(
            "redis-server", "--bind", "127.0.0.1", "--port", str(self.redis_port), "--save", ""
        )

    def api(self, path: str, body: object = None) -> Any:
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        request = Request(f"http://127.0.0.1:{self.port}/api/v1/{path}", data, headers)
        with build_opener(ProxyHandler({})).open(request, timeout=60) as answer:
            return json.load(answer)

    def submit(self) -> int:
        return int(self.api("plans/", {"time_limit": 600})["job"])

    def starts(self, job: int) -> int:
        return self.log.read_text().count(f"job {job}: Started")

    def cancel(self, job: int) -> float:
        asked = time.monotonic()
        self.api(f"jobs/{job}/cancel/", {})
        seconds_until(lambda: f"job {job}: this run has stopped" in self.log.read_text())
        return time.monotonic() - asked

    def solving(self, seconds: float) -> int:
        job = self.submit()
        seconds_until(lambda: self.starts(job))
        time.sleep(seconds)
        return job


def report(what: str, seconds: float, target: int) -> None:
    print(f"{what:<62}{seconds:6.2f} s   (target {target} s)")


def redis_fault(server: Server, name: str, fault: signal.Signals, mend: Callable[[], None]) -> None:
    os.kill(server.redis.pid, fault)
    asked = time.monotonic()
    job = server.submit()
    report(f"Redis {name}: the request answers", time.monotonic() - asked, 2)
    mend()
    report(f"Redis {name}: the job starts once it is back", seconds_until(lambda: server.starts(job)), 60)
    server.cancel(job)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quarter", action="store_true", help="plan a quarter in place of a schedule")
    parser.add_argument("--size", help="of the synthetic factory; default: medium, or limit for a quarter")
    args = parser.parse_args()
    if args.quarter:
        factory = generate(args.size or "limit", load=0.99)
    else:
        factory = generate_dated(args.size or "medium", start=dt.date.today(), load=0.99)
        compile_ahead()  # so that the faults meet the search, and not its compiler
    with tempfile.TemporaryDirectory() as home, (server := Server(Path(home), factory)).running:
        server.start()
        seconds_until(lambda: server.api("jobs/"))
        slowest = max(server.cancel(server.solving(seconds)) for seconds in (1, 2, 3, 5, 8))
        report("Cancel: the solver stops (slowest of 5)", slowest, 2)
        job = server.solving(2)
        server.running.close()
        server.start()
        report("Everything killed: the job runs again", seconds_until(lambda: server.starts(job) == 2), 60)
        server.cancel(job)
        if server.celery:
            redis_fault(server, "frozen", signal.SIGSTOP, lambda: os.kill(server.redis.pid, signal.SIGCONT))
            redis_fault(server, "down", signal.SIGKILL, server.start_redis)


if __name__ == "__main__":
    main()
