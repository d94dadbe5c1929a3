"""What no plan can beat. A bound must hold for every plan that the checker passes, not only for ours."""

from dataclasses import replace

from planning.engine.months_model import MonthsModel
from planning.engine.solver import Program


def for_any_plan(program: Program, months: MonthsModel) -> Program:
    """Lots that wait for cloth get the piece a day that the day rule allows beyond a day's share."""
    facts, row_upper = months.facts, program.row_upper.copy()
    for limit, row in months.hour_rows:
        if limit.day:
            row_upper[row] += (len(facts.days[limit.month]) - limit.day) * float(
                facts.longest_piece[limit.code]
            )
    return replace(program, row_upper=row_upper)
