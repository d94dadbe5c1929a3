"""The first solutions: the relaxation's small batches and runs are filled or closed, round after round.

Each decision is a soft limit, which the linear program may break at a price. So the program always has a
solution, many decisions are tried at once, and a wrong one shows by being broken.
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.quarter.search import tuning
from planning.engine.quarter.search.layout import NOTHING, Layout
from planning.engine.quarter.search.relaxation import without_choices
from planning.engine.solver import Floats, Mask, Program, SoftLimit, WarmProgram


def repaired(
    program: Program, layout: Layout, excess_price: float, seed: int, clock: Clock
) -> Iterator[Floats]:
    """Ever better choices, with rough quantities."""
    plain, runs = without_choices(program, layout), layout.runs
    warm = WarmProgram(plain, seed)
    minimums = Minimums(warm, layout, tuning.WHOLE_MINIMUM * excess_price, seed)
    spread = Spread(warm, layout, tuning.ONE_BATCH * excess_price)
    # Unless a new run looks dear, each round starts as many short ones as it ends.
    opening = program.cost[runs.sewn] / np.minimum(layout.most, tuning.USUAL_RUN)
    established: Mask | None = None
    lowest, fewest, idle = math.inf, math.inf, 0
    while idle < tuning.IDLE_ROUNDS and (values := warm.solve(clock).values) is not None:
        values = layout.with_choices(values)
        excess = spread.level(values)
        price = float(program.cost @ values) + excess_price * excess
        # Levelling the months makes small batches at first, so that is progress though the price rises.
        faults = len(layout.troubled_styles(values)) + excess
        fewest, idle = (faults, 0) if faults < fewest else (fewest, idle + 1)
        if price < lowest:
            lowest, idle = price, 0
            yield values
        if not (minimums.decide(values) or excess):
            return
        small = runs.marked_small(values) | layout.batches.marked_small(values)[layout.batch_of_run]
        established = runs.chosen(values) & (True if established is None else established | ~small)
        warm.set_costs(runs.lots, plain.cost[runs.lots] + (opening * ~established)[runs.of_lot])


class Minimums:
    """The decisions to fill a batch or a run to its minimum, or to close it. Batches are numbered first."""

    def __init__(self, warm: WarmProgram, layout: Layout, price: float, seed: int) -> None:
        self.warm, self.layout, self.price = warm, layout, price
        self.kinds = layout.batches, layout.runs
        self.first_run = len(layout.batches.sewn)
        self.least = np.concatenate([kind.least for kind in self.kinds])
        self.style = np.concatenate([kind.style for kind in self.kinds])
        self.is_run = np.arange(len(self.style)) >= self.first_run
        self.random = np.random.default_rng(seed)
        self.limits: dict[int, SoftLimit] = {}
        self.filled: dict[int, bool] = {}  # the decisions that stand; False: closed
        self.turned: set[int] = set()
        self.fresh_starts: Counter[int] = Counter()  # by style

    def decide(self, values: Floats) -> bool:
        """One decision for each troubled style: batches before runs, the emptiest first. False if none."""
        pieces = np.concatenate([kind.pieces(values) for kind in self.kinds])
        small = np.flatnonzero(np.concatenate([kind.marked_small(values) for kind in self.kinds]))
        decided = set()
        for choice in small[np.lexsort((pieces[small] / self.least[small], self.is_run[small]))].tolist():
            style = int(self.style[choice])
            if style in decided or self.fresh_starts[style] >= tuning.FRESH_STARTS:
                continue
            decided.add(style)
            if choice not in self.filled:
                self._set(choice, self._worth_filling(choice, pieces))
            elif choice not in self.turned:
                self.turned.add(choice)
                self._set(choice, not self.filled[choice])
            else:
                self.fresh_starts[style] += 1
                self._forget(np.flatnonzero(self.style == style).tolist())
        return bool(decided)

    def _worth_filling(self, choice: int, pieces: Floats) -> bool:
        """It is half full (after a failure, by chance), and the order can fill all the style's others too."""
        style = int(self.style[choice])
        enough = self.random.random() if self.fresh_starts[style] else 0.5
        sewn = (self.style == style) & (pieces > NOTHING) & (self.is_run == self.is_run[choice])
        return bool(
            pieces[choice] > enough * self.least[choice]
            and self.least[sewn].sum() <= self.layout.ordered[style]
        )

    def _set(self, choice: int, filled: bool) -> None:
        is_run, least = bool(self.is_run[choice]), float(self.least[choice])
        if choice not in self.limits:
            kind = self.kinds[is_run]
            lots = kind.lots[kind.of_lot == choice - is_run * self.first_run]
            self.limits[choice] = self.warm.soft_limit(lots, np.ones(len(lots)), self.price / least)
        self.filled[choice] = filled
        if filled:
            self.limits[choice].hold(least=least)
        else:
            self.limits[choice].hold(most=0)
            self._forget((self.first_run + np.flatnonzero(self.layout.batch_of_run == choice)).tolist())

    def _forget(self, choices: list[int]) -> None:
        for choice in choices:
            if self.filled.pop(choice, None) is not None:
                self.turned.discard(choice)
                self.limits[choice].hold()


class Spread:
    """Levels the months' numbers of batches.

    A linear program cannot count batches. So each piece of a style with one batch counts as its share of it.
    """

    def __init__(self, warm: WarmProgram, layout: Layout, price: float) -> None:
        self.warm, self.layout, self.price = warm, layout, price
        self.limits: list[SoftLimit] = []
        self.count_a_piece = np.zeros(len(layout.batches.sewn))

    def level(self, values: Floats) -> float:
        """Asks for the moves that would level these values, and gives their excess."""
        layout, batches = self.layout, self.layout.batches
        over = layout.leads @ batches.chosen(values) - layout.leads_allowed
        excess = float(over.max(initial=0))
        if excess and not self.limits:
            single = np.bincount(batches.style, batches.chosen(values)) == 1
            self.count_a_piece = (single / layout.ordered)[batches.style]
            for weights in (layout.leads * self.count_a_piece)[:, batches.of_lot]:
                counted = weights != 0
                self.limits.append(self.warm.soft_limit(batches.lots[counted], weights[counted], self.price))
        now = layout.leads @ (self.count_a_piece * batches.pieces(values))
        for limit, most in zip(self.limits, now - over, strict=False):
            limit.hold(most=most)
        return excess
