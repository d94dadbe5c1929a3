"""Model A: the most profitable offer for the fair that the lines and cloth can really sew.

The months model, with the market's most as its orders, chooses the quantities. They are then placed on
lines in exact arithmetic, and the offer is what that checked plan sews.
docs/developer/offer.md has the formulas.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from factory.records import Quarter
from factory.text import figure
from factory.text import gettext as _
from planning.engine.check.checker import check
from planning.engine.core.clock import Clock
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.core.plan import Plan, months_of, totals
from planning.engine.method import Options, Progress, Watch
from planning.engine.offer.laying_out import Pace, laid_out, loses_hours
from planning.engine.quarter.deliveries import deliver
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.first_fit import first_fit
from planning.engine.quarter.lots import Lot, Stages, rows_of
from planning.engine.quarter.model import Choice, MonthsModel
from planning.engine.quarter.steps import clock_for
from planning.engine.solver import Answer, Floats, Program, weighted

RESERVE = 0.003  # of each fund, so that the offer is not a puzzle to plan
GAP = 0.002  # of the bound, like the next two
TOO_DEAR = 0.1  # an unfinished search for batches that has lost more than this has failed
MOST_FOR_RUNS = 0.015  # profit given up so that no run is small
WIDER_SECONDS = 5.0
ABOUT_THE_SAME = Decimal("0.02")  # of what is ordered now
NOISE = 1e-4
MOST_ROUNDS = 8  # of allowing for changeovers and learning

Pieces = Counter[ProductKey]
# The share of the time left that a step may take, so that the steps after it have some
CHOOSING_SHARE, FIRST_ROUND_SHARE, BATCHES_SHARE, RUNS_SHARE, NARROW_SHARE = 0.9, 0.8, 0.6, 0.7, 0.7


@dataclass(frozen=True, slots=True)
class OfferRow:
    style: str
    material: str
    quantity: int
    ordered: int  # in the present order book
    least: int
    most: int
    profit: Decimal  # on one piece

    @property
    def advice(self) -> Literal["push", "keep", "cut", "drop"]:
        if not self.quantity:
            return "drop"
        if abs(self.quantity - self.ordered) <= ABOUT_THE_SAME * self.ordered:
            return "keep"
        return "push" if self.quantity > self.ordered else "cut"


@dataclass(frozen=True, slots=True)
class Offer:
    rows: tuple[OfferRow, ...]  # every product in the market or in the order book
    plan: Plan  # the proof that it can be sewn
    bound: float | None  # no offer that comes as near to the market's least earns more
    notes: tuple[str, ...] = ()  # what the planner must know of how it was made

    def figures(self) -> dict[str, float | None]:
        return {
            "profit": round(float(sum(row.quantity * row.profit for row in self.rows)), 2),
            "bound": None if self.bound is None else round(self.bound, 2),
            "order_book_profit": round(float(sum(row.ordered * row.profit for row in self.rows)), 2),
            "under_least": sum(row.quantity < row.least for row in self.rows),
        }


def as_orders(quarter: Quarter, pieces: Mapping[ProductKey, int]) -> Quarter:
    """The quarter with these pieces as its only orders, without milestones, pins or extras."""
    return replace(quarter.only_sewing(pieces.items()), demand=())


def best_offer(quarter: Quarter, options: Options = Options(), watch: Watch = Watch()) -> Offer:
    """If even the market's least does not fit, the offer comes as near to it as it can, by value."""
    clock = clock_for(options, watch)
    least = Counter({product_key(row): row.least for row in quarter.market})
    most = Counter({product_key(row): row.most for row in quarter.market})
    watch.report(Progress(_("Choosing what to offer"), 0.0))
    notes = list(_not_heeded(quarter))
    if loses_hours(quarter):
        plan, bound = _with_changeovers(quarter, least, most, clock)
        notes.insert(
            0, _("The offer allows for changeovers and learning, with each style sewn in long runs.")
        )
    else:
        offered, lots, bound = _chosen(quarter, least, most, clock, batches=True)
        months = months_of(runs := rows_of(lots))
        plan = Plan(months, deliver(offered, months, {}), runs)
        if broken := check(offered, plan).broken:
            raise AssertionError(f"The offer's plan breaks a rule: {broken[0].message}")
    watch.raise_if_cancelled()
    if bound is None:
        notes.append(_("The time limit cut the search short. With more time, the offer may earn far more."))
    sewn = totals(plan.months, product_key)
    ordered = totals(quarter.orders, product_key)
    rows = (
        OfferRow(*key, sewn[key], ordered[key], least[key], most[key], product.profit)
        for product in quarter.products
        if most[key := product_key(product)] or ordered[key]
    )
    return Offer(tuple(rows), plan, bound, tuple(notes))


