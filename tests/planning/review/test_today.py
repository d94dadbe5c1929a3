"""The first page. `tests/planning/schedules.py` has the figures."""

from dataclasses import replace
from datetime import date

import pytest

from factory import store
from factory.records import Order, Output
from planning import plans
from planning.models import Job
from tests.builders import small_factory
from tests.planning.review.conftest import WORK
from tests.planning.schedules import dated_factory, store_schedule


@pytest.fixture
def titles(get, monkeypatch):
    def on(*day):
        monkeypatch.setattr(store, "today", lambda: date(*day))
        return [step.title for step in get("home").context["steps"]]

    return on


def test_what_needs_attention_changes_with_the_day(planner, titles, read):
    store.save_factory(dated_factory())
    stored = store_schedule(planner)
    late = ["An order is late in the plan", "Cloth or trims are short, or come too late"]
    assert titles(2027, 1, 4) == [*late, "January is not approved"]
    text = read("home")
    assert "PO-2 by 4 days" in text
    assert "Line 1 L1 Camp shirt PO-1/10 30 Line 2 L2 idle" in text

    plans.approve(stored, ["2027-01"], planner)
    assert titles(2027, 1, 9) == [*late, "Output is missing"]
    text = read("home")
    assert "On the lines on Monday 11 January" in text
    assert "Due within a week Order Customer Pieces Ready Due Slack, days PO-1/10" in text

    store.upsert({"output": [Output(date(2027, 1, 12), "L1", "CAMP", "OXF", 500)]})
    store_schedule(planner)
    assert titles(2027, 1, 26) == [*late, "February is not approved", "A newer draft waits"]
    assert titles(2027, 6, 1) == ["No plan covers today"]


def test_a_delivery_that_a_line_waits_for_is_named_in_the_week_before(planner, titles):
    store_schedule(planner, dated_factory(orders=[replace(dated_factory().orders[2], due=date(2027, 3, 1))]))
    assert titles(2026, 12, 1) == []
    assert "A delivery has no day to spare" not in titles(2027, 1, 22)
    assert "A delivery has no day to spare" in titles(2027, 1, 25)


def test_a_failed_job_shows_until_it_is_tried_again(planner, titles):
    store_schedule(planner)
    Job.objects.create(kind="generate", title="Schedule", state="failed")
    assert "A job failed" in titles(2027, 1, 4)
    Job.objects.create(kind="generate", title="Schedule", state="done")
    assert "A job failed" not in titles(2027, 1, 4)


def test_a_quarter_plan_names_what_it_leaves_out_and_who_waits(make, titles, read):
    store.save_factory(small_factory())
    make(WORK[1:])
    assert titles(2027, 1, 4)[:2] == ["An order is not fully planned", "Some deliveries will be late"]
    assert "Line 2 L2 Camp shirt 70" in read("home")


def test_orders_that_fall_behind_or_are_new_show_after_the_page(planner, titles, get):
    def since():
        return [(step.tone, step.text) for step in get("since", stored).context["steps"]]

    store.save_factory(dated_factory())
    stored = plans.approve(store_schedule(planner), ["2027-01"], planner)
    titles(2027, 1, 4)
    assert since() == []
    assert "Nothing" in get("since", stored, alone="").text

    titles(2027, 1, 14)
    new = Order("PO-9", "", "CAMP", "", 50, due=date(2027, 3, 1))
    store.upsert({"output": [Output(date(2027, 1, 13), "L1", "CAMP", "OXF", 30)], "orders": [new]})
    assert since() == [("bad", "PO-1/10"), ("warn", "PO-9")]
    assert titles(2027, 2, 1).count("February is not approved") == 1
