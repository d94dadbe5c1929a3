"""What the chances rest on, in a planner's words."""

from factory.text import figure
from factory.text import gettext as _
from planning.engine.chances.scatter import LEAST_DELIVERIES, LEAST_LINE_DAYS, Scatter
from planning.engine.schedule.facts import ScheduleFacts


def basis(facts: ScheduleFacts, scatter: Scatter) -> list[str]:
    """Show these sentences wherever a chance or its date is shown."""
    waits_for_cloth = any(supply.date > facts.horizon.first for supply in facts.book.supplies)
    return [_of_output(scatter), *([_of_cloth(scatter)] if waits_for_cloth else [])]


def _of_output(scatter: Scatter) -> str:
    if scatter.line_days:
        text = _(
            "Measured on %(count)s days of the lines' output: work takes %(level)s%% of its planned hours,"
            " and varies by %(family)s%% from style to style and %(day)s%% from day to day."
        )
    else:
        text = _(
            "Assumed, since fewer than %(least)s days of output have hours: work takes its planned hours,"
            " and varies by %(family)s%% from style to style and %(day)s%% from day to day."
        )
    percents = {name: round(100 * getattr(scatter, name)) for name in ("level", "family", "day")}
    return text % (percents | {"count": figure(scatter.line_days), "least": LEAST_LINE_DAYS})


def _of_cloth(scatter: Scatter) -> str:
    late = [delay for delay in scatter.delays if delay]
    if not late:
        text = _("Measured on %(count)s deliveries of cloth: none came late.")
    elif scatter.deliveries:
        text = _("Measured on %(count)s deliveries of cloth: %(late)s%% come late, by up to %(most)s days.")
    else:
        text = _(
            "Assumed, since fewer than %(least)s past supplies have a promised date: %(late)s%% of cloth"
            " comes late, by up to %(most)s days."
        )
    words = {"late": round(100 * len(late) / len(scatter.delays)), "most": max(scatter.delays)}
    return text % (words | {"count": figure(scatter.deliveries), "least": LEAST_DELIVERIES})
