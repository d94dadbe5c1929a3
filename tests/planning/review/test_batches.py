"""The monthly plan of a schedule: short runs, and batches that move."""

from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse

from factory import store
from factory.records import Order
from planning import plans
from planning.engine.board import batches
from planning.engine.board.board import Board
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import totals
from planning.engine.method import Result
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Work, lay_out
from planning.engine.schedule.tables import plan_of
from planning.models import StoredPlan
from planning.review.problems import place_of
from tests.planning.engine.schedule.awkward import awkward_factory
from tests.planning.schedules import START, dated_factory

JAN, FEB, MAR = "2027-01", "2027-02", "2027-03"


@pytest.fixture(autouse=True)
def _today(monkeypatch):
    monkeypatch.setattr(store, "today", lambda: START)


def in_book_order(facts):
    """Every order on the first line that can sew it."""
    stock, lines = facts.stock.copy(), {}
    for key, pieces in facts.open_pieces.items():
        for line in facts.working_lines(key.product)[:1] if pieces else ():
            lines.setdefault(line, []).append(Work(key, pieces))
    return plan_of(facts, {line: lay_out(facts, line, own, stock) for line, own in lines.items()})


def stored_with(*orders):
    book = dated_factory(orders=orders, components=[]).for_schedule()
    facts = ScheduleFacts(book)
    plan = in_book_order(facts)
    return plans.store_result(book, Result(plan, check(facts, plan), "schedule", 0.1), None)


def camp(name, pieces, due=date(2027, 6, 30), **more):
    return Order(name, "", "CAMP", "", pieces, due=due, **more)


@pytest.fixture
def stored(db):
    """Line 1 sews 200 camp shirts, 210 polos that are ready on their due date, and 40 camp shirts more."""
    polos = Order("B", "", "POLO", "", 210, due=date(2027, 1, 12))
    return stored_with(camp("A", 200, date(2027, 1, 29)), polos, camp("C", 40))


def pieces(stored, style="CAMP"):
    months = StoredPlan.objects.get(pk=stored.pk).tables().months
    return totals((row for row in months if row.style == style), lambda row: row.month)


def page(stored):
    return reverse("review:batch", args=[stored.pk]) + f"?month={JAN}&style=CAMP"


def test_a_short_run_is_marked_and_each_merge_says_what_it_does(stored, planner_client):
    months = reverse("planning:months", args=[stored.pk])
    assert "short run</span> <a" in planner_client.get(months).text
    assert "Polo" not in planner_client.get(months, {"show": "small"}).text
    (problem,) = stored.problems()
    url = place_of(stored, problem)
    (short,) = planner_client.get(url).context["short_runs"]
    assert [(merge["title"], merge["harms"]) for merge in short["merges"]] == [
        ("Bring here the 200 pieces on Line 1 from 4 Jan", False),
        ("Join the 200 pieces on Line 1 from 4 Jan", True),
    ]
    assert "B becomes 1 day late; one changeover fewer; 60 h less work" in short["merges"][1]["sentence"]

    planner_client.post(url, {"merge": short["merges"][0]["name"], "revision": 1})
    merged = StoredPlan.objects.get(pk=stored.pk)
    assert (merged.problems(), merged.summary["changeovers"]) == ((), 2)
    planner_client.post(months, {"do": "undo", "revision": 2})
    assert StoredPlan.objects.get(pk=stored.pk).tables() == stored.tables()


def test_a_batch_moves_only_once_its_consequences_are_accepted(stored, planner_client, viewer_client):
    url = page(stored) + f"&strip=L1/1&strip=L1/3&to={FEB}"
    move = viewer_client.get(url).context["move"]
    assert (move["months"], move["harms"]) == ([(JAN, 240, 0), (FEB, 0, 240)], True)
    assert "A by 5 days" in move["sentence"]
    assert viewer_client.post(url, {"revision": 1}).status_code == 403
    assert pieces(stored) == {JAN: 240}

    planner_client.post(url, {"revision": 1})
    assert (pieces(stored), pieces(stored, "POLO")) == ({FEB: 240}, {JAN: 210})
    assert "has changed since you opened it" in planner_client.post(url, {"revision": 1}, follow=True).text
    back = page(stored).replace(JAN, FEB) + f"&strip=L1/2&to={JAN}"
    planner_client.post(back, {"revision": 2})
    assert pieces(stored) == {JAN: 200, FEB: 40}


