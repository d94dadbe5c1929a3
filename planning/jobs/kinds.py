"""The kinds of job, as the modules in `settings.JOB_MODULES` register them."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Generic, TypeVar

from django.conf import settings

from planning.engine.method import Watch
from planning.models.job import Job

Made = TypeVar("Made")


class Failed(Exception):
    """The job cannot be done, for a reason that the planner can read."""


@dataclass(frozen=True)
class Kind(Generic[Made]):
    """`work` is slow, writes nothing and may be run again. `store` commits once, with the job's state.

    `work` reads the database before it searches, so that a connection lost meanwhile costs no result.
    """

    name: str
    work: Callable[[Job, Watch], Made]
    store: Callable[[Job, Made], dict[str, Any]]
    url: Callable[[Job], str] | None = None  # the page of a job that is done
    version: int = 1  # raise it when the params change their meaning


_KINDS: dict[str, Kind[Any]] = {}


def register(kind: Kind[Made]) -> Kind[Made]:
    if _KINDS.setdefault(kind.name, kind) != kind:
        raise ValueError(f"Two kinds of job are named {kind.name!r}")
    return kind


def all_kinds() -> dict[str, Kind[Any]]:
    for module in settings.JOB_MODULES:
        import_module(module)
    return _KINDS


def kind_of(job: Job) -> Kind[Any] | None:
    """None for a job that another version of Seamplan left."""
    kind = all_kinds().get(job.kind)
    return kind if kind and kind.version == job.version else None


def result_url(job: Job) -> str:
    kind = kind_of(job)
    return kind.url(job) if job.state == Job.State.DONE and kind and kind.url else ""
