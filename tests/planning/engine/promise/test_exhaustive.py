"""A promise is the earliest date of all schedules that harm no other order."""

from dataclasses import replace

import pytest

from planning.engine.core.keys import order_key
from planning.engine.promise.standing import Effort, Standing, with_order
from planning.engine.promise.trial import at_earliest_date
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import merged
from planning.engine.schedule.tables import plan_of
from tests.planning.engine.schedule.exhaustive import START, best, outcomes, tiny_book

LONGEST = 8  # dates tried; an order that takes longer than `early_days` keeps none


def earliest_of_all(book, key, limits):
    due = START
    for _ in range(LONGEST):
        harmless = (
            outcome.ready[key]
            for outcome in outcomes(with_order(book, key, due=due))
            if not outcome.unplanned and all(outcome.ready[other] <= day for other, day in limits.items())
        )
        ready = min(harmless, default=None)
        if ready is None or book.settings.early_days is None:
            return ready
        if ready <= due:
            return due
        due = ready
    return None


def promised_and_best(seed):
    """The last order is the enquiry. All cloth is in store: here a piece takes days, and could outrun it."""
    book = tiny_book(seed, pieces=4)
    book = replace(book, supplies=tuple(replace(row, date=START) for row in book.supplies))
    key, rest = order_key(book.orders[-1]), ScheduleFacts(replace(book, orders=book.orders[:-1]))
    lines = {line: merged(tasks) for line, tasks in best(rest.book).lines.items()}
    before = Standing(rest, plan_of(rest, lines))
    if any(map(before.unplanned, rest.orders)):
        return None, None
    after = at_earliest_date(before, book, key, Effort())
    assert not after or not (after.verdict.broken or before.harmed_in(after, but=key))
    return after and after.facts.due(key), earliest_of_all(book, key, before.limits)


@pytest.mark.parametrize("seed", range(12))
def test_a_promise_equals_exhaustive_search(seed):
    promised, earliest = promised_and_best(seed)
    assert promised == earliest