def _not_heeded(quarter: Quarter) -> Iterator[str]:
    if any(order.due for order in quarter.orders):
        yield _(
            "The offer fills the whole quarter in place of its orders, and keeps no due date. "
            "To add an order to those that you have, promise a date."
        )
    if not any(product.profit for product in quarter.products):
        yield _("No product has a profit, so none is better to offer than another. Enter it in Products.")
    if quarter.orders_before:
        text = _("Open orders of earlier quarters may still need some of these hours and cloth: %(count)s.")
        yield text % {"count": figure(quarter.orders_before)}


def _chosen(
    quarter: Quarter, least: Pieces, most: Pieces, clock: Clock, *, batches: bool, pace: Pace | None = None
) -> tuple[QuarterFacts, Mapping[Lot, int], float | None]:
    """The offer as orders, its lots in exact arithmetic, and the bound. A `pace` replaces all rates."""

    def facts_for(pieces: Mapping[ProductKey, int]) -> QuarterFacts:
        facts = QuarterFacts(as_orders(quarter, pieces))
        if pace is not None:
            facts.hours_a_piece = pace
        return facts

    pieces, lots, bound = _Market(facts_for(most), least, batches).best(clock.share(CHOOSING_SHARE))
    offered = facts_for(pieces)
    lots = {lot: count for lot, count in lots.items() if lot.product in offered.to_sew}
    return offered, first_fit(offered, Stages(offered, offered.to_sew).on_own_days(lots)), bound


def _with_changeovers(
    quarter: Quarter, least: Pieces, most: Pieces, clock: Clock
) -> tuple[Plan, float | None]:
    """Slope scaling: each round chooses at the pace that the last one's runs really had.

    A short run is slow, so the next round shrinks or drops it. The bound is that of the first, at full pace.
    """
    facts = QuarterFacts(quarter)

    def rank(plan: Plan) -> tuple[float, float]:
        sewn = totals(plan.months, product_key)
        under = sum(n * (float(facts.price[key]) or 1) for key, n in (least - sewn).items())
        return under, -sum(n * float(facts.profit[key]) for key, n in sewn.items())

    offered, lots, bound = _chosen(quarter, least, most, clock.share(FIRST_ROUND_SHARE), batches=False)
    plan, pace = laid_out(quarter, offered, lots, least)
    plans = [plan]
    while len(plans) < MOST_ROUNDS and not clock.over:
        offered, lots, _bound = _chosen(quarter, least, most, clock, batches=False, pace=pace)
        plan, new_pace = laid_out(quarter, offered, lots, least)
        plans.append(plan)
        if new_pace == pace:
            break
        pace = new_pace
    return min(plans, key=rank), bound


