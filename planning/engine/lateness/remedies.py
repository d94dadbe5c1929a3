"""The least change of each kind that helps one order. Each is tried on a copy, and harms no other order."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from factory.periods import DAY
from factory.text import gettext as _
from factory.text import short_date
from planning.engine.core.keys import OrderKey
from planning.engine.lateness.ladders import KINDS, Ladder, Ladders, Step
from planning.engine.promise.standing import Effort, Outcome, Proposal, Standing
from planning.engine.promise.trial import Trial, at_earliest_date
from planning.engine.schedule.bounds import earliest_ready
from planning.engine.schedule.facts import ScheduleFacts

SEQUENCE, LATER_DATE = "sequence", "later_date"
SEQUENCE_SHARE = 0.2  # of the time, for trying without any change of the data
LEAST_DAYS_AHEAD = dt.timedelta(14)  # in which a remedy may add hours for unplanned pieces


class _Tried(NamedTuple):
    outcome: Outcome
    number: int  # of the ladder
    step: Step
    trial: Trial


def remedies(
    standing: Standing, key: OrderKey, effort: Effort = Effort(), *, later_date: bool = True
) -> list[Proposal]:
    """Those that save the order come first. If another sequence is enough, nothing else is proposed."""
    found, due = [], standing.facts.due(key)
    trial = Trial(
        standing, standing.facts, key, due, effort._replace(clock=effort.clock.share(SEQUENCE_SHARE))
    )
    outcome = trial.soonest()
    better = trial.checked() if outcome and outcome < standing.outcome(key) else None
    if better and better.outcome(key) < standing.outcome(key):
        standing = better
        found.append(Proposal(SEQUENCE, (_("Change only the sequence on the lines"),), better))
        if better.outcome(key) <= (0, due):
            return found
    later = list(_later_date(standing, key, effort)) if later_date else []
    for n, kind in enumerate(KINDS):
        # Most kinds soon turn out not to apply, so each may take more than an equal share of the time.
        share = effort._replace(clock=effort.clock.share(min(2 / (len(KINDS) - n), 1)))
        remedy = _least_of_kind(standing, key, kind, share)
        if remedy and remedy.schedule.outcome(key) < standing.outcome(key):
            found.append(remedy)
    return sorted(found, key=lambda own: max(own.schedule.outcome(key), Outcome(0, due))) + later


def _later_date(standing: Standing, key: OrderKey, effort: Effort) -> Iterator[Proposal]:
    if standing.unplanned(key):
        return
    book = standing.facts.book
    found: Standing | None = standing.due_when_ready(key)
    if found and found.verdict.broken:  # `early_days` now forbids its start
        found = at_earliest_date(standing, book, key, effort)
    if found:
        text = _("Ask the buyer to accept %(day)s instead of %(due)s")
        words = {"day": short_date(found.facts.due(key)), "due": short_date(standing.facts.due(key))}
        yield Proposal(LATER_DATE, (text % words,), found)


def _least_of_kind(standing: Standing, key: OrderKey, kind: str, effort: Effort) -> Proposal | None:
    """The largest step shows what this kind can gain. Then the least that gains as much is sought."""
    due, now = standing.facts.due(key), standing.outcome(key)
    last_day = standing.facts.last_day_for(key.style, due if now.unplanned else now.ready)
    if now.unplanned:  # an order that is overdue as well still needs days to be sewn in
        last_day = max(last_day, standing.open_from + LEAST_DAYS_AHEAD)
    ladders, tried = Ladders(standing, key, last_day).of_kind(kind), []
    for number, ladder in enumerate(ladders):
        count = ladder.steps
        while count and not effort.clock.over:
            facts = standing.facts_of((step := ladder.step(count)).book)
            if not now.unplanned and not _may_be_ready(facts, key, now.ready - DAY):
                break
            trial = Trial(standing, facts, key, due, effort)
            outcome = trial.soonest()
            if outcome and outcome < now:
                tried.append(_Tried(outcome, number, step, trial))
                break
            count = count // 2 if ladder.may_harm else 0
        if tried and tried[-1].outcome == (0, due):
            break
    if not tried:
        return None
    best = min(tried, key=lambda own: (own.outcome, own.number))
    if not best.outcome.unplanned and ladders[best.number].steps > 1:
        last_day = standing.facts.last_day_for(key.style, best.outcome.ready)
        for ladder in Ladders(standing, key, last_day).of_kind(kind):
            if smaller := least_step(standing, key, ladder, best.outcome.ready, effort):
                return smaller
    schedule = best.trial.checked()
    least = ladders[best.number].steps == 1
    return Proposal(kind, best.step.words, schedule, least=least) if schedule else None


def _may_be_ready(facts: ScheduleFacts, key: OrderKey, day: dt.date) -> bool:
    """With the factory to itself. If not, no search is needed."""
    return (earliest_ready(facts, [key])[key] or dt.date.max) <= day


def least_step(
    standing: Standing, key: OrderKey, ladder: Ladder, day: dt.date, effort: Effort
) -> Proposal | None:
    """The lowest step found at which the whole order is ready by this day."""
    low, high = 0, ladder.steps + 1
    found: list[tuple[Step, Trial]] = []
    while high - low > 1 and not effort.clock.over:
        # Where a large step may fail for what it takes from others, the steps are climbed from below.
        count = min(2 * low or 1, high - 1) if ladder.may_harm and not found else (low + high) // 2
        facts = standing.facts_of((step := ladder.step(count)).book)
        if _may_be_ready(facts, key, day) and (trial := Trial(standing, facts, key, day, effort)).reach(day):
            high = count
            found.append((step, trial))
        else:
            low = count
    least = high - low <= 1 and not effort.clock.over
    for step, trial in reversed(found):
        if (schedule := trial.checked()) and schedule.outcome(key) <= (0, day):
            return Proposal(ladder.kind, step.words, schedule, least)
        least = False
    return None
