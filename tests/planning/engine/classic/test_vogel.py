import pytest

from planning.engine.classic.book import Month, Parcel
from planning.engine.classic.vogel import Cell, approximate, assign_lines
from planning.engine.method import Watch

PUBLISHED = {
    "the textbook problem whose optimum is 743": (
        [7, 9, 18],
        [5, 8, 7, 14],
        [[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]],
        779,
    ),
    "Rosetta Code, Vogel's approximation method": (
        [50, 60, 50, 50],
        [30, 20, 70, 30, 60],
        [[16, 16, 13, 22, 17], [14, 14, 13, 19, 15], [19, 19, 20, 23, 50], [50, 12, 50, 15, 11]],
        3100,
    ),
    "Taha, SunRay Transport": (
        [15, 25, 10],
        [5, 15, 15, 15],
        [[10, 2, 20, 11], [12, 7, 9, 20], [4, 14, 16, 18]],
        475,
    ),
}


@pytest.mark.parametrize("source", PUBLISHED)
def test_published_results(source):
    supply, demand, costs, published = PUBLISHED[source]
    cells = {(r, c): Cell(cost) for r, row in enumerate(costs) for c, cost in enumerate(row)}
    placed = list(approximate(supply, demand, cells))
    assert sum(costs[row][column] * units for row, column, units in placed) == published
    assert sum(units for _, _, units in placed) == sum(supply)


def lines_for(funds, *lots):
    return assign_lines(Month(0, funds, lots), Watch())


def test_the_lot_with_most_to_lose_gets_the_fast_line():
    runs = lines_for((1000, 5000), Parcel(0, (10, 11), ((0, 100),)), Parcel(1, (10, 20), ((0, 100),)))
    assert runs == {(0, 1, 0): 100, (1, 0, 0): 100}


def test_a_lot_with_one_line_left_comes_first():
    runs = lines_for((1000, 5000), Parcel(0, (10, 50), ((0, 100),)), Parcel(1, (10, 0), ((0, 100),)))
    assert runs == {(0, 1, 0): 100, (1, 0, 0): 100}


def test_a_lot_is_split_in_whole_pieces_however_small_the_run():
    runs = lines_for((999, 5000), Parcel(0, (10, 12), ((0, 60), (1, 40))))
    assert runs == {(0, 0, 0): 60, (0, 0, 1): 39, (1, 0, 1): 1}


def test_what_fits_nowhere_goes_to_the_fastest_line():
    assert lines_for((120, 100), Parcel(0, (12, 10), ((0, 100),))) == {(0, 0, 0): 10, (1, 0, 0): 90}
