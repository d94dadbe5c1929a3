"""The loops of a worker: looking after the job table, and taking jobs from it where there is no Celery."""

import threading
import time
from collections.abc import Sequence

from django.conf import settings
from django.db import close_old_connections
from django.utils.module_loading import import_string

from planning.jobs import presence, runner, table
from planning.jobs.database import survive
from planning.models.job import Job

SCHEDULER = "scheduler"  # the name under which a scheduler shows life, as workers do under their queues


class Tender:
    """Every worker has one, so that no single process is needed to bring lost jobs back or start due ones."""

    def __init__(self, queues: Sequence[str]) -> None:
        self._queues = queues
        self._last_heard = 0.0
        self._heard_since = 0.0

    def tend(self) -> None:
        presence.show_life(self._queues)
        if self._has_run_without_pause():
            table.recover_lost()
        if settings.REDIS_URL:
            from planning.jobs.broker import send_missing

            send_missing()
        import_string(settings.JOB_TIMETABLE)()

    def _has_run_without_pause(self) -> bool:
        """After a pause of our own (database away, computer asleep), live workers look silent too: wait."""
        now = time.time()  # the monotonic clock stands still in sleep
        if abs(now - self._last_heard) > settings.JOB_LOST_SECONDS / 2:
            self._heard_since = now
        self._last_heard = now
        return bool(now - self._heard_since >= 2 * settings.JOB_BEAT_SECONDS)

    def tend_until(self, stop: threading.Event) -> None:
        survive(self.tend)
        while not stop.wait(settings.JOB_BEAT_SECONDS):
            survive(self.tend)
        survive(presence.sign_off)


def run_announced(job_id: int) -> None:
    """Celery's task. It does nothing if another worker has the job, or had it."""

    def claim_and_run() -> None:
        close_old_connections()
        if job := table.claim(job_id, presence.own_name()):
            runner.run(job)

    survive(claim_and_run)


class Poller(threading.Thread):
    """Runs one queue's jobs, one at a time. As a daemon thread, it never keeps its process from ending."""

    def __init__(self, queue: str) -> None:
        super().__init__(name="jobs", daemon=True)
        self._queue = queue
        self._job: Job | None = None
        self._claiming = threading.Lock()
        self._leaving = threading.Event()

    def run(self) -> None:
        while not self._leaving.wait(runner.LOOK_SECONDS):
            if not survive(self._empty_queue):
                self._leaving.wait(settings.JOB_BEAT_SECONDS)

    def _empty_queue(self) -> None:
        while job := self._claim():
            runner.run(job)

    def _claim(self) -> Job | None:
        with self._claiming:
            self._job = None if self._leaving.is_set() else runner.claim_next([self._queue])
            return self._job

    def leave(self) -> None:
        """Takes no more jobs, and gives up the one in hand for the next worker."""
        with self._claiming:
            self._leaving.set()
            if job := self._job:
                survive(lambda: table.hand_back(job))
