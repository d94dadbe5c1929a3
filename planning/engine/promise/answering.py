"""The answer to an enquiry: the earliest date, and what a wanted date would take."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

from factory.text import figure
from factory.text import gettext as _
from planning.engine.lateness.causes import causes
from planning.engine.lateness.ladders import Ladder, Step
from planning.engine.lateness.remedies import least_step, remedies
from planning.engine.promise.enquiry import Enquiry
from planning.engine.promise.standing import Effort, Proposal, Standing, with_order
from planning.engine.promise.trial import Trial, at_earliest_date
from planning.engine.schedule.bounds import earliest_ready
from planning.engine.schedule.facts import ScheduleFacts

EARLIEST, WANTED, FEWER = "earliest", "wanted", "fewer_pieces"


@dataclass(frozen=True)
class Answer:
    enquiry: Enquiry
    promised: dt.date | None
    bound: dt.date | None  # no schedule has it ready sooner, even with the factory to itself
    cause: str  # why there is no date, or why the wanted one cannot be kept
    proposals: list[Proposal]  # the promised date first, if there is one
    assumptions: list[str]


def answer(standing: Standing, enquiry: Enquiry, effort: Effort = Effort()) -> Answer:
    """No proposal makes another order late, or later than it is. Raises `BadEnquiry`."""
    enquiry = enquiry.fitted_to(standing.facts.book)
    key, book, wanted = enquiry.key, enquiry.added_to(standing.facts.book), enquiry.wanted
    facts = ScheduleFacts(with_order(book, key, due=book.horizon.first))
    found = at_earliest_date(standing, book, key, effort)
    promised = found.facts.due(key) if found else None
    proposals = [Proposal(EARLIEST, (_("Promise the earliest date"),), found)] if found else []
    cause = ""
    if wanted and found and promised and promised <= wanted:
        proposals += _in_time(standing, found.under(book), enquiry, effort) if promised < wanted else ()
    elif wanted or not found:
        missing = (found or standing).under(book)
        cause = causes(missing, [key])[key].sentence if found else _no_date(missing, enquiry)
        if wanted:
            proposals += _fewer_pieces(standing, enquiry, effort._replace(clock=effort.clock.share(0.4)))
            proposals += remedies(missing, key, effort, later_date=False)
    bound = earliest_ready(facts, [key])[key]
    return Answer(enquiry, promised, bound, cause, proposals, list(enquiry.assumptions(facts)))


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
    return cause.sentence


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
