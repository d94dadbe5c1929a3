"""Model B: which month sews each order. It is solved together with D, so the months can really be sewn."""

from factory.records import Quarter
from planning.engine.clock import Clock
from planning.engine.deliveries import best_shares, deliver
from planning.engine.facts import Facts
from planning.engine.job import Options, Watch
from planning.engine.kept import on_open_months
from planning.engine.lots import rows_of
from planning.engine.plan import Plan, months_of
from planning.engine.search.run import Found, best_lots


def choose(quarter: Quarter, options: Options = Options(), watch: Watch = Watch()) -> Plan:
    """Months and deliveries, with the runs that were looked ahead at."""
    return on_open_months(_choose, quarter, Plan(), options, watch)


def _choose(facts: Facts, plan: Plan, options: Options, clock: Clock) -> Plan:
    return ordered_work(facts, best_lots(facts, options, clock.share(0.95)), clock)


def ordered_work(facts: Facts, found: Found, clock: Clock) -> Plan:
    runs = rows_of(found.lots)
    months = months_of(runs)
    shares = best_shares(facts, months, clock) if found.shares is None else found.shares
    return Plan(months, deliver(facts, months, shares), runs)
