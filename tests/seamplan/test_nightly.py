"""The nightly tasks: when they run, what they leave, and what an admin sees of them."""

import datetime as dt
import os
import sqlite3
from contextlib import closing
from zoneinfo import ZoneInfo

import pytest
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from factory import store
from factory.records import Output
from planning import jobs, plans
from planning.actuals import replanning
from planning.models import Job, StoredPlan
from seamplan import backup
from seamplan.nightly import tasks, timetable
from tests.builders import small_factory
from tests.planning.plans.stored import store_by_hand
from tests.planning.schedules import START, dated_factory, store_schedule

PAGE = "/jobs/nightly/"
ALL = ["nightly-backup", "nightly-prune", "nightly-replan"]


@pytest.fixture(autouse=True)
def _installed_long_ago(db, settings, tmp_path):
    settings.BACKUP_FOLDER, settings.NIGHT = tmp_path, dt.time(2)
    MigrationRecorder.Migration.objects.update(applied=timezone.now() - dt.timedelta(days=9))
    yield
    MigrationRecorder.Migration.objects.update(applied=timezone.now())  # Django never empties this table


@pytest.fixture
def night(run_jobs, monkeypatch):
    """Runs what is due, and returns its jobs. A backup is an empty file: a real one needs a commit."""
    monkeypatch.setattr(backup, "write", lambda path: path.touch())

    def run():
        ended = []
        while timetable.start_due() or (more := run_jobs()):
            ended += more
        return ended

    return run


def a_day_passes():
    for job in Job.objects.all():
        Job.objects.filter(pk=job.pk).update(created=job.created - timetable.DAY)


def test_the_tasks_run_in_order_once_a_night_and_not_before_the_first_night(night):
    timetable.start_due()
    timetable.start_due()
    assert [job.kind for job in Job.objects.all()] == ALL[:1]
    assert [(job.kind, job.state) for job in night()] == [(kind, "done") for kind in ALL]
    assert night() == []
    for _ in range(3):  # the computer was off
        a_day_passes()
    assert [job.kind for job in night()] == ALL
    a_day_passes()
    MigrationRecorder.Migration.objects.update(applied=timezone.now())
    assert night() == []


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ("2027-01-10 01:59", "2027-01-09 02:00"),
        ("2027-01-10 02:00", "2027-01-10 02:00"),
        ("2027-03-28 03:00", "2027-03-28 03:00"),  # the clocks skip the hour
        ("2027-10-31 23:00", "2027-10-31 02:00"),  # they show it twice
    ],
)
def test_night_is_by_the_factorys_clocks(monkeypatch, now, expected):
    def in_berlin(text):
        return dt.datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("Europe/Berlin")).astimezone(dt.UTC)

    store.upsert_cells("settings", [{"key": "time_zone", "value": "Europe/Berlin"}])
    monkeypatch.setattr(timezone, "now", lambda: in_berlin(now))
    assert timetable.last_night().astimezone(dt.UTC) == in_berlin(expected)


def test_a_task_that_is_switched_off_neither_runs_nor_is_missed(night, settings, admin_client):
    settings.BACKUPS_KEPT = settings.REPLAN_SECONDS = 0
    assert [(job.kind, job.state) for job in night()] == [("nightly-prune", "done")]
    assert timetable.in_trouble() == []
    assert admin_client.post(PAGE, {"task": "backup"}).status_code == 404


def test_only_the_latest_daily_backups_are_kept_and_no_other_file_is_touched(transactional_db, tmp_path):
    store.save_factory(small_factory())
    others = {tmp_path / "20200101-000000-000000-before-upgrade.sqlite3", tmp_path / "my-daily.sqlite3"}
    old = [tmp_path / f"2020010{day}-020000-000000-daily.sqlite3" for day in range(1, 5)]
    for path in (*others, *old):
        path.touch()
    (left_by_a_crash := tmp_path / f"{backup.DRAFT}x").mkdir()
    os.utime(left_by_a_crash, (0, 0))
    new = backup.write_daily(tmp_path, 3)
    assert set(tmp_path.iterdir()) == {*others, *old[-2:], new}
    with closing(sqlite3.connect(new)) as file:
        assert file.execute("SELECT count(*) FROM factory_customer").fetchone() == (3,)


def test_a_damaged_backup_pushes_out_no_sound_one(night, monkeypatch, settings, tmp_path):
    settings.BACKUPS_KEPT = 1
    night()
    sound = list(tmp_path.iterdir())
    a_day_passes()
    monkeypatch.setattr(backup, "write", lambda path: path.write_text("what a failing disk left" * 99))
    assert "damaged" in night()[0].error
    assert list(tmp_path.iterdir()) == sound


