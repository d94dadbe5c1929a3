"""In `tests/planning/schedules.py`, the 120 polos of PO-2 wait for linen and are 4 days late."""

from dataclasses import replace
from datetime import date

import pytest

from factory.tables.faults import BadInput
from planning.engine.core.clock import Clock
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.why.changes import changed, sentences
from planning.engine.why.notation import read_changes, write_changes
from planning.engine.why.relief import Relief, Saving, relief
from tests.planning.schedules import by_hand, dated_factory

BOOK = dated_factory().for_schedule()
NOTHING = Saving(0, 0)


def relief_of(book, seconds=60):
    return relief(ScheduleFacts(book), by_hand(book).plan, Clock.after(seconds))


def test_an_order_that_waits_for_cloth_is_saved_by_that_cloth_and_not_by_hours():
    assert by_hand(BOOK).verdict.score.late_piece_days == 480
    assert relief_of(BOOK) == Relief({}, {"LIN": Saving(480, 1)}, NOTHING, Saving(480, 1))
    assert relief_of(BOOK, 0) is None


def test_what_an_hour_more_a_day_saves_is_what_that_shift_then_gives():
    """370 shirts, a changeover and a slow day take 430 hours. Five days have 400, or else 450."""
    book = replace(BOOK, orders=(replace(BOOK.orders[0], quantity=370, due=date(2027, 1, 8)),))
    saved = Saving(3 * 370, 1)
    assert relief_of(book) == Relief({("L1", "2027-01"): saved}, {}, saved, NOTHING)
    row = {"kind": "shift", "line": "L1", "date": "2027-01-04", "to_date": "2027-01-31", "hours": 9}
    assert by_hand(changed(book, read_changes(book, [row]))).verdict.score.late_piece_days == 0


def test_a_schedule_that_is_on_time_has_nothing_to_save():
    assert relief_of(replace(BOOK, orders=BOOK.orders[:2])) == Relief({}, {}, NOTHING, NOTHING)


def test_the_changes_of_a_schedule_are_read_made_and_told():
    rows = [
        {"kind": "shift", "date": "2027-01-07", "to_date": "2027-01-11", "hours": 10},
        {"kind": "shift", "line": "L1", "date": "2027-01-09", "to_date": "2027-01-09", "hours": 4},
        {"kind": "shift", "line": "L2", "date": "2027-01-11", "to_date": "2027-01-12", "hours": 0},
        {"kind": "due", "reference": "PO-1", "item": "20", "due": "2027-02-05"},
        {"kind": "order", "style": "CAMP", "quantity": 50, "due": "2027-01-20"},
    ]
    changes = read_changes(BOOK, rows)
    assert read_changes(BOOK, write_changes(changes)) == changes
    facts = ScheduleFacts(changed(BOOK, changes))
    hours = [[facts.capacity.hours_on(line, date(2027, 1, d)) for d in range(6, 14)] for line in facts.lines]
    assert hours == [[80, 100, 100, 40, 0, 100, 80, 80], [80, 100, 100, 0, 0, 0, 0, 80]]
    assert [(o.reference, o.due.day) for o in facts.book.orders[:2]] == [("PO-1", 15), ("PO-1", 5)]
    assert list(sentences(facts, changes)) == [
        "Work 10 h a day on all lines from 7 January to 11 January",
        "Work 4 h a day on Line 1 on 9 January",
        "Shut Line 2 from 11 January to 12 January",
        "Order PO-1 / 20 is due on 5 February",
        "A customer orders 50 more Camp shirt, due 20 January",
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"kind": "order", "style": "CAMP", "quantity": 5}, "needs a due date"),
        ({"kind": "due", "reference": "PO-9", "due": "2027-02-05"}, "no such order"),
        ({"kind": "shift", "date": "2027-01-09", "to_date": "2027-01-10", "hours": 8}, "Nothing is sewn"),
        ({"kind": "shift", "date": "2026-01-09", "to_date": "2026-01-09", "hours": 8}, "not in this plan"),
        ({"kind": "shift", "date": "2027-01-04", "to_date": "2027-01-04", "hours": 30}, "limit of 24"),
    ],
)
def test_a_change_that_would_do_nothing_is_refused(row, message):
    with pytest.raises(BadInput, match=message):
        read_changes(BOOK, [row])
