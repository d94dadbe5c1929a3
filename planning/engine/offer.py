"""Model A: the most profitable offer for the fair that the lines and cloth can really sew.

The months model, with the market's most as its orders, chooses the quantities. They are then planned like
any order book, and the offer is what that checked plan sews. docs/offer.md has the formulas.
"""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

import numpy as np

from factory.records import Customer, Order, Quarter
from factory.text import gettext as _
from planning.engine import months
from planning.engine.check import check
from planning.engine.clock import Clock
from planning.engine.facts import Facts, ProductKey
from planning.engine.job import Options, Progress, Watch
from planning.engine.months_model import MonthsModel
from planning.engine.plan import Plan, totals
from planning.engine.solver import Floats, Program, total, weighted

RESERVE = 0.003  # of each fund, left for whole pieces and minimum runs
GAP = 0.002
ABOUT_THE_SAME = Decimal("0.02")  # of what is ordered now
NOISE = 1e-4
NEVER = Decimal(10**18)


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
    plan: Plan  # the months and lines that sew it
    bound: float | None  # no offer that comes as near to the market's least earns more

    def figures(self) -> dict[str, float | None]:
        return {
            "profit": round(float(sum(row.quantity * row.profit for row in self.rows)), 2),
            "bound": None if self.bound is None else round(self.bound, 2),
            "order_book_profit": round(float(sum(row.ordered * row.profit for row in self.rows)), 2),
            "under_least": sum(row.quantity < row.least for row in self.rows),
        }


def as_orders(quarter: Quarter, pieces: Mapping[ProductKey, int]) -> Quarter:
    """The quarter with these pieces as its only orders, without milestones, pins or extras."""
    return replace(
        quarter,
        settings=replace(quarter.settings, half_threshold=NEVER, thirds_threshold=NEVER),
        customers=(Customer("FAIR", _("The fair")),),
        orders=tuple(Order("OFFER", "FAIR", *product, count) for product, count in pieces.items() if count),
        pins=(),
        demand=(),
    )


def best_offer(quarter: Quarter, options: Options = Options(), watch: Watch = Watch()) -> Offer:
    """If even the market's least does not fit, the offer comes as near to it as it can, by value."""
    clock = Clock.after(options.time_limit, watch.cancelled)
    least = Counter({(row.style, row.material): row.least for row in quarter.market})
    most = Counter({(row.style, row.material): row.most for row in quarter.market})
    watch.report(Progress(_("Choosing what to offer"), 0.0))
    facts = Facts(as_orders(quarter, most))
    pieces, bound = _Market(facts, least).best(clock.share(0.6))
    watch.raise_if_cancelled()
    watch.report(Progress(_("Planning the offer, to be sure that it can be sewn"), 0.6))
    offered = as_orders(quarter, pieces)
    # Any plan will do that misses nothing; its cost hours need no polish.
    plan = months.choose(
        offered, Options(clock.left, gap=0.05, seed=options.seed), Watch(cancelled=watch.cancelled)
    )
    watch.raise_if_cancelled()
    if broken := check(offered, plan).broken:
        raise AssertionError(f"The offer's plan breaks a rule: {broken[0].message}")
    sewn = totals(plan.months, lambda row: (row.style, row.material))
    ordered = totals(quarter.orders, lambda order: (order.style, order.material))
    rows = (
        OfferRow(*key, sewn[key], ordered[key], least[key], most[key], product.profit)
        for product in quarter.products
        if most[key := (product.style, product.material)] or ordered[key]
    )
    return Offer(tuple(rows), plan, bound)


class _Market:
    """What is left out of the market's most is the profit forgone, and that is minimised."""

    def __init__(self, facts: Facts, least: Counter[ProductKey]) -> None:
        self.facts, self.least = facts, least
        self.months = MonthsModel(facts)
        model, left_out = self.months.model, self.months.left_out
        under = {product: model.amount(least[product]) for product in left_out}
        for product, variable in left_out.items():
            model.require(variable - under[product] <= facts.to_sew[product] - least[product])
        self.under = model.vector(weighted((v, float(facts.price[p]) or 1) for p, v in under.items()))
        self.program = model.compile(weighted((v, float(facts.profit[p])) for p, v in left_out.items()))
        self.left_out = model.columns(left_out.values())
        self.all_sold = float(sum(facts.to_sew[product] * facts.profit[product] for product in left_out))

    def best(self, clock: Clock) -> tuple[dict[ProductKey, int], float | None]:
        """Whole pieces by product, and the bound. With no time at all, the market's least."""
        if not self.months.lots:
            return {}, 0.0
        choices = self.program.whole
        nearest = replace(self.program.ignoring(choices), cost=self.under).solve(clock)
        if nearest.values is None:
            return self.least, None
        program = self.program.capping(
            self.under, nearest.objective * (1 + 1e-9) + NOISE * bool(nearest.objective)
        )
        relaxed = program.ignoring(choices).solve(clock)
        if relaxed.values is None:
            return self.least, None
        values = self._in_batches(program, clock)
        left = np.ceil((relaxed.values if values is None else values)[self.left_out] - NOISE)
        pieces = {p: self.facts.to_sew[p] - int(n) for p, n in zip(self.months.left_out, left, strict=True)}
        return pieces, self.all_sold - relaxed.objective

    def _in_batches(self, program: Program, clock: Clock) -> Floats | None:
        """Minimum batches, then whole pieces. Runs are left to the plan, which the reserve gives room."""
        model, batches = self.months.model, self.months.batches.values()
        small = total(batch.small for batch in batches if batch.small is not None)
        runs = program.whole.copy()
        runs[model.columns([*small.keys(), *(batch.sewn for batch in batches)])] = False
        piece = float(np.abs(program.cost).max()) or 1.0  # the most that one piece earns or loses
        cost = program.cost + 10 * piece * self.facts.settings.min_batch * model.vector(small)
        cost[model.columns(self.months.margins)] = [2 * piece / size for size in self.months.margins.values()]
        program = replace(program, cost=cost).ignoring(runs)
        hours = program.row_upper.copy()
        for limit, row in self.months.hour_rows:
            hours[row] -= RESERVE * float(limit.most)
        tolerance = GAP * max(abs(self.all_sold) / 2, 1)
        for attempt in (replace(program, row_upper=hours), program):  # the least comes before the reserve
            answer = attempt.solve(clock.share(0.8), abs_gap=tolerance)
            if answer.values is not None:
                whole = np.zeros_like(attempt.whole)
                whole[self.left_out] = True
                fixed = replace(attempt.fixing(attempt.whole, answer.values[attempt.whole]), whole=whole)
                rounded = fixed.solve(clock, abs_gap=tolerance / 2).values
                return answer.values if rounded is None else rounded
            if answer.bound != math.inf:
                break
        return None
