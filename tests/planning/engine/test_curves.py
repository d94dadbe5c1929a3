from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from factory.records import CurvePoint, Experience, Factory, Line, Output, Settings, Style
from planning.engine.rates import estimate

START = date(2027, 1, 4)
CURVES = {"steep": (40, 60, 80, 100), "slow": (35, 48, 58, 67, 74, 80, 85, 90, 94, 97, 100), "none": (100,)}


def sewn(curve, seed, *, styles=200, retention=0.0, setup=0, in_hours=False, runs=14):
    """Eight lines of 80 hours a day, with a daily noise of 10%. The records begin in the middle of a run."""
    draw, output, truth = Random(seed), [], {}
    for line in (f"L{n}" for n in range(8)):
        day, known, style = START, {}, None
        for run in range(runs):
            style = draw.choice([f"S{n}" for n in range(styles) if f"S{n}" != style])
            minutes = truth.setdefault((line, style), 12 * draw.lognormvariate(0, 0.15))
            practice = retention * min(known.get(style, 0), 10) if run else draw.randint(0, 9)
            for n in range(draw.randint(2, len(curve) + 6)):
                hours = 80 if n or not run else 80 - 10 * setup
                paces = [curve[min(int(practice + (k + 0.5) / 80), len(curve) - 1)] for k in range(hours)]
                pieces = round(sum(paces) * 0.6 / minutes * draw.lognormvariate(-0.005, 0.1))
                output.append(Output(day, line, style, "", pieces, Decimal(80 if in_hours else hours)))
                day, practice, known[style] = (
                    day + timedelta(1),
                    practice + hours / 80,
                    known.get(style, 0) + 1,
                )
    factory = Factory(
        Settings(START, setup_hours=Decimal(setup)),
        styles=tuple(Style(f"S{n}", "", Decimal(10)) for n in range(styles)),
        lines=tuple(Line(f"L{n}", "", workers=Decimal(10)) for n in range(8)),
        output=tuple(output),
    )
    return factory, truth


def worst_day(learnt, true):
    return max(abs(learnt[: n + 1][-1] - true[: n + 1][-1]) for n in range(40))


def rate_error(rows, truth):
    off = sum(row.pieces * abs(float(row.minutes) / truth[row.line, row.style] - 1) for row in rows)
    return off / sum(row.pieces for row in rows)


@pytest.mark.parametrize("seed", [100, 101])
@pytest.mark.parametrize("name", CURVES)
def test_a_known_curve_and_its_rates_come_back(name, seed):
    factory, truth = sewn(CURVES[name], seed)
    found = estimate(factory, learn_curves=True)
    assert worst_day(found.for_schedules.curves[0].percents, CURVES[name]) <= 6
    assert rate_error(found.rows, truth) < 0.05


@pytest.mark.parametrize("in_hours", [False, True])
def test_changeovers_are_no_part_of_the_curve_whether_or_not_the_hours_include_them(in_hours):
    factory, _ = sewn(CURVES["steep"], 102, setup=3, in_hours=in_hours)
    found = estimate(factory, learn_curves=True).for_schedules
    assert worst_day(found.curves[0].percents, CURVES["steep"]) <= 6
    assert found.changeover_hours == 8 * 13 * 30 * in_hours


@pytest.mark.parametrize("retention", [0, 0.3])
def test_a_line_is_given_the_experience_that_returning_styles_show(retention):
    factory, truth = sewn(CURVES["slow"], 103, styles=8, retention=retention)
    pairs = {(row.line, row.style) for row in factory.output}
    # Entered as if it had been accepted last week: the first runs were sewn without it.
    factory = replace(factory, experience=tuple(Experience(*pair, Decimal(5)) for pair in sorted(pairs)))
    found = estimate(factory, learn_curves=True)
    assert worst_day(found.for_schedules.curves[0].percents, CURVES["slow"]) <= 6
    assert rate_error(found.rows, truth) < 0.05
    days = sorted(float(row.days) for row in found.for_schedules.experience)
    assert (len(days), days[len(days) // 2]) == (len(pairs), pytest.approx(10 * retention, abs=1))


def test_without_curves_the_rates_add_up_to_the_hours_of_slow_starts_and_empty_days():
    factory, _ = sewn(CURVES["steep"], 104, runs=6)
    output = tuple(replace(row, quantity=0) if n % 9 == 0 else row for n, row in enumerate(factory.output))
    rows = estimate(replace(factory, output=output)).rows
    assert sum(row.pieces * float(row.minutes) / 60 for row in rows) == pytest.approx(80 * len(output), 1e-3)


def test_too_few_runs_leave_the_entered_curve_and_a_learnt_one_keeps_its_top():
    factory, _ = sewn(CURVES["steep"], 105)
    entered = (CurvePoint("Own", 1, Decimal(50)), CurvePoint("Own", 2, Decimal(80)))
    factory = replace(factory, curves=entered, settings=replace(factory.settings, curve="Own"))
    few = estimate(replace(factory, output=factory.output[:4]), learn_curves=True).for_schedules
    assert (few.curves, few.kept_curves) == ((), ("Own",))
    [curve] = estimate(factory, learn_curves=True).for_schedules.curves
    assert worst_day(curve.percents, (32, 48, 64, 80)) <= 5


@pytest.mark.parametrize("seed", range(12))
def test_any_records_give_curves_that_rise_and_figures_that_can_be_stored(seed):
    draw = Random(seed)
    factory, _ = sewn(CURVES["steep"], seed, styles=3, runs=draw.randint(1, 4), setup=draw.choice([0, 2]))
    hours, pieces = (None, Decimal(0), Decimal("0.01"), Decimal(80), Decimal(9000)), (0, 1, 300, 10**6)
    output = tuple(
        replace(row, hours=draw.choice(hours), quantity=draw.choice(pieces), date=START + timedelta(n % 9))
        if draw.random() < seed / 11
        else row
        for n, row in enumerate(factory.output)
    )
    lines = tuple(replace(line, workers=draw.choice([None, line.workers])) for line in factory.lines)
    found = estimate(replace(factory, output=output, lines=lines), learn_curves=True)
    assert all(0 < row.minutes < 100_000 for row in found.rows)
    assert all(1 <= percent <= 1000 for percent in found.for_schedules.efficiencies.values())
    for curve in found.for_schedules.curves:
        assert [1, *curve.percents, 100] == sorted([1, *curve.percents, 100])
