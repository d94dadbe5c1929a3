"""The modern method from start to end: months and lines, extras, days, and the checker."""

import time
from dataclasses import replace

from factory.records import Quarter
from factory.text import gettext as _
from planning.engine import kept
from planning.engine.check import check
from planning.engine.clock import Clock
from planning.engine.days import best_days
from planning.engine.extras import best_extras
from planning.engine.facts import Facts
from planning.engine.job import Options, Progress, Result, Watch
from planning.engine.lots import rows_of
from planning.engine.months import ordered_work
from planning.engine.search.run import best_lots
from planning.engine.shortfall import hours_short_percent


def solve(quarter: Quarter, options: Options = Options(), watch: Watch = Watch()) -> Result:
    """The best plan found within the time limit. It breaks no hard rule, unless a kept month does."""
    began = time.monotonic()
    clock = Clock.after(options.time_limit, watch.cancelled)
    rest, kept_rows = kept.split(quarter, options)
    facts = Facts(rest)
    watch.report(Progress(_("Choosing months and lines"), 0.0))
    short = hours_short_percent(rest)
    found = best_lots(facts, options, clock.share(0.85))
    plan = ordered_work(facts, found, clock)
    ordered, extras = best_extras(facts, found.lots, options.near, clock.share(0.6).within(3))
    days = best_days(facts, ordered + extras, options.near, clock)
    watch.raise_if_cancelled()
    plan = kept.joined(kept_rows, replace(plan, extras=rows_of(extras), days=days))
    return Result(plan, check(quarter, plan), "optimal", time.monotonic() - began, found.bound_hours, short)
