"""Model B: which month sews each order. It is solved together with D, so the months can really be sewn."""

from factory.records import Quarter
from planning.engine.core.clock import Clock
from planning.engine.core.plan import Plan, months_of
from planning.engine.method import Options, Watch
from planning.engine.quarter.deliveries import best_shares, deliver
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import rows_of
from planning.engine.quarter.search.run import Found, best_lots
from planning.engine.quarter.steps import on_open_months

SEARCH_SHARE = 0.95  # of the time; the rest is for the deliveries


def choose(quarter: Quarter, options: Options = Options(), watch: Watch = Watch()) -> Plan:
    """Months and deliveries, with the runs that were looked ahead at."""
    return on_open_months(_choose, quarter, Plan(), options, watch)


def _choose(facts: QuarterFacts, plan: Plan, options: Options, clock: Clock) -> Plan:
    return ordered_work(facts, best_lots(facts, options, clock.share(SEARCH_SHARE)), clock)


def ordered_work(facts: QuarterFacts, found: Found, clock: Clock) -> Plan:
    runs = rows_of(found.lots)
    months = months_of(runs)
    shares = best_shares(facts, months, clock) if found.shares is None else found.shares
    return Plan(months, deliver(facts, months, shares), runs)
