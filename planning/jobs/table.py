"""Every change of a job's state. Each is one conditional UPDATE, so of two racing changes one wins."""

import hashlib
import json
import logging
import threading
import uuid
from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.db import IntegrityError, connection, transaction
from django.db.models import F, QuerySet, TextField, Value
from django.db.models.functions import Concat, Now
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import User
from planning.jobs.database import ago
from planning.jobs.kinds import all_kinds
from planning.models.job import Job

logger = logging.getLogger(__name__)
State = Job.State
MOST_TRIES = 3
_WAITING: dict[str, Any] = {
    **{"state": State.QUEUED, "claim": None, "sent": None, "started": None, "finished": None},
    **{"stage": "", "progress": 0, "figures": {}, "error": ""},
}


def submit(
    kind: str,
    params: Mapping[str, Any],
    user: User | None,
    *,
    title: str = "",
    queue: str = "planning",
    key: str | None = None,
) -> Job:
    """Queues a job, unless the same work is already waiting or running: then that job is returned."""
    if queue not in settings.JOB_QUEUES:
        raise ValueError(f"No worker serves a queue named {queue!r}")
    work = json.dumps([kind, dict(params) if key is None else key], sort_keys=True)
    digest = hashlib.sha256(work.encode()).hexdigest()
    fields = {
        **{"kind": kind, "version": all_kinds()[kind].version, "params": dict(params), "queue": queue},
        **{"title": title or kind, "user": user, "language": translation.get_language() or "en"},
    }
    try:
        job, is_new = Job.objects.get_or_create(key=digest, state__in=Job.ACTIVE, defaults=fields)
    except IntegrityError:  # the same job was running a moment ago, and has ended since
        job, is_new = Job.objects.get_or_create(key=digest, state__in=Job.ACTIVE, defaults=fields)
    job.is_new = is_new
    if is_new:
        logger.info("job %s: queued on %s: %r", job.pk, queue, job.title)
        _announce(job)
    return job


def cancel(job: Job) -> Job:
    """Takes effect at once: whatever the solver still finds is never stored."""
    active = Job.objects.filter(state__in=Job.ACTIVE)
    change(job, active, _("Cancelled."), state=State.CANCELLED, finished=Now())
    job.refresh_from_db()
    return job


def retry(job: Job) -> Job:
    """Queues a failed or cancelled job again, unless the same work is already waiting or running."""
    ended = Job.objects.filter(state__in=(State.FAILED, State.CANCELLED))
    try:
        with transaction.atomic():
            if change(job, ended, _("Queued again."), **_WAITING, tries=0):
                _announce(job)
    except IntegrityError:
        return Job.objects.filter(key=job.key, state__in=Job.ACTIVE).first() or retry(job)
    job.refresh_from_db()
    return job


def _announce(job: Job) -> None:
    """No request waits for Redis. If this message is never sent, the workers send another."""

    def send() -> None:
        from planning.jobs import broker  # loads Celery, which is used only with Redis

        broker.send(job)
        connection.close()

    if settings.REDIS_URL:
        transaction.on_commit(threading.Thread(target=send, name="announce", daemon=True).start)


def claim(job_id: int, worker: str) -> Job | None:
    """The job, if it was waiting and is now this worker's."""
    waiting = Job.objects.filter(pk=job_id, state=State.QUEUED)
    if (job := waiting.first()) is None:
        return None
    token, note = uuid.uuid4(), _("Started on %(worker)s.") % {"worker": worker}
    running = {"state": State.RUNNING, "started": Now(), "heartbeat": Now(), "tries": F("tries") + 1}
    change(job, waiting, note, claim=token, **running)
    return Job.objects.filter(pk=job_id, claim=token).first()


def held(job: Job) -> QuerySet[Job]:
    """The job's row for as long as this run has it: empty once it was cancelled or taken over."""
    return Job.objects.filter(pk=job.pk, state=State.RUNNING, claim=job.claim)


def fail(job: Job, reason: str, details: str = "") -> None:
    note = f"{reason}\n{details}".strip()
    change(job, held(job), note, state=State.FAILED, error=storable(reason), finished=Now())


def try_again(job: Job, cause: str) -> None:
    """After a fault that is not known to be the job's own."""
    if job.tries < MOST_TRIES:
        change(job, held(job), cause + " " + _("Queued again."), **_WAITING)
    else:
        fail(job, _("Gave up after %(tries)s tries.") % {"tries": job.tries} + " " + cause)


def hand_back(job: Job) -> None:
    """A worker that is told to stop costs its job no try."""
    change(job, held(job), _("The worker was shut down. Queued again."), **_WAITING, tries=F("tries") - 1)


def recover_lost() -> None:
    """Takes jobs away from workers that have fallen silent."""
    silent = Job.objects.filter(state=State.RUNNING, heartbeat__lt=ago(settings.JOB_LOST_SECONDS))
    if not silent.exists():  # the usual case takes no write lock
        return
    with transaction.atomic():
        for job in silent.select_for_update(skip_locked=True):  # a locked job is storing its result
            with translation.override(job.language):
                try_again(job, _("The worker died or stopped answering; it may have run out of memory."))


def change(job: Job, among: QuerySet[Job], note: str, **fields: Any) -> bool:
    """Sets `fields` and adds `note` to the job's log, if the job is still `among` these."""
    changed = bool(among.filter(pk=job.pk).update(log=logged([note]), **fields))
    if changed:
        level = logging.ERROR if fields.get("state") == State.FAILED else logging.INFO
        logger.log(level, "job %s: %s", job.pk, storable(note))
    return changed


def logged(notes: list[str]) -> Concat:
    lines = "".join(f"{timezone.now():%Y-%m-%d %H:%M:%S} UTC  {note}\n" for note in notes)
    return Concat("log", Value(storable(lines)), output_field=TextField())


def storable(text: str) -> str:
    """An exception's text can hold what no database takes."""
    return text.replace("\0", " ").encode(errors="replace").decode()
