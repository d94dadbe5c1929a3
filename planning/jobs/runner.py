"""Runs one job. The embedded worker and the Celery task both end up here."""

import logging
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.db.models.functions import Now
from django.utils import translation
from django.utils.translation import gettext as _

from factory.tables.faults import BadInput
from planning.engine.core.refusal import Refused
from planning.engine.method import Cancelled, Progress, Watch
from planning.jobs import presence, table
from planning.jobs.database import DATABASE_AWAY, survive
from planning.jobs.kinds import Failed, Kind, kind_of
from planning.models.job import Job

logger = logging.getLogger(__name__)
LOOK_SECONDS = 0.25  # how soon a running job notices that it was cancelled


class Pulse:
    """A run's link to its row: progress and heartbeats go out, and word of cancelling comes in."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._news: deque[Progress] = deque()
        self._stage = ""
        self._beaten = time.monotonic()
        self._lost = threading.Event()
        self.watch = Watch(self._news.append, self._lost.is_set)

    def beat(self) -> None:
        news = [self._news.popleft() for _n in range(len(self._news))]
        row = table.held(self._job)
        if news or time.monotonic() - self._beaten > settings.JOB_BEAT_SECONDS:
            ours = bool(row.update(heartbeat=Now(), **self._fields(news)))
            self._beaten = time.monotonic()
        else:
            ours = row.exists()
        if not ours:
            self._lost.set()

    def _fields(self, news: list[Progress]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        stages = []
        for progress in news:
            if progress.stage != self._stage:
                self._stage = progress.stage
                stages.append(progress.stage)
            fields |= {"stage": table.storable(progress.stage), "progress": min(1, max(0, progress.done))}
            if progress.score:
                fields["figures"] = progress.score.figures() | {"bound_hours": progress.bound_hours}
        return fields | ({"log": table.logged(stages)} if stages else {})

    @contextmanager
    def beating(self) -> Iterator[None]:
        over = threading.Event()

        def keep_beating() -> None:
            while not over.wait(LOOK_SECONDS):
                survive(self.beat)
            survive(self.beat)
            connection.close()

        sys.setswitchinterval(0.001)  # or a busy solver thread would delay the heartbeat for seconds
        thread = threading.Thread(target=keep_beating, name="pulse", daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()


def run(job: Job) -> None:
    """Takes a claimed job to its end. If even that cannot be recorded, `recover_lost` finds the job."""
    with translation.override(job.language):
        try:
            with _refusals(job):
                kind, pulse = _kind(job), Pulse(job)
                with pulse.beating():
                    made = kind.work(job, pulse.watch)
                _store_patiently(job, kind, made)
        except DATABASE_AWAY as error:
            connection.close()
            table.try_again(job, _("The database could not be used: %(error)s") % {"error": error})
        except Exception as error:  # noqa: BLE001 (the traceback goes to the job's log and the server's)
            reason = _("Seamplan met an unexpected fault: %(error)s") % {"error": repr(error)}
            table.fail(job, reason, traceback.format_exc())


def claim_next(queues: list[str]) -> Job | None:
    waiting = Job.objects.filter(state=Job.State.QUEUED, queue__in=queues).order_by("id")
    claims = (table.claim(job_id, presence.own_name()) for job_id in waiting.values_list("id", flat=True))
    return next(filter(None, claims), None)


def _kind(job: Job) -> Kind[Any]:
    if kind := kind_of(job):
        return kind
    raise Failed(_("Another version of Seamplan queued this job. Please start the work again."))


@contextmanager
def _refusals(job: Job) -> Iterator[None]:
    try:
        yield
    except Cancelled:
        table.change(job, table.held(job), _("Cancelled."), state=Job.State.CANCELLED, finished=Now())
        logger.info("job %s: this run has stopped", job.pk)
    except (Failed, Refused, BadInput) as error:
        table.fail(job, str(error))


def _store_patiently(job: Job, kind: Kind[Any], made: object) -> None:
    """A connection that dropped during the solve must not cost its result."""
    deadline = time.monotonic() + settings.JOB_LOST_SECONDS
    while True:
        try:
            return _store(job, kind, made)
        except DATABASE_AWAY:
            if time.monotonic() > deadline:
                raise
            connection.close()
            time.sleep(LOOK_SECONDS)


def _store(job: Job, kind: Kind[Any], made: object) -> None:
    with transaction.atomic():
        if connection.vendor == "postgresql":  # a worker that freezes in here must not lock the job for ever
            with connection.cursor() as cursor:
                patience = f"{round(settings.JOB_LOST_SECONDS * 1000)}ms"
                cursor.execute(
                    "SELECT set_config('idle_in_transaction_session_timeout', %s, true)", [patience]
                )
        if not table.held(job).update(heartbeat=Now()):  # also locks the row against cancelling
            raise Cancelled
        result = kind.store(job, made)
        done = {"state": Job.State.DONE, "progress": 1, "finished": Now()}
        table.change(job, table.held(job), _("Done."), result=result, **done)
