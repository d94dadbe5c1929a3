"""Each remedy is applied, the quarter is planned again, and the problem must be gone."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from random import Random

import pytest

from factory.records import Ban, Credit, Fund, Output, Pin, Settled, Supply
from factory.synthetic import Size, generate
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import Plan
from planning.engine.method import Cancelled, Options, Watch
from planning.engine.quarter.optimal import solve
from planning.engine.why import explain
from planning.engine.why.changes import Cloth, Hours, LiftBan, MoveCloth, ReleasePin, SetRate, changed
from planning.engine.why.findings import GOALS
from tests.builders import MONTHS, quarter_with, small_factory

FACTORY = small_factory()
FIRST_DAY = date(2027, 1, 4)
TINY = Size(3, 4, 3, 2, materials=2, orders=6, pieces=9_000, lines_a_style=1.4, skew=1.0)
AMPLE = 60  # seconds; these solves end long before


def funds(**hours):
    """Three months' hours for each line named; the others keep theirs."""
    given = [
        Fund(line, m, Decimal(h)) for line, row in hours.items() for m, h in zip(MONTHS, row, strict=True)
    ]
    return [*given, *(fund for fund in FACTORY.funds if fund.line not in hours)]


def supplies(**deliveries):
    given = [Supply(code, day, Decimal(metres)) for code, rows in deliveries.items() for day, metres in rows]
    return [*given, *(supply for supply in FACTORY.supplies if supply.material not in deliveries)]


SCENES = {
    "short of cloth": (Kind.UNPLANNED, {Cloth}, quarter_with(supplies=supplies(TWL=[(FIRST_DAY, 500)]))),
    "no cloth at all": (Kind.UNPLANNED, {Cloth}, quarter_with(supplies=supplies(OXF=[]))),
    "cloth on the last day": (
        Kind.UNPLANNED,
        {MoveCloth},
        quarter_with(supplies=supplies(TWL=[(date(2027, 3, 31), 2000)])),
    ),
    "short of hours": (Kind.UNPLANNED, {Hours}, quarter_with(funds=funds(T1=(0, 0, 300)))),
    "a ban": (Kind.NO_LINE, {LiftBan}, quarter_with(bans=[Ban("T1", "TWL")])),
    "a ban on the idle line": (
        Kind.UNPLANNED,
        {LiftBan},
        quarter_with(funds=funds(L1=(0, 0, 100), L2=(1500, 1500, 1500))),
    ),
    "no rate": (Kind.NO_LINE, {SetRate}, quarter_with(rates=[r for r in FACTORY.rates if r.style != "CAMP"])),
    "pins that forbid": (
        Kind.UNPLANNED,
        {ReleasePin},
        quarter_with(pins=[Pin(m, "CHINO", "TWL", 0) for m in MONTHS]),
    ),
    "a pin without hours": (
        Kind.PIN,
        {Hours},
        quarter_with(pins=[Pin(MONTHS[0], "CHINO", "TWL", 600)], funds=funds(T1=(70, 900, 900))),
    ),
    "a pin beyond the order": (
        Kind.PIN,
        {ReleasePin},
        quarter_with(pins=[Pin(MONTHS[0], "CHINO", "TWL", 900)]),
    ),
    "late cloth for a milestone": (
        Kind.LATE,
        {MoveCloth},
        quarter_with(supplies=supplies(LIN=[(date(2027, 2, 1), 10000)])),
    ),
    "no hours for a milestone": (
        Kind.LATE,
        {Hours},
        quarter_with(funds=funds(L1=(200, 1500, 1500), L2=(0, 900, 900))),
    ),
    "a pin against a milestone": (
        Kind.LATE,
        {ReleasePin},
        quarter_with(pins=[Pin(MONTHS[0], "OFFICE", "LIN", 0)]),
    ),
    "no month holds the batch": (Kind.SMALL_BATCH, {Hours}, quarter_with(funds=funds(T1=(300, 200, 0)))),
    "a pinned small batch": (
        Kind.SMALL_BATCH,
        {ReleasePin},
        quarter_with(pins=[Pin(MONTHS[0], "CHINO", "TWL", 100)]),
    ),
}


@cache
def planned(quarter):
    """Without a price on changeovers, which no goal here depends on, the search ends much sooner."""
    settings = replace(quarter.settings, changeover_hours=Decimal(0))
    return solve(replace(quarter, settings=settings), Options(AMPLE, gap=0.1))


def explained(quarter, time_limit=AMPLE):
    result = planned(quarter)
    return result.verdict.problems, explain(quarter, result.plan, result.verdict.problems, time_limit)


def left_after(quarter, changes, problems):
    """Those of the problems that the best plan still has, even if in another month or of another size."""

    def subject(problem):
        return GOALS.get(problem.kind), problem.customer, problem.style, problem.material

    verdict = planned(changed(quarter, changes)).verdict
    assert not verdict.broken
    return {subject(problem) for problem in problems} & {subject(problem) for problem in verdict.problems}


