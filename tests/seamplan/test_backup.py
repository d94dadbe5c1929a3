import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pytest
from django.apps import apps
from django.db import connection

from accounts.models import Token, User
from factory import store
from factory.models import Customer, Holiday
from planning import plans
from planning.models import StoredPlan
from seamplan.cli import main
from tests.builders import small_factory
from tests.deployment.services import until
from tests.deployment.site import Site


def everything():
    models = apps.get_models(include_auto_created=True)
    return {model._meta.label: list(model._base_manager.order_by("pk").values_list()) for model in models}


def change(path, statement):
    with closing(sqlite3.connect(path)) as file, file:
        file.execute(statement)


@pytest.fixture(scope="module")
def on_sqlite(tmp_path_factory):
    """An installation on SQLite, whichever database the suite runs on, and its backup."""
    site = Site(tmp_path_factory.mktemp("backup"))
    site.seed()
    assert site.run("backup", "made.backup").returncode == 0
    return site


@pytest.fixture
def file(on_sqlite, tmp_path):
    (tmp_path / "copy").write_bytes((on_sqlite.home / "made.backup").read_bytes())
    return tmp_path / "copy"


def test_every_row_of_every_model_comes_back_exactly(transactional_db, planner, run_jobs, tmp_path, capsys):
    store.save_factory(small_factory(), planner)
    store.upsert_cells("funds", [{"line": "L1", "month": "2027-04", "hours": Decimal("987654.321987")}])
    store.delete("holidays", Holiday.objects.all())
    Token.issue(planner)
    plan, _ = plans.generate("2027-Q1", planner)
    run_jobs()
    plans.approve(plan, [], planner, comment="Õige")
    plans.generate("2027-Q1", planner, time_limit=5)  # still waiting, so hidden by its model's manager
    before = everything()
    assert main(["backup", str(tmp_path / "all")]) == 0

    store.upsert_cells("customers", [{"code": "LATER", "name": "Entered after the backup"}])
    run_jobs()
    assert main(["restore", str(tmp_path / "all")]) == 0
    assert everything() == before
    assert StoredPlan.objects.get().tables().days

    kept = capsys.readouterr().out.split("is kept in ")[1].split(".\n")[0]
    with closing(sqlite3.connect(kept)) as earlier:
        assert ("LATER",) in earlier.execute("SELECT code FROM factory_customer").fetchall()


def test_a_backup_from_sqlite_restores_into_this_database_and_ids_go_on(transactional_db, on_sqlite, file):
    assert main(["restore", str(file)]) == 0
    assert store.load_factory().for_quarter() == small_factory().for_quarter()
    assert Token.find(on_sqlite.token).user.username == "planner"
    assert User.objects.create_user("next").pk > 1


def test_a_backup_of_an_earlier_version_is_migrated(transactional_db, file):
    earlier_version(file)
    assert main(["restore", str(file)]) == 0
    assert Customer.objects.count() == 3


def earlier_version(path):
    change(path, "DROP TABLE django_session")
    change(path, "DELETE FROM django_migrations WHERE app = 'sessions'")


def later_version(path):
    change(
        path, "INSERT INTO django_migrations (app, name, applied) VALUES ('planning', '9999_x', '2030-01-01')"
    )


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda path: path.write_text("style,minutes\n" * 50), "not a Seamplan backup"),
        (lambda path: path.write_bytes(b""), "not a Seamplan backup"),
        (lambda path: path.write_bytes(path.read_bytes()[:-20_000]), "damaged"),
        (lambda path: change(path, "DELETE FROM factory_style"), "damaged"),
        (later_version, "later version"),
        (Path.unlink, "No such file"),
    ],
)
def test_a_bad_backup_changes_nothing(transactional_db, planner, file, capsys, spoil, why):
    before = everything()
    spoil(file)
    assert main(["restore", str(file)]) == 2
    assert why in capsys.readouterr().err
    assert everything() == before


def test_a_backup_needs_a_place_of_its_own(db, tmp_path, capsys):
    places = [tmp_path, tmp_path / "nowhere/file"]
    places += [connection.settings_dict["NAME"]] if connection.vendor == "sqlite" else []
    assert {main(["backup", str(place)]) for place in places} == {2}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.processes
def test_a_damaged_database_is_set_aside_by_restoring(file, tmp_path):
    site = Site(tmp_path)
    (site.home / "seamplan.sqlite3").write_text("what a failing disk left" * 100)
    assert site.run("restore", file).returncode == 0
    assert site.rows("SELECT count(*) FROM factory_customer") == [(3,)]
    assert next(site.home.glob("backups/*-damaged.sqlite3")).read_text().startswith("what a failing")


@pytest.mark.processes
def test_sqlite_is_backed_up_before_it_is_migrated(file, tmp_path):
    site = Site(tmp_path)
    earlier_version(file)
    file.rename(site.home / "seamplan.sqlite3")
    with site:
        site.start("serve", "--port", site.port)
        until(site.health)
    (kept,) = site.home.glob("backups/*-before-upgrade.sqlite3")
    tables = "SELECT name FROM sqlite_master WHERE name IN ('django_session', 'factory_order') ORDER BY name"
    with closing(sqlite3.connect(kept)) as earlier:
        assert earlier.execute(tables).fetchall() == [("factory_order",)]
    assert site.rows(tables) == [("django_session",), ("factory_order",)]
