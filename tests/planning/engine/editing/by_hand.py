"""A plan of the small factory written out by hand, so that no test depends on what the solver prefers.

Line 1 (900 h) sews office shirts at 0.45 h and camp shirts at 0.4 h; Line 2 (600 h) at 0.55 h and 0.35 h.
Its one flaw is the small batch of 700 camp shirts in March.
"""

from functools import cache

from planning.engine.core.plan import Delivery, Plan, RunRow, months_of
from planning.engine.quarter import days
from tests.builders import MONTHS, quarter_with

JAN, FEB, MAR = MONTHS


@cache
def plan_by_hand():
    runs = (
        RunRow(JAN, "L1", "OFFICE", "LIN", 1500),
        RunRow(JAN, "L2", "CAMP", "LIN", 1500),
        RunRow(FEB, "L1", "OFFICE", "LIN", 1500),
        RunRow(FEB, "T1", "CHINO", "TWL", 600),
        RunRow(MAR, "L1", "OFFICE", "OXF", 1200),
        RunRow(MAR, "L2", "CAMP", "LIN", 700),
    )
    deliveries = (
        Delivery(JAN, "SO-1", "042", "OFFICE", "LIN", 1500),
        Delivery(JAN, "SO-2", "MILL", "CAMP", "LIN", 800),
        Delivery(JAN, "SO-3", "OUN", "CAMP", "LIN", 700),
        Delivery(FEB, "SO-1", "042", "OFFICE", "LIN", 1500),
        Delivery(FEB, "SO-4", "OUN", "CHINO", "TWL", 600),
        Delivery(MAR, "SO-2", "MILL", "OFFICE", "OXF", 1200),
        Delivery(MAR, "SO-3", "OUN", "CAMP", "LIN", 700),
    )
    extras = (RunRow(JAN, "L2", "CAMP", "LIN", 200), RunRow(FEB, "T1", "CHINO", "TWL", 700))
    return days.schedule(quarter_with(), Plan(months_of(runs), deliveries, runs, extras))


def pieces(plan, style, material=""):
    rows = [row for row in plan.months if row.style == style and material in ("", row.material)]
    return [sum(row.quantity for row in rows if row.month == month) for month in MONTHS]


def on_lines(plan, month, style):
    runs = [run for run in plan.runs if (run.month, run.style) == (month, style)]
    return {run.line: sum(r.quantity for r in runs if r.line == run.line) for run in runs}
