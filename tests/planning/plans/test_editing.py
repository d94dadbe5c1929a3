import pytest

from planning import plans
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core import frozen
from planning.engine.editing import refresh
from planning.engine.editing.edits import MoveBatch, MoveRun, SetQuantity
from planning.models import StoredPlan
from tests.planning.engine.editing.by_hand import FEB, JAN, MAR, on_lines, pieces, plan_by_hand
from tests.planning.plans.stored import fresh

TOP_UP = MoveBatch(JAN, "CAMP", "", MAR, 300)
OVERLOAD = MoveRun(JAN, "OFFICE", "", "L1", "L2")


def history(stored):
    return [(change.who, change.text) for change in stored.changes.all()]


def after(step, stored, run_jobs):
    plans.start_step(stored, step, None)
    [job] = run_jobs()
    assert job.state == "done", job.error
    return fresh(stored)


def test_an_edit_is_checked_stored_and_told(stored, planner):
    plans.edit(stored, [OVERLOAD], planner, revision=stored.revision)
    stored = fresh(stored)
    assert (stored.revision, stored.broken_count, stored.outdated) == (2, 1, ["extras", "days"])
    assert (stored.summary["sewing_hours"], stored.summary["bound_hours"]) == (3230, None)
    assert history(stored)[1] == ("planner", "Moved 1,500 Office shirt in January from Line 1 to Line 2")


def test_edits_are_all_or_nothing(stored):
    with pytest.raises(plans.Refused):
        plans.edit(stored, [TOP_UP, MoveBatch(FEB, "CAMP", "", MAR)], None)
    assert (fresh(stored).revision, fresh(stored).tables()) == (1, plan_by_hand())


def test_undo_and_redo_walk_the_states(stored):
    states = [stored.content()] + [plans.edit(stored, [edit], None).content() for edit in (TOP_UP, OVERLOAD)]
    steps = [plans.undo, plans.undo, plans.redo, plans.undo, plans.redo, plans.redo]
    assert [step(stored, None).content() for step in steps] == [states[n] for n in (1, 0, 1, 0, 1, 2)]
    with pytest.raises(plans.Refused, match="nothing to redo"):
        plans.redo(stored, None)


def test_a_new_edit_ends_redo(stored):
    plans.edit(stored, [TOP_UP], None)
    assert plans.undo(stored, None).summary == stored.summary
    plans.edit(stored, [OVERLOAD], None)
    with pytest.raises(plans.Refused, match="nothing to redo"):
        plans.redo(stored, None)
    assert plans.undo(stored, None).tables() == plan_by_hand()
    with pytest.raises(plans.Refused, match="nothing to undo"):
        plans.undo(stored, None)


def test_the_second_editor_gets_a_conflict_and_can_still_apply(stored, planner):
    plans.edit(stored, [TOP_UP], planner, revision=1)
    for late in (
        lambda: plans.edit(stored, [OVERLOAD], None, revision=1),
        lambda: plans.undo(stored, None, revision=1),
    ):
        with pytest.raises(plans.Conflict, match="planner: Moved 300 Camp shirt from January to March"):
            late()
    tables = plans.edit(stored, [OVERLOAD], None, revision=2).tables()
    assert (pieces(tables, "CAMP"), on_lines(tables, JAN, "OFFICE")) == ([1200, 0, 1000], {"L2": 1500})


def test_a_copy_goes_its_own_way(stored, planner):
    stored = plans.edit(stored, [TOP_UP], planner)
    twin = plans.copy(stored, planner)
    assert (twin.content(), twin.quarter_records(), twin.parent) == (
        stored.content(),
        stored.quarter_records(),
        stored,
    )
    plans.edit(twin, [OVERLOAD], planner)
    assert fresh(stored).content() == stored.content()
    plans.delete(stored)
    assert [plan.broken_count for plan in StoredPlan.objects.all()] == [1]


def test_bringing_up_to_date_keeps_the_months_and_the_line_pins(stored, run_jobs):
    edited = plans.edit(stored, [TOP_UP, MoveRun(MAR, "CAMP", "", "L2", "L1", 500)], None)
    updated = after("update", stored, run_jobs)
    assert (updated.outdated, updated.tables().months) == ([], edited.tables().months)
    assert on_lines(updated.tables(), MAR, "CAMP") == {"L1": 500, "L2": 500}
    assert updated.tables().days
    assert check(updated.quarter_records(), updated.tables()).problems == ()
    assert plans.undo(stored, None).content() == edited.content()


