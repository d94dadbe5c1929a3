"""A dated factory and a schedule of it, small enough to check by hand."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from factory import records as r
from planning import plans
from planning.engine.check.checker import check
from planning.engine.method import Progress, Result
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Work, lay_out
from planning.engine.schedule.tables import plan_of

START = date(2027, 1, 4)  # a Monday
asked = []  # the options with which `method` was called


def dated_factory(**changes):
    """Two lines of 80 hours a day, and an hour a piece. A changeover takes 20 hours; a first day is at half.

    PO-2's linen comes after its due date. PO-3 has no customer and no material, and may not start until May.
    """
    settings = r.Settings(
        date(2027, 1, 1), start=START, setup_hours=Decimal(2), curve="New", min_run=50, max_lines=1
    )
    factory = r.Factory(
        settings,
        customers=(r.Customer("042", "Harbour Stores"),),
        materials=(r.Material("LIN", "Linen"), r.Material("OXF", "Oxford"), r.Material("RIB", "Rib", "kg")),
        styles=(r.Style("CAMP", "Camp shirt", Decimal(60)), r.Style("POLO", "Polo", Decimal(60))),
        products=(
            r.Product("CAMP", "OXF", Decimal(10), Decimal(1)),
            r.Product("POLO", "LIN", Decimal(8), Decimal(2)),
        ),
        components=(r.Component("POLO", "", "RIB", Decimal("0.1")),),
        lines=(r.Line("L1", "Line 1", workers=Decimal(10)), r.Line("L2", "Line 2", workers=Decimal(10))),
        curves=(r.CurvePoint("New", 1, Decimal(50)), r.CurvePoint("New", 2, Decimal(100))),
        orders=(
            r.Order("PO-1", "042", "CAMP", "OXF", 340, item="10", due=date(2027, 1, 15), colour="Navy"),
            r.Order("PO-1", "042", "CAMP", "OXF", 160, item="20", due=date(2027, 1, 29)),
            r.Order("PO-2", "042", "POLO", "LIN", 120, due=date(2027, 1, 29)),
            r.Order("PO-3", "", "CAMP", "", 80, due=date(2027, 5, 31), earliest=date(2027, 5, 3)),
        ),
        sizes=tuple(r.OrderSize("PO-1", "10", "CAMP", "OXF", size, n) for size, n in (("S", 40), ("M", 300))),
        supplies=(
            r.Supply("OXF", START, Decimal(500)),
            r.Supply("RIB", START, Decimal(20)),
            r.Supply("LIN", date(2027, 2, 1), Decimal(240)),
        ),
    )
    return replace(factory, **{name: tuple(rows) for name, rows in changes.items()})


def by_hand(book, **bounds):
    """Line 1 sews the camp shirts, and line 2 the polos, in the order of the book."""
    facts = ScheduleFacts(book)
    stock, lines = facts.stock.copy(), {}
    for line, style in (("L1", "CAMP"), ("L2", "POLO")):
        work = [Work(key, pieces) for key, pieces in facts.open_pieces.items() if key.style == style]
        lines[line] = lay_out(facts, line, work, stock)
    plan = plan_of(facts, lines)
    return Result(plan, check(facts, plan), "schedule", 0.1, **bounds)


def method(book, options, watch):
    """Stands in for the search, which takes long to compile."""
    asked.append(options)
    result = by_hand(book)
    watch.report(Progress("Searching", 0.5, result.verdict.score))
    return result


def store_schedule(user=None, factory=None, *, start=None, **bounds):
    book = (factory or dated_factory()).for_schedule(start)
    return plans.store_result(book, by_hand(book, **bounds), user)
