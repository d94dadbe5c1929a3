"""Running one of the quarter's models alone."""

from collections.abc import Callable

from factory.records import Quarter
from planning.engine.core import frozen
from planning.engine.core.clock import Clock, Untimed
from planning.engine.core.plan import Plan
from planning.engine.method import Options, Watch
from planning.engine.quarter.facts import QuarterFacts


def clock_for(options: Options, watch: Watch) -> Clock:
    if options.iterations is None:
        return Clock.after(options.time_limit, watch.cancelled)
    return Untimed(interrupted=watch.cancelled)


def on_open_months(
    step: Callable[[QuarterFacts, Plan, Options, Clock], Plan],
    quarter: Quarter,
    plan: Plan,
    options: Options,
    watch: Watch,
) -> Plan:
    """Runs the step on the months that are not kept."""
    rest, kept = frozen.split(quarter, options.near, options.keep_months)
    clock = clock_for(options, watch)
    open_rows = frozen.only(plan, lambda month: month not in options.keep_months)
    made = step(QuarterFacts(rest), open_rows, options, clock)
    watch.raise_if_cancelled()
    return frozen.joined(kept, made)
