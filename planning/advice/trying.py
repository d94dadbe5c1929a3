"""Planning a changed copy of a plan's data, so that the two plans differ by what the changes cause."""

from dataclasses import replace

from django.conf import settings
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from factory import formats
from factory.records import DatedBook, PlanInput, Quarter
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind, Score, Verdict
from planning.engine.core.frozen import only
from planning.engine.core.plan import Plan
from planning.engine.editing.draft import standing, with_pins
from planning.engine.method import Method, Options, Result, Watch
from planning.engine.schedule.facts import ScheduleFacts
from planning.models import StoredPlan
from planning.plans.generating import SCHEDULE


def tables_of(stored: StoredPlan) -> PlanInput:
    """The plan's data. A quarter plan's hand edits are pins in it; a schedule's are on its strips."""
    return stored.records() if stored.is_schedule else quarter_of(stored)


def quarter_of(stored: StoredPlan) -> Quarter:
    return with_pins(stored.quarter_records(), stored.pins())


def tried(
    stored: StoredPlan, tables: PlanInput, keep: tuple[str, ...], seconds: float, watch: Watch
) -> Result:
    """`tables` are the plan's own, changed. The months to `keep` stay as they are."""
    if isinstance(tables, Quarter):
        return _quarter_plan(tables, standing(stored.draft()), keep, seconds, watch)
    assert isinstance(tables, DatedBook)
    return _schedule(stored.schedule_facts(), tables, stored.tables(), keep, seconds, watch)


def _quarter_plan(
    quarter: Quarter, plan: Plan, keep: tuple[str, ...], seconds: float, watch: Watch
) -> Result:
    """A remedy may work only in a plan that is quite different, so a missed goal gets a fresh search too."""
    solve: Method = import_string(settings.PLANNING_METHODS["optimal"])
    near = solve(quarter, Options(seconds / 2, near=plan, keep_months=keep), watch)
    if not near.verdict.missed:
        return near
    kept = only(plan, lambda month: month in keep) if keep else None
    fresh = solve(quarter, Options(max(seconds - near.seconds, 0), near=kept, keep_months=keep), watch)
    return min(near, fresh, key=lambda result: _rank(result.verdict))


def _rank(verdict: Verdict) -> tuple[float, ...]:
    """Problems by goal, in the goals' order. Money is not compared to the piece, which would be noise."""
    score, pins = verdict.score, sum(problem.kind is Kind.PIN for problem in verdict.missed)
    unplanned, late = (float(f"{float(value):.2g}") for value in (score.unplanned_value, score.late_value))
    return pins, unplanned, late, score.small_batches + score.small_runs


def _schedule(
    facts: ScheduleFacts, book: DatedBook, plan: Plan, keep: tuple[str, ...], seconds: float, watch: Watch
) -> Result:
    """More searching can make a late schedule less late by itself, so the unchanged data gets as much."""
    solve = import_string(settings.PLANNING_METHODS[SCHEDULE])
    before = _missed(check(facts, plan).score)
    options = Options(seconds / 2 if any(before) else seconds, near=plan, keep_months=keep)
    result: Result = solve(book, options, watch)
    if not any(before):
        return result
    control: Score = solve(facts.book, options, Watch(cancelled=watch.cancelled)).verdict.score
    if _missed(control) >= before:
        return result
    note = _(
        "Not all of the difference comes from the changes. Planned again with no change, the first schedule "
        "has %(orders)s late orders, %(late)s pieces times days late, and %(unplanned)s unplanned pieces."
    )
    figures = (control.late_orders, control.late_piece_days, control.unplanned_pieces)
    words = dict(zip(("orders", "late", "unplanned"), (formats.number(n or 0) for n in figures), strict=True))
    return replace(result, details={**result.details, "without_changes": note % words})


def _missed(score: Score) -> tuple[float, float]:
    return score.unplanned_pieces, float(score.late_piece_days or 0)
