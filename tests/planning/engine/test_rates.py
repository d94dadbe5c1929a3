import random
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from statistics import fmean

import numpy as np
import pytest

from benchmarks.rates import WORLDS, World, covers, synthetic
from factory.records import Output, Rate
from planning.engine.rates import estimate, pooling
from tests.builders import small_factory


def days(minutes, count=20, line="L1", style="OFFICE", first=0):
    start = date(2027, 1, 1) + timedelta(first)
    return [Output(start + timedelta(n), line, style, "LIN", 60, Decimal(minutes)) for n in range(count)]


def estimates(output, **changes):
    rows = estimate(replace(small_factory(), output=tuple(output), **changes)).rows
    return {(row.line, row.style): row for row in rows}


@pytest.mark.parametrize("name", ["noisy hours", "noisy pieces", "empty days and slips of the pen"])
def test_known_rates_are_recovered_and_the_ranges_are_honest(name):
    rows = []
    for seed in range(100, 105):
        factory, truth = synthetic(WORLDS[name], seed)
        rows += [(row, truth[row.line, row.style]) for row in estimate(factory).rows]
    seen = [(row, true) for row, true in rows if row.pieces]
    error = fmean(abs(float(row.minutes) / true - 1) for row, true in seen)
    assert error < 0.07
    assert error < fmean(abs(row.hours * 60 / row.pieces / true - 1) for row, true in seen)
    assert 0.84 < fmean(covers(*row) for row in seen) < 0.96
    assert 0.8 < fmean(covers(row, true) for row, true in rows if not row.pieces) < 0.96


def test_steady_records_outweigh_the_entered_rate_and_more_of_them_narrow_the_range():
    once, often = (estimates(days(40, count))["L1", "OFFICE"] for count in (1, 20))
    assert float(often.minutes) == pytest.approx(40, rel=0.01)
    assert once.low < often.low < 40 < often.high < once.high


@pytest.mark.parametrize("slip", [{"quantity": 6000}, {"hours": Decimal(4000)}])
def test_a_slip_of_the_pen_is_set_aside_and_counted(slip):
    output = days(40, 8)
    row = estimates([*output[:-1], replace(output[-1], **slip)])["L1", "OFFICE"]
    assert (float(row.minutes), row.outliers) == (pytest.approx(40, rel=0.03), 1)


def test_a_stoppage_is_an_odd_day_whose_hours_count():
    output = days(40, 8)
    row = estimates([*output[:-1], replace(output[-1], quantity=1)])["L1", "OFFICE"]
    assert (float(row.minutes), row.outliers) == (pytest.approx(8 * 40 * 60 / 421, rel=0.001), 1)


def test_hours_without_pieces_belong_to_the_next_days_pieces():
    output = [replace(row, quantity=120 * (n % 2)) for n, row in enumerate(days(40))]
    row = estimates(output)["L1", "OFFICE"]
    assert (float(row.minutes), row.days, row.empty_days) == (pytest.approx(40, rel=0.01), 20, 10)


def test_a_pair_never_seen_borrows_from_its_line_and_keeps_what_its_rate_says():
    rows = estimates(days(54) + days(33, line="L2"))  # L1 takes twice its rate, L2 just its rate
    assert rows["L1", "CAMP"].minutes / 24 > rows["L2", "CAMP"].minutes / 21 * Decimal("1.2")
    assert rows["L1", "CAMP"].days == 0


def test_recent_records_count_for_more():
    faster = estimates(days(40, 60) + days(30, 60, first=60))["L1", "OFFICE"]
    slower = estimates(days(30, 60) + days(40, 60, first=60))["L1", "OFFICE"]
    assert faster.minutes < 34 < slower.minutes


@pytest.mark.parametrize("change", [{"hours": None}, {"hours": Decimal(0)}, {"quantity": 0}])
def test_without_usable_records_the_rates_stay_as_entered(change):
    rows = estimates([replace(row, **change) for row in days(40, 3) + days(40, 3, "T1", "CHINO")])
    assert (rows["L1", "OFFICE"].minutes, rows["T1", "CHINO"].minutes, rows["T1", "CHINO"].low) == (
        27,
        42,
        None,
    )


@pytest.mark.parametrize(("pieces", "hours"), [(100_000_000, "0.000001"), (1, "1000000")])
def test_absurd_records_still_give_rates_that_can_be_stored(pieces, hours):
    output = [replace(days(40)[0], quantity=pieces, hours=Decimal(hours))]
    rows = estimates(output, rates=(Rate("L2", "CAMP", Decimal("0.001")),)).values()
    assert all(0 < row.low <= row.minutes <= row.high < 100_000 for row in rows)


def test_the_order_of_the_records_does_not_matter():
    factory, _ = synthetic(World(lines=3, styles=5, days=15), 0)
    shuffled = random.Random(0).sample(factory.output, len(factory.output))
    assert estimate(replace(factory, output=tuple(shuffled))) == estimate(factory)


def test_solving_line_by_line_equals_the_whole_gaussian_process():
    draw = np.random.default_rng(0)
    line, style = draw.integers(4, size=50), draw.integers(8, size=50)
    line[-1], style[-2] = 9, 9
    points = pooling.Points(line, style, np.sin(style), draw.normal(0, 0.1, 50), draw.uniform(-60, 30, 50))
    y, weight = draw.normal(0.3, 0.2, 40), draw.uniform(0.5, 2, 40)
    pool = pooling.Pool(points[np.arange(40)], np.arange(40), y, weight)

    fixed = np.column_stack([np.ones(50), points.log_norm, points.log_entered])
    prior = np.tensordot(pool.variances, pooling._kernels(points, points), 1) * (line[:, None] == line)
    prior += fixed * pooling.FIXED_VARIANCES @ fixed.T + pool.style_variance * (style[:, None] == style)
    gain = prior[:, :40] @ np.linalg.inv(prior[:40, :40] + np.diag(pool.noise / weight / pool.trust))
    mean, deviation = pool.predict(points)
    assert mean == pytest.approx(gain @ y)
    assert deviation**2 == pytest.approx((prior - gain @ prior[:40]).diagonal())
