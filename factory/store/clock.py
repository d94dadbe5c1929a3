"""One writer of the input tables at a time, and readers that see no write half-way."""

import datetime as dt
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.db import transaction
from django.utils import timezone

from factory.models import Clock

NEVER = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)
T = TypeVar("T")


def last_change() -> dt.datetime:
    """Every change with this stamp or an earlier one is committed; all later ones get a later stamp."""
    return Clock.objects.values_list("changed_at", flat=True).first() or NEVER


@contextmanager
def locked() -> Iterator[None]:
    """A transaction during which nobody else changes an input table. It may be nested."""
    with transaction.atomic():
        Clock.objects.select_for_update().get_or_create(id=1, defaults={"changed_at": NEVER})
        yield


def tick() -> dt.datetime:
    """The stamp for a change. Call it only while `locked`."""
    stamp = max(timezone.now(), last_change() + dt.timedelta(microseconds=1))
    Clock.objects.update(changed_at=stamp)
    return stamp


def consistently(read: Callable[[], T]) -> T:
    """Reads without a lock. If a write came in between, reads again under the lock."""
    before = last_change()
    result = read()
    if last_change() == before:
        return result
    with locked():
        return read()
