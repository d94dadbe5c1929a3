from datetime import datetime
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from factory import synthetic
from planning import plans
from planning.engine.editing.edits import MoveBatch, MoveRun
from planning.engine.method import Options
from planning.engine.quarter import optimal
from planning.review.charts.board import BoardChart
from planning.review.charts.stock import stocks
from planning.review.work import Work
from tests.planning.review.conftest import FEB, JAN, MAR, WORK


def test_load_is_hours_against_the_fund(stored, download):
    rows = {(row[0], row[2]): row[3:] for row in download("load", stored)["Load"]}
    assert rows["L1", JAN] == (900, 450, 0, 450, 50)
    assert rows["T1", FEB] == (1000, 0, 490, 510, 0)


def test_an_overload_is_said_in_words_and_drawn_past_the_mark(stored, planner, get):
    plans.edit(stored, [MoveRun(MAR, "OFFICE", "LIN", "L2", "L1")], planner)
    gauge = get("load", stored).context["rows"][0][1][2]
    assert (gauge.value, gauge.detail) == ("110%", "90 h over")
    drawn = ElementTree.fromstring(gauge.bar)
    over = drawn.find("rect[@class='over']")
    assert (over.get("x"), over.get("width"), drawn.find("line").get("x1")) == ("90.91%", "9.09%", "90.91%")


def test_the_board_joins_days_into_a_run_and_zooms_to_a_week(stored, get):
    def bars(**query):
        row = ElementTree.fromstring(get("board", stored, **query).context["rows"][0][1])
        return [(bar.get("x"), bar.get("width"), bar.find("title").text) for bar in row.findall("svg")]

    assert bars(month=JAN) == [("0.00%", "50.00%", "Office shirt, 4 Jan – 15 Jan 2027: 1,000 Linen")]
    week = bars(week="2027-01-11")
    assert len(week) == 5
    assert week[1] == ("20.00%", "20.00%", "Office shirt, 12 Jan 2027: 100 Linen")


def test_days_that_are_not_full_still_make_one_bar(make, get):
    stored = make([(JAN, "L1", "SO-1", "OFFICE", "LIN", 20, 10)])
    assert len(ElementTree.fromstring(get("board", stored).context["rows"][0][1]).findall("svg")) == 1


def test_the_board_follows_one_style(stored, get):
    assert [line.code for line, _ in get("board", stored, style="CAMP").context["rows"]] == ["L2"]


def test_stock_rises_with_a_supply_and_falls_with_the_days(stored, read, download):
    rows = [row[3:] for row in download("stock", stored, q="oxf")["Stock"]]
    assert rows[:2] == [(datetime(2027, 2, 15), 3000, None, 3000), (datetime(2027, 3, 1), None, 120, 2880)]
    assert "3,000 m in, 2,400 used, 600 left" in read("stock", stored)


def test_a_shortage_comes_first_and_is_the_checkers(stored, planner, read):
    stored = plans.edit(stored, [MoveBatch(MAR, "OFFICE", "OXF", JAN)], planner)
    assert "Oxford is 2,400 m short in January" in [problem.message for problem in stored.problems()]
    assert "last day. Oxford OXF 2,400.00 m short" in read("stock", stored)


def test_milestones_add_up_to_the_late_value(make, read, download):
    stored = make(WORK[1:])
    rows = download("milestones", stored)["Milestones"]
    assert sum(row[-1] or 0 for row in rows) == stored.summary["late_value"] == 72000
    text = read("milestones", stored, customer="042")
    assert "Harbour Stores 042 6 missed" in text
    assert "Office shirt OFFICE · Linen LIN 2 missed" in text
    assert "12,000.00 short of 24,000.00" in text


@pytest.mark.parametrize("seed", range(3))
def test_charts_of_a_generated_plan_lose_no_piece(planner, seed):
    quarter = synthetic.generate("small", seed).for_quarter()
    work = Work(plans.store_result(quarter, optimal.solve(quarter, Options(time_limit=1)), planner))
    board = BoardChart(work, work.days, by_day=False)
    drawn = 0
    for line in work.facts.lines:
        stretches = board.stretches(line)
        edges = [round(edge, 6) for stretch in stretches for edge in (stretch.start, stretch.end)]
        assert edges == sorted(edges)
        assert max(edges, default=0) <= len(work.days)
        assert all(
            board.colours[a.style] != board.colours[b.style]
            for a, b in pairwise(stretches)
            if a.style != b.style
        )
        drawn += sum(stretch.pieces.total() for stretch in stretches)
    assert drawn == sum(row.quantity for row in work.plan.runs + work.plan.extras) > 0
    assert not any(stock.short for stock in stocks(work))
