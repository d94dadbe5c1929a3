"""Moving workers between lines as a remedy for a quarter plan: found, tried on a copy, and compared."""

from typing import Any

from django.utils.translation import gettext as _

from factory.records import Quarter
from planning.advice.trying import quarter_of, tried
from planning.engine.check.verdict import Kind
from planning.engine.core.clock import Clock
from planning.engine.editing.draft import judge
from planning.engine.method import Progress, Watch
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why.changes import changed, sentences
from planning.engine.why.moving_workers import best_moves
from planning.engine.why.notation import write_changes
from planning.models import StoredPlan

FIGURES = ("unplanned_value", "unplanned_pieces", "late_value")  # in order of rank
TRIAL_SHARE = 0.6  # of the time that is left, since the reader is waiting for the page
SEARCH_SHARE = 0.4  # for finding the moves, before they are tried


def may_help(stored: StoredPlan) -> bool:
    return any(problem.kind in (Kind.UNPLANNED, Kind.LATE) for problem in stored.problems())


def has_limits(quarter: Quarter) -> bool:
    """Some line may lend workers, and some line may take them."""
    lines = quarter.lines
    return any(line.min_workers is not None for line in lines) and any(line.max_workers for line in lines)


def tried_moves(stored: StoredPlan, clock: Clock, watch: Watch) -> dict[str, Any]:
    """Fit for JSON. The `outcome` is `helps`, `no_help` or `out_of_time`."""
    watch.report(Progress(_("Trying workers on other lines"), 0.6))
    quarter = quarter_of(stored)
    facts = QuarterFacts(quarter)
    found = best_moves(facts, clock.share(SEARCH_SHARE))
    nothing: dict[str, Any] = {"remedy": [], "changes": [], "before": None, "after": None}
    if not found:
        return {"outcome": "out_of_time" if found is None else "no_help", **nothing}
    trial = tried(
        stored, changed(quarter, found), (), TRIAL_SHARE * clock.left, Watch(cancelled=watch.cancelled)
    )
    # A plan of release 1.0.0 has no count of unplanned pieces in its summary.
    before, after = (score.figures() for score in (judge(facts, stored.draft()).score, trial.verdict.score))
    if [after[name] for name in FIGURES] >= [before[name] for name in FIGURES]:
        return {"outcome": "out_of_time" if trial.bound_hours is None else "no_help", **nothing}
    return {
        "outcome": "helps",
        "remedy": list(sentences(facts, found)),
        "changes": write_changes(found),
        "before": {name: before[name] for name in FIGURES},
        "after": {name: after[name] for name in FIGURES},
    }
