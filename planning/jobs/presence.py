"""Which workers are alive."""

import os
import socket
from collections.abc import Iterable

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.functions import Now

from planning.jobs.database import ago
from planning.models.job import Worker


def own_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def show_life(queues: Iterable[str]) -> None:
    for queue in queues:
        if not Worker.objects.filter(name=own_name(), queue=queue).update(seen=Now()):
            Worker.objects.filter(seen__lt=ago(settings.JOB_LOST_SECONDS)).delete()
            Worker.objects.get_or_create(name=own_name(), queue=queue, defaults={"seen": Now()})


def sign_off() -> None:
    Worker.objects.filter(name=own_name()).delete()


def alive() -> QuerySet[Worker]:
    return Worker.objects.filter(seen__gte=ago(settings.JOB_LOST_SECONDS))


def unattended_queues() -> list[str]:
    served = set(alive().values_list("queue", flat=True))
    return [queue for queue in settings.JOB_QUEUES if queue not in served]
