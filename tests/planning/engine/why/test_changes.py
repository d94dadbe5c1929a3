import json
from datetime import date
from decimal import Decimal

import pytest

from factory.records import Pin
from factory.tables.faults import BadInput
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why.changes import changed
from planning.engine.why.notation import KINDS, read_changes, write_changes
from tests.builders import quarter_with

QUARTER = quarter_with(pins=[Pin("2027-02", "CAMP", "LIN", 0)])
ROWS = [
    {"kind": "hours", "line": "l1", "month": "2027-02", "hours": -100.5},
    {"kind": "percent", "month": "2027-03", "percent": "10"},
    {"kind": "cloth", "material": "TWL", "date": "2027-02-01", "quantity": 50},
    {
        "kind": "move_cloth",
        "material": "OXF",
        "date": "2027-02-15",
        "to_date": "2027-01-20",
        "quantity": 1000,
    },
    {"kind": "order", "customer": "042", "style": "CAMP", "material": "LIN", "quantity": 300},
    {"kind": "pin", "month": "2027-01", "style": "CAMP", "material": "LIN", "quantity": 2500},
    {"kind": "release_pin", "month": "2027-02", "style": "CAMP", "material": "LIN"},
    {"kind": "lift_ban", "line": "L2", "material": "OXF"},
    {"kind": "rate", "line": "T1", "style": "CAMP", "minutes": 30},
]


def test_every_kind_of_change_does_what_it_says():
    changes = read_changes(QUARTER, ROWS)
    assert {row["kind"] for row in ROWS} == set(KINDS) - {"move_workers", "shift", "due"}  # tested apart
    facts = QuarterFacts(changed(QUARTER, changes))
    assert [facts.fund["L1", month] for month in facts.months] == [900, 799.5, 990]
    assert facts.cloth_by("TWL", date(2027, 2, 1)) == 2050
    assert [facts.cloth_by("OXF", date(2027, month, 20)) for month in (1, 2)] == [1000, 3000]
    assert facts.orders["RUSH-1", "", "CAMP", "LIN"].quantity == 300
    assert facts.quarter.pins == (Pin("2027-01", "CAMP", "LIN", 2500),)
    assert facts.may_sew("L2", "OFFICE", "OXF")
    assert facts.may_sew("T1", "CAMP", "LIN")
    assert facts.may_sew("T1", "CHINO", "TWL")  # its first rate does not cost the line its other styles
    assert [change.words(facts) for change in changes][:5] == [
        "Take 100.5 h from Line 1 in February",
        "Raise the hours of all lines by 10% in March",
        "Get 50 m more of Twill by 1 February",
        "Get 1,000 m of Oxford by 20 January instead of 15 February",
        "Harbour Stores orders 300 more Camp shirt in Linen",
    ]


def test_changes_survive_json():
    changes = read_changes(QUARTER, ROWS)
    assert read_changes(QUARTER, json.loads(json.dumps(write_changes(changes)))) == changes
    assert changes[0].hours == Decimal("-100.5")


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ({"kind": "wish"}, "kind", "must be one of"),
        (ROWS[0] | {"line": "L11"}, "line", "Did you mean"),
        (ROWS[0] | {"month": "2027-04"}, "month", "not a month of this plan"),
        (ROWS[0] | {"hours": -901}, "", "only 900 h"),
        (ROWS[0] | {"hours": None}, "hours", "needed"),
        (ROWS[0] | {"hour": 1}, "hour", "no such field"),
        (ROWS[1] | {"percent": -101}, "percent", "limit"),
        (ROWS[3] | {"quantity": 3001}, "", "Only 3,000"),
        (ROWS[4] | {"material": "TWL"}, "material", "not sold"),
        (ROWS[4] | {"quantity": 1.5}, "quantity", "whole"),
        (ROWS[6] | {"month": "2027-03"}, "", "no such pin"),
        (ROWS[7] | {"line": "L1"}, "", "no such ban"),
    ],
)
def test_a_bad_change_is_named_by_row_and_column(row, column, words):
    with pytest.raises(BadInput) as refusal:
        read_changes(QUARTER, [ROWS[2], row])
    (fault,) = refusal.value.faults
    assert (fault.row, fault.column) == (2, column)
    assert words in fault.message
