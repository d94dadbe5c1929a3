"""Freezes a used installation of this version, with synthetic data: `python -m tests.released.freeze`.

Run it once for each release that stores anything in a new form. Never remake or edit an earlier sample.
"""

import datetime as dt
import hashlib
import json
import os
import sqlite3
import tempfile
import zipfile
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from unittest.mock import patch

from factory.records import Market, Output, Pin, Shipment
from factory.tables.spec import TABLES
from tests.browser.decision import factory_with_a_decision

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
TODAY = dt.date(2027, 1, 13)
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
    from factory import store
    from tests.jobs import run_queued

    def post(address, **body):
        answer = api.post(f"/api/v1/{address}", body, format="json")
        assert answer.status_code < 300, answer.content
        assert all(job.state == "done" for job in run_queued())
        return answer.json()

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
    plans = [plan["id"] for plan in api.get("/api/v1/plans/").json()["results"]]
    return [
        *(f"{name}/" for name in (*TABLES, "plans", "jobs", "approved/2027-01", "rate-estimates")),
        *(f"plans/{plan}/{part}/" for plan in plans for part in PLAN_PARTS),
        *(f"ural4/jobs/{started['job']}/" for started in machine),
        *("plans/1/why/", f"plans/{replan}/changes/", f"offers/{offer}/"),
    ]


def freeze(home):
    from accounts.models import User
    from seamplan import backup

    api = api_of(User.objects.create_user("admin", role="admin"))
    with patch("factory.store.today", lambda: TODAY), patch("socket.gethostname", lambda: "server"):
        answers = {address: api.get(f"/api/v1/{address}").json() for address in use_everything(api)}
    backup.write(home / "backup")
    with closing(sqlite3.connect(home / "backup")) as database:
        dump = "\n".join(database.iterdump())
    migrations = {p.relative_to(ROOT).as_posix(): checksum(p) for p in ROOT.glob("*/migrations/0*.py")}
    facts = {"answers": answers, "operations": operations(api), "migrations": migrations}
    with zipfile.ZipFile(HERE / f"{version('seamplan')}.zip", "x", zipfile.ZIP_DEFLATED) as sample:
        sample.writestr("database.sql", dump)
        sample.writestr("facts.json", json.dumps(facts, indent=1))


if __name__ == "__main__":
    from seamplan.startup import open_database

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ.update(SEAMPLAN_HOME=folder, DATABASE_URL="", REDIS_URL="")
        open_database()
        freeze(Path(folder))