@pytest.mark.parametrize("scene", SCENES)
def test_the_remedy_is_of_the_right_kind_and_removes_the_problem(scene):
    kind, kinds_of_change, quarter = SCENES[scene]
    problems, explanation = explained(quarter)
    finding = next(f for f in explanation.findings if f.problems[0].kind is kind)
    assert {type(change) for change in finding.changes} == kinds_of_change
    assert finding.least
    assert all(cause and remedy for cause, remedy in explanation.columns(problems))
    for finding in explanation.findings:
        assert not left_after(quarter, finding.changes, finding.problems)


@pytest.mark.parametrize("scene", SCENES)
def test_with_no_time_the_estimate_removes_the_problem_too(scene):
    kind, _, quarter = SCENES[scene]
    finding = next(f for f in explained(quarter, time_limit=0)[1].findings if f.problems[0].kind is kind)
    assert not finding.least
    assert not left_after(quarter, finding.changes, finding.problems)


def test_remedies_ask_for_no_more_than_is_missing():
    def changes(scene):
        return explained(SCENES[scene][2])[1].findings[0].changes

    assert changes("short of cloth") == (Cloth("TWL", date(2027, 3, 1), Decimal(250)),)  # 600 x 1.25 - 500
    # 600 chinos take 420 h; each fund that is raised also gets three pieces' room for rounding.
    assert 120 <= sum(change.hours for change in changes("short of hours")) <= 120 + 3 * 3
    (batch,) = changes("no month holds the batch")
    assert (batch.line, batch.month, batch.hours) == ("T1", "2027-01", 123)


def test_separate_causes_get_separate_remedies_in_a_planners_words():
    quarter = quarter_with(supplies=supplies(OXF=[(FIRST_DAY, 2000)]), funds=funds(T1=(350, 0, 0)))
    problems, explanation = explained(quarter)
    words = {
        p.style: row for p, row in zip(problems, explanation.columns(problems), strict=True) if p.reference
    }
    assert words["OFFICE"] == (
        "The orders need 2,400 m of Oxford, but only 2,000 m arrives in time.",
        "Get 400 m more of Oxford by 1 March",
    )
    assert words["CHINO"] == (
        "The orders need 73 h more than there are on Trouser line in January. That is 20.9% of their hours.",
        "Add 73 h on Trouser line in January",
    )
    assert not planned(changed(quarter, explanation.everything)).verdict.problems


def test_a_poor_plan_of_a_sound_quarter_is_not_blamed_on_the_data():
    quarter = quarter_with()
    problems = check(quarter, Plan()).problems
    findings = explain(quarter, Plan(), problems, AMPLE).findings
    assert {problem for finding in findings for problem in finding.problems} == set(problems)
    assert all(not finding.changes and "No shortage" in finding.causes[0] for finding in findings)


def test_a_replan_asks_for_hours_that_fall_on_the_days_left_and_owns_up_to_the_past():
    sewn = Output(FIRST_DAY, "T1", "CHINO", "TWL", 100)
    settled = Settled(date(2027, 3, 17), (), (sewn,), (Credit(MONTHS[0], "SO-4", "CHINO", "TWL", 100),))
    quarter = replace(quarter_with(funds=funds(L1=(0, 0, 6000), T1=(100, 0, 460))), settled=settled)
    findings = {(f.problems[0].kind, bool(f.changes)): f for f in explained(quarter)[1].findings}
    assert "past" in findings[Kind.LATE, False].causes[0]
    assert "too little is left" in findings[Kind.SMALL_BATCH, False].causes[0]
    unplanned = findings[Kind.UNPLANNED, True]
    assert 272 <= unplanned.changes[0].hours <= 278  # 350 h on 11 of 23 days take a fund of 732
    assert not left_after(quarter, unplanned.changes, unplanned.problems)


def test_a_factory_without_lines_is_told_so():
    findings = explained(quarter_with(lines=[], funds=[], rates=[], bans=[]))[1].findings
    assert [finding.causes for finding in findings] == [("The factory has no lines.",)]


def test_cancelling_stops_the_explanation():
    quarter = quarter_with()
    with pytest.raises(Cancelled):
        explain(quarter, Plan(), check(quarter, Plan()).problems, AMPLE, Watch(cancelled=lambda: True))


def troubled(seed, size=TINY):
    """A synthetic quarter with too few hours, a lost or late delivery, a ban or a pin, by chance."""
    rng = Random(seed)
    quarter = generate(size, seed, load=rng.choice((0.8, 0.95, 1.1))).for_quarter()
    supply, rate, order = rng.choice(quarter.supplies), rng.choice(quarter.rates), rng.choice(quarter.orders)
    later = date(2027, rng.choice((2, 3, 4)), rng.randint(1, 28))
    quarter = MoveCloth(supply.material, supply.date, later, supply.quantity).apply(quarter)
    return replace(
        quarter,
        supplies=tuple(supply for supply in quarter.supplies if supply.date.month < 4),
        bans=tuple({*quarter.bans, Ban(rate.line, order.material)}),
        pins=(Pin(rng.choice(MONTHS), order.style, order.material, order.quantity // 2),) * rng.randint(0, 1),
    )


def test_on_random_troubles_every_remedy_removes_its_problems():
    quarters = [troubled(seed) for seed in range(4)]
    remedies = [(q, f) for q in quarters for f in explained(q)[1].findings if f.problems[0].kind in GOALS]
    assert remedies
    for quarter, finding in remedies:
        assert not left_after(quarter, finding.changes, finding.problems), finding.remedy
