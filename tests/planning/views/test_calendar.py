from datetime import date
from decimal import Decimal

import pytest

from factory import store
from factory.records import Factory, Fund, Holiday, Line, Settings

ADDRESS = "/data/calendar/hours/?from=2027-02-01"  # a Monday


@pytest.fixture(autouse=True)
def two_lines(db):
    lines = (Line("A", "A", workers=Decimal(10)), Line("B", "B"))
    funds, holidays = (Fund("B", "2027-02", Decimal(760)),), (Holiday(date(2027, 2, 3), line="B"),)
    store.save_factory(Factory(Settings(date(2027, 2, 1)), lines=lines, funds=funds, holidays=holidays))


def week(client):
    return [[cell["hours"] for cell in row["cells"][:6]] for row in client.get(ADDRESS).context["rows"]]


def test_overtime_a_shutdown_and_back(planner_client):
    def change(what, first, last, **fields):
        dates = {"first": f"2027-02-0{first}", "last": f"2027-02-0{last}"}
        assert planner_client.post(ADDRESS, {"change": what, **dates, **fields}).status_code == 302
        return week(planner_client)

    assert week(planner_client) == [[80, 80, 80, 80, 80, 0], [40, 40, 0, 40, 40, 0]]
    assert change("hours", 2, 7, shift_hours=10, every_line="on") == [
        [80, 100, 100, 100, 100, 0],
        [40, 50, 0, 50, 50, 0],
    ]
    assert change("hours", 6, 6, shift_hours=4, workers=5, lines="A", days_off="on")[0][5] == 20
    assert change("shutdown", 4, 5, every_line="on") == [[80, 100, 100, 0, 0, 20], [40, 50, 0, 0, 0, 0]]
    assert change("hours", 2, 5, shift_hours=10, lines="B")[1] == [40, 50, 0, 0, 0, 0]
    assert change("usual", 1, 4, lines="A") == [[80, 80, 80, 80, 0, 20], [40, 50, 0, 0, 0, 0]]


def test_a_change_that_makes_no_sense_stores_nothing(planner_client):
    good = {"change": "hours", "first": "2027-02-02", "shift_hours": 9, "lines": "A"}
    for fields, words in (
        ({"shift_hours": 30}, "limit of 24"),
        ({"shift_hours": ""}, "length of the shift"),
        ({"change": "shutdown"}, "Leave this empty"),
        ({"last": "2027-02-01"}, "before the first"),
        ({"last": "2029-02-01"}, "at most a year"),
        ({"first": "2027-02-06"}, "all closed days"),
        ({"lines": []}, "Tick the lines"),
    ):
        assert words in planner_client.post(ADDRESS, good | fields).text
    assert store.load_table("calendar") == ()
