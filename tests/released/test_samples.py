"""What each release stored still opens whole, and its API still answers. `freeze.py` made the samples."""

import json
import sqlite3
import zipfile
from contextlib import closing

import pytest

from accounts.models import User
from factory import store
from planning.models import Job, StoredPlan
from seamplan.cli import main
from tests.released.freeze import HERE, ROOT, TODAY, api_of, checksum, operations


@pytest.fixture(params=sorted(HERE.glob("*.zip")), ids=lambda path: path.stem)
def sample(request):
    with zipfile.ZipFile(request.param) as archive:
        return json.loads(archive.read("facts.json")) | {"dump": archive.read("database.sql").decode()}


def lost(then, now, where=""):
    """The places where `now` no longer says what `then` did. It may say more."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [place for key in then for place in lost(then[key], now.get(key, ...), f"{where}/{key}")]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [place for n, item in enumerate(then) for place in lost(item, now[n], f"{where}/{n}")]
    return [] if then == now else [where]


def test_the_comparison_allows_new_fields_and_nothing_else():
    then = {"a": [{"b": None}], "c": [1]}
    assert lost(then, then | {"d": 1}) == []
    assert lost(then, {"a": [{}], "c": [1, 2]}) == ["/a/0/b", "/c"]


def test_no_released_migration_is_edited(sample):
    assert {name: checksum(ROOT / name) for name in sample["migrations"]} == sample["migrations"] != {}


def test_its_data_comes_back_and_every_route_is_still_there(
    sample, transactional_db, client_as, tmp_path, monkeypatch
):
    monkeypatch.setattr(store, "today", lambda: TODAY)
    with closing(sqlite3.connect(tmp_path / "backup")) as backup:
        backup.executescript(sample["dump"])
    assert main(["restore", str(tmp_path / "backup")]) == 0
    api = api_of(User.objects.get())
    answers = {address: api.get(f"/api/v1/{address}").json() for address in sample["answers"]}
    assert lost(sample["answers"], answers) == []
    assert set(sample["operations"]) - set(operations(api)) == set()

    client = client_as("admin")
    for stored in (*StoredPlan.objects.all(), *Job.objects.all()):
        assert client.get(stored.get_absolute_url(), follow=True).status_code == 200, stored
