"""The solver's work on a draft: one model alone, all that is outdated, or a new plan around the pins."""

import time
from collections.abc import Sequence
from dataclasses import replace

from factory.records import Quarter
from factory.text import gettext as _
from planning.engine.core import frozen
from planning.engine.editing.draft import Draft, in_table_order, standing, with_pins
from planning.engine.method import Options, Progress, Result, Watch
from planning.engine.quarter import days, deliveries, extras, lines, months, optimal

# What makes each table, and the tables that are outdated when it comes out differently
MAKERS = {
    "deliveries": (deliveries.allocate, ()),
    "runs": (lines.assign, ("extras", "days")),
    "extras": (extras.fill, ("days",)),
    "days": (days.schedule, ()),
}


def replan(quarter: Quarter, draft: Draft, options: Options, watch: Watch) -> tuple[Draft, Result]:
    """Keeps every pin, and moves as little else as it can."""
    result = optimal.solve(with_pins(quarter, draft.pins), replace(options, near=draft.plan), watch)
    return Draft(result.plan, draft.pins), result


def choose_months(quarter: Quarter, draft: Draft, options: Options, watch: Watch) -> Draft:
    """Model B alone, afresh but for the pins and the kept months."""
    near = frozen.only(draft.plan, options.keep_months.__contains__) if options.keep_months else None
    chosen = months.choose(with_pins(quarter, draft.pins), replace(options, near=near), watch)
    plan = replace(draft.plan, months=chosen.months, deliveries=chosen.deliveries, runs=chosen.runs)
    return Draft(plan, draft.pins, ("runs", "extras", "days"))


def remake(quarter: Quarter, draft: Draft, tables: Sequence[str], options: Options, watch: Watch) -> Draft:
    """Makes these tables again from those before them. The months stay as they are, broken rules and all."""
    stages = {
        "deliveries": _("Sharing the pieces among the orders"),
        "runs": _("Choosing the lines"),
        "extras": _("Filling spare hours with extras"),
        "days": _("Laying out the days"),
    }
    pinned = with_pins(quarter, draft.pins)
    deadline = time.monotonic() + options.time_limit
    for done, table in enumerate(tables):
        watch.raise_if_cancelled()
        watch.report(Progress(stages[table], done / len(tables)))
        make, dependants = MAKERS[table]
        share = max(deadline - time.monotonic(), 0) / (len(tables) - done)
        step = replace(options, time_limit=share, near=draft.plan)
        made = make(pinned, standing(draft, options.keep_months), step, Watch(cancelled=watch.cancelled))
        rows = getattr(made, table)
        outdated = set(draft.outdated) - {table}
        if sorted(rows) != sorted(getattr(draft.plan, table)):
            outdated.update(dependants)
        draft = Draft(replace(draft.plan, **{table: rows}), draft.pins, in_table_order(outdated))
    return draft
