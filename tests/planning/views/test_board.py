"""What the board's script is given."""

import json
from dataclasses import replace
from datetime import date

import pytest

from factory import store
from tests.planning.plans.stored import fresh, store_by_hand
from tests.planning.schedules import dated_factory, store_schedule


@pytest.fixture
def schedule(db, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2027, 1, 6))
    first, second, polo, _ = dated_factory().orders
    orders = [replace(first, due=date(2027, 1, 12)), replace(second, status="provisional"), polo]
    return store_schedule(None, dated_factory(orders=orders))


def test_strips_lie_where_their_hours_are_and_carry_their_marks(schedule, viewer_client):
    state = viewer_client.get(f"/plans/{schedule.pk}/board/").context["state"]
    one, two = state["rows"]
    assert [(s["position"], s["pieces"], s["from"], s["to"], s["marks"]) for s in one["strips"]] == [
        (1, "100", 0.25, 2, ["frozen"]),
        (1, "240", 2, 5, []),
        (2, "160", 7, 9, ["provisional"]),
    ]
    assert [(run["changeoverFrom"], run["learningTo"], run["count"]) for run in one["runs"]] == [(0, 1.25, 3)]
    assert one["closed"][:2] == [5, 6]
    assert [(s["from"], s["late"], s["marks"]) for s in two["strips"]] == [
        (28, "4 days late", ["late", "waiting"])
    ]
    assert (state["frame"]["today"], state["frame"]["openFrom"]) == (2, 2)


def test_a_strip_has_a_window_from_its_cloth_to_its_due_date(schedule, viewer_client):
    answer = viewer_client.get(f"/plans/{schedule.pk}/board/strip/?revision=1&line=L2&position=1").json()
    assert answer["window"] == {"from": 28, "to": 26}
    assert "Mon 1 Feb" in answer["html"]
    assert "<button" not in answer["html"]


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ("{", "There is no change to make."),
        (
            json.dumps([{"type": "split_strip", "line": "L1", "position": 1}]),
            "Quantity: This field is required.",
        ),
        (
            json.dumps([{"type": "hold_strip", "line": "L1", "position": 2, "until": "2027-01-05"}]),
            "from 6 Jan",
        ),
    ],
)
def test_a_bad_edit_is_answered_with_its_cause(schedule, planner_client, edits, cause):
    answer = planner_client.post(f"/plans/{schedule.pk}/board/change/", {"revision": 1, "edits": edits})
    assert cause in answer.json()["refused"]
    assert fresh(schedule).revision == 1


def test_each_kind_of_plan_is_sent_to_its_own_board(schedule, viewer_client):
    quarter = store_by_hand()
    assert viewer_client.get(f"/plans/{quarter.pk}/board/").url == f"/plans/{quarter.pk}/charts/"
    assert viewer_client.get(f"/plans/{schedule.pk}/charts/").url == f"/plans/{schedule.pk}/board/"
