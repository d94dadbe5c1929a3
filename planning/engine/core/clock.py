"""How long a step may run."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass


class OutOfTime(Exception):
    """A step that has nothing to show until it is finished was stopped."""


@dataclass(frozen=True, slots=True)
class Clock:
    deadline: float  # on time.monotonic()
    interrupted: Callable[[], bool] = lambda: False

    @classmethod
    def after(cls, seconds: float, interrupted: Callable[[], bool] = lambda: False) -> "Clock":
        return cls(time.monotonic() + seconds, interrupted)

    @property
    def left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def over(self) -> bool:
        return time.monotonic() >= self.deadline or self.interrupted()

    def within(self, seconds: float) -> "Clock":
        """A clock for a part of the step: it never outlasts this one."""
        return Clock(min(self.deadline, time.monotonic() + seconds), self.interrupted)

    def share(self, fraction: float) -> "Clock":
        return self.within(self.left * fraction)

    def until(self, done: Callable[[], bool]) -> "Clock":
        return Clock(self.deadline, lambda: done() or self.interrupted())


@dataclass(frozen=True, slots=True)
class Untimed(Clock):
    """For a run that must be repeatable: only an interruption ends it, or any part of it."""

    deadline: float = math.inf

    def within(self, seconds: float) -> Clock:
        return self

    def until(self, done: Callable[[], bool]) -> Clock:
        return Untimed(interrupted=lambda: done() or self.interrupted())
