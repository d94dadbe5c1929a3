"""A Gaussian mixed model of log minutes that learns from the records how far to pool them.

Effects within a line are kernels, solved line by line. Effects that lines share (the factory's level, two
slopes, each style) are columns, joined to the lines by the Woodbury identity.
docs/developer/rates.md has the formulas.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

ROUNDS = 20
TAIL = 8.0  # degrees of freedom of a record's Student-t error
DRIFT_DAYS = 30.0  # a line's good or bad spell fades by 1/e in this time
LIKENESS = 0.3  # and the likeness of two styles by 1/e over this distance in log norm
FIXED_VARIANCES = (0.5**2, 0.15**2, 0.5**2)  # the factory's level; slopes on the norm and the entered rate
SHARED_STYLES = 800  # the time is cubic in these; styles with less work are pooled within a line only
KERNELS = ("line", "pair", "like styles", "spell", "spell on like styles")
# First guesses of the kernels' variances and then the styles'. Each weighs as much as one observed effect.
GUESSES = np.array([0.1, 0.1, 0.02, 0.01, 0.01, 0.1]) ** 2
LEAST_NOISE = 0.05**2


@dataclass(frozen=True)
class Points:
    """Lines sewing styles at some time: one entry of each array for each."""

    line: Ints
    style: Ints
    log_norm: Floats  # centred
    log_entered: Floats  # the entered rate over the norm
    day: Floats

    def __getitem__(self, index: Ints) -> "Points":
        return Points(
            self.line[index],
            self.style[index],
            self.log_norm[index],
            self.log_entered[index],
            self.day[index],
        )


def _kernels(a: Points, b: Points) -> Floats:
    """How alike two points of one line are, in each of the KERNELS' senses."""
    like = np.exp(-np.abs(a.log_norm[:, None] - b.log_norm) / LIKENESS)
    spell = np.exp(-np.abs(a.day[:, None] - b.day) / DRIFT_DAYS)
    return np.array([np.ones_like(like), a.style[:, None] == b.style, like, spell, spell * like])


class _Line:
    """One line's cells, and its part of the solution."""

    inverse: Floats  # of the covariance without the shared effects
    weighted: Floats  # inverse @ design
    alpha: Floats  # the full covariance's inverse @ the cells' means

    def __init__(self, index: Ints, points: Points, design: Floats) -> None:
        self.index, self.points = index, points
        self.kernels = _kernels(points, points)
        self.columns = np.flatnonzero(design.any(axis=0))
        self.design = design[:, self.columns]


class Pool:
    """Fits records `y`, of precision `weight`, each lying in one of the `cells`."""

    def __init__(self, cells: Points, cell_of: Ints, y: Floats, weight: Floats) -> None:
        work = np.bincount(cells.style[cell_of], weight)
        shared = np.argsort(-work, kind="stable")[: min(SHARED_STYLES, np.count_nonzero(work))]
        self._column = {int(style): len(FIXED_VARIANCES) + n for n, style in enumerate(shared)}
        self._lines = {}
        for line in np.unique(cells.line):
            index = np.flatnonzero(cells.line == line)
            self._lines[int(line)] = _Line(index, cells[index], self._design(cells[index]))
        learnt = np.full(len(GUESSES), 0.1**2)
        self.noise = float(np.median(weight * (y - np.median(y)) ** 2)) + LEAST_NOISE
        self.trust = np.ones(len(y))  # near 1 for an ordinary record, near 0 for an outlier
        fitted, doubt = np.full(len(cells.line), np.median(y)), np.zeros(len(cells.line))
        for _ in range(ROUNDS):
            self.variances, self.style_variance = learnt[:-1], float(learnt[-1])
            error = weight * ((y - fitted[cell_of]) ** 2 + doubt[cell_of])
            self.trust = (TAIL + 1) / (TAIL + error / self.noise)
            self.noise = float((self.trust @ error + LEAST_NOISE) / (self.trust.sum() + 1))
            precision = np.bincount(cell_of, weight * self.trust)
            means = np.bincount(cell_of, weight * self.trust * y) / precision
            self._solve(means, self.noise / precision)
            fitted, doubt, learnt = self._learn(means, self.noise / precision)

    def predict(self, points: Points) -> tuple[Floats, Floats]:
        """The mean and standard deviation at each point."""
        mean, variance = np.zeros(len(points.line)), np.zeros(len(points.line))
        for code in np.unique(points.line):
            index = np.flatnonzero(points.line == code)
            design = self._design(points[index])
            mean[index] = design @ self._effects
            variance[index] = self.variances.sum()
            if line := self._lines.get(int(code)):
                across = np.tensordot(self.variances, _kernels(points[index], line.points), 1)
                mean[index] += across @ line.alpha
                variance[index] -= (across @ line.inverse * across).sum(axis=1)
                design[:, line.columns] -= across @ line.weighted
            used = np.flatnonzero(design.any(axis=0))
            design = design[:, used]
            variance[index] += (design @ self._covariance[np.ix_(used, used)] * design).sum(axis=1)
        unshared = np.array([int(style) not in self._column for style in points.style])
        return mean, np.sqrt(np.maximum(variance, 0) + unshared * self.style_variance)

    def _design(self, points: Points) -> Floats:
        design = np.zeros((len(points.line), len(FIXED_VARIANCES) + len(self._column)))
        design[:, 0], design[:, 1], design[:, 2] = 1, points.log_norm, points.log_entered
        for row, style in enumerate(points.style):
            if column := self._column.get(int(style)):
                design[row, column] = 1
        return design

    def _solve(self, means: Floats, noise: Floats) -> None:
        prior = np.concatenate([FIXED_VARIANCES, np.full(len(self._column), self.style_variance)])
        precision, pull = np.diag(1 / prior), np.zeros(len(prior))
        for line in self._lines.values():
            own = np.tensordot(self.variances, line.kernels, 1) + np.diag(noise[line.index])
            line.inverse = np.linalg.inv(own)
            line.weighted = line.inverse @ line.design
            precision[np.ix_(line.columns, line.columns)] += line.design.T @ line.weighted
            pull[line.columns] += means[line.index] @ line.weighted
        self._covariance = np.linalg.inv(precision)
        self._effects = self._covariance @ pull
        for line in self._lines.values():
            line.alpha = line.inverse @ means[line.index] - line.weighted @ self._effects[line.columns]

    def _learn(self, means: Floats, noise: Floats) -> tuple[Floats, Floats, Floats]:
        """Each cell's fitted value and its variance, and MacKay's update of the effects' variances."""
        fitted, doubt = means.copy(), noise.copy()
        squares, freedom = np.zeros(len(KERNELS) + 1), np.zeros(len(KERNELS) + 1)
        for line in self._lines.values():
            shared = self._covariance[np.ix_(line.columns, line.columns)]
            inverse = line.inverse - line.weighted @ shared @ line.weighted.T
            fitted[line.index] -= noise[line.index] * line.alpha
            doubt[line.index] -= noise[line.index] ** 2 * inverse.diagonal()
            squares[:-1] += self.variances**2 * (line.kernels @ line.alpha @ line.alpha)
            freedom[:-1] += self.variances * np.tensordot(line.kernels, inverse, 2)
        styles = slice(len(FIXED_VARIANCES), None)
        squares[-1] = self._effects[styles] @ self._effects[styles]
        freedom[-1] = (1 - self._covariance.diagonal()[styles] / self.style_variance).sum()
        return fitted, np.maximum(doubt, 0), (squares + GUESSES) / (freedom + 1)
