"""Lots without a solver: the plan of last resort, and the exact guard on what the solver gives."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Lot, Stages


class Room:
    """The hours and cloth still free, in exact arithmetic, as lots are placed one by one."""

    def __init__(self, facts: QuarterFacts, stages: Stages) -> None:
        self.facts = facts
        self.lots: Counter[Lot] = Counter()
        self._cloth = {material: dict(free) for material, free in stages.free.items()}
        self._hours: dict[tuple[str, str], dict[int, Fraction]] = defaultdict(lambda: defaultdict(Fraction))

    def fits(self, lot: Lot) -> int:
        """How many more pieces the lot can take."""
        count = len(self.facts.days[lot.month])
        if not count:
            return 0
        share = self.facts.fund[lot.line, lot.month] / count
        taken = self._hours[lot.line, lot.month]
        waiting, hours = Fraction(0), []
        for day in sorted({lot.day, *taken}, reverse=True):
            waiting += taken.get(day, 0)
            if day <= lot.day:
                hours.append(share * (count - day) - waiting)
        pieces = min(hours) // self.facts.piece_hours(lot.line, lot.style)
        if pieces > 0 and (usage := self.facts.usage[lot.style, lot.material]):
            later = (
                free for stage, free in self._cloth[lot.material].items() if stage >= (lot.month, lot.day)
            )
            pieces = min(pieces, min(later) // usage)
        return max(pieces, 0)

    def place(self, lot: Lot, wanted: int) -> int:
        """Places as many of the pieces as fit, and says how many."""
        pieces = min(wanted, self.fits(lot)) if wanted > 0 else 0
        if pieces:
            self.lots[lot] += pieces
            self._hours[lot.line, lot.month][lot.day] += pieces * self.facts.piece_hours(lot.line, lot.style)
            cloth = self._cloth[lot.material]
            for stage in cloth:
                if stage >= (lot.month, lot.day):
                    cloth[stage] -= pieces * self.facts.usage[lot.style, lot.material]
        return pieces


def trimmed(facts: QuarterFacts, stages: Stages, lots: Mapping[Lot, int]) -> Counter[Lot]:
    """The lots, less any piece that only a solver's tolerance let in."""
    room = Room(facts, stages)
    for lot, pieces in lots.items():
        room.place(lot, pieces)
    return room.lots


def first_fit(facts: QuarterFacts, hint: Mapping[Lot, int]) -> Counter[Lot]:
    """Hinted lots and pins first; then each product, the hardest to place first, as early as it fits."""
    stages = Stages(facts, facts.to_sew)
    room = Room(facts, stages)
    left = facts.to_sew.copy()
    pinned = {(p.month, p.line, p.style, p.material): p.quantity for p in facts.quarter.pins}

    def place(lots: Iterable[Lot], wanted: int) -> None:
        for lot in lots:
            pins = [key for key in (lot[:4], (lot.month, "", *lot[2:4])) if key in pinned]
            pieces = room.place(lot, min(wanted, left[lot[2:4]], *(pinned[key] for key in pins)))
            wanted -= pieces
            left[lot[2:4]] -= pieces
            for key in pins:
                pinned[key] -= pieces
            if not wanted:
                return

    def lots_of(style: str, material: str, months: Iterable[str], only: str = "") -> Iterable[Lot]:
        lines = sorted(facts.lines_for(style, material), key=lambda line: facts.hours_a_piece[line, style])
        for month in months if left[style, material] else ():
            days = stages.days(month, style, material)
            yield from (Lot(month, ln, style, material, d) for ln in lines if only in ("", ln) for d in days)

    for lot, pieces in hint.items():
        place([lot], pieces)
    for pin in sorted(facts.quarter.pins, key=lambda pin: not pin.line):
        place(lots_of(pin.style, pin.material, [pin.month], pin.line), pin.quantity)
    for style, material in sorted(left, key=lambda product: (len(facts.lines_for(*product)), product)):
        place(lots_of(style, material, facts.months), left[style, material])
    return room.lots
