import pytest

from planning import plans
from planning.engine.editing.edits import MoveBatch
from planning.review.comparing import CELLS
from tests.planning.review.conftest import FEB, JAN


def test_one_plan_is_not_enough(stored, read):
    assert "It takes two plans" in read("compare")


def test_a_copy_is_compared_with_its_original_by_figures_and_cells(stored, make, planner, read, download):
    make([])
    copy = plans.edit(plans.copy(stored, planner), [MoveBatch(FEB, "CAMP", "", JAN)], planner)
    assert "Small batches 1 0 better -1" in read("compare", b=copy.pk)
    rows = download("compare", b=copy.pk)["Monthly plan"]
    assert [(row[0], row[1], *row[-3:]) for row in rows] == [
        (JAN, "CAMP", 1400, 2200, 800),
        (FEB, "CAMP", 800, 0, -800),
    ]


def test_less_profit_is_worse(stored, make, read):
    assert "Extra profit 1,750.00 0.00 worse -1,750.00" in read("compare", a=stored.pk, b=make([]).pk)


@pytest.mark.parametrize(
    ("cells", "pieces"),
    [("months", 7000), ("runs", 7000), ("deliveries", 7000), ("extras", 700), ("days", 7700)],
)
def test_every_table_compares_even_with_a_plan_of_other_lines(stored, make, read, download, cells, pieces):
    empty = make([], lines=[], funds=[], rates=[], bans=[])
    rows = download("compare", a=stored.pk, b=empty.pk, cells=cells)[CELLS[cells].label]
    assert sum(row[-1] for row in rows) == -pieces
    assert "No difference" in read("compare", a=stored.pk, b=stored.pk, cells=cells)
