"""Each rule of a schedule, broken by as little as can be."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from factory import records as r
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import Task
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.tables import by_line, plan_of
from tests.planning.schedules import START, by_hand, dated_factory

FACTORY = dated_factory()


def day(n):
    return START + timedelta(n)


def camp(n, pieces, line="L1", item="10"):
    return Task(day(n), line, "CAMP", "OXF", pieces, "PO-1", item)


def polo(n, pieces):
    return Task(day(n), "L2", "POLO", "LIN", pieces, "PO-2")


def extra(n, pieces):
    return Task(day(n), "L1", "CAMP", "OXF", pieces)


def may(n, pieces):
    """Of the order that may not start until day 119."""
    return Task(day(n), "L1", "CAMP", "", pieces, "PO-3")


def verdict_of(tasks, settings=None, **tables):
    factory = replace(dated_factory(**tables), settings=replace(FACTORY.settings, **(settings or {})))
    facts = ScheduleFacts(factory.for_schedule())
    return check(facts, plan_of(facts, by_line(tasks)))


def running(days):
    return [replace(FACTORY.lines[0], running="CAMP", running_days=Decimal(days))]


def supplies(**quantities):
    return [replace(s, quantity=Decimal(quantities.get(s.material, s.quantity))) for s in FACTORY.supplies]


FAMILY = [replace(style, family="Shirts") for style in FACTORY.styles]
EARLY_LINEN = [replace(supply, date=START) for supply in FACTORY.supplies]

# The rule; tasks that just keep it; tasks that just break it; what differs from the factory
LIMITS = {
    "changeover and learning": (Kind.DAY_OVERLOAD, [camp(0, 30)], [camp(0, 31)], {}),
    "the curve's second day": (Kind.DAY_OVERLOAD, [camp(0, 30), camp(1, 70)], [camp(0, 30), camp(1, 71)], {}),
    "waiting is no practice": (Kind.DAY_OVERLOAD, [camp(3, 42)], [camp(3, 43)], {}),
    "a running style": (Kind.DAY_OVERLOAD, [camp(0, 60)], [camp(0, 61)], {"lines": running("0.5")}),
    "experience": (
        *(Kind.DAY_OVERLOAD, [camp(0, 60)], [camp(0, 61)]),
        {"experience": [r.Experience("L1", "CAMP", Decimal(7))]},
    ),
    "a new style begins anew": (
        *(Kind.DAY_OVERLOAD, [camp(0, 30), replace(polo(1, 30), line="L1")]),
        *([camp(0, 30), replace(polo(1, 31), line="L1")], {"supplies": EARLY_LINEN}),
    ),
    "a family goes on": (
        *(Kind.DAY_OVERLOAD, [camp(0, 30), replace(polo(1, 70), line="L1")]),
        *([camp(0, 30), replace(polo(1, 71), line="L1")], {"supplies": EARLY_LINEN, "styles": FAMILY}),
    ),
    "a short day": (
        *(Kind.DAY_OVERLOAD, [camp(0, 10)], [camp(0, 11)]),
        {"calendar": [r.CalendarDay("L1", START, Decimal(4))]},
    ),
    "the weekend": (Kind.DAY_OFF, [camp(4, 1)], [camp(5, 1)], {}),
    "a line's holiday": (
        Kind.DAY_OFF,
        [camp(1, 1, "L2")],
        [camp(1, 1)],
        {"holidays": [r.Holiday(day(1), line="L1")]},
    ),
    "earliest": (Kind.TOO_EARLY, [may(119, 1)], [may(116, 1)], {}),
    "nothing is begun before earliest": (Kind.DAY_OVERLOAD, [may(119, 40)], [may(119, 41)], {}),
    "early_days": (Kind.TOO_EARLY, [camp(8, 1)], [camp(7, 1)], {"settings": {"early_days": 3}}),
    "cloth on its way": (Kind.CLOTH_SHORT, [polo(28, 1)], [polo(25, 1)], {}),
    "cutting": (Kind.CLOTH_SHORT, [polo(30, 1)], [polo(29, 1)], {"settings": {"cutting_days": 2}}),
    "too little cloth": (Kind.CLOTH_SHORT, [camp(0, 9)], [camp(0, 10)], {"supplies": supplies(OXF="9.99")}),
    "a component": (Kind.CLOTH_SHORT, [polo(28, 10)], [polo(28, 11)], {"supplies": supplies(RIB=1)}),
    "the order": (Kind.OVER_ORDER, [may(119, 40), may(120, 40)], [may(119, 40), may(120, 41)], {}),
    "pieces done": (
        *(Kind.OVER_ORDER, [camp(0, 10)], [camp(0, 11)]),
        {"orders": [replace(FACTORY.orders[0], done=330)]},
    ),
    "demand": (Kind.OVER_DEMAND, [extra(0, 5)], [extra(0, 6)], {"demand": [r.Demand("CAMP", "OXF", 5)]}),
    "a ban": (Kind.CANNOT_SEW, [camp(0, 1, "L2")], [camp(0, 1)], {"bans": [r.Ban("L1", "OXF")]}),
    "no rate": (
        Kind.CANNOT_SEW,
        [camp(0, 1, "L2")],
        [camp(0, 1)],
        {"rates": [r.Rate("L1", "POLO", Decimal(9))]},
    ),
    "max_lines": (
        Kind.TOO_MANY_LINES,
        [camp(0, 9), camp(0, 9, "L2", "20")],
        [camp(0, 9), camp(0, 9, "L2")],
        {},
    ),
    "min_run": (
        *(Kind.SMALL_SHARE, [camp(0, 20), camp(0, 20, "L2")], [camp(0, 20), camp(0, 19, "L2")]),
        {"settings": {"max_lines": 2, "min_run": 20}},
    ),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_rule_is_held_to_the_last_piece(name):
    kind, kept, broken, changes = LIMITS[name]
    assert verdict_of(kept, **changes).broken == ()
    assert [problem.kind for problem in verdict_of(broken, **changes).broken] == [kind]


@pytest.mark.parametrize(
    "change", [{"quantity": 0}, {"quantity": 1.5}, {"line": "L9"}, {"reference": "PO-9"}, {"date": day(-1)}]
)
def test_a_row_that_makes_no_sense_is_named(change):
    book = FACTORY.for_schedule()
    plan = by_hand(book).plan
    plan = replace(plan, days=(*plan.days, replace(camp(0, 1), **change)))
    assert [problem.kind for problem in check(book, plan).broken] == [Kind.BAD_ROW]


@pytest.mark.parametrize("table", ["months", "deliveries", "runs", "strips", "completions"])
def test_every_table_must_agree_with_the_days(table):
    book = FACTORY.for_schedule()
    plan = by_hand(book).plan
    first, *rest = getattr(plan, table)
    for rows in (rest, [replace(first, quantity=first.quantity - 1), *rest]):
        assert {p.kind for p in check(book, replace(plan, **{table: tuple(rows)})).broken} == {Kind.MISMATCH}


def test_lateness_counts_the_whole_order_its_weight_and_its_finishing():
    order = replace(FACTORY.orders[0], quantity=30, due=day(3), weight=Decimal("1.5"))
    score = verdict_of([camp(0, 29), camp(3, 1)], {"finishing_days": 2}, orders=[order]).score
    assert (score.late_orders, score.late_piece_days) == (1, 30 * 1.5 * 4)  # Thursday to Monday


def test_the_hours_of_extras_do_not_count_and_missed_goals_are_named():
    tables = {"demand": [r.Demand("CAMP", "OXF", 5)], "pins": [r.Pin("2027-01", "CAMP", "OXF", 11)]}
    verdict = verdict_of([camp(0, 10), extra(0, 5)], **tables)
    assert (verdict.score.line_hours, verdict.score.unplanned_pieces) == (20 + 10 * 2, 690)
    assert {problem.kind for problem in verdict.missed} == {Kind.PIN, Kind.UNPLANNED, Kind.SMALL_RUN}
