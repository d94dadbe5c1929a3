"""A learning curve in floating point, for many moments at once."""

from collections.abc import Iterable
from typing import SupportsFloat

import numpy as np

from planning.engine.rates.pooling import Floats

FOR_GOOD = 1e7  # days


class LearningInDays:
    """Converts days of sewing, since the curve's start, into days of work at full pace, and back."""

    def __init__(self, curve: Iterable[SupportsFloat]) -> None:
        self._plain_paces = [float(pace) for pace in curve]
        self.paces = np.array(self._plain_paces)
        self._days = np.append(np.arange(len(self.paces)), FOR_GOOD)
        self._work = np.append(0, np.cumsum(self.paces * np.diff(self._days)))

    def work_in(self, days: Floats) -> Floats:
        return np.asarray(np.interp(days, self._days, self._work))

    def days_for(self, work: Floats) -> Floats:
        return np.asarray(np.interp(work, self._work, self._days))

    def days_after(self, day: float, work: float) -> float:
        """When this work ends, if it is begun on `day`. For one moment, plain floats are far quicker."""
        paces = self._plain_paces
        while (number := int(day)) < len(paces) - 1 and work > (rest := (number + 1 - day) * paces[number]):
            day, work = number + 1, work - rest
        return day + work / paces[min(number, len(paces) - 1)]

    def pace(self, begins: Floats, ends: Floats) -> Floats:
        """The mean between two moments."""
        ends = np.maximum(ends, begins + 1e-6)
        return (self.work_in(ends) - self.work_in(begins)) / (ends - begins)
