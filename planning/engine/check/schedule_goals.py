"""The goals that a schedule misses."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping, Sequence

from factory import periods
from factory.text import figure, short_date
from factory.text import gettext as _
from planning.engine.check.replay import Replay
from planning.engine.check.schedule_rules import Shares
from planning.engine.check.verdict import Kind, Problem
from planning.engine.check.wording import about_order, name_of, problem
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Task
from planning.engine.schedule.facts import ScheduleFacts


def unplanned_orders(facts: ScheduleFacts, shares: Shares) -> dict[OrderKey, int]:
    left = {key: n - (shares[key].total() if key in shares else 0) for key, n in facts.open_pieces.items()}
    return {key: pieces for key, pieces in left.items() if pieces > 0}


def unplanned_problems(
    facts: ScheduleFacts, unplanned: Mapping[OrderKey, int], days: Sequence[Task]
) -> Iterator[Problem]:
    stock = facts.stock.after(days) if unplanned else facts.stock
    for key, pieces in unplanned.items():
        message, kind = _("%(amount)s %(product)s of order %(order)s are not planned"), Kind.UNPLANNED
        lacking = [name_of(facts.materials, code) for code in stock.lacking(key.product)]
        if not facts.lines_for(*key.product):
            kind, message = Kind.NO_LINE, message + _(": no line can sew them")
        elif lacking:
            message += _(": too little %(lacking)s is in store or on its way")
        elif not facts.working_lines(key.product):
            message += _(": the lines that can sew them have no hours")
        yield about_order(facts, kind, message, pieces, key, {"lacking": ", ".join(lacking)})


def late_orders(facts: ScheduleFacts, days: Sequence[Task]) -> dict[OrderKey, dt.date]:
    """With the day on which each is ready. Of an order that is planned in part, that part counts."""
    last_sewn = {task.order: task.date for task in days if task.reference}
    ready = {key: facts.ready(key.style, day) for key, day in last_sewn.items()}
    return {key: day for key, day in ready.items() if day > facts.due(key)}


def late_problems(facts: ScheduleFacts, late: Mapping[OrderKey, dt.date]) -> Iterator[Problem]:
    """The worst first."""
    days_late = {key: (ready - facts.due(key)).days for key, ready in late.items()}
    for key in sorted(late, key=lambda key: (-days_late[key] * facts.late_day_price(key), key)):
        if days_late[key] == 1:
            message = _("Order %(order)s (%(product)s) is 1 day late: due %(due)s, ready %(ready)s")
        else:
            message = _("Order %(order)s (%(product)s) is %(amount)s days late: due %(due)s, ready %(ready)s")
        words = {"due": short_date(facts.due(key)), "ready": short_date(late[key])}
        yield about_order(
            facts, Kind.LATE, message, days_late[key], key, words, month=periods.month_of(late[key])
        )


def late_in_words(late: int, in_any_plan: int) -> str:
    """Of a schedule with late orders, of which some are late in any."""
    if late == 1:
        message = _("1 order is late, and it would be in any plan.")
    elif in_any_plan < late:
        message = _("%(late)s orders are late, and %(sure)s of them would be in any plan.")
    else:
        message = _("%(late)s orders are late, and all of them would be in any plan.")
    return message % {"late": figure(late), "sure": figure(in_any_plan)}


def short_runs(facts: ScheduleFacts, replays: Iterable[Replay]) -> Iterator[Problem]:
    """They steer no schedule, and are marked for the planner's eye."""
    least = facts.settings.min_run
    for run in (run for replay in replays for run in replay.runs if run.pieces < least and not run.continued):
        message = _("%(style)s on %(line)s from %(day)s is a short run: %(amount)s pieces, under %(least)s")
        first = run.first
        words = {"day": short_date(first.date), "least": figure(least)}
        where = {"month": first.month, "line": first.line, "style": first.style}
        yield problem(facts, Kind.SMALL_RUN, message, run.pieces, words, **where)
