"""On awkward factories, whatever is proposed keeps every rule and harms no other order."""

from datetime import timedelta

import pytest

from planning.engine.check.checker import check
from planning.engine.core.clock import Clock
from planning.engine.lateness.causes import causes, missed_orders
from planning.engine.lateness.remedies import remedies
from planning.engine.method import Options
from planning.engine.promise.answering import answer
from planning.engine.promise.enquiry import Enquiry
from planning.engine.promise.free import free_weeks
from planning.engine.promise.standing import Effort, Standing
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import solve
from tests.planning.engine.schedule.awkward import awkward_factory


def planned(seed):
    book = awkward_factory(seed).for_schedule()
    frozen_before = book.horizon.first + timedelta(seed % 3 * 2)
    return Standing(ScheduleFacts(book), solve(book, Options(iterations=500)).plan, frozen_before)


def assert_harmless(before, after, key):
    assert not check(after.facts.book, after.plan).broken
    now = {row.order: row for row in after.plan.completions}
    for row in before.plan.completions:
        if row.order != key and row.ready:
            assert now[row.order].ready <= max(row.ready, row.due)
    frozen = [[t for t in own.plan.days if t.date < before.frozen_before] for own in (before, after)]
    assert frozen[0] == frozen[1]


def proposals_hold(seed, seconds):
    before = planned(seed)
    missed, order = causes(before), before.facts.book.orders[0]
    assert list(missed) == missed_orders(before)
    for week in free_weeks(before.facts, before.plan):
        assert week.confirmed + week.provisional + week.free == pytest.approx(week.hours, abs=0.05)
    cloth = before.facts.horizon.first + timedelta(5) if seed % 2 else None
    enquiry = Enquiry(order.style, order.quantity or 1, order.material, cloth=cloth)
    found = answer(before, enquiry, Effort(Clock.after(seconds)))
    assert bool(found.promised) != bool(found.cause)
    for proposal in found.proposals:
        assert_harmless(before, proposal.schedule, enquiry.key)
        assert found.bound <= proposal.schedule.ready[enquiry.key] <= found.promised
    for key in list(missed)[:1]:
        for remedy in (tried := remedies(before, key, Effort(Clock.after(seconds)))):
            assert_harmless(before, remedy.schedule, key)
            assert remedy.kind == "later_date" or remedy.schedule.outcome(key) < before.outcome(key)
        return found, missed[key], tried
    return found, None, []


@pytest.mark.parametrize("seed", range(6))
def test_proposals_keep_the_rules_and_harm_nobody(seed):
    proposals_hold(seed, seconds=0.5)
