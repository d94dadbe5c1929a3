"""Runs the compiled search on two threads, round by round, and keeps the best solution."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.engine.core.clock import Clock
from planning.engine.schedule.search import arrays, kernel
from planning.engine.schedule.search.arrays import NONE, Problem, Records, State
from planning.engine.schedule.search.cooling import Cooling, Tuning, Urgency

THREADS = 2
ROUNDS = 100  # in one cooling, at least; between rounds the prices change
LONGEST_ROUND = 0.1  # seconds; so often are the lines shared out anew, and is a cancellation seen
LEAST_ROUND = 400  # moves; fewer would take less time than starting them
POLISH = 0.02  # the part of a cooling that takes only better schedules
MOVES_A_CALL = 5000  # between looks at the clock


class Figures(NamedTuple):
    """Less is better, field by field."""

    lost_pieces: float
    late_piece_days: float
    cost: float  # the hours, with the price of moved strips and of buffer days used
    rows: int
    late_orders: int
    hours: float


@dataclass(frozen=True, eq=False)
class Solution:
    rows: Records
    figures: Figures


@dataclass
class Budget:
    """The search ends by the clock, or if they are given, after so many moves on each thread."""

    clock: Clock
    moves: int | None = None

    @property
    def over(self) -> bool:
        return self.clock.over if self.moves is None else self.moves <= 0 or self.clock.interrupted()


class Annealer:
    def __init__(self, problem: Problem, seed: int, tuning: Tuning | None = None) -> None:
        self.problem, self.tuning = problem, tuning or Tuning()
        self.cooling = Cooling(problem, self.tuning)
        self.states = [arrays.new_state(problem, THREADS * seed + n) for n in range(THREADS)]
        self.random = np.random.default_rng(seed)
        self.moves_tried = 0
        self._all_lines = np.ones(len(problem.lines), dtype=bool)
        self._shop = _shops(problem)
        many_lines = np.count_nonzero(problem.lines["total"]) >= 12
        self._sharing = many_lines and len(problem.lots) >= self.tuning.strips_to_share

    def first_solution(self, rows: Records) -> Solution:
        """These rows, with each lot that they lack put where it costs least, in the order of the lots."""
        missing = np.setdiff1d(np.arange(len(self.problem.lots)), rows["lot"]).astype(np.int64)
        state = self._load(0, self.problem, rows, self._all_lines, self.cooling.prices(0.5))
        kernel.insert(self.problem, state, missing, len(missing) <= 200)
        return self._judge(0, self._dump(state))

    def improve(
        self, best: Solution, budget: Budget, warm: bool, news: Callable[[Solution], bool] = lambda _: False
    ) -> Solution:
        """Cools again and again while that pays. `news` hears of each round's best, and may end it all."""
        fruitless, coolings = 0, 0
        with ThreadPoolExecutor(THREADS, "schedule") as pool:
            while not budget.over and fruitless < self.tuning.fruitless_coolings:
                begin = self.tuning.rewarming if warm or coolings % 2 else 0.0
                found, enough = self._cool(pool, best, budget, begin, news)
                fruitless = fruitless + 1 if found.figures[:3] == best.figures[:3] else 0
                best, coolings = found, coolings + 1
                if enough:
                    break
        return best

    def _cool(
        self,
        pool: ThreadPoolExecutor,
        best: Solution,
        budget: Budget,
        begin: float,
        news: Callable[[Solution], bool],
    ) -> tuple[Solution, bool]:
        planned = self.tuning.moves_a_strip_squared * (len(self.problem.lots) + len(self.problem.lines)) ** 2
        planned = min(planned, budget.moves or planned)
        began, seconds, tried = time.monotonic(), budget.clock.left, 0
        current, progress = [best] * THREADS, 0.0
        urgencies = [Urgency(self.problem, self.cooling) for _ in range(THREADS)]
        while progress < 1 and not budget.over:
            polishing = progress >= 1 - POLISH
            cooled = 1 if polishing else begin + (1 - begin) * progress / (1 - POLISH)
            prices = self.cooling.prices(cooled, current[0].figures.late_orders)
            moves = min(max(planned // ROUNDS, LEAST_ROUND, 2 * len(self.problem.lots)), planned)
            until = np.inf
            if budget.moves is None:
                until = min(time.monotonic() + min(seconds / ROUNDS, LONGEST_ROUND), budget.clock.deadline)
            else:
                moves = min(moves, 20 * MOVES_A_CALL)
                budget.moves -= moves
            for n, urgency in enumerate(urgencies):
                if self._sharing or not n:  # one of two rivals keeps to the true prices
                    urgency.update(self.states[0].orders, 1 if polishing else progress)
            problems = [urgency.problem for urgency in urgencies]
            found, count = self._round(pool, problems, current, prices, moves, until)
            best = min(best, *found, key=lambda solution: solution.figures)
            current, tried = found, tried + count
            by_clock = 0.0 if budget.moves is not None else (time.monotonic() - began) / seconds
            progress = max(tried / planned, by_clock)
            if progress >= 1 - POLISH and not polishing:
                progress = 1 - POLISH
                current[0] = best
            if news(best):
                return best, True
        return best, False

    def _round(
        self,
        pool: ThreadPoolExecutor,
        problems: Sequence[Problem],
        current: Sequence[Solution],
        prices: tuple[float, ...],
        moves: int,
        until: float,
    ) -> tuple[list[Solution], int]:
        half = self._half_of_the_lines(current[0].rows) if self._sharing else self._all_lines

        def work(n: int) -> tuple[Records, int]:
            rows, usable = (current[0].rows, half != bool(n)) if self._sharing else (current[n].rows, half)
            state, tried = self._load(n, problems[n], rows, usable, prices), 0
            while tried < moves and (not tried or time.monotonic() < until):
                kernel.anneal(problems[n], state, min(MOVES_A_CALL, moves - tried))
                tried = min(tried + MOVES_A_CALL, moves)
            return self._dump(state), tried

        rows, tried = zip(*pool.map(work, range(THREADS)), strict=True)
        self.moves_tried += sum(tried)
        if self._sharing:
            return [self._judge(0, np.concatenate(rows, dtype=arrays.ROW))] * THREADS, max(tried)
        return [self._judge(n, own) for n, own in enumerate(rows)], max(tried)

    def _half_of_the_lines(self, rows: Records) -> NDArray[np.bool_]:
        """With about half of the strips. Only one shop is cut in two."""
        count = len(self._shop)
        in_turn = np.lexsort((self.random.random(count), self.random.permutation(count)[self._shop]))
        strips = np.cumsum(np.bincount(rows["line"], minlength=count)[in_turn] + 1)
        half = np.zeros(count, dtype=bool)
        half[in_turn[: np.argmin(np.abs(strips - strips[-1] / 2)) + 1]] = True
        return half

    def _load(
        self, n: int, problem: Problem, rows: Records, usable: NDArray[np.bool_], prices: tuple[float, ...]
    ) -> State:
        state = self.states[n]
        state.prices[0] = prices
        kernel.load(problem, state, rows, usable, (arrays.most_rows(problem) - len(rows)) // THREADS)
        return state

    def _dump(self, state: State) -> Records:
        rows = np.zeros(len(state.strips), arrays.ROW)
        return rows[: kernel.dump(self.problem, state, rows)]

    def _judge(self, n: int, rows: Records) -> Solution:
        state = self._load(n, self.problem, rows, self._all_lines, self.cooling.prices(1))
        lost, late, hours, moved, tight, late_orders = kernel.score(self.problem, state)
        cost = hours + moved * self.cooling.upset_hours + tight * self.cooling.buffer_hours
        return Solution(rows, Figures(lost, round(late, 6), round(cost, 6), len(rows), late_orders, hours))


def _shops(problem: Problem) -> arrays.Indices:
    """A number for each line. Lines with different numbers can exchange no work."""
    shop = np.arange(len(problem.lines), dtype=np.int64)
    for lines in np.unique(np.isfinite(problem.piece), axis=0):
        if lines.any():
            shop[np.isin(shop, shop[lines])] = shop[lines].min()
    return shop


def warm_up() -> None:
    """Calls each compiled function once, on one piece of work."""
    lines = np.array([(1, 1, 1, 1, 0, 0, NONE)], arrays.LINE)
    kinds, orders = (
        np.array([(0, 0, 0, 0, 1)], arrays.KIND),
        np.array([(1, 1, 0, 0, 0, 0, 1, 0, 1)], arrays.ORDER),
    )
    lots = np.array([(0, 0, 1, 0, 0, NONE, NONE, 0, 0, 0)], arrays.LOT)
    problem = Problem(
        *(lines, kinds, orders, lots, np.zeros(0, arrays.FROZEN)),
        before=np.array([[0.0, 1.0]]),
        day_by_step=np.zeros((1, 2), np.int64),
        piece=np.ones((1, 1)),
        experience=np.zeros((1, 1)),
        lines_of_kinds=np.zeros(1, np.int64),
        curves=np.array([[[1.0, 0.0, 0.0]]]),
        ready=np.zeros((1, 1), np.int64),
        barred=np.zeros((0, 2), np.int64),
        min_run=0,
    )
    annealer = Annealer(problem, 0)
    annealer.first_solution(np.zeros(0, arrays.ROW))
    kernel.anneal(problem, annealer.states[0], 1)
