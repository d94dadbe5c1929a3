"""Lagrangian relaxation of the lines' hours: looking for the prices that give the highest bound.

Any prices give a true bound. So they may be sought roughly, on a sample, and for as long as there is time.
"""

from collections.abc import Callable

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.schedule.bounds.workload import Floats, Indices

ROUNDS = 120
STEP = 0.5, 0.02  # by which a price's logarithm moves in the first round, and in the last
MEMORY = 0.7, 0.9  # of the slope's mean, and of its square's
SAMPLE_CELLS = 10_000, 200_000  # the least and the most in the table that each round works through
CELLS_A_SECOND = 100_000  # for all rounds together, with time to spare on a slow machine


def ascend(trial: Callable[[Floats, float], tuple[float, Floats]], prices: Floats, clock: Clock) -> Floats:
    """`trial(prices, progress)` gives their bound and its slope.

    The steps are Adam's, on the prices' logarithms: they need no scale, and keep every price above zero.
    """
    best, mean, square = (-np.inf, prices), np.zeros_like(prices), np.zeros_like(prices)
    for n in range(ROUNDS):
        if clock.over:
            break
        progress = n / (ROUNDS - 1)
        bound, slope = trial(prices, progress)
        if bound > best[0]:
            best = bound, prices
        mean += (1 - MEMORY[0]) * (slope - mean)
        square += (1 - MEMORY[1]) * (slope**2 - square)
        prices = prices * np.exp(between(STEP, progress) * mean / (np.sqrt(square) + 1e-30))
    return best[1]


def between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


def sample(day: Indices, work: Floats, cells_a_row: float, clock: Clock) -> tuple[Indices, Floats]:
    """As many rows as there is time for, each with how many of itself make the work due at about its day."""
    most = int(np.clip(clock.left * CELLS_A_SECOND, *SAMPLE_CELLS) / cells_a_row)
    in_turn = np.argsort(day, kind="stable")
    firsts = np.unique(np.linspace(0, len(day), max(most, 1), endpoint=False).astype(int))
    sums = np.concatenate(([0.0], np.cumsum(work[in_turn])))
    totals = np.add.reduceat(work[in_turn], firsts)
    chosen = in_turn[np.minimum(np.searchsorted(sums, sums[firsts] + totals / 2) - 1, len(day) - 1)]
    return chosen, totals / work[chosen]
