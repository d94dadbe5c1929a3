"""One run of the search: its figures, repeating it, watching it and stopping it."""

import os
import threading
from datetime import date

import numpy as np
import pytest

from benchmarks.tardiness import factory_of
from factory.synthetic import generate_dated
from planning.engine.method import Cancelled, Options, Watch
from planning.engine.schedule.method import solve
from planning.engine.schedule.search.cooling import Tuning
from tests.planning.schedules import dated_factory


@pytest.fixture(scope="module")
def book():
    return generate_dated("tiny", load=1.1).for_schedule()


def test_a_factory_worked_out_by_hand():
    result = solve(dated_factory().for_schedule(), Options(iterations=20_000))
    summary = result.summary()
    # 700 pieces of an hour each, and two runs that each lose 20 hours to a changeover and 40 to learning
    assert (summary["line_hours"], summary["changeovers"], summary["bound_line_hours"]) == (820, 2, 820)
    # The linen comes on 1 February, and the polos then take two days.
    assert [(row.reference, row.ready) for row in result.plan.completions if row.days_late] == [
        ("PO-2", date(2027, 2, 2))
    ]
    assert (summary["late_piece_days"], summary["bound_late_piece_days"]) == (480, 480)
    assert summary["bound_late_orders"] == 1


@pytest.mark.parametrize("table", ["orders", "lines"])
def test_a_factory_without_orders_or_without_lines_has_an_empty_schedule(table):
    result = solve(dated_factory(**{table: ()}).for_schedule(), Options(iterations=100))
    assert result.plan.days == ()
    assert result.verdict.score.unplanned_pieces == (700 if table == "lines" else 0)
    assert (result.bound_late_piece_days, result.bound_line_hours) == (0, 0)


def test_the_same_seed_and_iterations_give_the_same_plan_whatever_the_clock(book):
    first, again, other = (
        solve(book, Options(time_limit=limit, seed=seed, iterations=10_000)).plan
        for limit, seed in ((60, 1), (0, 1), (60, 2))
    )
    assert first == again
    assert first != other


def test_so_do_they_where_the_threads_share_one_schedule():
    jobs = [(1 + n % 3, n % 90, 1 + n % 5) for n in range(Tuning().strips_to_share)]
    large = factory_of(12, jobs).for_schedule()
    first, again = (solve(large, Options(time_limit=0, iterations=5000)).plan for _ in range(2))
    assert first == again


def test_no_time_at_all_still_gives_a_whole_plan_and_searching_improves_it(book):
    hurried, first, searched = (
        solve(book, options)
        for options in (Options(time_limit=0), Options(iterations=0), Options(iterations=30_000))
    )
    assert hurried.verdict.score.unplanned_pieces == 0
    assert hurried.bound_line_hours is None
    before, after = (
        (own.verdict.score.late_piece_days, own.verdict.score.line_hours) for own in (first, searched)
    )
    assert after < before


def test_progress_tells_the_figures_of_a_real_schedule(book):
    heard = []
    score = solve(book, Options(iterations=0), Watch(heard.append)).verdict.score
    assert all(0 <= progress.done <= 1 and progress.stage for progress in heard)
    told = [progress.score for progress in heard if progress.score][-1]
    assert (told.unplanned_pieces, told.late_orders) == (0, score.late_orders)
    assert float(told.late_piece_days) == pytest.approx(float(score.late_piece_days))
    assert float(told.line_hours) == pytest.approx(float(score.line_hours))


@pytest.mark.parametrize("options", [Options(time_limit=3600), Options(iterations=10**12)])
def test_cancelling_stops_the_search_and_its_threads(book, options):
    def searching():
        return any(thread.name.startswith("schedule") for thread in threading.enumerate())

    seen = []

    def cancelled():
        seen.extend([True] * searching())
        return bool(seen)

    with pytest.raises(Cancelled):
        solve(book, options, Watch(cancelled=cancelled))
    assert len(seen) < 10
    assert not searching()


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="needs NUMBA_BOUNDSCHECK=1")
def test_under_make_test_the_search_cannot_overrun_an_array_unseen():
    from planning.engine.schedule.search import jit

    last = jit.entry(lambda row: row[len(row)])
    with pytest.raises(IndexError):
        last(np.zeros(1))
