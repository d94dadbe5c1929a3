"""Celery over Redis. A message holds only a job's id, so losing or repeating one does no harm."""

import logging
from contextlib import suppress

from celery import Celery
from django.conf import settings
from django.db.models import Q
from django.db.models.functions import Now
from kombu import Connection, Queue
from kombu.exceptions import KombuError
from redis import RedisError

from planning.jobs.database import ago, survive
from planning.models.job import Job

logger = logging.getLogger(__name__)
REDIS_AWAY = (RedisError, KombuError, OSError)
TASK = "seamplan.run_job"
PATIENCE = 1.0  # seconds that sending, or a health check, waits for Redis

app = Celery("seamplan")
app.conf.update(
    broker_url=settings.REDIS_URL,
    broker_transport_options={"global_keyprefix": settings.REDIS_PREFIX, "socket_connect_timeout": 5},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    task_queues=[Queue(name, routing_key=name) for name in settings.JOB_QUEUES],
    task_default_queue="planning",
    task_ignore_result=True,
    # Messages are acknowledged on receipt: the job table, not Redis, brings back the work of a dead worker.
    task_acks_late=False,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
)


def _connect() -> Connection:
    timeouts = {"socket_timeout": PATIENCE, "socket_connect_timeout": PATIENCE, "max_retries": 0}
    return app.connection_for_write(settings.REDIS_URL, transport_options=timeouts)


def _send(redis: Connection, job: Job) -> None:
    app.send_task(TASK, [job.pk], queue=job.queue, connection=redis, retry=False, ignore_result=True)
    Job.objects.filter(pk=job.pk, state=Job.State.QUEUED).update(sent=Now())


def send(job: Job) -> None:
    def attempt() -> None:
        try:
            with _connect() as redis:
                _send(redis, job)
        except REDIS_AWAY as error:
            logger.warning("job %s: will be sent when Redis answers: %s", job.pk, error)

    survive(attempt)


def send_missing() -> None:
    """Sends the waiting jobs that Redis never got, and those it must have lost since their queue is empty."""
    due = Q(sent=None) | Q(sent__lt=ago(2 * settings.JOB_BEAT_SECONDS))
    waiting = list(Job.objects.filter(due, state=Job.State.QUEUED).only("queue", "sent").order_by("id"))
    if not waiting:
        return
    try:
        with _connect() as redis:
            empty = {queue for queue in {job.queue for job in waiting} if not _length(redis, queue)}
            for job in waiting:
                if job.sent is None or job.queue in empty:
                    _send(redis, job)
    except REDIS_AWAY as error:
        logger.warning("Redis is not answering, and jobs are waiting: %s", error)


def _length(redis: Connection, queue: str) -> int:
    return int(redis.default_channel.queue_declare(queue).message_count)  # type: ignore[attr-defined]


def answers() -> bool:
    with suppress(*REDIS_AWAY), _connect() as redis:
        _length(redis, "planning")
        return True
    return False
