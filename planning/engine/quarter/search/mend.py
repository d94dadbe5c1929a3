"""First drafts: the sketch, with its small batches and runs filled or closed, round after round.

Each decision is a wish that the linear program may break at a price. So it can always be solved, many
decisions are tried at once, and a wrong one shows.
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from planning.engine.core.clock import Clock
from planning.engine.quarter.search.layout import NOTHING, Layout
from planning.engine.quarter.search.sketch import USUAL_RUN, without_choices
from planning.engine.solver import Floats, Mask, Program, Relaxation, Wish

# What it costs to break a wish, in units of the price of one batch too many.
WHOLE_MINIMUM, ONE_BATCH = 10, 0.01
FRESH_STARTS = 6  # for each style, after both ways of a decision have failed
IDLE_ROUNDS = 6  # without progress, after which mending ends


def mended(
    program: Program, layout: Layout, excess_price: float, seed: int, clock: Clock
) -> Iterator[Floats]:
    """Ever better choices, with rough quantities."""
    plain, runs = without_choices(program, layout), layout.runs
    relaxation = Relaxation(plain, seed)
    minimums = Minimums(relaxation, layout, WHOLE_MINIMUM * excess_price, seed)
    spread = Spread(relaxation, layout, ONE_BATCH * excess_price)
    # Unless a new run looks dear, each round starts as many short ones as it ends.
    opening = program.cost[runs.sewn] / np.minimum(layout.most, USUAL_RUN)
    established: Mask | None = None
    lowest, fewest, idle = math.inf, math.inf, 0
    while idle < IDLE_ROUNDS and (values := relaxation.solve(clock).values) is not None:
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
        relaxation.set_costs(runs.lots, plain.cost[runs.lots] + (opening * ~established)[runs.of_lot])


class Minimums:
    """The decisions to fill a batch or a run to its minimum, or to close it. Batches are numbered first."""

    def __init__(self, relaxation: Relaxation, layout: Layout, price: float, seed: int) -> None:
        self.relaxation, self.layout, self.price = relaxation, layout, price
        self.kinds = layout.batches, layout.runs
        self.first_run = len(layout.batches.sewn)
        self.least = np.concatenate([kind.least for kind in self.kinds])
        self.style = np.concatenate([kind.style for kind in self.kinds])
        self.is_run = np.arange(len(self.style)) >= self.first_run
        self.random = np.random.default_rng(seed)
        self.wishes: dict[int, Wish] = {}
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
            if style in decided or self.fresh_starts[style] >= FRESH_STARTS:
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
        if choice not in self.wishes:
            kind = self.kinds[is_run]
            lots = kind.lots[kind.of_lot == choice - is_run * self.first_run]
            self.wishes[choice] = self.relaxation.wish(lots, np.ones(len(lots)), self.price / least)
        self.filled[choice] = filled
        if filled:
            self.wishes[choice].hold(least=least)
        else:
            self.wishes[choice].hold(most=0)
            self._forget((self.first_run + np.flatnonzero(self.layout.batch_of_run == choice)).tolist())

    def _forget(self, choices: list[int]) -> None:
        for choice in choices:
            if self.filled.pop(choice, None) is not None:
                self.turned.discard(choice)
                self.wishes[choice].hold()


class Spread:
    """Levels the months' numbers of batches.

    A linear program cannot count them. But a style with one batch takes its count along with its pieces.
    """

    def __init__(self, relaxation: Relaxation, layout: Layout, price: float) -> None:
        self.relaxation, self.layout, self.price = relaxation, layout, price
        self.wishes: list[Wish] = []
        self.count_a_piece = np.zeros(len(layout.batches.sewn))

    def level(self, values: Floats) -> float:
        """Asks for the moves that would level these values, and gives their excess."""
        layout, batches = self.layout, self.layout.batches
        over = layout.leads @ batches.chosen(values) - layout.leads_allowed
        excess = float(over.max(initial=0))
        if excess and not self.wishes:
            single = np.bincount(batches.style, batches.chosen(values)) == 1
            self.count_a_piece = (single / layout.ordered)[batches.style]
            for weights in (layout.leads * self.count_a_piece)[:, batches.of_lot]:
                counted = weights != 0
                self.wishes.append(self.relaxation.wish(batches.lots[counted], weights[counted], self.price))
        now = layout.leads @ (self.count_a_piece * batches.pieces(values))
        for wish, most in zip(self.wishes, now - over, strict=False):
            wish.hold(most=most)
        return excess
