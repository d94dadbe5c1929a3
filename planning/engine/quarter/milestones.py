"""The part of a model that shares a product's pieces out among the orders under a milestone."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from planning.engine.core.keys import OrderKey, ProductKey
from planning.engine.quarter.facts import Milestone, QuarterFacts
from planning.engine.solver import Floats, Model, Sum, Variable, total, weighted


class Claim(NamedTuple):
    """A customer's orders of one product in one tier. The models need not tell them apart."""

    customer: str
    product: ProductKey
    tier: int

    @classmethod
    def of(cls, facts: QuarterFacts, order: OrderKey) -> "Claim":
        return cls(facts.orders[order].customer, order.product, facts.tier_of[order])


class Share(NamedTuple):
    """What a claim has been sent by the end of a month."""

    claim: Claim
    month: str


@dataclass(frozen=True, slots=True)
class Promise:
    milestone: Milestone
    due: float
    sent: Sum  # value
    late: Variable
    dearest: float  # the price of its dearest piece


class Shares:
    """Only orders under a milestone need variables, and only for the months that have one.

    The caller adds `sent + late >= due` for each promise, with whatever margin it wants.
    """

    def __init__(self, model: Model, facts: QuarterFacts, sewn_by: Callable[[ProductKey, str], Sum]) -> None:
        self.model = model
        self.pieces: dict[Share, Variable] = {}
        self._claims = {key: Claim.of(facts, key) for key in facts.orders}
        self.ordered: Counter[Claim] = Counter()
        for key, pieces in facts.open_pieces.items():
            self.ordered[self._claims[key]] += pieces
        self.promises = [self._promise(facts, m) for m in facts.milestones if m.due > m.credited]
        self._keep_what_was_sent(facts)
        self._send_only_what_is_sewn(sewn_by)
        self._by_tier = defaultdict(list)
        for share, pieces in self.pieces.items():
            if share.month == facts.milestone_months[-1]:
                self._by_tier[share.claim.product, share.claim.tier].append(pieces)

    def sent_to_tier(self, product: ProductKey, tier: int) -> Sum:
        """By the last milestone."""
        return total(self._by_tier.get((product, tier), ()))

    def _variable(self, share: Share) -> Variable:
        if share not in self.pieces:
            self.pieces[share] = self.model.amount(self.ordered[share.claim])
        return self.pieces[share]

    def _promise(self, facts: QuarterFacts, milestone: Milestone) -> Promise:
        prices = {}
        for claim in dict.fromkeys(self._claims[key] for key in milestone.orders):
            if self.ordered[claim] and (price := facts.tiers[claim.product][claim.tier].price):
                prices[self._variable(Share(claim, milestone.month))] = float(price)
        due = float(milestone.due - milestone.credited)
        dearest = max(prices.values(), default=0.0)
        return Promise(milestone, due, weighted(prices.items()), self.model.amount(due), dearest)

    def _keep_what_was_sent(self, facts: QuarterFacts) -> None:
        """A customer has by each month at least what it had by the month before."""
        for month, following in pairwise(facts.milestone_months):
            for share, pieces in list(self.pieces.items()):
                if share.month == month:
                    later = self._variable(Share(share.claim, following))
                    self.model.require(total([pieces], {later: -1}) <= 0)

    def _send_only_what_is_sewn(self, sewn_by: Callable[[ProductKey, str], Sum]) -> None:
        """Customers together have no more of a product than has been sewn by then."""
        sent = defaultdict(list)
        for share, pieces in self.pieces.items():
            sent[share.claim.product, share.month].append(pieces)
        for (product, month), shares in sent.items():
            self.model.require(total(shares) - sewn_by(product, month) <= 0)

    def read(self, values: Floats) -> dict[Share, int]:
        return {share: round(values[self.model.column(pieces)]) for share, pieces in self.pieces.items()}
