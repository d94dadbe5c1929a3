"""Many clients syncing and editing during a solve, and a large upsert, against a real `seamplan serve`.

Exits with 1 if any request fails or any write is lost.
"""

import argparse
import datetime as dt
import json
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from factory.records import Factory
from factory.synthetic import generate, generate_dated
from factory.tables.spec import TABLES
from factory.tables.validate import settings_rows

Rows = dict[str, dict[str, Any]]
LATER = "2028-Q3"  # the quarter of the clients' orders


class Failed(Exception):
    pass


@dataclass
class Api:
    port: int
    token: str
    seconds: list[float] = field(default_factory=list)

    def __call__(self, method: str, address: str, body: object = None) -> Any:
        link = urlsplit(address if "://" in address else f"/api/v1/{address}")
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body, default=str)
        connection, started = HTTPConnection("127.0.0.1", self.port, timeout=120), time.perf_counter()
        try:
            connection.request(method, f"{link.path}?{link.query}", data, headers)
            response = connection.getresponse()
            content = response.read()
        finally:
            connection.close()
        self.seconds.append(time.perf_counter() - started)
        if response.status >= 300:
            raise Failed(f"{method} {address}: {response.status} {content[:200]!r}")
        return json.loads(content or "null")

    def pages(self, address: str) -> Iterator[dict[str, Any]]:
        while address:
            yield (page := self("GET", address))
            address = page["next"]

    def rows(self, address: str) -> list[dict[str, Any]]:
        return [row for page in self.pages(address) for row in page["results"]]

    def wait(self, job: int, *states: str) -> str:
        while (state := str(self("GET", f"jobs/{job}/")["state"])) in states:
            time.sleep(0.3)
        return state


@contextmanager
def server(database_url: str) -> Iterator[Api]:
    with tempfile.TemporaryDirectory() as home, socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
        probe.close()
        env = {name: text for name, text in os.environ.items() if not name.startswith("SEAMPLAN_")}
        env |= {"SEAMPLAN_HOME": home, "DATABASE_URL": database_url, "REDIS_URL": ""}
        command = [sys.executable, "-m", "seamplan"]
        user = [*command, "user", "benchmark", "--role", "planner", "--token"]
        token = subprocess.run(user, env=env, capture_output=True, text=True, check=True).stdout.split()[-1]
        log = Path(home, "server.log")
        with log.open("w") as out:
            process = subprocess.Popen(
                [*command, "serve", "--port", str(port)], env=env, stdout=out, stderr=out
            )
        try:
            while not _answers(port):
                if process.poll() is not None:
                    raise Failed(log.read_text())
                time.sleep(0.2)
            yield Api(port, token)
        finally:
            process.terminate()
            process.wait()


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def load(api: Api, factory: Factory) -> None:
    for name, table in {"curves": TABLES["curves"], **TABLES}.items():  # a setting names a curve
        records = settings_rows(factory.settings) if name == "settings" else getattr(factory, name)
        api("POST", f"{name}/bulk/", [{n: getattr(record, n) for n in table.names} for record in records])


def order(factory: Factory, reference: str, number: int, quantity: int) -> dict[str, Any]:
    like = factory.orders[number % len(factory.orders)]
    codes = {"customer": like.customer, "style": like.style, "material": like.material}
    # They are closed, so that every solve has the same work.
    return {"reference": reference, **codes, "quantity": quantity, "quarter": LATER, "status": "closed"}


@dataclass
class Cell:
    """One client's part of a quarter plan. Each edit adds a piece to it."""

    row: dict[str, Any]
    table = "months"

    def edit(self, done: int) -> dict[str, Any]:
        return {"type": "set_quantity", **self.row, "quantity": self.row["quantity"] + done + 1}

    def is_in(self, rows: list[dict[str, Any]], done: int) -> bool:
        return self.row | {"quantity": self.row["quantity"] + done} in rows


@dataclass
class Line:
    """One client's part of a schedule. Each edit takes its first strip off, so that all the others move."""

    code: str
    quantities: list[int]
    table = "strips"

    def edit(self, done: int) -> dict[str, Any] | None:
        is_empty = done == len(self.quantities)
        return None if is_empty else {"type": "remove_strip", "line": self.code, "position": 1}

    def is_in(self, rows: list[dict[str, Any]], done: int) -> bool:
        return [row["quantity"] for row in rows if row["line"] == self.code] == self.quantities[done:]


def parts_of(api: Api, plan: int, is_schedule: bool) -> list[Cell | Line]:
    if not is_schedule:
        return list({row["style"]: Cell(row) for row in api.rows(f"plans/{plan}/months/")}.values())
    lines: dict[str, Line] = {}
    for row in api.rows(f"plans/{plan}/strips/"):
        lines.setdefault(row["line"], Line(row["line"], [])).quantities.append(row["quantity"])
    return list(lines.values())


