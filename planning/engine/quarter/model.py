"""Models B and D as one model, so that months are chosen knowing lines, bans and supply dates.

Quantities are continuous here; `rounding` makes them whole. docs/developer/mathematics.md has the formulas.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from planning.engine.core.clock import Clock
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.core.plan import Plan, totals
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import BatchKey, RunKey
from planning.engine.quarter.lots import Limit, Lot, Stages, Waived, hour_limits
from planning.engine.quarter.milestones import Promise, Shares
from planning.engine.solver import Model, Sum, Variable, total, weighted

MARGIN_PIECES = 1.5  # room kept on each limit, in its largest pieces, so that rounding breaks nothing
FREE_PIECE = 0.001  # what an ordered piece without a price counts for, so that it is still planned
MOST_WEIGHTS = 10  # each costs an overbooked quarter a linear program; beyond it, near weights rank alike


@dataclass(frozen=True, slots=True)
class Choice:
    """Whether a batch or a run is sewn, and whether it is small."""

    sewn: Variable
    small: Variable | None  # None where it cannot be small
    lots: list[Variable]
    least: int  # pieces that it needs so as not to be small


class MonthsModel:
    """The variables and rules. The goals are left as sums, for the search to rank and weigh."""

    def __init__(
        self,
        facts: QuarterFacts,
        near: Plan | None = None,
        max_min: bool = False,
        clock: Clock | None = None,
        waived: Waived = Waived(),
    ) -> None:
        self.facts, self.waived = facts, waived
        self.model = Model(clock)
        self.stages = Stages(facts, facts.to_sew, waived)
        self.lots: dict[Lot, Variable] = {}
        self._by_product: dict[ProductKey, list[Lot]] = defaultdict(list)
        self._make_lots()
        self.ordered: Counter[str] = Counter()  # pieces by style, of the products that have lots
        for product in self._by_product:
            self.ordered[product.style] += facts.to_sew[product]
        self.most: dict[Variable, float] = {}  # pieces that each run can hold
        self.margins: dict[Variable, float] = {}  # with the size of one piece on that limit
        self.left_out = self._sew_the_orders()
        self.hour_rows: list[tuple[Limit, int]] = []
        if not waived.limits:
            self.hour_rows = [(limit, self._within(limit)) for limit in hour_limits(facts, self.lots)]
            for limit in self.stages.cloth_limits(self.lots):
                self._within(limit)
        self.batches = self._make_batches()
        self.sole: dict[BatchKey, Variable] = {}
        self.runs = self._make_runs()
        self.shares = Shares(self.model, facts, self.sewn_by)
        for promise in self.shares.promises:
            self._keep_the_promise(promise)

        self.missed_pins = self._hold_the_pins()
        self.unplanned_by_weight = self._cut_by_tier()  # the value left out, the weightiest orders first
        self.unplanned = weighted(term for value in self.unplanned_by_weight for term in value.items())
        self.late = total(promise.late for promise in self.shares.promises)
        self.small = total(
            c.small for c in (*self.batches.values(), *self.runs.values()) if c.small is not None
        )
        self.leads: list[Sum] = []  # of one month's batches over another's, in a shop
        self.uneven = Sum() if waived.spread else self._level_the_batches()
        self.below_best_batch = self._raise_the_smallest_batch() if max_min else Sum()
        self.moved = self._count_moves(near) if near else Sum()
        self.cost_hours = self._cost_hours()

    def sewn(self, lots: Iterable[Lot]) -> Sum:
        return total(self.lots[lot] for lot in lots)

    def sewn_by(self, product: ProductKey, month: str) -> Sum:
        return self.sewn(lot for lot in self._by_product.get(product, ()) if lot.month <= month)

    def _sewn_in(self, month: str, line: str, product: ProductKey) -> Sum:
        """On one line, or with an empty code on all."""
        own = self._by_product.get(product, ())
        return self.sewn(lot for lot in own if lot.month == month and line in ("", lot.line))

    def _make_lots(self) -> None:
        """A pair that is banned, has no rate or has no hours gets no variable at all."""
        for product, pieces in self.facts.to_sew.items():
            lines = self.facts.lines_for(*product)
            for month in self.facts.months:
                days = self.stages.days(month, *product)
                for line in lines:
                    if self._fits(month, line, product.style):
                        for day in days:
                            lot = Lot(month, line, *product, day)
                            self.lots[lot] = self.model.amount(pieces)
                            self._by_product[product].append(lot)

    def _fits(self, month: str, line: str, style: str) -> float:
        """The pieces that a line's whole fund would sew."""
        if self.waived.limits:
            return math.inf
        fund, hours = self.facts.fund[line, month], self.facts.hours_a_piece[line, style]
        return fund.numerator * hours.denominator // (fund.denominator * hours.numerator)

    def _sew_the_orders(self) -> dict[ProductKey, Variable]:
        """Each ordered piece is sewn once or left out. A product without lots is no matter of choice."""
        left_out = {}
        for product, lots in self._by_product.items():
            left_out[product] = self.model.amount(self.facts.to_sew[product])
            self.model.require(self.sewn(lots) + left_out[product] == self.facts.to_sew[product])
        return left_out

    def _cut_by_tier(self) -> list[Sum]:
        """What is left out of a product is cut from its tiers, and is then sent for no milestone."""
        values: dict[Decimal, dict[Variable, float]] = defaultdict(dict)
        for product, left_out in self.left_out.items():
            tiers, cuts = self.facts.tiers[product], [left_out]
            if len(tiers) > 1:
                cuts = [self.model.amount(tier.pieces) for tier in tiers]
                self.model.require(total(cuts) - left_out == 0)
                for number, (tier, cut) in enumerate(zip(tiers, cuts, strict=True)):
                    self.model.require(self.shares.sent_to_tier(product, number) + cut <= tier.pieces)
            for tier, cut in zip(tiers, cuts, strict=True):
                values[tier.weight][cut] = float(tier.price) or FREE_PIECE
        ranks = [Sum() for _ in range(min(len(values), MOST_WEIGHTS))]
        for number, weight in enumerate(sorted(values, reverse=True)):
            ranks[number * len(ranks) // len(values)].update(values[weight])
        return ranks

    def _margin(self, piece: float) -> Sum:
        """What is still kept of a limit's margin. Using it only has a price, so it forbids no plan."""
        used = self.model.amount(MARGIN_PIECES * piece)
        self.margins[used] = piece
        return Sum({used: -1.0}, MARGIN_PIECES * piece)

    def _within(self, limit: Limit) -> int:
        """Hours and cloth stay within their limits."""
        used = weighted((self.lots[lot], use) for lot, use in limit.uses.items())
        used += self._margin(max(limit.uses.values()))
        return self.model.require(used <= float(limit.most))

    def _make_batches(self) -> dict[BatchKey, Choice]:
        """A batch that is sewn has a piece at least, and its minimum unless it is marked small."""
        lots = defaultdict(list)
        for lot, pieces in self.lots.items():
            lots[BatchKey(lot.month, lot.style)].append(pieces)
        batches = {}
        for key, own in lots.items():
            least = self.facts.least_batch[key.style] - self.facts.settled_batches[key]
            batches[key] = batch = self._choice(own, least)
            excuse = {} if batch.small is None else {batch.small: least - 1}
            self.model.require(total(own, {batch.sewn: -max(least, 1), **excuse}) >= 0)
        return batches

    def _choice(self, lots: list[Variable], least: int) -> Choice:
        return Choice(self.model.choice(), self.model.choice() if least > 1 else None, lots, max(least, 0))

    def _make_runs(self) -> dict[RunKey, Choice]:
        by_batch: dict[BatchKey, dict[str, list[Lot]]] = defaultdict(lambda: defaultdict(list))
        for lot in self.lots:
            by_batch[BatchKey(lot.month, lot.style)][lot.line].append(lot)
        runs = {}
        for key, by_line in by_batch.items():
            month, style = key
            own = []
            for line, lots in by_line.items():
                settled = self.facts.settled_runs[month, line, style]
                alone = len(by_line) == 1 and settled == self.facts.settled_batches[month, style]
                least = 0 if alone else min(self.facts.settings.min_run - settled, self.ordered[style])
                run = self._choice([self.lots[lot] for lot in lots], least)
                runs[RunKey(month, line, style)] = run
                self._sew_only_on_a_run(run, lots)
                own.append(run)
            self._runs_make_the_batch(self.batches[key], own, self.ordered[style])
            self._minimum_runs(key, dict(zip(by_line, own, strict=True)))
        return runs

    def _sew_only_on_a_run(self, run: Choice, lots: list[Lot]) -> None:
        """Without the run, nothing; with it, no more than is ordered or fits in the fund."""
        fits = self._fits(lots[0].month, lots[0].line, lots[0].style)
        ordered = sum(self.facts.to_sew[product] for product in {lot.product for lot in lots})
        self.most[run.sewn] = min(ordered, fits)
        self.model.require(total(run.lots, {run.sewn: -self.most[run.sewn]}) <= 0)

    def _runs_make_the_batch(self, batch: Choice, runs: list[Choice], ordered: int) -> None:
        """A batch is sewn exactly when one of its runs is."""
        self.model.require(total(batch.lots) - ordered * batch.sewn <= 0)
        self.model.require(total(run.sewn for run in runs) - batch.sewn >= 0)

    def _minimum_runs(self, key: BatchKey, runs: dict[str, Choice]) -> None:
        """A run has its minimum, or is the whole of its batch, or is marked small."""
        if all(run.small is None for run in runs.values()):
            return
        month, style = key
        self.sole[key] = sole = self.model.choice()
        count = len(runs)
        self.model.require(total(run.sewn for run in runs.values()) + (count - 1) * sole <= count)
        batch = self.batches[key]
        if batch.small is not None and all(batch.least >= run.least for run in runs.values()):
            self.model.require(sole - batch.small <= 0)  # a full batch on one line is a full run anyway
        for line, run in runs.items():
            if run.small is not None:
                terms = {run.sewn: -run.least, run.small: run.least - 1}
                if self.facts.settled_runs[month, line, style] == self.facts.settled_batches[key]:
                    terms[sole] = run.least - 1
                self.model.require(total(run.lots, terms) >= 0)

    def _keep_the_promise(self, promise: Promise) -> None:
        """What is not sent by a milestone is late; all of it, if its style has had no batch by then."""
        margin = self._margin(promise.dearest) if promise.dearest else Sum()
        self.model.require(promise.sent + promise.late - margin >= promise.due)
        if style := promise.milestone.style:
            keys = [BatchKey(month, style) for month in self.facts.months if month <= promise.milestone.month]
            batches = total(self.batches[key].sewn for key in keys if key in self.batches)
            self.model.require(promise.due * batches + promise.late >= promise.due)

    def _hold_the_pins(self) -> Sum:
        """A pin is never exceeded. The pieces by which it cannot be reached are counted."""
        missed = []
        for pin in self.facts.quarter.pins:
            if len(sewn := self._sewn_in(pin.month, pin.line, product_key(pin))):
                missed.append(self.model.amount(pin.quantity))
                self.model.require(sewn + missed[-1] == pin.quantity)
        return total(missed)

    def _level_the_batches(self) -> Sum:
        """In a shop, two months' numbers of batches differ by the allowed spread at most, plus an excess."""
        facts, allowed = self.facts, self.facts.settings.max_batch_spread
        counts: dict[str, dict[str, Sum]] = defaultdict(lambda: {month: Sum() for month in facts.months})
        styles = defaultdict(set)
        sewn = {key: batch.sewn for key, batch in self.batches.items()}
        sewn |= {BatchKey(*key): 1 for key in facts.settled_orders}
        for (month, style), batch in sewn.items():
            shop = facts.styles[style].shop
            styles[shop].add(style)
            counts[shop][month] += batch
        shops = [shop for shop in counts if len(styles[shop]) > allowed]
        if not shops:
            return Sum()
        excess = self.model.amount()
        for shop in shops:
            for month, count in counts[shop].items():
                for other in facts.months:
                    if other != month:
                        self.leads.append(count - counts[shop][other])
                        self.model.require(self.leads[-1] - excess <= allowed)
        return total([excess])

    def _raise_the_smallest_batch(self) -> Sum:
        """Gabovich's objective: how far the smallest batch is below the most that it could be.

        A batch that is its style's whole order does not count, or one tiny order would end the search.
        """
        best = max(self.ordered.values(), default=0) / 2
        below = self.model.amount(best)
        for (month, style), batch in self.batches.items():
            for other in self.facts.months:
                if other != month and (second := self.batches.get(BatchKey(other, style))):
                    both = batch.sewn + second.sewn - 1
                    pieces = total(batch.lots) + self.facts.settled_batches[month, style]
                    self.model.require(pieces + below - best * both >= 0)
        return total([below])

    def _count_moves(self, near: Plan) -> Sum:
        """A piece taken off its line counts once, and once more if it also leaves its month."""
        before = totals(near.months, lambda row: (row.month, "", product_key(row)))
        before += totals(near.runs, lambda row: (row.month, row.line, product_key(row)))
        moved = []
        for key, pieces in before.items():
            if len(sewn := self._sewn_in(*key)):
                moved.append(self.model.amount(pieces))
                self.model.require(sewn + moved[-1] >= pieces)
        return total(moved)

    def _cost_hours(self) -> Sum:
        """Sewing hours, and a changeover for each run."""
        hours = {pair: float(hours) for pair, hours in self.facts.hours_a_piece.items()}
        changeover = float(self.facts.settings.changeover_hours)
        sewing = weighted((pieces, hours[lot.line, lot.style]) for lot, pieces in self.lots.items())
        return sewing + weighted((run.sewn, changeover) for run in self.runs.values())
