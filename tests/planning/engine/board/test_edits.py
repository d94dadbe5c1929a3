"""Two lines of 80 hours a day, an hour a piece; a changeover takes 20 hours; a first day is at half."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import records as r
from planning.engine.board import edits as e
from planning.engine.board.applying import apply
from planning.engine.board.board import Board
from planning.engine.check.checker import check
from planning.engine.core.refusal import Refused
from planning.engine.editing.edits import Release
from planning.engine.schedule.facts import ScheduleFacts
from tests.planning.schedules import START, by_hand, dated_factory

PO1 = "PO-1", "10", "CAMP", "OXF"


def jan(day):
    return date(2027, 1, day)


def board_of(factory=None, open_from=date.min, **settings):
    factory = factory or dated_factory()
    book = replace(factory, settings=replace(factory.settings, **settings)).for_schedule()
    return Board(ScheduleFacts(book), by_hand(book).plan, open_from)


def edited(board, *edits):
    """The board as the next request finds it, and what the edits did."""
    result = apply(board, edits)
    plan = result.board.plan()
    assert not check(result.board.facts, plan).broken
    return Board(result.board.facts, plan, board.open_from), result.effect.sentence()


def strips(board, line):
    return [(s.item or s.reference, s.quantity, s.first_day, s.last_day) for s in board.lines[line].strips()]


def test_later_strips_slide_and_the_sentence_names_who_is_late():
    board, sentence = edited(board_of(finishing_days=3), e.MoveStrip("L1", 2, "L1", before=1))
    assert strips(board, "L1")[:2] == [("20", 160, jan(4), jan(6)), ("10", 340, jan(6), jan(12))]
    assert sentence == "ready 11 January, on time; no other order is made late"
    _, sentence = edited(board_of(finishing_days=4), e.MoveStrip("L1", 2, "L1", before=1))
    assert sentence == "ready 12 January, on time; PO-1/10 becomes 3 days late"


def test_a_move_to_another_line_costs_a_changeover_and_a_slow_day():
    before = board_of()
    board, sentence = edited(before, e.MoveStrip("L1", 2, "L2", before=1))
    assert strips(board, "L2") == [("20", 160, jan(4), jan(6)), *strips(before, "L2")]
    assert sentence.endswith("one more changeover; 60 h more work")


def test_a_run_moves_whole():
    board, _ = edited(board_of(), e.MoveStrip("L1", 2, "L2", whole_run=True))
    assert [strip[0] for strip in strips(board, "L2")] == ["PO-2", "10", "20", "PO-3"]
    assert strips(board, "L1") == []


def test_a_split_changes_no_day_and_a_merge_takes_it_back():
    before = board_of()
    split, _ = edited(before, e.SplitStrip("L1", 1, 100))
    assert [strip[1] for strip in strips(split, "L1")] == [240, 100, 160, 80]
    assert split.plan().days == before.plan().days
    assert edited(split, e.MergeStrips("L1", 2))[0].plan() == before.plan()


def test_a_hold_delays_until_it_is_ended():
    before = board_of()
    held, sentence = edited(before, e.HoldStrip("L1", 1, jan(13)))
    assert strips(held, "L1")[0] == ("10", 340, jan(13), jan(19))
    assert sentence.startswith("ready 19 January, 4 days late")
    assert edited(held, e.HoldStrip("L1", 1))[0].plan() == before.plan()


def test_a_move_to_a_day_holds_the_strip_there():
    board, _ = edited(board_of(), e.MoveStrip("L1", 2, "L2", day=jan(20)))
    assert strips(board, "L2")[0] == ("20", 160, jan(20), jan(22))


def test_a_pinned_strip_slides_neither_way():
    pinned, _ = edited(board_of(), e.PinStrip("L1", 2))
    with pytest.raises(Refused, match="delay PO-1/20, which is pinned on Line 1"):
        apply(pinned, [e.HoldStrip("L1", 1, jan(6))])
    board, _ = edited(pinned, e.SplitStrip("L1", 1, 80), e.RemoveStrip("L1", 1))
    assert strips(board, "L1")[1] == strips(pinned, "L1")[1]


def test_pieces_go_to_the_tray_and_come_back():
    board, sentence = edited(board_of(), e.RemoveStrip("L1", 1))
    assert sentence.startswith("340 pieces go to the tray")
    assert edited(board, e.PlaceOrder(*PO1, "L1", before=1))[0].plan() == board_of().plan()
    best, _ = edited(board, e.FindBestPlace(*PO1))
    assert check(best.facts, best.plan()).score == check(best.facts, board_of().plan()).score


def test_the_best_place_shares_an_order_out_if_one_line_would_be_late():
    orders = [r.Order(*("PO-1", "042", "CAMP", "OXF", 500), item="10", due=jan(8))]
    board, sentence = edited(board_of(dated_factory(orders=orders), max_lines=2), e.FindBestPlace(*PO1))
    assert strips(board, "L1") == strips(board, "L2") == [("10", 250, jan(4), jan(7))]
    assert sentence.startswith("ready 7 January, on time")


def test_hours_change_the_days_from_that_day_on():
    longer, _ = edited(board_of(), e.SetHours("L1", jan(9), Decimal(16)))
    assert strips(longer, "L1")[1] == ("20", 160, jan(9), jan(9))
    closed, _ = edited(longer, e.SetHours("L1", START, Decimal(0)))
    assert strips(closed, "L1")[0] == ("10", 340, jan(5), jan(9))


def test_frozen_days_stay_and_the_rest_of_a_strip_under_way_moves():
    before = board_of(open_from=jan(6), max_lines=2)
    assert before.plan() == board_of(max_lines=2).plan()
    board, _ = edited(before, e.MoveStrip("L1", 1, "L2", before=1))
    assert strips(board, "L1")[0] == ("10", 100, jan(4), jan(5))
    assert strips(board, "L2")[0] == ("10", 240, jan(6), jan(11))
    with pytest.raises(Refused, match="PO-1/10 on Line 1 is frozen"):
        apply(board, [e.RemoveStrip("L1", 1)])


@pytest.mark.parametrize(
    ("changes", "edit", "cause"),
    [
        ({"bans": [r.Ban("L2", "OXF")]}, e.MoveStrip("L1", 1, "L2"), "Oxford is banned on Line 2"),
        ({}, e.MoveStrip("L1", 1, "L2", quantity=100), "is on 2 lines, but may be on 1 at most"),
        ({}, e.MoveStrip("L1", 1, "L9"), "no line “L9”"),
        ({}, e.MoveStrip("L1", 1, "L2", before=7), "Line 2 has no strip 7"),
        ({}, e.SplitStrip("L1", 1, 340), "from 1 to 339"),
        ({}, e.MergeStrips("L1", 1, "L1", 2), "Only strips of one order"),
        ({}, e.HoldStrip("L1", 1, date(2026, 1, 1)), "Choose a day from 4 Jan 2027"),
        ({}, e.HoldStrip("L1", 3, date(2032, 1, 4)), "Line 1 would have no hours left for 80 pieces of PO-3"),
        ({}, e.PlaceOrder(*PO1, "L1"), "on the board already"),
        ({"supplies": []}, e.FindBestPlace(*PO1), "Too little Oxford is in store or on its way for 340"),
        ({}, e.FindBestPlace(*PO1), "No better place"),
        ({}, e.FindBestPlace("PO-9", "", "CAMP", ""), "no open order “PO-9”"),
        ({}, e.SetHours("L1", START, Decimal(25)), "from 0 to 24 hours"),
        ({}, Release(), "an edit of a quarter plan"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(changes, edit, cause):
    board = board_of(dated_factory(**changes))
    plan = board.plan()
    with pytest.raises(Refused, match=cause):
        apply(board, [edit])
    assert board.plan() == plan
