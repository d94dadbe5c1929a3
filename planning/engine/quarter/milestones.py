"""The part of a model that shares a product's pieces out among the orders under a milestone."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from planning.engine.quarter.facts import Milestone, ProductKey, QuarterFacts
from planning.engine.solver import Floats, Model, Sum, Variable, total, weighted

# Customer, style, material, month: what the customer has of a product by the month's end.
Share = tuple[str, str, str, str]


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
        self.ordered: Counter[tuple[str, str, str]] = Counter()
        for key, pieces in facts.open_pieces.items():
            self.ordered[facts.orders[key].customer, key[1], key[2]] += pieces
        self.promises = [self._promise(facts, m) for m in facts.milestones if m.due > m.credited]
        self._keep_what_was_sent(facts)
        self._send_only_what_is_sewn(sewn_by)

    def _promise(self, facts: QuarterFacts, milestone: Milestone) -> Promise:
        prices = {}
        for product in dict.fromkeys(key[1:] for key in milestone.orders):
            share = (milestone.customer, *product, milestone.month)
            if self.ordered[share[:3]] and facts.price[product]:
                if share not in self.pieces:
                    self.pieces[share] = self.model.amount(self.ordered[share[:3]])
                prices[self.pieces[share]] = float(facts.price[product])
        due = float(milestone.due - milestone.credited)
        dearest = max(prices.values(), default=0.0)
        return Promise(milestone, due, weighted(prices.items()), self.model.amount(due), dearest)

    def _keep_what_was_sent(self, facts: QuarterFacts) -> None:
        """A customer has by month 2 at least what it had by month 1."""
        for share, pieces in list(self.pieces.items()):
            if share[3] == facts.months[0]:
                later = (*share[:3], facts.months[1])
                if later not in self.pieces:
                    self.pieces[later] = self.model.amount(self.ordered[share[:3]])
                self.model.require(total([pieces], {self.pieces[later]: -1}) <= 0)

    def _send_only_what_is_sewn(self, sewn_by: Callable[[ProductKey, str], Sum]) -> None:
        """Customers together have no more of a product than has been sewn by then."""
        sent = defaultdict(list)
        for (_, style, material, month), pieces in self.pieces.items():
            sent[(style, material), month].append(pieces)
        for (product, month), shares in sent.items():
            self.model.require(total(shares) - sewn_by(product, month) <= 0)

    def read(self, values: Floats) -> dict[Share, int]:
        return {share: round(values[self.model.column(pieces)]) for share, pieces in self.pieces.items()}
