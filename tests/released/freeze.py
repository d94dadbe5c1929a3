"""Freezes a used installation of this version, with synthetic data: `python -m tests.released.freeze`.

Run it once for each release that stores anything in a new form. Never remake or edit an earlier sample.
"""

import datetime as dt
import hashlib
import json
import os
import sqlite3
import tempfile
import tomllib
import zipfile
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from unittest.mock import patch

from factory.records import CalendarDay, Experience, FinishedStock, Market, Output, Pin, Shipment, StockCount
from factory.tables.spec import TABLES
from tests.browser.decision import factory_with_a_decision

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
START, TODAY = dt.date(2027, 1, 11), dt.date(2027, 1, 13)
SCHEDULE_PARTS = ("strips", "completions")
PLAN_PARTS = ("months", "deliveries", "runs", "extras", "days", "weeks", "problems", "pins", "history")


def checksum(migration):
    """Whatever line ends the checkout has."""
    return hashlib.sha256(migration.read_text("utf-8").encode()).hexdigest()


def operations(api):
    paths = api.get("/api/schema/").json()["paths"]
    return sorted(f"{method} {path}" for path, methods in paths.items() for method in methods)


def api_of(user):
    from rest_framework.test import APIClient

    api = APIClient(SERVER_NAME="localhost")
    api.force_authenticate(user)
    return api


def use_everything(api):
    """Leaves a result of each kind of job. Gives the addresses at which all that is stored can be read."""
    from tests.jobs import run_queued

    def post(address, rows=None, **body):
        answer = api.post(f"/api/v1/{address}", rows or body, format="json")
        assert answer.status_code < 300, (address, answer.content)
        assert [(job.kind, job.error) for job in run_queued() if job.state != "done"] == []
        return answer.json()

    def get(address):
        return api.get(f"/api/v1/{address}").json()

    results = [*plan_a_quarter(post), *plan_with_dates(post, get)]
    parts = [
        f"plans/{plan['id']}/{part}/"
        for plan in get("plans/")["results"]
        for part in (*PLAN_PARTS, *(() if plan["quarter"] else SCHEDULE_PARTS))
    ]
    return [*(f"{name}/" for name in (*TABLES, "plans", "jobs")), *parts, *results]


def plan_a_quarter(post):
    from factory import store

    shirt = {"style": "CAMP", "material": "LIN"}
    extras = {"market": (Market(**shirt, least=0, most=3000),), "pins": (Pin("2027-03", "OFFICE", "LIN", 0),)}
    store.save_factory(replace(factory_with_a_decision(), **extras))
    post("plans/", quarter="2027-Q1")
    post("plans/1/why/")
    post("plans/1/what-if/", changes=[{"kind": "hours", "line": "L1", "month": "2027-01", "hours": 50}])
    edited = post("plans/1/copy/")["id"]
    post(
        f"plans/{edited}/edits/", edits=[{"type": "set_quantity", "month": "2027-03", **shirt, "quantity": 7}]
    )
    post(f"plans/{edited}/steps/", step="replan")
    post(f"plans/{edited}/undo/")
    post("plans/1/approve/", months=["2027-01"], comment="Agreed with the customer")
    day = dt.date(2027, 1, 4)
    store.upsert({"output": [Output(day, "L1", **shirt, quantity=90, hours=Decimal("40.5"))]})
    store.upsert({"shipments": [Shipment(day, "SO-2", **shirt, quantity=50)]})
    post("rate-estimates/")
    post("rate-estimates/accept/")
    replan = post("replans/", date=str(TODAY))["id"]
    offer = post("offers/", quarter="2027-Q1")["job"]
    machine = [
        post("ural4/quarters/", quarter="2027-Q1"),
        post("ural4/programs/", program="STOP", trace=True),
    ]
    return [
        *(f"ural4/jobs/{started['job']}/" for started in machine),
        *("rate-estimates/", "plans/1/why/", f"plans/{replan}/changes/", f"offers/{offer}/"),
    ]