class _Market:
    """What is left out of the market's most is the profit forgone, and that is minimised."""

    def __init__(self, facts: QuarterFacts, least: Pieces, batches: bool) -> None:
        """Without `batches`, no batch or run has a minimum."""
        self.facts, self.least, self.batches = facts, least, batches
        self.months = MonthsModel(facts)
        model, left_out = self.months.model, self.months.left_out
        under = {product: model.amount(least[product]) for product in left_out}
        for product, variable in left_out.items():
            model.require(variable - under[product] <= facts.to_sew[product] - least[product])
        self.under = model.vector(weighted((v, float(facts.price[p]) or 1) for p, v in under.items()))
        self.program = model.compile(weighted((v, float(facts.profit[p])) for p, v in left_out.items()))
        self.left_out = model.columns(left_out.values())
        self.all_sold = float(sum(facts.to_sew[product] * facts.profit[product] for product in left_out))

    def best(self, clock: Clock) -> tuple[Mapping[ProductKey, int], dict[Lot, int], float | None]:
        """Pieces by product, lots that nearly add up to them, and the bound. With no time, the least."""
        if not self.months.lots:
            return {}, {}, 0.0
        choices = self.program.whole
        nearest = replace(self.program.ignoring(choices), cost=self.under).solve(clock)
        if nearest.values is None:
            return self.least, {}, None
        program = self.program.capping(
            self.under, nearest.objective + NOISE if nearest.objective > NOISE else 0
        )
        relaxed = program.ignoring(choices).solve(clock)
        if relaxed.values is None:
            return self.least, {}, None
        bound = self.all_sold - relaxed.objective
        values = self._in_batches(program, relaxed.values, abs(bound), clock)
        left = np.ceil(values[self.left_out] - NOISE)
        pieces = {p: self.facts.to_sew[p] - int(n) for p, n in zip(self.months.left_out, left, strict=True)}
        column = self.months.model.column
        lots = {
            lot: count for lot, v in self.months.lots.items() if (count := int(values[column(v)] + NOISE))
        }
        return pieces, lots, bound

    def _in_batches(self, program: Program, values: Floats, bound: float, clock: Clock) -> Floats:
        """Minimum batches, then minimum runs, then whole pieces. A step that runs out of time is skipped."""
        model, batches = self.months.model, self.months.batches.values()
        sewn = model.columns(batch.sewn for batch in batches)
        runs = program.whole.copy()
        runs[sewn] = runs[model.columns(batch.small for batch in batches if batch.small is not None)] = False
        full = self._priced(program, RESERVE)
        answer = full.ignoring(full.whole).solve(clock)
        if answer.bound == math.inf:  # the market's least comes before the reserve
            full = self._priced(program, 0)
            answer = full.ignoring(full.whole).solve(clock)
        if answer.values is None:
            return values
        tolerance = GAP * bound
        program, values = full.ignoring(full.whole), answer.values
        first = Answer(None)
        if self.batches:
            first = self._choose(
                full.ignoring(runs), self.months.batches, answer, tolerance, clock.share(BATCHES_SHARE)
            )
        if first.values is not None and (
            first.proven or first.objective <= answer.objective + TOO_DEAR * bound
        ):
            program, values = full.ignoring(runs), first.values
            second = self._choose(
                full.fixing(sewn, values[sewn]), self.months.runs, first, tolerance, clock.share(RUNS_SHARE)
            )
            if second.values is not None and second.objective <= first.objective + MOST_FOR_RUNS * bound:
                program, values = full, second.values
        whole = np.zeros_like(program.whole)
        whole[self.left_out] = True
        fixed = replace(program.fixing(program.whole, values[program.whole]), whole=whole)
        rounded = fixed.solve(clock, abs_gap=tolerance).values
        return values if rounded is None else rounded

    def _priced(self, program: Program, reserve: float) -> Program:
        """With the reserve taken off the funds, and a price on small batches and on using the margins."""
        model, margins = self.months.model, self.months.margins
        piece = float(np.abs(program.cost).max()) or 1.0  # the most that one piece earns or loses
        cost = program.cost + 10 * piece * self.facts.settings.min_batch * model.vector(self.months.small)
        cost[model.columns(margins)] = [2 * piece / size for size in margins.values()]
        hours = program.row_upper.copy()
        for limit, row in self.months.hour_rows:
            hours[row] -= reserve * float(limit.most)
        return replace(program, cost=cost, row_upper=hours)

    def _choose(
        self, program: Program, choices: Mapping[Any, Choice], before: Answer, tolerance: float, clock: Clock
    ) -> Answer:
        """At first only the styles that have a batch or run under its minimum may change theirs."""
        assert before.values is not None
        columns = self.months.model.columns
        pieces = {key: before.values[columns(choice.lots)].sum() for key, choice in choices.items()}
        short = {key.style for key, choice in choices.items() if NOISE < pieces[key] < choice.least - NOISE}
        kept = [key for key in choices if key.style not in short]
        pattern = np.array([pieces[key] > NOISE for key in kept], dtype=float)
        part = program.fixing(columns(choices[key].sewn for key in kept), pattern)
        answer = part.solve(clock.share(NARROW_SHARE), abs_gap=tolerance)
        if answer.objective <= before.objective + 2 * tolerance:
            return answer
        wider = program.solve(clock.within(WIDER_SECONDS), start=answer.values, abs_gap=tolerance)
        return wider if wider.objective < answer.objective else answer
