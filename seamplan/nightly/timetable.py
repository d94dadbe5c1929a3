"""When the nightly tasks are due, and how they last went. The job table is the only record."""

import datetime as dt
from dataclasses import dataclass

from django.conf import settings
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from factory import store
from factory.periods import DAY
from planning.models import Job
from seamplan.nightly.tasks import TASKS, NightlyTask


def last_night() -> dt.datetime:
    """The latest moment at which the factory's clocks showed the nightly hour."""
    now = timezone.now()
    zone = store.time_zone()
    night = dt.datetime.combine(now.astimezone(zone).date(), settings.NIGHT, zone)
    return night if night <= now else night - DAY


def _installed_before(moment: dt.datetime) -> bool:
    """A new or upgraded installation waits for its first night, which leaves time to change the settings."""
    return not MigrationRecorder.Migration.objects.filter(applied__gte=moment).exists()


def start_due() -> None:
    """Every worker calls this often. So a computer that was off at night catches up when it starts."""
    night = last_night()
    if not _installed_before(night):
        return
    for task in (task for task in TASKS if task.amount):
        job = task.last_run()
        if job is None or job.created < night:
            job = task.start()
        if job.active:  # one after the other: nothing is removed before it is backed up
            return


@dataclass(frozen=True)
class Status:
    task: NightlyTask
    job: Job | None  # the task's last job, or the one to which that handed the work on
    note: str
    overdue: bool

    @property
    def failed(self) -> bool:
        return self.job is not None and self.job.state == Job.State.FAILED

    @property
    def in_trouble(self) -> bool:
        return bool(self.task.amount) and (self.failed or self.overdue)


def statuses() -> list[Status]:
    """A task is overdue once it has missed two nights."""
    long_ago = last_night() - DAY
    expected = _installed_before(long_ago)
    found = []
    for task in TASKS:
        job = task.last_run()
        overdue = expected and (job is None or job.created < long_ago)
        note = job.result.get("note", "") if job else ""
        if job and "job" in job.result:
            job = Job.objects.filter(pk=job.result["job"]).defer("log").first() or job
        found.append(Status(task, job, (job and job.error) or note, overdue))
    return found


def in_trouble() -> list[NightlyTask]:
    return [status.task for status in statuses() if status.in_trouble]
