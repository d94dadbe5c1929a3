from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import product
from random import Random

import pytest

from factory import records as r
from factory.tables.faults import BadInput
from factory.tables.spec import TABLES
from factory.tables.validate import make_record
from planning.engine.core.clock import Clock, Untimed
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.optimal import solve
from planning.engine.why.changes import changed
from planning.engine.why.moving_workers import best_moves
from planning.engine.why.notation import read_changes, write_changes
from planning.engine.why.shift_changes import MoveWorkers
from tests.planning.engine.test_quarter_tables import APRIL, JUNE, QUICKLY, factory, tees

FIRST, LAST = date(2027, 4, 1), date(2027, 6, 30)
A_WORKER = 65 * 8 * 5  # pieces in the quarter


def two_shops(tee_pieces, polo_pieces, fewest=2, most=8, **tables):
    """Five workers sew tees on L1, and five polos on L2. Neither line can sew the other's style."""
    crew = {"workers": Decimal(5), "min_workers": fewest, "max_workers": most}
    usual = {
        "lines": [r.Line("L1", "", "A", **crew), r.Line("L2", "", "B", **crew)],
        "styles": [r.Style("TEE", "", Decimal(12), "A"), r.Style("POLO", "", Decimal(12), "B")],
        "funds": [],
    }
    orders = r.Order("T", "", "TEE", "JER", tee_pieces), r.Order("P", "", "POLO", "JER", polo_pieces)
    return factory(*orders, **usual | tables)


def moves_for(book):
    return best_moves(QuarterFacts(book.for_quarter()), Untimed())


def unplanned(book, moves):
    return solve(changed(book.for_quarter(), moves), QUICKLY).verdict.score.unplanned_pieces


def test_idle_workers_go_to_the_full_line_and_the_orders_then_fit():
    book = two_shops(8 * A_WORKER - 100, A_WORKER)
    assert moves_for(book) == [MoveWorkers("L2", "L1", FIRST, LAST, 3)]
    assert (unplanned(book, []), unplanned(book, moves_for(book))) == (3 * A_WORKER - 100, 0)


def test_no_more_are_moved_than_it_takes():
    (move,) = moves_for(two_shops(5 * A_WORKER + 500, A_WORKER))
    assert (move.workers, move.date.month) == (1, move.to_date.month)


@pytest.mark.parametrize(
    ("fewest", "most", "workers"), [(4, 8, 1), (0, 7, 2), (5, 8, 0), (None, 8, 0), (2, None, 0)]
)
def test_the_crews_limits_hold(fewest, most, workers):
    moves = moves_for(two_shops(10 * A_WORKER, 100, fewest, most))
    assert moves == [MoveWorkers("L2", "L1", FIRST, LAST, workers)] * bool(workers)


def test_nobody_is_moved_where_it_gains_nothing():
    assert moves_for(two_shops(A_WORKER, A_WORKER)) == []
    short_of_cloth = two_shops(8 * A_WORKER, 100, supplies=[r.Supply("JER", FIRST, Decimal(4 * A_WORKER))])
    assert moves_for(short_of_cloth) == []
    assert best_moves(QuarterFacts(two_shops(1, 1).for_quarter()), Clock.after(0)) is None


def test_workers_come_in_the_month_of_a_milestone():
    book = replace(two_shops(1, 100), orders=(tees(12_000, price=Decimal(20)),))
    book = replace(book, holidays=tuple(r.Holiday(date(2027, 4, day), "", "L1") for day in range(5, 10)))
    before, moves = solve(book.for_quarter(), QUICKLY), moves_for(book)
    assert before.verdict.score.late_value > 0
    assert moves == [MoveWorkers("L2", "L1", FIRST, date(2027, 4, 30), 1)]
    assert solve(changed(book.for_quarter(), moves), QUICKLY).verdict.score.late_value == 0


@pytest.mark.parametrize("seed", range(6))
def test_the_moves_are_as_good_as_the_best_of_all(seed):
    """With one line in each shop, what is left out follows from the hours alone."""
    rng = Random(seed)
    holidays = [
        r.Holiday(date(2027, rng.randint(4, 6), day), "", rng.choice(["L1", "L2"])) for day in (7, 8, 14)
    ]
    pieces = [rng.randrange(3 * A_WORKER, 8 * A_WORKER) for _ in range(2)]
    quarter = two_shops(*pieces, 4, 7, holidays=holidays).for_quarter()
    facts = QuarterFacts(quarter)

    def value_left_out(moves):
        fund = QuarterFacts(changed(quarter, moves)).fund
        sewn = [5 * sum(fund[line, month] for month in facts.months) for line in ("L1", "L2")]
        return sum(price * max(n - most, 0) for price, n, most in zip((2, 3), pieces, sewn, strict=True))

    ways = [
        [[], [MoveWorkers("L1", "L2", days[0], days[-1], 1)], [MoveWorkers("L2", "L1", days[0], days[-1], 1)]]
        for days in facts.days.values()
    ]
    best = min(value_left_out([*a, *b, *c]) for a, b, c in product(*ways))
    moves = best_moves(facts, Untimed())
    assert best <= value_left_out(moves) <= best + facts.book_value / 500
    assert read_changes(quarter, write_changes(moves)) == moves


def test_a_worker_moves_only_when_both_lines_work_and_gives_the_new_lines_hours():
    quarter = two_shops(
        1, 1, funds=[r.Fund("L1", APRIL, Decimal(770))], holidays=[r.Holiday(FIRST, "", "L2")]
    )
    moved = changed(quarter.for_quarter(), [MoveWorkers("L2", "L1", FIRST, date(2027, 4, 4), 2)])
    fund = QuarterFacts(moved).fund
    assert (fund["L1", APRIL], fund["L2", APRIL], fund["L1", JUNE]) == (770 + 2 * 7, 21 * 40 - 2 * 8, 880)


MOVE = {"kind": "move_workers", "line": "L2", "to_line": "L1", "date": "2027-04-01", "to_date": "2027-04-30"}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([MOVE | {"workers": 4}], "L1 has 5 workers on 1 April, and room for 8"),
        ([MOVE | {"workers": 2}] * 2, "L1 has 7 workers on 1 April, and room for 8"),
        ([MOVE | {"workers": 1, "to_line": "L2"}], "two different lines"),
        ([MOVE | {"workers": 1, "to_date": "2027-03-01"}], "on or after the first"),
        ([MOVE | {"workers": 1, "date": "2027-04-03", "to_date": "2027-04-04"}], "no working day in common"),
        (
            [MOVE | {"workers": 1}, {"kind": "hours", "line": "L1", "month": APRIL, "hours": 9}],
            "change its shift",
        ),
    ],
)
def test_a_move_that_cannot_be_made_is_refused(rows, message):
    with pytest.raises(BadInput, match=message):
        read_changes(two_shops(1, 1).for_quarter(), rows)


def test_a_line_keeps_its_fewest_workers():
    with pytest.raises(BadInput, match="L2 has 5 workers on 1 April, and must keep 4"):
        read_changes(two_shops(1, 1, fewest=4).for_quarter(), [MOVE | {"workers": 2}])


def test_limits_the_wrong_way_round_are_refused():
    with pytest.raises(BadInput, match="The most workers, 3, is below the fewest, 9"):
        make_record(TABLES["lines"], {"code": "L1", "name": "", "min_workers": 9, "max_workers": 3})
