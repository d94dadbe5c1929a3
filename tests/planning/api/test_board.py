"""A schedule's edits by the API."""

from dataclasses import replace
from datetime import date

import pytest

from factory import store
from factory.records import Order
from planning import plans
from planning.engine.board import edits as e
from planning.engine.board.applying import apply
from planning.engine.board.board import Board
from planning.engine.board.improving import judged
from planning.engine.check.checker import check
from planning.engine.method import Options, Result
from planning.engine.schedule.method import solve
from tests.planning.plans.stored import fresh, store_by_hand
from tests.planning.schedules import START, asked, dated_factory, store_schedule

MOVE = {"type": "move_strip", "line": "l1", "position": 2, "to_line": "l2", "before": 1}


@pytest.fixture
def schedule(db, settings, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: START)
    settings.PLANNING_METHODS = settings.PLANNING_METHODS | {"schedule": "tests.planning.schedules.method"}
    store.save_factory(dated_factory())
    return store_schedule(None, store.load_factory())


@pytest.fixture
def post(api_as, schedule):
    api = api_as("planner")
    return lambda route, to=schedule, **body: api.post(f"/api/v1/plans/{to.pk}/{route}/", body)


def test_a_preview_tells_what_the_edit_then_does(post, schedule):
    preview = post("preview", edits=[MOVE], revision=1).json()
    assert (preview["changeovers"], preview["line_hours"], preview["others"]) == (1, 60, [])
    assert (preview["edited"][0]["item"], preview["edited"][0]["ready"]) == ("20", "2027-01-06")
    assert fresh(schedule).revision == 1
    assert post("edits", edits=[MOVE]).json()["summary"]["line_hours"] == schedule.summary["line_hours"] + 60
    assert post("preview", edits=[MOVE], revision=1).status_code == 409


def test_every_kind_of_edit_in_one_request_names_strips_as_they_were(post, schedule):
    po3 = {"reference": "po-3", "style": "camp"}
    edits = [
        {"type": "remove_strip", "line": "L1", "position": 3},
        MOVE,
        {"type": "split_strip", "line": "L1", "position": 1, "quantity": 40},
        {"type": "merge_strips", "line": "L1", "position": 1},
        {"type": "hold_strip", "line": "L1", "position": 1, "until": "2027-01-05"},
        {"type": "pin_strip", "line": "L1", "position": 2},
        {"type": "place_order", **po3, "to_line": "L2", "quantity": 30},
        {"type": "find_best_place", **po3},
        {"type": "set_hours", "line": "L1", "day": "2027-01-09", "shift_hours": 8},
    ]
    assert post("edits", edits=edits).json()["summary"]["unplanned_pieces"] == 0
    strips = {strip.item: strip for strip in fresh(schedule).tables().strips}
    assert (strips["10"].first_day, strips["10"].last_day) == (date(2027, 1, 5), date(2027, 1, 9))
    assert (strips["20"].line, strips["20"].pinned) == ("L2", True)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (MOVE | {"position": 0}, "position"),
        (MOVE | {"quantity": 60}, "may be on 1 at most"),
        ({"type": "hold_strip", "line": "L1", "position": 1, "until": "soon"}, "soon"),
        ({"type": "release"}, "an edit of a quarter plan"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(post, schedule, edit, cause):
    answer = post("edits", edits=[{"type": "pin_strip", "line": "L2", "position": 1}, edit])
    assert (answer.status_code, fresh(schedule).revision) == (400, 1)
    assert cause in answer.json()["message"]


def test_a_quarter_plan_has_no_board(post):
    quarter = store_by_hand()
    assert "edit of a schedule" in post("edits", quarter, edits=[MOVE]).json()["message"]
    assert "is for schedules" in post("steps", quarter, step="improve").json()["message"]


def test_the_tray_holds_new_orders_and_unplanned_pieces(post, schedule, api_as):
    store.upsert({"orders": [Order("PO-4", "042", "CAMP", "", 70, due=date(2027, 1, 20))]})
    post("edits", edits=[{"type": "remove_strip", "line": "L2", "position": 1}])
    rows = api_as("viewer").get(f"/api/v1/plans/{schedule.pk}/tray/").json()["results"]
    assert [(row["reference"], row["quantity"], row["new"]) for row in rows] == [
        ("PO-4", 70, True),
        ("PO-2", 120, False),
    ]


def test_improving_is_one_step_of_undo_and_never_makes_a_plan_worse(post, schedule, run_jobs):
    post("edits", edits=[MOVE])
    for told in ("Improved around the pins: changeovers 3 → 2; hours 880 → 820", "found nothing better"):
        assert post("steps", step="improve").status_code == 202
        run_jobs()
        assert told in schedule.changes.last().text
    assert (asked[-1].calm, asked[-1].frozen_before) == (False, START)
    assert fresh(schedule).tables() == schedule.tables()
    plans.undo(schedule, None)
    assert plans.undo(schedule, None).summary["changeovers"] == 3


def test_the_real_search_improves_around_a_pin(schedule):
    facts = schedule.schedule_facts()
    edits = [
        e.MoveStrip("L1", 2, "L2", before=1),
        e.PinStrip("L1", 2),
        e.HoldStrip("L1", 1, date(2027, 1, 5)),
    ]
    pinned = apply(Board(facts, schedule.tables()), [*edits, e.MoveStrip("L1", 1, "L2")]).board.plan()
    result = solve(facts.book, Options(near=pinned, calm=False, frozen_before=START, iterations=2000))
    assert judged(facts, pinned, result)[0]
    assert [s for s in result.plan.strips if s.pinned] == [s for s in pinned.strips if s.pinned]
    assert [s.held_until for s in result.plan.strips if s.item == "10"] == [date(2027, 1, 5)]


def test_a_search_that_moves_a_pin_is_not_taken(schedule):
    facts, best = schedule.schedule_facts(), schedule.tables()
    worse = apply(Board(facts, best), [e.MoveStrip("L1", 2, "L2", before=1)]).board.plan()
    pinned = replace(worse, strips=tuple(replace(s, pinned=s.item == "20") for s in worse.strips))
    taken, told = judged(facts, pinned, Result(best, check(facts, best), "schedule", 0))
    assert not taken
    assert "could not keep the days of PO-1/20" in told
