"""Schedules are stored, generated and approved as quarter plans are."""

import io
import subprocess
import sys
import zipfile
from dataclasses import replace
from datetime import date

import pytest

from factory import store
from factory.records import Order
from planning import plans
from planning.engine.check.checker import check
from planning.engine.method import Result
from planning.models import documents
from tests.builders import quarter_with
from tests.planning.engine.editing.by_hand import plan_by_hand
from tests.planning.plans.stored import fresh
from tests.planning.schedules import START, asked, by_hand, dated_factory, store_schedule

JAN, FEB = "2027-01", "2027-02"


@pytest.fixture(autouse=True)
def _dated(db, settings, monkeypatch):
    monkeypatch.setattr(store, "today", lambda: START)
    settings.PLANNING_METHODS = settings.PLANNING_METHODS | {"schedule": "tests.planning.schedules.method"}
    store.save_factory(dated_factory())


def test_a_schedule_and_its_book_come_back_exactly():
    book, stored = dated_factory().for_schedule(), fresh(store_schedule())
    documents.open_input.cache_clear()
    assert (stored.records(), stored.tables()) == (book, by_hand(book).plan)
    assert stored.months == (JAN, FEB, "2027-03", "2027-04", "2027-05")
    twin = plans.copy(stored, None)
    assert (twin.is_schedule, twin.fingerprints) == (True, stored.fingerprints)


def test_the_same_pieces_for_another_item_are_other_work():
    first, second, *rest = dated_factory().orders
    swapped = dated_factory(orders=[replace(first, item="20"), replace(second, item="10"), *rest])
    one, other = store_schedule().fingerprints, store_schedule(None, swapped).fingerprints
    assert [month for month in one if one[month] != other[month]] == [JAN]


def test_a_dated_book_gets_a_schedule_unless_a_quarter_is_named(api_as, run_jobs):
    api = api_as("planner")
    started = api.post("/api/v1/plans/", {}).json()
    (job,) = run_jobs()
    assert (job.title, job.figures["late_orders"]) == ("Schedule from 4 Jan 2027", 1)
    url = f"/api/v1/plans/{started['id']}/"
    plan = api.get(url).json()
    assert (plan["method"], plan["quarter"], plan["summary"]["late_piece_days"]) == ("schedule", "", 480)
    (late,) = api.get(f"{url}completions/", {"reference": "po-2"}).json()["results"]
    assert (late["ready"], late["days_late"]) == ("2027-02-02", 4)
    assert api.get(f"{url}strips/", {"line": "L1"}).json()["count"] == 3
    assert "strips.csv" in zipfile.ZipFile(io.BytesIO(api.get(f"{url}export/").content)).namelist()
    months = list(plan["months"])
    assert api.post(f"{url}approve/", {"months": months, "comment": "Agreed"}).json()["state"] == "approved"

    assert plans.generate("2027-Q1", None)[0].method == "optimal"
    assert api.post("/api/v1/plans/", {"start": "2027-01-11", "method": "1968"}).status_code == 400


def test_the_page_offers_a_schedule_first_and_takes_its_start(planner_client, run_jobs):
    assert planner_client.get("/plans/generate/").context["form"]["method"].value() == "schedule"
    form = {"method": "schedule", "start": "2027-01-11", "quarter": "2027-Q1", "large_batches": "on"}
    assert planner_client.post("/plans/generate/", form | {"start": "9999-12-01", "time_limit": 5}).context
    planner_client.post("/plans/generate/", form | {"time_limit": 5})
    (job,) = run_jobs()
    assert planner_client.get("/", follow=True).context["plan"].tables().days[0].date == date(2027, 1, 11)
    assert (job.state, asked[-1].time_limit) == ("done", 5)


def test_generating_again_keeps_the_approved_months_and_stays_near(run_jobs):
    first = plans.approve(store_schedule(), [JAN], None)
    second, _job = plans.generate("", None)
    run_jobs()
    assert (asked[-1].near, asked[-1].keep_months) == (first.tables(), (JAN,))
    assert plans.locked_months(fresh(second)) == (JAN,)
    plans.approve(second, [FEB], None, comment="Agreed")
    assert [plans.approved_plan(month) for month in (JAN, FEB)] == [first, second]


def test_a_schedule_says_so_if_it_could_not_keep_an_approved_month(run_jobs):
    plans.approve(store_schedule(), [JAN], None)
    store.upsert({"orders": [replace(dated_factory().orders[0], quantity=100)]})
    second, _job = plans.generate("", None)
    run_jobs()
    assert "January 2027 is approved in Schedule" in fresh(second).details["cautions"][-1]
    assert plans.locked_months(fresh(second)) == ()


def test_a_schedule_that_starts_within_an_approved_month_is_compared_from_its_start():
    plans.approve(store_schedule(), [JAN], None)
    factory = dated_factory()
    sewn = [replace(order, done=order.quantity) for order in factory.orders[:2]]
    later = dated_factory(orders=[*sewn, *factory.orders[2:]])
    assert plans.locked_months(store_schedule(None, later, start=date(2027, 1, 18))) == (JAN,)
    assert plans.locked_months(store_schedule(None, later, start=date(2027, 1, 11))) == ()


def test_a_schedule_that_would_sew_an_approved_months_pieces_again_is_not_approved():
    plans.approve(store_schedule(), [JAN], None)
    with pytest.raises(plans.Refused, match=r"order PO-1/10 .* sewn twice"):
        plans.approve(store_schedule(start=date(2027, 2, 1)), [], None, comment="Agreed")


def test_one_plan_is_in_force_for_a_month_whichever_kind(run_jobs):
    result = Result(plan_by_hand(), check(quarter_with(), plan_by_hand()), "optimal", 0.1)
    quarter_plan = plans.approve(plans.store_result(quarter_with(), result, None), [JAN], None, comment="Yes")
    schedule, _job = plans.generate("", None)
    run_jobs()
    assert asked[-1].keep_months == ()
    assert "January 2027 is approved in Plan" in fresh(schedule).details["cautions"][-1]
    with pytest.raises(plans.Refused, match="with other work"):
        plans.approve(schedule, [JAN], None)
    plans.approve(schedule, [JAN], None, replace=True)
    assert (plans.approved_plan(JAN), fresh(quarter_plan).state) == (schedule, "superseded")


def test_a_schedule_says_what_has_changed_in_its_data(run_jobs):
    stored, _job = plans.generate("", None)
    run_jobs()
    assert plans.input_changes(fresh(stored)) == []
    store.upsert({"orders": [Order("PO-2", "042", "POLO", "LIN", 120, due=date(2027, 2, 5))]})
    (change,) = plans.input_changes(fresh(stored))
    assert (change.key, "2027-01-29 → 2027-02-05" in change.text) == ("PO-2 / POLO / LIN", True)


def test_pages_and_jobs_load_without_the_compiler():
    program = (
        "import sys; from seamplan.startup import setup; setup(); import seamplan.urls, seamplan.embedded;"
        "from planning.jobs.kinds import all_kinds; all_kinds(); print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