def plan_with_dates(post, get):
    """The same factory goes over to due dates: a schedule is edited, approved, followed and replanned."""
    from factory import store

    add_dated_book()
    plan = post("plans/", start=str(START), time_limit=2)["id"]
    edit_on_the_board(post, get, f"plans/{plan}/")
    post(f"plans/{plan}/approve/", months=["2027-01"], comment="The linen is late", replace=True)
    done = [row for row in get(f"plans/{plan}/days/")["results"] if row["date"] < str(TODAY)]
    post("output/bulk/", [row | {"quantity": row["quantity"] * 9 // 10, "hours": 70} for row in done])
    store.upsert({"counts": [StockCount("OXF", TODAY, Decimal(900))]})
    post(
        "supplies/bulk/?replace=true",
        [row | {"promised": "2027-01-01"} for row in get("supplies/")["results"]],
    )
    replan = post("replans/", time_limit=2)["id"]
    shutdown = {"kind": "shift", "line": "D1", "date": "2027-01-20", "to_date": "2027-01-21", "hours": 0}
    post(f"plans/{replan}/what-if/", changes=[shutdown], time_limit=2)
    remedies = post(f"plans/{replan}/remedies/", reference="PO-2")["job"]
    promise = post("promises/", style="CAMP", quantity=60, cloth="2027-02-01")["job"]
    post(f"proposals/{get(f'promises/{promise}/')['proposals'][0]['id']}/apply/")
    return [
        *("approved/2027-01/", "imports/last/", f"plans/{replan}/changes/"),
        *(f"remedies/{remedies}/", f"promises/{promise}/"),
    ]


def add_dated_book():
    """Beside the quarter's rows, on two lines of its own, with a row in each table that came with dates."""
    from factory import store
    from tests.planning.schedules import dated_factory

    dated, old = dated_factory(), store.load_factory()
    # The quarter's linen stays in store, so PO-2 needs another reason to be late.
    orders = [replace(o, earliest=dt.date(2027, 2, 1)) if o.reference == "PO-2" else o for o in dated.orders]
    store.save_factory(
        replace(
            dated,
            settings=replace(dated.settings, start=START),
            orders=(*orders, *(replace(order, status="closed") for order in old.orders)),
            lines=tuple(replace(line, code=f"D{n}", min_workers=8) for n, line in enumerate(dated.lines, 1)),
            calendar=(CalendarDay("D2", dt.date(2027, 1, 16), Decimal(4)),),
            experience=(Experience("D2", "POLO", Decimal(1)),),
            finished=(FinishedStock("CAMP", "OXF", START, 10),),
            demand=(),
        )
    )


def edit_on_the_board(post, get, plan):
    strips = get(f"{plan}strips/")["results"]
    first = {name: strips[0][name] for name in ("line", "position")}
    last = {name: strips[-1][name] for name in ("line", "position")}
    for edit in (
        {"type": "hold_strip", **last, "until": "2027-02-08"},
        {"type": "pin_strip", **first},
        {"type": "set_hours", "line": "D1", "day": "2027-01-23", "shift_hours": 6},
        {"type": "remove_strip", **last},
    ):
        post(f"{plan}edits/", edits=[edit])
    post(f"{plan}undo/")


def freeze(home):
    from accounts.models import User
    from seamplan import backup

    api = api_of(User.objects.create_user("admin", role="admin"))
    with patch("factory.store.today", lambda: TODAY), patch("socket.gethostname", lambda: "server"):
        replies = {address: api.get(f"/api/v1/{address}") for address in use_everything(api)}
    assert [address for address, reply in replies.items() if reply.status_code != 200] == []
    answers = {address: reply.json() for address, reply in replies.items()}
    backup.write(home / "backup")
    with closing(sqlite3.connect(home / "backup")) as database:
        dump = "\n".join(database.iterdump())
    migrations = {p.relative_to(ROOT).as_posix(): checksum(p) for p in ROOT.glob("*/migrations/0*.py")}
    facts = {"answers": answers, "operations": operations(api), "migrations": migrations}
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    with zipfile.ZipFile(HERE / f"{version}.zip", "x", zipfile.ZIP_DEFLATED) as sample:
        sample.writestr("database.sql", dump)
        sample.writestr("facts.json", json.dumps(facts, indent=1))


if __name__ == "__main__":
    from seamplan.startup import open_database

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ.update(SEAMPLAN_HOME=folder, DATABASE_URL="", REDIS_URL="")
        open_database()
        freeze(Path(folder))
