"""How many more hours the order book needs."""

import math
from collections import Counter, defaultdict

from planning.engine.core.clock import Clock
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.solver import Model, Variable, total, weighted


def hours_short_percent(facts: QuarterFacts, clock: Clock) -> float | None:
    """The least uniform rise of all funds at which every order fits, cloth and the other goals aside.

    0 if they fit. None if no rise would do, as when no line can sew a product, or if time ran out.
    """
    model = Model()
    fund = {line: float(sum(facts.fund[line, month] for month in facts.months)) for line in facts.lines}
    alike: Counter[tuple[str, tuple[str, ...]]] = Counter()
    for (style, material), pieces in facts.to_sew.items():
        alike[style, tuple(line for line in facts.lines_for(style, material) if fund[line])] += pieces
    hours: dict[str, dict[Variable, float]] = defaultdict(dict)
    for (style, lines), pieces in alike.items():
        parts = {line: model.amount() for line in lines}
        model.require(total(parts.values()) == pieces)
        for line, part in parts.items():
            hours[line][part] = float(facts.hours_a_piece[line, style])
    rise = model.amount()
    for line, uses in hours.items():
        model.require(weighted(uses.items()) - fund[line] / 100 * rise <= fund[line])
    answer = model.compile(total([rise])).solve(clock)
    if answer.values is None:
        return None
    # To a tenth of a per cent; but a book that does not fit never reads 0.
    return round(answer.objective, 1) or math.ceil(answer.objective * 100 - 1e-5) / 100
