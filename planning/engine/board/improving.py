"""Whether a search around the planner's pins has found something better, and what to say of it."""

from quicktions import Fraction

from factory.text import figure
from factory.text import gettext as _
from planning.engine.check.checker import check
from planning.engine.check.verdict import Score
from planning.engine.check.wording import order_name
from planning.engine.core.plan import Plan
from planning.engine.method import Result
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.method import pins_not_kept


def judged(facts: ScheduleFacts, old: Plan, new: Result) -> tuple[bool, str]:
    """Whether to take the new plan, and the words for the history."""
    before, after = check(facts, old).score, new.verdict.score
    if moved := next(pins_not_kept(facts, old, new.plan), None):
        message = _("Searched around the pins, but could not keep the days of %(order)s, so nothing changed")
        return False, message % {"order": order_name(moved)}
    if _goals(after) >= _goals(before):
        return False, _("Searched around the pins and found nothing better, so nothing changed")
    figures = (
        (_("unplanned pieces"), before.unplanned_pieces, after.unplanned_pieces),
        (_("late orders"), before.late_orders, after.late_orders),
        (_("pieces times days late"), before.late_piece_days, after.late_piece_days),
        (_("changeovers"), before.changeovers, after.changeovers),
        (_("hours"), before.line_hours, after.line_hours),
    )
    changes = (f"{name} {figure(a or 0)} → {figure(b or 0)}" for name, a, b in figures if a != b)
    return True, _("Improved around the pins: %(changes)s") % {"changes": "; ".join(changes)}


def _goals(score: Score) -> tuple[int | Fraction, ...]:
    return score.unplanned_pieces, score.late_piece_days or 0, score.line_hours or 0
