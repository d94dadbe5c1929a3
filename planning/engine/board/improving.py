"""Whether a search around the planner's pins has found something better, and what to say of it."""

from collections import defaultdict

from quicktions import Fraction

from factory.text import figure
from factory.text import gettext as _
from planning.engine.check.verdict import Score
from planning.engine.check.wording import order_name
from planning.engine.core.plan import Plan, Strip


def judged(old: Plan, before: Score, new: Plan, after: Score) -> tuple[bool, str]:
    """Whether to take the new plan, and the words for the history."""
    if moved := _moved_pins(old, new):
        message = _("Searched around the pins, but could not keep the days of %(order)s, so nothing changed")
        return False, message % {"order": order_name(moved[0].reference, moved[0].item)}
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


def _moved_pins(old: Plan, new: Plan) -> list[Strip]:
    days = defaultdict(list)
    for task in new.days:
        days[task.line, task.order].append(task)

    def pieces_within(strip: Strip) -> int:
        own = days[strip.line, strip.order]
        return sum(task.quantity for task in own if strip.first_day <= task.date <= strip.last_day)

    return [strip for strip in old.strips if strip.pinned and pieces_within(strip) < strip.quantity]
