"""What a change does to a plan: the problems that it brings, and those that it ends."""

from collections.abc import Sequence
from dataclasses import dataclass

from planning.engine.check.verdict import Kind, Problem


@dataclass(frozen=True, slots=True)
class Consequences:
    worse: tuple[Problem, ...]  # new, or greater than before
    solved: tuple[Problem, ...]


def consequences(before: Sequence[Problem], after: Sequence[Problem]) -> Consequences:
    then = {_identity(problem): problem for problem in before}
    now = {_identity(problem): problem for problem in after}
    worse = (p for key, p in now.items() if key not in then or _weight(p) > _weight(then[key]))
    return Consequences(tuple(worse), tuple(problem for key, problem in then.items() if key not in now))


def briefly(problems: Sequence[Problem]) -> list[Problem]:
    """One shortfall often misses a customer's milestones in all, by style and by product: tell it once."""
    told: dict[tuple[str, ...], Problem] = {}
    for problem in problems:
        key = (problem.customer, problem.month) if problem.kind == Kind.LATE else _identity(problem)
        told.setdefault(key, problem)
    return list(told.values())


def _identity(problem: Problem) -> tuple[str, ...]:
    return (
        problem.kind,
        problem.month,
        problem.subject,
        problem.customer,
        problem.line,
        problem.material,
        problem.item,
    )


def _weight(problem: Problem) -> float:
    """The amount of a small batch or run is its size, so more is better."""
    return -problem.amount if problem.kind in (Kind.SMALL_BATCH, Kind.SMALL_RUN) else problem.amount
