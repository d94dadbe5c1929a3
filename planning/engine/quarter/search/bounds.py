"""What no plan can beat. A bound must hold for every plan that the checker passes, not only for ours."""

import math
from dataclasses import replace

from planning.engine.core.clock import Clock
from planning.engine.quarter.model import MonthsModel
from planning.engine.quarter.search.layout import Layout
from planning.engine.quarter.search.ranking import Ranking
from planning.engine.quarter.search.relaxation import without_choices
from planning.engine.solver import Program


def for_any_plan(program: Program, months: MonthsModel) -> Program:
    """Lots that wait for cloth get the piece a day that the day rule allows beyond a day's share."""
    facts, row_upper = months.facts, program.row_upper.copy()
    for limit, row in months.hour_rows:
        if limit.day:
            days = len(facts.days[limit.month]) - limit.day
            row_upper[row] += days * float(facts.longest_piece[limit.code])
    return replace(program, row_upper=row_upper)


def lp_bound(months: MonthsModel, ranking: Ranking, layout: Layout, clock: Clock) -> float:
    """No plan within the ranking's caps has fewer cost hours: the linear program's bound."""
    program = for_any_plan(replace(ranking.capped(), cost=ranking.hours), months)
    answer = without_choices(program, layout).solve(clock)
    return -math.inf if answer.values is None else answer.bound
