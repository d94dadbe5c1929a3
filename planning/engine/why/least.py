"""The least changes under which a plan meets a goal and all those above it."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.core.plan import Plan
from planning.engine.solver import Answer, Floats, Indices, Program
from planning.engine.why.changes import Change, Cloth, Hours, MoveCloth
from planning.engine.why.elastic import Elastic
from planning.engine.why.findings import Goal, Remedy
from planning.engine.why.guess import supplies_of

NOISE = 1e-4
GAP = 0.02
SMALL_ANYWAY = 1e6  # the price of a small batch or run that settled work may have made unavoidable
NO_ROOM = 10.0  # the price, a piece, of leaving no room for rounding
# Of the time left: for full batches; within that, with other styles kept in place; and for the bound on it
BATCHES_SHARE, NARROW_SHARE, BOUND_SHARE = 0.8, 0.7, 0.4


def least_remedy(
    elastic: Elastic, goal: Goal, plan: Plan, styles: Collection[str], clock: Clock
) -> Remedy | None:
    """`styles` are those with problems: the search for full batches starts by moving only them."""
    program = _meeting(elastic, goal)
    if goal is Goal.FULL_BATCHES:
        answer = _whole_batches(elastic, program, plan, styles, clock.share(BATCHES_SHARE))
    else:
        program = program.ignoring(program.whole)
        answer = program.solve(clock)
    if answer.values is None:
        return None
    values = _with_room(elastic, program, answer.values, clock)
    choices = elastic.choices.items() if goal is Goal.FULL_BATCHES else ()
    small = {
        key.style for key, c in choices if c.small is not None and values[elastic.model.column(c.small)] > 0.5
    }
    changes = sorted(
        _changes(elastic, values), key=lambda c: (c.line, c.month) if isinstance(c, Hours) else ()
    )
    return Remedy(tuple(changes), answer.proven, frozenset(small))


def _meeting(elastic: Elastic, goal: Goal) -> Program:
    months, columns, facts = elastic.months, elastic.model.columns, elastic.facts
    program = elastic.compile()
    if goal >= Goal.ALL_PLANNED:
        program = program.fixing(columns(months.left_out.values()), 0)
    if goal >= Goal.ON_TIME:
        first = min((month for month, days in facts.days.items() if days), default=facts.months[-1])
        promises = (p.late for p in months.shares.promises if p.milestone.month >= first and p.dearest)
        program = program.fixing(columns(promises), 0)
    if goal >= Goal.FULL_BATCHES:
        begun = {style for _, style in facts.settled_batches}
        small = {c.small: key.style for key, c in elastic.choices.items() if c.small is not None}
        program = program.fixing(columns(flag for flag, style in small.items() if style not in begun), 0)
        cost = program.cost.copy()
        cost[columns(small)] = SMALL_ANYWAY
        program = replace(program, cost=cost)
    return program


def _whole_batches(
    elastic: Elastic, program: Program, plan: Plan, styles: Collection[str], clock: Clock
) -> Answer:
    """First the other styles keep their months and lines. They are freed if a bound says that may help."""
    months = elastic.months
    planned = {(run.month, run.style) for run in plan.runs} | {(r.month, r.line, r.style) for r in plan.runs}
    calm = {key: c for key, c in elastic.choices.items() if key.style not in styles}
    kept = elastic.model.columns(choice.sewn for choice in calm.values())
    pattern = np.array([key in planned for key in calm], dtype=float)
    first = program.fixing(kept, pattern).solve(clock.share(NARROW_SHARE), gap=GAP / 2)
    if first.objective <= NOISE:
        return replace(first, proven=True)
    if first.values is not None:
        whole = program.whole.copy()
        whole[kept] = False
        whole[elastic.model.columns(sole for key, sole in months.sole.items() if key in calm)] = False
        bound = replace(program, whole=whole).solve(clock.share(BOUND_SHARE), gap=GAP / 2).bound
        if bound >= first.objective * (1 - GAP):
            return replace(first, proven=True)
    second = program.solve(clock, start=first.values, gap=GAP)
    return second if second.objective <= first.objective else replace(first, proven=False)


def _with_room(elastic: Elastic, program: Program, values: Floats, clock: Clock) -> Floats:
    """Solves again for room to round to whole pieces, with only the changes already chosen."""
    if not any(_amount(values, columns) for columns in elastic.levers.values()):
        return values
    cost, upper = program.cost.copy(), program.upper.copy()
    for change, columns in elastic.levers.items():
        if not _amount(values, columns):
            upper[columns] = 0
        elif not isinstance(change, Hours | Cloth | MoveCloth):
            cost[columns] = NOISE  # once lifted, a ban or a pin costs no more for being lifted further
    cost[elastic.model.columns(elastic.margins)] = [NO_ROOM / piece for piece in elastic.margins.values()]
    chosen = replace(program, cost=cost, upper=upper).fixing(program.whole, values[program.whole])
    roomy = chosen.relaxed().solve(clock).values
    return values if roomy is None else roomy


def _amount(values: Floats, columns: Indices) -> float:
    amount = float(values[columns].sum())
    return amount if amount > NOISE else 0.0


def _changes(elastic: Elastic, values: Floats) -> Iterator[Change]:
    """In whole hours and whole units of cloth, but never more of a delivery than it holds."""
    facts = elastic.facts
    left = {(s.material, s.date): s.quantity for own in supplies_of(facts).values() for s in own}
    for change, columns in elastic.levers.items():
        if not (amount := _amount(values, columns)):
            continue
        if isinstance(change, Hours):
            amount /= facts.share_of_fund(change.line, change.month)
            yield replace(change, hours=Decimal(math.ceil(amount - NOISE)))
        elif isinstance(change, Cloth):
            yield replace(change, quantity=Decimal(math.ceil(amount - NOISE)))
        elif isinstance(change, MoveCloth):
            quantity = min(Decimal(math.ceil(amount - NOISE)), left[change.material, change.date])
            left[change.material, change.date] -= quantity
            yield replace(change, quantity=quantity)
        else:
            yield change