@pytest.mark.parametrize(
    "edit", [OVERLOAD, SetQuantity(FEB, "CHINO", "", 700), MoveBatch(MAR, "OFFICE", "", JAN)]
)
def test_bringing_up_to_date_repairs_no_broken_rule(stored, run_jobs, edit):
    edited = plans.edit(stored, [edit], None)
    updated = after("update", stored, run_jobs)
    assert updated.tables().months == edited.tables().months
    before, now = ({p.kind for p in plan.problems() if p.kind.hard} for plan in (edited, updated))
    assert before == now != set()


def test_a_replan_keeps_the_pins_and_moves_little_else(stored, run_jobs):
    plans.edit(stored, [SetQuantity(MAR, "CAMP", "", 1100)], None)
    replanned = after("replan", stored, run_jobs)
    assert (replanned.problems(), replanned.outdated, len(replanned.pins())) == ((), [], 1)
    assert pieces(replanned.tables(), "CAMP") == [1100, 0, 1100]
    for style in ("OFFICE", "CHINO"):
        assert pieces(replanned.tables(), style) == pieces(plan_by_hand(), style)


def test_pins_that_cannot_hold_are_named(stored, run_jobs):
    plans.edit(stored, [SetQuantity(JAN, "OFFICE", "OXF", 100), TOP_UP], None)
    replanned = after("replan", stored, run_jobs)
    assert not replanned.broken_count
    assert [p.message for p in replanned.problems() if p.kind == Kind.PIN] == [
        "Office shirt in Oxford in January is pinned at 100, but planned at 0"
    ]


@pytest.mark.parametrize(
    ("step", "changes", "outdated"),
    [
        ("deliveries", {"deliveries"}, ["runs", "extras", "days"]),
        ("lines", {"runs"}, ["deliveries", "extras", "days"]),
        ("extras", {"extras"}, ["deliveries", "runs", "days"]),
        ("days", {"extras", "days"}, ["deliveries", "runs"]),
        ("months", {"months", "deliveries", "runs"}, ["runs", "extras", "days"]),
    ],
)
def test_each_model_runs_alone_and_leaves_the_approved_month(
    stored, planner, run_jobs, step, changes, outdated
):
    plans.approve(stored, [JAN], planner)
    edited = plans.edit(stored, [MoveBatch(FEB, "CHINO", "", MAR)], None).tables()
    done = after(step, stored, run_jobs)
    assert (done.outdated, done.broken_count) == (outdated, 0)
    for table in {"months", "deliveries", "runs", "extras", "days"} - changes:
        assert getattr(done.tables(), table) == getattr(edited, table)
    assert frozen.only(done.tables(), JAN.__eq__) == frozen.only(plan_by_hand(), JAN.__eq__)
    assert after("update", stored, run_jobs).outdated == []


def editing_meanwhile(monkeypatch, name, stored):
    work = getattr(refresh, name)

    def interrupted(*args):
        plans.edit(stored, [OVERLOAD], None)
        return work(*args)

    monkeypatch.setattr(refresh, name, interrupted)


def test_an_edit_during_a_replan_stands_and_the_result_goes_into_a_copy(stored, run_jobs, monkeypatch):
    editing_meanwhile(monkeypatch, "replan", stored)
    assert after("replan", stored, run_jobs).broken_count == 1
    twin = StoredPlan.objects.get(parent=stored)
    assert twin.problems() == ()
    assert "edited meanwhile" in history(twin)[-1][1]


def test_an_edit_during_an_update_stands(stored, run_jobs, monkeypatch):
    plans.edit(stored, [TOP_UP], None)
    editing_meanwhile(monkeypatch, "remake", stored)
    plans.start_step(stored, "update", None)
    assert [job.error for job in run_jobs()] == [
        "The plan was edited while this ran. The edit is kept: run this again."
    ]
    assert fresh(stored).broken_count == 1


def test_steps_that_make_no_sense_are_refused(stored):
    for step, reason in (("update", "is up to date"), ("magic", "not one of")):
        with pytest.raises(plans.Refused, match=reason):
            plans.start_step(stored, step, None)
