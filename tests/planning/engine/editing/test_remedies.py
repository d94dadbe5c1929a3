import pytest

from planning.engine.editing.draft import Draft, judge
from planning.engine.editing.edits import MoveBatch, SetQuantity, apply
from planning.engine.editing.remedies import remedies
from planning.engine.quarter.facts import QuarterFacts
from tests.builders import quarter_with
from tests.planning.engine.editing.by_hand import FEB, JAN, MAR, plan_by_hand


def offered(month, style, *edits, locked=()):
    facts, draft = QuarterFacts(quarter_with()), Draft(plan_by_hand())
    if edits:
        draft, _ = apply(facts, draft, edits)
    found = remedies(facts, draft, judge(facts, draft, locked).problems, month, style, locked)
    return {remedy.title: remedy for remedy in found}


def test_the_harmless_remedy_comes_first_with_its_load():
    found = offered(MAR, "CAMP")
    assert list(found) == ["Top up with 300 from January", "Merge into January"]
    top_up, merge = found.values()
    assert top_up.worse == ()
    assert [(load.month, load.before, load.after) for load in top_up.loads] == [
        (JAN, 80, 73),
        (MAR, pytest.approx(52.33, abs=0.01), pytest.approx(59.33, abs=0.01)),
    ]
    assert [p.message for p in merge.other] == [
        "Camp shirt on Line 1 in January is a small run: 486 pieces, under 500"
    ]


def test_cloth_and_milestones_are_worked_out():
    found = offered(JAN, "OFFICE", MoveBatch(JAN, "OFFICE", "", FEB, 600))
    assert [p.amount for p in found["Merge into February"].milestones] == [12000]
    assert found["Merge into February"].hours == []  # Line 2 takes what Line 1 cannot
    assert [p.message for p in found["Top up with 100 from March"].cloth] == [
        "Oxford is 200 m short in January"
    ]
    assert next(iter(found)) == "Top up with 100 from February"


def test_a_top_up_takes_the_material_whose_cloth_is_there():
    found = offered(JAN, "OFFICE", MoveBatch(JAN, "OFFICE", "", MAR, 600))
    assert found["Top up with 100 from March"].edits == (MoveBatch(MAR, "OFFICE", "LIN", JAN, 100),)


def test_a_batch_that_would_be_left_small_is_taken_whole():
    assert "Merge January into this batch" in offered(MAR, "CAMP", MoveBatch(JAN, "CAMP", "", FEB, 400))


def test_unplanned_pieces_can_top_up():
    found = offered(MAR, "CAMP", SetQuantity(JAN, "CAMP", "", 1000))
    assert found["Top up with 300 that are not planned"].edits == (SetQuantity(MAR, "CAMP", "", 1000),)


def test_locked_months_and_sound_batches_get_none():
    assert (
        offered(MAR, "CAMP", locked=[JAN]) == offered(MAR, "CAMP", locked=[MAR]) == offered(JAN, "CAMP") == {}
    )
