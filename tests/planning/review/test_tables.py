from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse

from factory.records import Credit, Line, Output, Settled
from planning import plans
from planning.engine.check.checker import check
from planning.engine.editing.edits import MoveBatch
from planning.engine.method import Result
from planning.review.urls import of_plan
from tests.builders import quarter_with, small_factory
from tests.planning.review.conftest import FEB, JAN, MAR, WORK, plan_of

PAGES = [route.name for route in of_plan if route.name not in ("batch", "since")]  # parts of other pages


def test_days_are_a_week_in_sewing_order(stored, download):
    rows = download("days", stored, week="2027-03-01", line="L1")["Days"]
    assert [(row[4], *row[6:]) for row in rows] == [
        ("OXF", 60, 60, 60, 60, 60, 300),
        ("LIN", 10, None, None, None, None, 10),
    ]


def test_the_first_week_is_the_first_with_a_working_day(stored, read):
    assert "Mon 4 Jan Tue 5 Jan Wed 6 Jan Thu 7 Jan Fri 8 Jan Total" in read("days", stored)


def test_weeks_add_up_to_the_month(stored, download):
    rows = download("weeks", stored, month=FEB)["Weeks"]
    assert [(row[0], *row[6:]) for row in rows] == [
        ("L1", 500, 500, None, None, 1000),
        ("L2", 400, 400, None, None, 800),
        ("T1", 250, 250, 200, None, 700),
    ]


def test_deliveries_show_what_is_left_out(make, download):
    rows = download("deliveries", make(WORK[1:]), customer="042")["Deliveries"]
    assert [(*row[:3], *row[7:]) for row in rows] == [
        ("042", "Harbour Stores", "SO-1", 3000, None, 1000, 1000, 1000)
    ]


def test_extras_have_their_hours_and_profit(stored, read, download):
    assert [row[-3:] for row in download("extras", stored)["Extras"]] == [(700, 490, 1750)]
    assert "Total 700 490.00 1,750.00" in read("extras", stored)
    assert download("extras", stored, month=JAN)["Extras"] == []


def test_problems_can_be_narrowed_to_a_kind(stored, download):
    assert download("problems", stored, kind="small_batch")["Problems"] == [
        ("Small batch", "Camp shirt in February is a small batch: 800 pieces, under 1,000", FEB)
    ]


def test_the_whole_plan_downloads_with_the_hours_on_the_screen(stored, read, download):
    sheets = download("workbook", stored)
    assert len(sheets["days"]) == len(stored.tables().days)
    assert f"{dict(sheets['summary'])['cost_hours']:,.2f} hours" in read("overview", stored)


def test_a_replan_shows_its_past_with_its_future(planner, download):
    done = Output(date(2027, 1, 9), "L1", "OFFICE", "LIN", 1000)  # a Saturday
    settled = Settled(date(2027, 2, 1), (), (done,), (Credit(JAN, "SO-1", "OFFICE", "LIN", 1000),))
    quarter = replace(quarter_with(), settled=settled)
    plan = plan_of(quarter, WORK[3:])
    stored = plans.store_result(
        quarter, Result(plan, check(quarter, plan), "optimal", 1), planner, kind="replan"
    )
    assert download("days", stored)["Days"][0][6:] == (*[None] * 5, 1000, 1000)
    assert download("deliveries", stored, customer="042")["Deliveries"][0][7:] == (
        3000,
        1000,
        1000,
        1000,
        None,
    )
    assert download("stock", stored, material="LIN")["Stock"][1][-1] == 8000
    assert {row[-1] for row in download("milestones", stored, customer="042")["Milestones"]} == {None}


@pytest.fixture(params=["empty", "no working days", "no days", "edited"])
def odd_plan(request, make, planner):
    if request.param == "empty":
        return make([], orders=[], funds=[], supplies=[], lines=[], rates=[], bans=[])
    if request.param == "no working days":
        return make([], work_days=())
    if request.param == "no days":
        return make(days=False)
    return plans.edit(make(), [MoveBatch(MAR, "OFFICE", "OXF", JAN)], planner)


def test_every_page_opens_for_an_odd_plan_and_an_odd_query(odd_plan, get, download):
    odd = dict.fromkeys(
        ("week", "month", "line", "customer", "shop", "style", "kind", "page", "sort"), "\0/é'"
    )
    for name in set(PAGES) - ({"workbook"} if odd_plan.outdated else set()):
        get(name, odd_plan)
        assert download(name, odd_plan, **odd)


def test_names_stay_text_on_every_page(make, get):
    name = '<i>"&'
    factory = small_factory()
    tables = ("customers", "materials", "styles", "lines")
    stored = make(**{table: [replace(row, name=name) for row in getattr(factory, table)] for table in tables})
    for page in set(PAGES) - {"workbook"}:
        html = get(page, stored, week="2027-01-04").text
        assert "<i>" not in html, page
        assert "&lt;i&gt;&quot;&amp;" in html, page
        assert "&amp;lt;" not in html, page


def test_a_code_may_hold_anything(make, read):
    code = "L/3 & 'co'?"
    stored = make(lines=[*small_factory().lines, Line(code, "Odd line")])
    assert "Nothing matches" in read("days", stored, line=code)


def test_an_unknown_plan_is_not_found(viewer_client):
    response = viewer_client.get(reverse("review:overview", args=[10**30]))
    assert (response.status_code, "There is no such page" in response.text) == (404, True)
