"""Causes and remedies on factories that can be checked by hand: 80 hours a day, and an hour a piece."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from factory import records as r
from planning.engine.core.keys import order_key
from planning.engine.lateness.causes import causes
from planning.engine.lateness.remedies import remedies
from planning.engine.promise.answering import answer
from planning.engine.promise.enquiry import Enquiry
from planning.engine.promise.free import free_weeks
from planning.engine.promise.standing import Standing
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Work, lay_out
from planning.engine.schedule.tables import plan_of

START = date(2027, 1, 4)  # a Monday
ONE, TEN = Decimal(1), Decimal(10)
LINES = (r.Line("L1", "", workers=TEN), r.Line("L2", "", workers=TEN))
ONLY_L1 = {"lines": LINES[:1]}
CLOTH = {"materials": (r.Material("M", "Twill"),), "products": (r.Product("S", "M", ONE, ONE),)}


def jan(day):
    return date(2027, 1, day)


def order(reference, pieces, due, **more):
    return r.Order(reference, "", more.pop("style", "S"), "M", pieces, due=jan(due), **more)


def supply(day, metres):
    return r.Supply("M", jan(day), Decimal(metres))


def standing(*orders, lines=LINES, settings=None, **tables):
    """Line 1 sews the orders in turn."""
    styles = (r.Style("S", "", Decimal(60)), r.Style("T", "", Decimal(60)))
    settings = r.Settings(START, **{"max_lines": 1, "min_run": 50} | (settings or {}))
    tables = {"materials": (r.Material("M", ""),)} | tables
    facts = ScheduleFacts(
        r.Factory(settings, styles=styles, lines=lines, orders=orders, **tables).for_schedule()
    )
    works = [Work(key, n) for key, n in facts.open_pieces.items() if facts.may_sew("L1", *key.product)]
    return Standing(facts, plan_of(facts, {"L1": lay_out(facts, "L1", works, facts.stock.copy())}))


CASES = {
    "overdue": ("before this schedule starts", True, lambda: standing(order("X", 80, 1))),
    "start": ("before 11 Jan", True, lambda: standing(order("X", 80, 8, earliest=jan(11)))),
    "too_large": ("481 pieces", True, lambda: standing(order("X", 481, 11))),
    "cloth": (
        "The last of its Twill comes on 12 Jan 2027 and can be sewn from 14 Jan",
        True,
        lambda: standing(
            order("X", 80, 12),
            supplies=(supply(4, 40), supply(12, 40)),
            settings={"cutting_days": 2},
            **CLOTH,
        ),
    ),
    "cloth_taken": (
        "goes to A, so it waits for more until 12 Jan",
        False,
        lambda: standing(
            order("A", 80, 8), order("X", 80, 8), supplies=(supply(4, 80), supply(12, 80)), **CLOTH
        ),
    ),
    "lines_full": (
        "L1, the only line that can sew it, is taken until 8 Jan 2027 by B and A",
        False,
        lambda: standing(order("A", 240, 8), order("B", 160, 8), order("X", 80, 8), **ONLY_L1),
    ),
    "sequence": ("L2 has free hours", False, lambda: standing(order("A", 400, 8), order("X", 80, 8))),
    "no_cloth": (
        "30 m of Twill",
        True,
        lambda: standing(order("X", 80, 8), supplies=(supply(4, 50),), **CLOTH),
    ),
    "no_line": ("banned", True, lambda: standing(order("X", 80, 8), bans=(r.Ban("L1", "M"),), **ONLY_L1)),
    "no_hours": (
        "20 of its pieces",
        True,
        lambda: standing(
            order("X", 230, 29), lines=(r.Line("L1", ""),), funds=(r.Fund("L1", "2027-01", Decimal("220.5")),)
        ),
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_the_cause_is_the_real_one(kind):
    words, in_any_plan, build = CASES[kind]
    ((key, cause),) = causes(build()).items()
    assert (key.reference, cause.kind, cause.in_any_plan) == ("X", kind, in_any_plan)
    assert words in cause.sentence


def remedies_of(before):
    key = order_key(before.facts.book.orders[-1])
    found = remedies(before, key)
    for remedy in found:
        assert not remedy.schedule.verdict.broken
        assert not before.harmed_in(remedy.schedule, but=key)
    return {
        own.kind: ". ".join(own.words)
        for own in found
        if own.schedule.outcome(key) <= (0, before.facts.due(key))
    }


def test_each_remedy_is_the_least_of_its_kind():
    """30 hours are lacking by Monday the 11th."""
    lines = (replace(LINES[0], max_workers=20), replace(LINES[1], min_workers=5))
    found = remedies_of(standing(order("X", 510, 11), lines=lines))
    assert found == {
        "overtime": "Work 1 h of overtime on L1 on 8 Jan 2027. Work 2 h of overtime on L1 on 11 Jan 2027",
        "rest_day": "Work a full shift on L1 on a day of rest: 10 Jan 2027",
        "another_line": "Let an order of S be on 2 lines instead of 1",
        "workers": "Move 1 worker from L2 to L1 from 4 January to 11 January",
    }


def test_a_free_line_needs_no_change_to_the_data():
    assert list(remedies_of(CASES["sequence"][2]())) == ["sequence"]


def test_what_is_lacking_is_bought_or_allowed():
    assert remedies_of(CASES["no_cloth"][2]()) == {"sooner": "Get another 30 m of Twill by 8 Jan 2027"}
    assert remedies_of(CASES["no_line"][2]()) == {"another_line": "Lift the ban of M on L1"}


def test_a_wanted_date_says_how_many_pieces_fit():
    found = answer(standing(order("A", 240, 8), **ONLY_L1), Enquiry("T", 200, wanted=jan(8)))
    fewer = next(own for own in found.proposals if own.kind == "fewer_pieces")
    assert (found.promised, fewer.words) == (jan(11), ("Take 160 of the 200 pieces",))
    booked_for = {own.kind: own.schedule.facts.due(found.enquiry.key) for own in found.proposals}
    assert booked_for == {"earliest": jan(11), "fewer_pieces": jan(8), "overtime": jan(8), "rest_day": jan(9)}


def test_a_pin_that_is_missed_already_forbids_no_promise():
    pins = (r.Pin("2027-01", "S", "M", 2000),)
    before = standing(order("A", 2000, 29), pins=pins, **ONLY_L1)
    assert answer(before, Enquiry("T", 80)).promised == date(2027, 2, 8)


def test_an_enquiry_takes_no_cloth_that_another_order_needs():
    before = standing(order("A", 80, 5), supplies=(supply(4, 100), supply(18, 60)), **CLOTH)
    assert answer(before, Enquiry("S", 80, "M")).promised == jan(18)
    refused = answer(before, Enquiry("S", 81, "M"))
    assert (refused.promised, refused.proposals) == (None, [])
    assert "lacks 1 m of Twill" in refused.cause


def test_a_promise_keeps_early_days():
    before = standing(order("A", 80, 5), settings={"early_days": 2}, **ONLY_L1)
    assert answer(before, Enquiry("S", 240)).promised == jan(7)
    assert "early_days" in answer(before, Enquiry("S", 400)).cause


def test_free_capacity_counts_a_changeover_in_the_week_before():
    orders = order("A", 380, 8), order("X", 80, 15, style="T", status="provisional")
    before = standing(*orders, lines=(replace(LINES[0], running="S"),), settings={"setup_hours": Decimal(9)})
    first, second, *_ = free_weeks(before.facts, before.plan, "S")
    assert (first.confirmed, first.provisional, first.free) == (380, 20, 0)
    assert (second.provisional, second.free_pieces, second.free_pieces_without_provisional) == (150, 250, 400)
    assert next(free_weeks(before.facts, before.plan, since=START + timedelta(3))).hours == 160
