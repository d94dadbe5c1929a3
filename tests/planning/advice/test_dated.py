"""Advice on a schedule, and moved workers. `tests/planning/schedules.py` has the figures."""

import json
from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse

from factory import records as r
from factory import store
from planning import plans
from planning.advice.jobs import what_if, why
from planning.engine.quarter.optimal import solve
from planning.models import StoredPlan
from tests.planning import schedules
from tests.planning.engine.test_dated_offer import with_market
from tests.planning.engine.test_quarter_tables import QUICKLY
from tests.planning.engine.why.test_moving_workers import A_WORKER, two_shops

SOONER = {
    "kind": "move_cloth",
    "material": "LIN",
    "date": "2027-02-01",
    "to_date": "2027-01-25",
    "quantity": 240,
}


@pytest.fixture
def schedule(db, planner, settings):
    settings.PLANNING_METHODS = settings.PLANNING_METHODS | {"schedule": "tests.planning.schedules.method"}
    return schedules.store_schedule(planner)


def test_a_what_if_replans_a_copy_from_the_schedule_and_compares_the_two(schedule, planner_client, run_jobs):
    page = reverse("advice:what_if", args=[schedule.pk])
    order = json.dumps({"reference": "PO-2", "item": ""})
    added = planner_client.post(page, {"add": "due", "due-order": order, "due-due": "2027-02-02"})
    assert added.context["words"] == ["Order PO-2 is due on 2 February"]
    planner_client.post(page, {"run": "", "changes": added.context["changes"]})
    run_jobs()
    trial = StoredPlan.objects.get(parent=schedule)
    assert schedules.asked[-1].near == schedule.tables()
    assert (trial.kind, trial.is_schedule, trial.summary["late_orders"]) == ("what-if", True, 0)
    assert StoredPlan.objects.get(pk=schedule.pk).summary["late_orders"] == 1
    compared = planner_client.get(reverse("review:compare"), {"a": schedule.pk, "b": trial.pk})
    assert "Order PO-2 is due on 2 February" in compared.text
    assert "Not all of the difference" not in compared.text
    assert "Late orders" in planner_client.get(page).text


def test_a_gain_that_planning_again_gives_anyway_is_not_put_down_to_the_change(
    schedule, planner_client, run_jobs
):
    book = schedule.records()
    poor = schedules.by_hand(replace(book, orders=book.orders[::-1]))
    stored = plans.store_result(book, poor, None)
    assert stored.summary["late_orders"] == 3
    what_if.start(stored, [SOONER], None)
    run_jobs()
    compared = planner_client.get(reverse("review:compare"), {"a": stored.pk})
    assert "with no change, the first schedule has 1 late orders, 480 pieces times days late" in compared.text


def test_the_real_search_sews_a_rush_order_in_time(db, planner, run_jobs):
    stored = schedules.store_schedule(planner)
    rush = {"kind": "order", "style": "CAMP", "quantity": 100, "due": "2027-01-08"}
    what_if.start(stored, [rush, SOONER], planner, time_limit=1)
    run_jobs()
    trial = StoredPlan.objects.get(parent=stored)
    assert {row.reference: row.days_late for row in trial.tables().completions} == dict.fromkeys(
        ("RUSH-1", "PO-1", "PO-2", "PO-3"), 0
    )


def test_the_bottlenecks_of_a_schedule(schedule, planner_client, api_as, run_jobs):
    page = reverse("advice:bottlenecks", args=[schedule.pk])
    planner_client.post(page)
    run_jobs()
    assert "Most with Linen" in planner_client.get(page).text
    answer = api_as("erp").get(f"/api/v1/plans/{schedule.pk}/why/").json()
    assert answer["measure"] == "late_piece_days"
    assert answer["cloth"][0] == {
        "material": "LIN",
        "available": 240,
        "orders": 240,
        "extras": 0,
        "worth": 480,
    }
    assert answer["hours"][0] == {
        "line": "L1",
        "month": "2027-01",
        "available": 1600,
        "orders": 560,
        "extras": 0,
        "worth": 0,
    }


def test_a_factory_without_funds_gets_an_offer_for_a_quarter_without_orders(
    db, planner_client, run_jobs, monkeypatch
):
    monkeypatch.setattr(store, "today", lambda: date(2027, 1, 4))
    store.save_factory(with_market(r.Market("CAMP", "OXF", 0, 3000)))
    planner_client.post(reverse("advice:index"), {"quarter": "2027-Q4"})
    run_jobs()
    page = planner_client.get(reverse("advice:index"), {"quarter": "2027-Q4"})
    assert (page.context["offer"]["quarter"], page.context["offer"]["profit"]) == ("2027-Q4", 6000)
    assert "allows for changeovers" in page.text


def explained(factory, run_jobs):
    quarter = factory.for_quarter()
    stored = plans.store_result(quarter, solve(quarter, QUICKLY), None)
    why.start(stored, None)
    run_jobs()
    return stored


def test_moves_of_workers_are_offered_with_what_they_save(db, planner_client, api_as, run_jobs):
    stored, erp = explained(two_shops(9 * A_WORKER, 100), run_jobs), api_as("erp")
    moves = erp.get(f"/api/v1/plans/{stored.pk}/why/").json()["moves"]
    assert moves["remedy"] == ["Move 3 workers from L2 to L1 from 1 April to 30 June"]
    assert [moves[when]["unplanned_pieces"] for when in ("before", "after")] == [4 * A_WORKER, A_WORKER]
    assert moves["remedy"][0] in planner_client.get(reverse("advice:why", args=[stored.pk])).text
    erp.post(f"/api/v1/plans/{stored.pk}/what-if/", {"changes": moves["changes"]}, format="json")
    run_jobs()
    assert StoredPlan.objects.get(parent=stored).summary["unplanned_pieces"] == A_WORKER


@pytest.mark.parametrize(("fewest", "said"), [(5, "would not help"), (None, "give the lines their fewest")])
def test_the_page_says_why_no_move_is_offered(db, planner_client, run_jobs, fewest, said):
    stored = explained(two_shops(9 * A_WORKER, 100, fewest), run_jobs)
    assert said in planner_client.get(reverse("advice:why", args=[stored.pk])).text
