"""The loops of a worker: looking after the job table, and taking jobs from it where there is no Celery."""

import logging
import threading
from collections.abc import Sequence

from django.conf import settings

from planning.jobs import presence, runner, table
from planning.models.job import Job

logger = logging.getLogger(__name__)
SCHEDULER = "scheduler"  # the name under which a scheduler shows life, as workers do under their queues


def tend(queues: Sequence[str]) -> None:
    """Every worker does this all the time, so that no single process is needed to bring lost jobs back."""

    def steps() -> None:
        presence.show_life(queues)
        table.recover_lost()
        if settings.REDIS_URL:
            from planning.jobs.broker import send_missing

            send_missing()

    runner.survive(steps)


def keep_tending(queues: Sequence[str], stop: threading.Event) -> None:
    tend(queues)
    while not stop.wait(settings.JOB_BEAT_SECONDS):
        tend(queues)
    runner.survive(presence.sign_off)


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
            if not runner.survive(self._empty_queue):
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
                runner.survive(lambda: table.hand_back(job))
