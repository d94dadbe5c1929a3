"""The modern method from start to end: months and lines, extras, days, and the checker."""

import time
from dataclasses import replace

from factory.records import Quarter
from factory.text import gettext as _
from planning.engine.check.checker import check
from planning.engine.check.verdict import Score, Verdict
from planning.engine.core import frozen
from planning.engine.method import Options, Progress, Result, Watch
from planning.engine.quarter.days import best_days
from planning.engine.quarter.extras import best_extras
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import rows_of
from planning.engine.quarter.months import ordered_work
from planning.engine.quarter.notes import notes
from planning.engine.quarter.search.run import Found, best_lots
from planning.engine.quarter.shortfall import hours_short_percent
from planning.engine.quarter.steps import clock_for

# After the search, the share of the time left for the deliveries, and then for the extras. Days get the rest.
DELIVERIES_SHARE, EXTRAS_SHARE = 0.5, 0.65
# The time kept back from the search: seconds in all and for each product, within shares of the time limit
FINISHING_SECONDS, SECONDS_A_PRODUCT, LEAST_SHARE, MOST_SHARE = 0.25, 0.004, 0.06, 0.2


def solve(quarter: Quarter, options: Options = Options(), watch: Watch = Watch()) -> Result:
    """The best plan found within the time limit. It breaks no hard rule, unless a kept month does."""
    began = time.monotonic()
    clock = clock_for(options, watch)
    rest, kept_rows = frozen.split(quarter, options.near, options.keep_months)
    facts = QuarterFacts(rest)
    whole_quarter = QuarterFacts(quarter) if options.keep_months else facts
    kept_hours = float(check(whole_quarter, kept_rows).score.cost_hours) if options.keep_months else 0.0

    def bound_of(found: Found) -> float | None:
        return None if found.bound_hours is None else round(found.bound_hours + kept_hours, 2)

    def tell(stage: str, score: Score | None = None, bound: float | None = None) -> None:
        watch.raise_if_cancelled()
        watch.report(
            Progress(stage, min((time.monotonic() - began) / (options.time_limit or 1), 1), score, bound)
        )

    def tell_of_plan(found: Found) -> None:
        so_far = frozen.joined(kept_rows, ordered_work(facts, found, clock))
        tell(_("Improving the plan"), check(whole_quarter, so_far).score, bound_of(found))

    tell(_("Choosing months and lines"))
    before = time.monotonic()
    short = hours_short_percent(whole_quarter, clock)
    finishing = _seconds_to_finish(facts, options.time_limit, time.monotonic() - before)
    found = best_lots(facts, options, clock.within(clock.left - finishing), tell_of_plan)
    clock = clock.within(min(clock.left - 0.2 * finishing, 2 * finishing))
    plan = ordered_work(facts, found, clock.share(DELIVERIES_SHARE))
    tell(_("Adding extras"))
    ordered, extras = best_extras(facts, found.lots, options.near, clock.share(EXTRAS_SHARE))
    tell(_("Laying out the days"))
    plan = replace(plan, extras=rows_of(extras), days=best_days(facts, ordered + extras, options.near, clock))
    verdict = check(facts, plan)
    if verdict.broken:
        # Extras are whole only within the solver's tolerance; the ordered lots were checked exactly.
        plan = replace(plan, extras=(), days=best_days(facts, found.lots, options.near, clock))
        verdict = check(facts, plan)
    watch.raise_if_cancelled()
    _must_hold(verdict)
    if options.keep_months:
        plan = frozen.joined(kept_rows, plan)
        verdict = check(whole_quarter, plan)
    seconds = time.monotonic() - began
    return Result(plan, verdict, "optimal", seconds, bound_of(found), short, notes=notes(quarter))


def _seconds_to_finish(facts: QuarterFacts, time_limit: float, pace: float) -> float:
    """Kept back from the search for extras, days and the checker.

    `pace` is what one pass over the products and lines just took here. The least that must follow is
    about six such passes; good extras want more, if the limit allows.
    """
    wanted = max(FINISHING_SECONDS + SECONDS_A_PRODUCT * len(facts.to_sew), LEAST_SHARE * time_limit)
    return max(min(wanted, MOST_SHARE * time_limit), 6 * pace)


def _must_hold(verdict: Verdict) -> None:
    if verdict.broken:
        raise RuntimeError(f"The checker refused the generated plan: {verdict.broken[0].message}")
