"""Days with pieces as arrays, and where on the learning curve each run began."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np

from planning.engine.rates.history import Day
from planning.engine.rates.learning import LearningInDays
from planning.engine.rates.pooling import Floats, Ints
from planning.engine.schedule.facts import ScheduleFacts

Curves = Mapping[str, LearningInDays]  # by name; styles that have no curve are under ""
LEAST_NOISE = 0.02**2


def numbered(keys: Iterable[Hashable]) -> Ints:
    """From 0, in order of first appearance."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


def curve_name(facts: ScheduleFacts, style: str) -> str:
    return facts.styles[style].curve or facts.settings.curve


def entered_curves(facts: ScheduleFacts) -> dict[str, LearningInDays]:
    examples = {curve_name(facts, style): style for style in facts.styles}
    return {name: LearningInDays(facts.curve(style)) for name, style in examples.items()}


class Records:
    """One entry of each array for each day. `starts` has one for each run: days into the curve."""

    def __init__(self, facts: ScheduleFacts, days: Sequence[Day]) -> None:
        self.days = days
        self.runs = list(dict.fromkeys(day.run for day in days))
        self.run = numbered(day.run for day in days)
        self.line = numbered(day.run.line for day in days)
        self.pair = numbered(day.pair for day in days)
        self.family = numbered((day.run.line, day.run.family) for day in days)  # on one line
        self.hours = np.array([day.sewing for day in days])
        self.earned = np.array([day.pieces * float(facts.piece_hours(*day.pair)) for day in days])
        self.begins = np.array([day.begins for day in days])
        self.ends = np.array([day.ends for day in days])
        self.weight = np.clip(self.ends - self.begins, 1e-3, 1)  # a part of a day says less than a whole one
        names = np.array([curve_name(facts, day.pair[1]) for day in days])
        self.of_curve = {str(name): np.flatnonzero(names == name) for name in np.unique(names)}
        self.entered_starts = np.array([float(facts.experience.get((r.line, r.style), 0)) for r in self.runs])

    def paces(self, curves: Curves, starts: Floats) -> Floats:
        paces, start = np.ones(len(self.days)), starts[self.run]
        for name, own in self.of_curve.items():
            paces[own] = curves[name].pace(self.begins[own] + start[own], self.ends[own] + start[own])
        return paces

    def slowness(self, curves: Curves, starts: Floats) -> Floats:
        """The log of the minutes that a piece took at full pace, over the entered rate."""
        slowness: Floats = np.log(self.hours * self.paces(curves, starts) / self.earned)
        return slowness

    def misfits(self, curves: Curves, usual: Floats, tried: Iterable[Floats]) -> Floats:
        """For each of the tried starts, how ill each run fits it: squared errors over the usual one.

        Each run may be somewhat slower or faster than its line, so its shape counts for more than its level.
        """
        weights = np.bincount(self.run, self.weight)
        slowness = self.slowness(curves, usual)
        level = (np.bincount(self.line, self.weight * slowness) / np.bincount(self.line, self.weight))[
            self.line
        ]

        def errors(starts: Floats) -> tuple[Floats, Floats]:
            off = self.slowness(curves, starts) - level
            own = np.bincount(self.run, self.weight * off) / (weights + 1)
            return self.weight * (off - own[self.run]) ** 2, own**2

        noise = max(float(errors(usual)[0].mean()), LEAST_NOISE)
        return np.array([np.bincount(self.run, days) + own for days, own in map(errors, tried)]) / noise


def tried_starts(records: Records, curves: Curves) -> list[Floats]:
    """For all runs alike, days from the foot of the longest curve to its top."""
    longest = max(len(curve.paces) for curve in curves.values())
    days = np.unique(np.geomspace(1, longest, 14).round()) - 1
    return [np.full(len(records.runs), day) for day in days]