def test_of_a_strip_that_goes_on_into_the_next_month_only_this_months_pieces_move(db):
    stored = stored_with(
        camp("A", 2000), Order("B", "", "POLO", "", 100, due=date(2027, 6, 1), earliest=date(2027, 3, 1))
    )
    assert pieces(stored) == {JAN: 1540, FEB: 460}
    board = Board(stored.schedule_facts(), stored.tables())
    moved = batches.moved_to(board, batches.batch(board, JAN, "CAMP"), JAN, MAR)
    assert batches.by_month(moved.edited.board, "CAMP") == {FEB: 460, MAR: 1540}


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        (f"&to={FEB}", "Tick the orders"),
        (f"&strip=L9/9&to={FEB}", "Tick the orders"),
        ("&strip=L1/1&to=2026-12", "neither approved nor past"),
        ("&strip=L1/1&to=soon", "neither approved nor past"),
    ],
)
def test_a_move_that_cannot_be_says_why(stored, planner_client, query, cause):
    assert cause in planner_client.get(page(stored) + query).context["refusal"]
    assert cause in planner_client.post(page(stored) + query, {"revision": 1}, follow=True).text


def test_a_batch_goes_to_no_month_before_its_cloth_or_its_earliest_day(db):
    linen = replace(dated_factory().orders[2], quantity=100)
    stored = stored_with(camp("A", 100, earliest=date(2027, 2, 1)), linen)
    board = Board(stored.schedule_facts(), stored.tables())
    for style, cause in (("CAMP", "may not be begun before 1 Feb 2027"), ("POLO", "its cloth comes later")):
        with pytest.raises(plans.Refused, match=cause):
            batches.moved_to(board, batches.batch(board, FEB, style), FEB, JAN)


def test_an_approved_month_offers_nothing(stored, planner, planner_client):
    plans.approve(stored, [JAN], planner, comment="Agreed")
    shown = planner_client.get(page(stored)).context
    assert (shown["rows"], shown["frozen"], shown["short_runs"][0]["merges"]) == ([], 240, [])
    assert "Jan 2027, approved" in planner_client.get(reverse("planning:months", args=[stored.pk])).text


def test_whatever_is_offered_keeps_the_rules_and_does_what_it_says():
    merged = moved = 0
    for seed in range(40):
        facts = ScheduleFacts(awkward_factory(seed, pins=False).for_schedule())
        plan = in_book_order(facts)
        board, verdict = Board(facts, plan), check(facts, plan)
        reported = [(p.month, p.style) for p in verdict.problems if p.kind == Kind.SMALL_RUN]
        short = [run for place in sorted(set(reported)) for run in batches.short_runs(board, *place)]
        assert len(short) == len(reported), seed
        offers = [merge for run in short[:4] for merge in batches.merges(board, run)]
        merged += len(offers)
        assert all(
            check(facts, o.edited.board.plan()).score.changeovers < verdict.score.changeovers for o in offers
        )
        for row in plan.months[-1:] if seed % 3 == 0 else ():
            for month in {*facts.months[:3]} - {row.month}:
                try:
                    offers.append(
                        batches.moved_to(board, batches.batch(board, row.month, row.style), row.month, month)
                    )
                except plans.Refused:
                    continue
                moved += 1
                assert batches.by_month(offers[-1].edited.board, row.style)[month], seed
        for offer in offers:
            after = check(facts, offer.edited.board.plan())
            assert (after.broken, after.score.unplanned_pieces) == ((), verdict.score.unplanned_pieces), seed
    assert min(merged, moved) > 5