def test_a_failed_backup_stops_pruning_and_warns_admins_until_it_is_made_good(
    night, settings, tmp_path, admin_client, planner_client, run_jobs
):
    settings.BACKUP_FOLDER = tmp_path / "drive"
    assert [job.state for job in night()] == ["failed", "failed", "done"]
    assert "nightly tasks failed" in admin_client.get("/jobs/").text
    assert "nightly tasks failed" not in planner_client.get("/jobs/").text
    assert f"{tmp_path / 'drive'}, is not there" in admin_client.get(PAGE).text
    assert admin_client.get("/healthz").json()["failed"] == ["backup", "prune"]

    settings.BACKUP_FOLDER.mkdir()
    for task in ("backup", "prune"):
        admin_client.post(PAGE, {"task": task})
        assert [job.state for job in run_jobs()] == ["done"]
    assert "nightly tasks failed" not in admin_client.get("/jobs/").text


def test_tasks_that_have_missed_two_nights_are_overdue(night, admin_client):
    night()
    a_day_passes()
    assert timetable.in_trouble() == []
    a_day_passes()
    assert admin_client.get(PAGE).text.count("Overdue") == 3


@pytest.fixture
def approved(planner, monkeypatch, settings):
    monkeypatch.setattr(store, "today", lambda: dt.date(2027, 1, 6))
    stored = store_by_hand(planner)
    plans.approve(stored, [], planner, comment="Agreed")
    store.upsert({"output": [Output(dt.date(2027, 1, 4), "L1", "CAMP", "LIN", 5)]})
    return stored


def test_the_replan_leaves_a_draft_with_its_changes_and_the_approved_plan_in_force(
    night, approved, admin_client
):
    assert [job.state for job in night()] == ["done"] * 4
    draft = StoredPlan.objects.first()
    assert (draft.name, draft.state, draft.parent) == ("Nightly replan from 2027-01-06", "draft", approved)
    assert replanning.shifts_of(draft.replanning)
    assert plans.approved_plan("2027-01") == approved
    assert f'href="{draft.job.get_absolute_url()}"' in admin_client.get(PAGE).text
    assert admin_client.get(jobs.result_url(draft.job)).status_code == 200

    Job.objects.filter(pk=draft.job_id).update(state="failed")
    assert timetable.in_trouble() == [tasks.REPLAN]


@pytest.fixture
def schedule(planner, monkeypatch, settings):
    """January is approved, and nothing else."""
    settings.REPLAN_SECONDS = 1
    monkeypatch.setattr(store, "today", lambda: START)
    store.save_factory(dated_factory())
    stored = store_schedule(planner)
    plans.approve(stored, ["2027-01"], planner, comment="Agreed")
    return stored


def test_a_schedule_is_replanned_from_the_output_night_after_night(
    night, schedule, monkeypatch, admin_client
):
    def draft_on(day):
        monkeypatch.setattr(store, "today", lambda: day)
        a_day_passes()
        assert [job.state for job in night()] == ["done"] * 4
        draft = StoredPlan.objects.first()
        assert (draft.name, draft.state) == (f"Nightly replan from {day}", "draft")
        assert (draft.parent, draft.records().horizon.first, draft.broken_count) == (schedule, day, 0)
        assert admin_client.get(jobs.result_url(draft.job)).status_code == 200
        return draft

    store.upsert({"output": [Output(START, "L1", "CAMP", "OXF", 5, reference="PO-1", item="10")]})
    days = draft_on(START + timetable.DAY).tables().days
    assert sum(task.quantity for task in days if task.item == "10") == 340 - 5

    february = draft_on(dt.date(2027, 2, 1))  # the lines work on to the schedule in a month not approved
    assert any("taken as sewn" in caution for caution in february.replanning.report["cautions"])
    assert plans.schedule_in_force() == schedule


def test_old_nightly_drafts_go_unless_somebody_has_used_them(night, approved, planner, monkeypatch):
    monkeypatch.setattr(tasks, "REPLANS_KEPT", 1)
    drafts = [plans.copy(approved, None, name="Nightly") for _ in range(5)]
    for draft in drafts:
        result = {"plan": draft.pk, "name": "Nightly"}
        Job.objects.create(kind=tasks.REPLAN.kind, state="done", result=result)
    plans.rename(drafts[0], "Keep this")
    twin = plans.copy(drafts[1], planner)
    StoredPlan.objects.filter(pk=drafts[2].pk).update(revision=2)
    night()
    assert set(StoredPlan.objects.all()) == {approved, twin, *drafts} - {drafts[3]}
