"""Lots without a solver: the plan of last resort, and the exact guard on what the solver gives."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from quicktions import Fraction

from planning.engine.core.keys import ProductKey, product_key
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import RunPart, run_part
from planning.engine.quarter.lots import Lot, Stages, Waived


class Room:
    """The hours and cloth still free, in exact arithmetic, as lots are placed one by one."""

    def __init__(self, facts: QuarterFacts, stages: Stages) -> None:
        self.facts, self.stages = facts, stages
        self.lots: Counter[Lot] = Counter()
        self._stock = facts.stock.copy()
        self._hours: dict[tuple[str, str], dict[int, Fraction]] = defaultdict(lambda: defaultdict(Fraction))

    def fits(self, lot: Lot) -> int:
        """How many more pieces the lot can take."""
        if not (dates := self.facts.days[lot.month]):
            return 0
        taken = self._hours[lot.line, lot.month]
        waiting, hours = Fraction(0), []
        for day in sorted({lot.day, *taken}, reverse=True):
            waiting += taken.get(day, 0)
            if day <= lot.day:
                hours.append(self.facts.hours_from(lot.line, lot.month, day) - waiting)
        pieces = min(hours) // self.facts.piece_hours(lot.line, lot.style)
        for material, usage in self.stages.needs(lot.product).items() if pieces > 0 else ():
            pieces = min(pieces, self._stock.free(material, dates[lot.day]) // usage)
        return max(pieces, 0)

    def place(self, lot: Lot, wanted: int) -> int:
        """Places as many of the pieces as fit, and says how many."""
        pieces = min(wanted, self.fits(lot)) if wanted > 0 else 0
        if pieces:
            self.lots[lot] += pieces
            self._hours[lot.line, lot.month][lot.day] += pieces * self.facts.piece_hours(lot.line, lot.style)
            self._stock.take(lot.product, self.facts.days[lot.month][lot.day], pieces)
        return pieces


def trimmed(facts: QuarterFacts, stages: Stages, lots: Mapping[Lot, int]) -> Counter[Lot]:
    """The lots, less any piece that only a solver's tolerance let in."""
    room = Room(facts, stages)
    for lot, pieces in lots.items():
        room.place(lot, pieces)
    return room.lots


def first_fit(facts: QuarterFacts, hint: Mapping[Lot, int], waived: Waived = Waived()) -> Counter[Lot]:
    """Hinted lots and pins first; then orders by weight, the hardest to place first."""
    stages = Stages(facts, facts.to_sew, waived)
    room = Room(facts, stages)
    left = facts.to_sew.copy()
    pinned = {run_part(pin): pin.quantity for pin in facts.quarter.pins}

    def place(lots: Iterable[Lot], wanted: int) -> None:
        for lot in lots if wanted > 0 else ():
            pins = [key for key in (run_part(lot), RunPart(lot.month, "", *lot.product)) if key in pinned]
            pieces = room.place(lot, min(wanted, left[lot.product], *(pinned[key] for key in pins)))
            wanted -= pieces
            left[lot.product] -= pieces
            for key in pins:
                pinned[key] -= pieces
            if not wanted:
                return

    def lots_of(product: ProductKey, months: Iterable[str], only: str = "") -> Iterable[Lot]:
        lines = sorted(facts.lines_for(*product), key=lambda line: facts.hours_a_piece[line, product.style])
        for month in months if left[product] else ():
            days = stages.days(month, *product)
            yield from (Lot(month, line, *product, d) for line in lines if only in ("", line) for d in days)

    for lot, pieces in hint.items():
        place([lot], pieces)
    for pin in sorted(facts.quarter.pins, key=lambda pin: not pin.line):
        place(lots_of(product_key(pin), [pin.month], pin.line), pin.quantity)
    turns = {(-tier.weight, len(facts.lines_for(*p)), p) for p in left for tier in facts.tiers[p]}
    for lightness, _, product in sorted(turns):
        lighter = sum(tier.pieces for tier in facts.tiers[product] if -tier.weight > lightness)
        place(lots_of(product, facts.months), left[product] - lighter)
    return room.lots
