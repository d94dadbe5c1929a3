"""The checker's second half: the goals that a plan misses."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from quicktions import Fraction

from factory.records import Pin
from factory.text import figure
from factory.text import gettext as _
from planning.engine.check.verdict import Kind, Problem
from planning.engine.check.wording import about_order, money, problem
from planning.engine.core.facts import Facts
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Plan, totals
from planning.engine.quarter.facts import Milestone, QuarterFacts


def missed_pins(facts: Facts, pins: Iterable[Pin], plan: Plan) -> Iterator[Problem]:
    planned = totals(plan.months, lambda row: (row.month, row.style, row.material, ""))
    planned += totals(plan.runs, lambda row: (row.month, row.style, row.material, row.line))
    for pin in pins:
        pieces = planned[pin.month, pin.style, pin.material, pin.line]
        if pieces != pin.quantity:
            if pin.line:
                message = _(
                    "%(product)s on %(line)s in %(month)s is pinned at %(pin)s, but planned at %(plan)s"
                )
            else:
                message = _("%(product)s in %(month)s is pinned at %(pin)s, but planned at %(plan)s")
            words = {"pin": figure(pin.quantity), "plan": figure(pieces)}
            where = {"month": pin.month, "line": pin.line, "style": pin.style, "material": pin.material}
            yield problem(facts, Kind.PIN, message, abs(pieces - pin.quantity), words, **where)


def unplanned_orders(facts: QuarterFacts, plan: Plan) -> Counter[OrderKey]:
    sent = totals(plan.deliveries, lambda d: d.order)
    return Counter({key: left for key, n in facts.open_pieces.items() if (left := n - sent[key]) > 0})


def unplanned_value(facts: QuarterFacts, unplanned: Mapping[OrderKey, int]) -> Fraction:
    """An allowance for rejects is not sold, so no order loses more than its own value."""
    sold = {key: min(pieces, facts.orders[key].quantity) for key, pieces in unplanned.items()}
    return facts.value_of(sold, sold)


def unplanned_problems(facts: QuarterFacts, unplanned: Counter[OrderKey]) -> Iterator[Problem]:
    for key, pieces in unplanned.items():
        value, customer = unplanned_value(facts, {key: pieces}), facts.orders[key].customer
        if customer:
            message = _(
                "%(pieces)s %(product)s for %(customer)s (order %(order)s, %(value)s) are not planned"
            )
        else:
            message = _("%(pieces)s %(product)s (order %(order)s, %(value)s) are not planned")
        kind = Kind.UNPLANNED
        if not facts.lines_for(*key.product):
            kind, message = Kind.NO_LINE, message + _(": no line can sew them")
        words = {"pieces": figure(pieces), "value": money(facts, value)}
        yield about_order(facts, kind, message, value, key, words)


def shortfalls(facts: QuarterFacts, plan: Plan) -> list[tuple[Milestone, Fraction]]:
    """The missed milestones, each with the value that it lacks."""
    sent = {
        month: totals((d for d in plan.deliveries if d.month <= month), lambda d: d.order)
        for month in facts.milestone_months
    }
    missed = []
    for milestone in facts.milestones:
        value = facts.value_of(sent[milestone.month], milestone.orders)
        if value < milestone.due and (gap := milestone.due - milestone.credited - value) > 0:
            missed.append((milestone, gap))
    return missed


def late_problems(facts: QuarterFacts, late: list[tuple[Milestone, Fraction]]) -> Iterator[Problem]:
    for milestone, gap in late:
        if milestone.style:
            message = _(
                "%(customer)s is %(gap)s short of the %(due)s of %(product)s due by the end of %(month)s"
            )
        else:
            message = _("%(customer)s is %(gap)s short of the %(due)s due by the end of %(month)s")
        words = {"gap": money(facts, gap), "due": money(facts, milestone.due)}
        where = {"customer": milestone.customer, "style": milestone.style, "material": milestone.material}
        yield problem(facts, Kind.LATE, message, gap, words, month=milestone.month, **where)


def small_batches(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    for (month, style), planned in totals(plan.months, lambda row: (row.month, row.style)).items():
        pieces = planned + facts.settled_batches[month, style]
        if pieces < (least := facts.least_batch[style]):
            message = _("%(style)s in %(month)s is a small batch: %(amount)s pieces, under %(least)s")
            yield problem(
                facts, Kind.SMALL_BATCH, message, pieces, {"least": figure(least)}, month=month, style=style
            )


def small_runs(facts: QuarterFacts, plan: Plan) -> Iterator[Problem]:
    batches = totals(plan.months, lambda row: (row.month, row.style)) + facts.settled_batches
    for (month, line, style), planned in totals(
        plan.runs, lambda run: (run.month, run.line, run.style)
    ).items():
        pieces = planned + facts.settled_runs[month, line, style]
        if pieces < (least := min(facts.settings.min_run, batches[month, style])):
            message = _(
                "%(style)s on %(line)s in %(month)s is a small run: %(amount)s pieces, under %(least)s"
            )
            words = {"least": figure(least)}
            yield problem(facts, Kind.SMALL_RUN, message, pieces, words, month=month, line=line, style=style)


def batch_counts(facts: QuarterFacts, plan: Plan) -> dict[str, list[int]]:
    """Each shop's number of batches, month by month."""
    batches = {*totals(plan.months, lambda row: (row.month, row.style)), *facts.settled_orders}
    counts = Counter((facts.styles[style].shop, month) for month, style in batches)
    return {shop: [counts[shop, month] for month in facts.months] for shop, _month in sorted(counts)}


def uneven_shops(facts: QuarterFacts, counts: dict[str, list[int]]) -> Iterator[Problem]:
    allowed = facts.settings.max_batch_spread
    for shop, by_month in counts.items():
        if (spread := max(by_month) - min(by_month)) > allowed:
            message = _("The months have %(counts)s batches; they should differ by at most %(allowed)s")
            message %= {"counts": ", ".join(map(str, by_month)), "allowed": allowed}
            yield Problem(Kind.BATCH_SPREAD, shop, "", spread, f"{shop}: {message}" if shop else message)
