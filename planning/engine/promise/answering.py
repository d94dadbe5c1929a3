"""The answer to an enquiry: the earliest date, and what a wanted date would take."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

from factory.text import figure
from factory.text import gettext as _
from planning.engine.core.keys import OrderKey
from planning.engine.lateness.causes import causes
from planning.engine.lateness.ladders import Ladder, Step
from planning.engine.lateness.remedies import SEQUENCE, least_step, remedies
from planning.engine.promise.enquiry import Enquiry
from planning.engine.promise.standing import Effort, Proposal, Standing, with_order
from planning.engine.promise.trial import Trial, at_earliest_date
from planning.engine.schedule.bounds import earliest_ready

EARLIEST, WANTED, FEWER = "earliest", "wanted", "fewer_pieces"
FEWER_SHARE = 0.4  # of the time, for finding how many pieces keep the wanted date; remedies get the rest


@dataclass(frozen=True)
class EnquiryAnswer:
    enquiry: Enquiry
    promised: dt.date | None
    bound: dt.date | None  # no schedule has it ready sooner, even with the factory to itself
    cause: str  # why there is no date, or why the wanted one cannot be kept
    proposals: list[Proposal]  # the promised date first, if there is one
    assumptions: list[str]


def answer(standing: Standing, enquiry: Enquiry, effort: Effort = Effort()) -> EnquiryAnswer:
    """No proposal makes another order late, or later than it is. Raises `BadEnquiry`."""
    enquiry = enquiry.fitted_to(standing.facts.book)
    key, book, wanted = enquiry.key, enquiry.added_to(standing.facts.book), enquiry.wanted
    found = at_earliest_date(standing, book, key, effort)
    others: list[Proposal] = []
    if wanted and not (found and found.facts.due(key) <= wanted):
        others += _fewer_pieces(standing, enquiry, effort._replace(clock=effort.clock.share(FEWER_SHARE)))
        others += _bookable(remedies((found or standing).under(book), key, effort, later_date=False), key)
        # The search for remedies may find a better sequence, which is then the earliest date.
        found = next((own.schedule for own in others if own.kind == SEQUENCE), found)
        others = [own for own in others if own.kind != SEQUENCE]
    promised, cause = found.facts.due(key) if found else None, ""
    if not found:
        cause = _no_date(standing.under(book), enquiry)
    elif wanted and found.facts.due(key) > wanted:
        cause = causes(found.under(book), [key])[key].sentence
    elif wanted:
        others = list(_in_time(standing, found.under(book), enquiry, effort)) if promised != wanted else []
    first = [Proposal(EARLIEST, (_("Promise the earliest date"),), found)] if found else []
    facts = standing.facts_of(with_order(book, key, due=book.horizon.first))
    assumptions = [*enquiry.assumptions(facts), *_of_unplanned(standing)]
    return EnquiryAnswer(
        enquiry, promised, earliest_ready(facts, [key])[key], cause, first + others, assumptions
    )


def _bookable(found: list[Proposal], key: OrderKey) -> Iterator[Proposal]:
    """No enquiry is booked late. A remedy that misses the wanted date promises the date that it does keep."""
    for own in (own for own in found if not own.schedule.unplanned(key)):
        schedule = own.schedule.due_when_ready(key) if own.schedule.days_late(key) else own.schedule
        if not schedule.verdict.broken:
            yield replace(own, schedule=schedule)


def _of_unplanned(standing: Standing) -> Iterator[str]:
    if pieces := sum(map(standing.unplanned, standing.facts.orders)):
        text = _("%(pieces)s pieces of other orders are not planned. No hours or cloth are kept for them.")
        yield text % {"pieces": figure(pieces)}


def _in_time(standing: Standing, early: Standing, enquiry: Enquiry, effort: Effort) -> Iterator[Proposal]:
    """With no more moved than the wanted date needs. `early` has the order at its earliest."""
    due = early.facts.due(enquiry.key)
    trial = Trial(standing, early.facts, enquiry.key, due, effort)
    for found in (trial.checked() if trial.reach(due) else None, early):
        if found and found.outcome(enquiry.key) <= (0, due) and not found.verdict.broken:
            yield Proposal(WANTED, (_("Promise the wanted date"),), found)
            return


def _no_date(missing: Standing, enquiry: Enquiry) -> str:
    facts, key = missing.facts, enquiry.key
    cause = causes(missing, [key])[key]
    if cause.kind == "no_cloth":
        return f"{cause.sentence} {_('Give the day on which its cloth can be delivered.')}"
    if cause.kind != "no_line" and (days := facts.settings.early_days) is not None:
        text = _("No room was found to sew and finish it within the %(days)s days that early_days allows.")
        return text % {"days": days}
    return (
        _("No place was found for it that harms no other order.")
        if cause.kind == "left_out"
        else cause.sentence
    )


def _fewer_pieces(standing: Standing, enquiry: Enquiry, effort: Effort) -> Iterator[Proposal]:
    def step(less: int) -> Step:
        fewer = replace(enquiry, quantity=enquiry.quantity - less)
        words = {"pieces": figure(fewer.quantity), "all": figure(enquiry.quantity)}
        text = _("Take %(pieces)s of the %(all)s pieces") % words
        return Step(fewer.added_to(standing.facts.book), (text,))

    assert enquiry.wanted
    if found := least_step(
        standing, enquiry.key, Ladder(FEWER, enquiry.quantity - 1, step), enquiry.wanted, effort
    ):
        yield found