@dataclass
class Client:
    """Writes orders of its own, mirrors everybody's, and edits its own part of a plan that all share."""

    name: str
    api: Api
    factory: Factory
    plan: int
    part: Cell | Line
    as_of: str
    written: dict[str, int] = field(default_factory=dict)
    mirror: Rows = field(default_factory=dict)
    edit_seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def run(self, stop: threading.Event) -> None:
        turn = 0
        while not stop.is_set():
            turn += 1
            try:
                self.sync(turn)
                self.edit()
            except (Failed, OSError, KeyError) as error:
                self.errors.append(repr(error))

    def sync(self, turn: int) -> None:
        rows = [order(self.factory, f"{self.name}-{n}", n, turn) for n in range(5 * turn, 5 * turn + 20)]
        self.api("POST", "orders/bulk/", rows)
        self.written |= {row["reference"]: turn for row in rows}
        self.pull()
        changed, deleted = (self.mirror[row["reference"]] for row in rows[:2])
        self.api("PATCH", f"orders/{changed['id']}/", {"quantity": 1000 + turn})
        self.written[changed["reference"]] = 1000 + turn
        self.api("DELETE", f"orders/{deleted['id']}/")
        del self.written[deleted["reference"]]

    def pull(self) -> None:
        for page in self.api.pages(f"orders/?changed_since={self.as_of}"):
            for row in page["deleted"]:
                self.mirror.pop(row["reference"], None)
            self.mirror |= {row["reference"]: row for row in page["results"]}
        self.as_of = page["as_of"]

    def edit(self) -> None:
        if edit := self.part.edit(len(self.edit_seconds)):
            self.api("POST", f"plans/{self.plan}/edits/", {"edits": [edit]})
            self.edit_seconds.append(self.api.seconds.pop())


def keep_solving(api: Api, seconds: float) -> float:
    """Starts another plan whenever one is done early. Returns the share of the time that a job ran."""
    started, solving = time.monotonic(), 0.0
    while (left := seconds - (time.monotonic() - started)) > 1:
        job = api("POST", "plans/", {"time_limit": left})["job"]
        api.wait(job, "queued")
        began = time.monotonic()
        if api.wait(job, "running") != "done":
            raise Failed(api("GET", f"jobs/{job}/")["error"])
        solving += time.monotonic() - began
    return solving / (time.monotonic() - started)


def losses(api: Api, clients: list[Client]) -> dict[str, int]:
    stored = {row["reference"]: row for row in api.rows(f"orders/?quarter={LATER}")}
    written = {pair for client in clients for pair in client.written.items()}
    edited = api.rows(f"plans/{clients[0].plan}/{clients[0].part.table}/")
    revision = api("GET", f"plans/{clients[0].plan}/")["revision"]
    for client in clients:
        client.pull()
    return {
        "orders unlike what was written": len(
            written ^ {(key, row["quantity"]) for key, row in stored.items()}
        ),
        "mirrors unlike the table": sum(client.mirror != stored for client in clients),
        "parts of the plan unlike their edits": sum(
            not client.part.is_in(edited, len(client.edit_seconds)) for client in clients
        ),
        "edits without a revision": 1 + sum(len(client.edit_seconds) for client in clients) - revision,
    }


def spread(times: list[float]) -> str:
    slow = times[len(times) * 95 // 100]
    return f"median {statistics.median(times):.2f} s, 95th percentile {slow:.2f} s, longest {times[-1]:.2f} s"


def crowd(api: Api, factory: Factory, count: int, seconds: float) -> bool:
    first = api("POST", "plans/", {"time_limit": 10})
    api.wait(first["job"], "queued", "running")
    parts = parts_of(api, first["id"], factory.is_dated)
    if len(parts) < count:
        raise Failed(f"The plan has only {len(parts)} lines or styles, and each client needs one.")
    as_of = api("GET", "orders/?page_size=1")["as_of"]
    clients = [
        Client(f"client{n}", Api(api.port, api.token), factory, first["id"], parts[n], as_of)
        for n in range(count)
    ]
    stop = threading.Event()
    with ThreadPoolExecutor(count) as pool:
        running = [pool.submit(client.run, stop) for client in clients]
        try:
            share = keep_solving(api, seconds)
        finally:
            stop.set()
    for client in running:
        client.result()
    syncs = [second for client in clients for second in client.api.seconds]
    edits = [second for client in clients for second in client.edit_seconds]
    errors = [error for client in clients for error in client.errors]
    lost = losses(api, clients)
    print(f"{count} clients, with a solve running {share:.0%} of the time")
    for name, times in (("requests", syncs + edits), ("of them syncs", syncs), ("plan edits", edits)):
        print(f"  {len(times):,} {name}: {spread(sorted(times))}")
    for name, number in ({"errors": len(errors)} | lost).items():
        print(f"  {name}: {number}")
    for error in errors[:5]:
        print(f"  {error}")
    return not errors and not any(lost.values())


def upserts(api: Api, factory: Factory, count: int) -> bool:
    right = True
    for outcome, quantity in (("created", 1), ("unchanged", 1), ("updated", 2)):
        counts = api("POST", "orders/bulk/", [order(factory, f"BULK-{n}", n, quantity) for n in range(count)])
        print(f"{counts[outcome]:,} of {count:,} orders {outcome} in {api.seconds[-1]:.2f} s")
        right &= counts[outcome] == count
    return right


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quarter", action="store_true", help="plan a quarter in place of a schedule")
    parser.add_argument("--size", help="of the synthetic factory; default: medium, or limit for a quarter")
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--orders", type=int, default=10_000)
    parser.add_argument("--database-url", default="", help="of an empty PostgreSQL database; default: SQLite")
    args = parser.parse_args()
    if args.quarter:
        factory = generate(args.size or "limit")
    else:  # without extras, so that every strip is an order's
        factory = replace(generate_dated(args.size or "medium", start=dt.date.today()), demand=())
    with server(args.database_url) as api:
        if api("GET", "customers/")["count"]:
            raise SystemExit("The database is not empty.")
        load(api, factory)
        passed = [crowd(api, factory, args.clients, args.seconds), upserts(api, factory, args.orders)]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
