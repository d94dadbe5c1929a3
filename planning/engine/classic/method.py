"""A whole plan from the 1968 answers to B and D, whoever works them out. Nothing is repaired."""

import time
from collections.abc import Callable

from factory.records import Quarter
from factory.text import gettext as _
from planning.engine.check.checker import check
from planning.engine.classic.book import Book, Month, Register, Runs, Split
from planning.engine.classic.gabovich import split_quarter
from planning.engine.classic.vogel import assign_lines
from planning.engine.core import frozen
from planning.engine.core.plan import BatchRow, Delivery, Plan, RunRow
from planning.engine.method import Options, Progress, Result, Watch
from planning.engine.quarter import days, extras
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.notes import notes
from planning.engine.quarter.shortfall import hours_short_percent
from planning.engine.quarter.steps import clock_for

ModelB = Callable[[Book, Watch], Split]
ModelD = Callable[[Month, Watch], Runs]


def solve(quarter: Quarter, options: Options = Options(), watch: Watch = Watch()) -> Result:
    return plan_with(split_quarter, assign_lines, "1968", quarter, options, watch)


def plan_with(
    model_b: ModelB, model_d: ModelD, method: str, quarter: Quarter, options: Options, watch: Watch
) -> Result:
    """Extras and days are added by today's methods, in what B and D leave of the time limit."""
    started = time.monotonic()
    watch.report(Progress(_("Choosing months and lines"), 0))
    rest, kept_rows = frozen.split(quarter, options.near, options.keep_months)
    facts = QuarterFacts(rest)
    short = hours_short_percent(facts, clock_for(options, watch))
    plan = ordered_work(Register(facts), model_b, model_d, watch)
    steps = ((extras.fill, _("Filling the free hours"), 0.8), (days.schedule, _("Setting the days"), 0.9))
    for step, stage, done in steps:
        watch.report(Progress(stage, done))
        left = max(options.time_limit - (time.monotonic() - started), 0)
        plan = step(
            rest,
            plan,
            Options(left / 2, seed=options.seed, iterations=options.iterations),
            Watch(cancelled=watch.cancelled),
        )
    plan = frozen.joined(kept_rows, plan)
    told = notes(quarter)
    if any(len({tier.price for tier in tiers}) > 1 for tiers in facts.tiers.values()):
        told += (_("The 1968 methods know one price for a product: they took the mean of its orders."),)
    if len({order.weight for order in quarter.orders}) > 1:
        told += (_("The 1968 methods cut no order, so they do not heed weights."),)
    seconds = time.monotonic() - started
    return Result(plan, check(quarter, plan), method, seconds, hours_short_percent=short, notes=told)


def ordered_work(register: Register, model_b: ModelB, model_d: ModelD, watch: Watch) -> Plan:
    """The months, deliveries and runs. If month 3 is closed, the remainder stays unplanned."""
    months = register.facts.months
    closed = register.facts.quarter.settled.months
    styles, materials, lines = list(register.styles), register.materials, list(register.lines)
    split = model_b(register.book(), watch)
    batches = (BatchRow(months[n], styles[i], materials[j], q) for (n, i, j), q in split.batches.items())
    deliveries = (
        Delivery(months[n], order.reference, order.customer, order.style, order.material, pieces, order.item)
        for (n, number), pieces in split.deliveries.items()
        for order in [register.orders[number]]
    )
    runs = (
        RunRow(month, lines[line], styles[i], materials[j], pieces)
        for n, month in enumerate(months)
        for (line, i, j), pieces in model_d(register.month(n, split), watch).items()
    )
    plan = Plan(tuple(sorted(batches)), tuple(sorted(deliveries)), tuple(sorted(runs)))
    return frozen.only(plan, lambda month: month not in closed)
