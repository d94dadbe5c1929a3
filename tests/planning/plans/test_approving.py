import pytest
from django.db import IntegrityError

from planning import plans
from planning.engine.editing.edits import MoveBatch, MoveRun
from planning.models import Approval, PlanKind
from tests.planning.engine.editing.by_hand import FEB, JAN, MAR
from tests.planning.plans.stored import fresh, store_by_hand

TOP_UP = MoveBatch(JAN, "CAMP", "", MAR, 300)


@pytest.fixture
def rival(stored, run_jobs):
    """Differs from `stored` in January and March."""
    twin = plans.edit(plans.copy(stored, None), [TOP_UP], None)
    plans.start_step(twin, "update", None)
    run_jobs()
    return fresh(twin)


def states(stored):
    return list(fresh(stored).month_states.values())


def test_months_are_approved_one_by_one_and_a_missed_goal_needs_a_comment(stored, planner):
    assert plans.approve(stored, [JAN], planner).state == "approved"
    assert (plans.approved_plan(JAN), plans.approved_plan(FEB)) == (stored, None)
    with pytest.raises(plans.Refused, match=r"small batch.*Write a comment"):
        plans.approve(stored, [], planner, comment="  ")
    assert states(stored) == ["approved", "draft", "draft"]
    plans.approve(stored, [], planner, comment="Linen is dear")
    assert plans.approved_plans("2027-Q1") == dict.fromkeys((JAN, FEB, MAR), stored)
    assert stored.changes.last().text == "Approved February, March: Linen is dear"
    with pytest.raises(plans.Refused, match="approved already"):
        plans.approve(stored, [JAN], planner)


@pytest.mark.parametrize(
    ("edit", "reason"),
    [(MoveRun(JAN, "OFFICE", "", "L1", "L2"), "Line 2 is 750 h over"), (TOP_UP, "outdated")],
)
def test_a_broken_rule_or_an_outdated_table_blocks(stored, edit, reason):
    plans.edit(stored, [edit], None)
    with pytest.raises(plans.Refused, match=reason):
        plans.approve(stored, [FEB], None, comment="Please")


def test_a_what_if_and_its_copy_are_never_approved(db):
    what_if = store_by_hand(kind=PlanKind.WHAT_IF)
    for plan in (what_if, plans.copy(what_if, None)):
        with pytest.raises(plans.Refused, match="what-if"):
            plans.approve(plan, [JAN], None)


def test_nobody_approves_what_they_have_not_seen(rival):
    with pytest.raises(plans.Conflict):
        plans.approve(rival, [JAN], None, revision=1)


def test_an_approved_month_cannot_change_by_edit_undo_copy_or_deletion(rival):
    plans.approve(rival, [JAN], None)
    for plan in (rival, plans.copy(rival, None)):
        with pytest.raises(plans.Refused, match="January is approved"):
            plans.edit(plan, [TOP_UP], None)
    with pytest.raises(plans.Refused, match="reopen January first"):
        plans.undo(rival, None)
    with pytest.raises(plans.Refused, match="stays on record"):
        plans.delete(rival)
    assert fresh(rival).content() == rival.content()


def test_reopening_makes_the_month_a_draft_again(stored, planner):
    plans.approve(stored, [JAN, FEB], planner)
    plans.reopen(JAN, planner)
    assert (states(stored), plans.approved_plan(JAN)) == (["draft", "approved", "draft"], None)
    assert plans.edit(stored, [TOP_UP], planner).revision == 2
    with pytest.raises(plans.Refused, match="No plan is approved"):
        plans.reopen(JAN, planner)


def test_different_work_supersedes_only_on_request_and_can_be_taken_back(stored, rival):
    plans.approve(stored, [JAN], None)
    with pytest.raises(plans.Refused, match="Reopen it, or choose to replace it"):
        plans.approve(rival, [JAN], None)
    plans.approve(rival, [JAN], None, replace=True)
    assert (fresh(stored).state, plans.approved_plan(JAN)) == ("superseded", rival)
    assert plans.locked_months(fresh(stored)) == (JAN,)
    plans.approve(stored, [JAN], None, replace=True)
    assert (states(stored)[0], states(rival)[0]) == ("approved", "superseded")


def test_a_reopened_month_is_superseded_by_the_next_approval(stored, rival):
    plans.approve(stored, [JAN], None)
    plans.reopen(JAN, None)
    plans.approve(rival, [JAN], None)
    assert states(stored)[0] == "superseded"


def test_months_of_plans_that_disagree_are_not_mixed(stored, rival):
    """January of one and March of the other would sew 300 camp shirts twice."""
    plans.approve(stored, [JAN], None)
    with pytest.raises(plans.Refused, match="would not add up"):
        plans.approve(rival, [MAR], None, replace=True)
    assert states(plans.approve(plans.copy(stored, None), [FEB], None)) == ["draft", "approved", "draft"]


def test_the_database_allows_one_approved_plan_a_month(stored):
    plans.approve(stored, [JAN], None)
    with pytest.raises(IntegrityError):
        Approval.objects.create(plan=plans.copy(stored, None), month=JAN)
