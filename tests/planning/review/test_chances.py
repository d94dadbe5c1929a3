"""How sure a stored schedule is, on its page and in the API."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from tests.planning.schedules import dated_factory, store_schedule


@pytest.fixture
def schedule(db):
    """PO-1/10 is ready on the day it is due, with no hour to spare."""
    first, *others = dated_factory().orders
    return store_schedule(None, dated_factory(orders=[replace(first, due=date(2027, 1, 8)), *others]))


def test_the_list_of_orders_marks_those_at_risk_and_says_what_is_assumed(schedule, read, download):
    text = read("orders", schedule, show="at-risk")
    assert [name for name in ("PO-1/10", "PO-1/20", "PO-2", "PO-3") if name in text] == ["PO-1/10"]
    assert "Assumed, since fewer than 20 days of output have hours" in text
    assert "30% of cloth comes late, by up to 10 days" in text
    sheets = download("orders", schedule)
    figures = {row[0]: tuple(row[9:11]) for row in sheets["Orders"]}
    assert 40 < figures["PO-1/10"][0] < 60
    assert figures["PO-1/10"][1] == datetime(2027, 1, 11)
    assert (figures["PO-2"][0], figures["PO-3"][0]) == (0, 99)
    assert "Assumed" in sheets["How sure"][0][0]


def test_the_api_gives_both_dates_and_the_chance(schedule, api_as):
    route = f"/api/v1/plans/{schedule.pk}/chances/"
    answer = api_as("viewer").get(route, {"reference": "po-1"}).json()
    assert (answer["count"], answer["output_days"], answer["deliveries"]) == (2, 0, 0)
    row = answer["results"][0]
    assert (row["item"], row["ready"], row["nine_in_ten"]) == ("10", "2027-01-08", "2027-01-11")
    assert 0.4 < row["chance"] < 0.6
