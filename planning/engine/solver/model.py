"""Writing a model in PuLP, and compiling it into arrays."""

import math
from collections.abc import Iterable, Mapping
from itertools import chain, repeat
from typing import TypeAlias

import numpy as np
import pulp

from planning.engine.core.clock import Clock, OutOfTime
from planning.engine.solver.arrays import Floats, Indices
from planning.engine.solver.program import Program

Variable: TypeAlias = pulp.LpVariable
Sum: TypeAlias = pulp.LpAffineExpression


def total(variables: Iterable[Variable], and_weighted: Mapping[Variable, float] | None = None) -> Sum:
    """The sum of distinct variables; several times quicker than PuLP's `lpSum` and operators."""
    terms = Sum()
    terms.update(zip(variables, repeat(1.0)))
    terms.update(and_weighted or ())
    return terms


def weighted(terms: Iterable[tuple[Variable, float]]) -> Sum:
    """The sum of distinct variables, each times its weight."""
    return Sum(iter(terms))


class Model:
    """PuLP variables and constraints, numbered as columns and rows in the order they are added.

    They are kept here, not in a PuLP problem, which would name and index each one again.
    """

    def __init__(self, clock: Clock | None = None) -> None:
        """With a clock, writing the model raises `OutOfTime` once that is over."""
        self._clock = clock
        self._new_variable = pulp.LpProblem().add_variable
        self._variables: list[Variable] = []
        self._columns: dict[int, int] = {}  # by id: PuLP hashes its variables in Python, which is slow
        self._rows: list[pulp.LpConstraint] = []

    def amount(self, most: float | None = None, least: float = 0.0) -> Variable:
        return self._add(least, most, pulp.LpContinuous)

    def whole(self, most: float | None = None, least: float = 0.0) -> Variable:
        return self._add(least, most, pulp.LpInteger)

    def choice(self) -> Variable:
        return self.whole(1)

    def _add(self, least: float, most: float | None, category: str) -> Variable:
        variable = self._new_variable(f"x{len(self._variables)}", least, most, category)
        self._columns[id(variable)] = len(self._variables)
        self._variables.append(variable)
        return variable

    def require(self, rule: pulp.LpConstraint) -> int:
        """Adds a constraint and gives its row number."""
        if self._clock and self._clock.over:
            raise OutOfTime
        self._rows.append(rule)
        return len(self._rows) - 1

    def column(self, variable: Variable) -> int:
        return self._columns[id(variable)]

    def columns(self, variables: Iterable[Variable]) -> Indices:
        return np.fromiter(map(self._columns.__getitem__, map(id, variables)), dtype=np.int32)

    def vector(self, expression: Sum) -> Floats:
        """The expression's weights by column, without its constant."""
        weights = np.zeros(len(self._columns))
        weights[self.columns(expression.keys())] = list(expression.values())
        return weights

    def compile(self, objective: Sum | None = None) -> Program:
        sizes = [len(row.expr) for row in self._rows]
        limits = np.array([-row.constant for row in self._rows], dtype=float)
        senses = np.array([row.sense for row in self._rows])
        return Program(
            cost=self.vector(objective or Sum()),
            lower=np.array([v.lowBound for v in self._variables], dtype=float),
            upper=np.array(
                [math.inf if v.upBound is None else v.upBound for v in self._variables], dtype=float
            ),
            whole=np.array([v.cat == pulp.LpInteger for v in self._variables], dtype=bool),
            row_lower=np.where(senses == pulp.LpConstraintLE, -math.inf, limits),
            row_upper=np.where(senses == pulp.LpConstraintGE, math.inf, limits),
            entry_row=np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
            entry_column=self.columns(chain.from_iterable(row.expr for row in self._rows)),
            entry_weight=np.fromiter(chain.from_iterable(row.expr.values() for row in self._rows), float),
        )
