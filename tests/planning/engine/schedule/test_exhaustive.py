"""The search, and the checker, against every schedule of books of a few pieces."""

import pytest

from planning.engine.check.checker import check
from planning.engine.method import Options, Result
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve
from planning.engine.schedule.tables import plan_of
from tests.planning.engine.schedule.exhaustive import best, goals_of, outcomes, tiny_book


@pytest.mark.parametrize("seed", range(20))
def test_the_search_finds_the_best_schedule(seed):
    """Of those that wait for their cloth. The rules allow a little more, which it may chance upon."""
    book = tiny_book(seed)
    found, waiting = goals_of(solve(book, Options(iterations=40_000))), best(book, ahead_of_cloth=False).goals
    assert found == waiting or best(book).goals <= found < waiting


@pytest.mark.parametrize("seed", range(15))
def test_where_cloth_or_hours_run_out_as_many_pieces_are_planned_as_can_be(seed):
    book = tiny_book(seed, scarce=True, pieces=4)
    assert solve(book, Options(iterations=5000)).verdict.score.unplanned_pieces == best(book).unplanned


@pytest.mark.parametrize("seed", range(15))
def test_the_checker_passes_them_and_gives_the_same_figures(seed):
    book = tiny_book(seed, scarce=seed % 3 == 1, extras=seed % 3 == 2, pieces=4)
    facts, every = ScheduleFacts(book), outcomes(book, extras=True)
    for outcome in every[:: len(every) // 8 + 1]:
        plan = plan_of(facts, outcome.lines)
        verdict = check(facts, plan)
        assert not verdict.broken
        assert goals_of(Result(plan, verdict, "", 0)) == outcome.goals
