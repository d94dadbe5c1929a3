"""The search's tuned numbers, and the prices that follow from them as it cools.

Hours and lateness each have a temperature: the rise that a move may bring and still be made about one time
in three. Both are in the book's own measures, so that they suit a factory of any size.
"""

from dataclasses import dataclass

import numpy as np

from planning.engine.schedule.search.arrays import NONE, Problem, Records
from planning.engine.schedule.search.timing import LAST_DAY, PACE, WORK_DONE


@dataclass(frozen=True, slots=True)
class Tuning:
    """A pair is a value at the hot start and at the cold end."""

    hours: tuple[float, float] = (0.45, 0.02)  # in changeovers, learning included
    lateness: tuple[float, float] = (3.0, 0.01)  # in days by which an average order is late
    usual_lot_days: float = 2.0  # of a line; the temperature of lateness grows with longer lots
    queue: tuple[float, float] = (4.0, 6.0)  # late orders on a line from which it is hotter; how much at most
    part_day: tuple[float, float] = (0.8, 0.3)  # how much less an order is late that barely misses a day
    own_lateness: float = 0.1  # of a late strip's own pieces, beside those of its order
    strip: float = 1.0  # in temperatures: keeps orders from crumbling where splitting them is free
    upset: float = 1.0  # line-days of hours that a strip of the plan in force must save to be moved
    buffer_day: float = 0.1  # changeovers that a strip's day of buffer is worth
    most_saved: float = 3.0  # changeovers that one move is ever expected to save
    urging: float = 1.0  # average orders by which a late order grows dearer in a round, if few are late
    few_late: tuple[int, float] = (5, 0.03)  # so many orders, or this share of them
    forgetting: float = 0.03  # the share of its urgency that an order loses in a round
    fading: float = 0.2  # the last part of a cooling, in which the true prices come back
    rewarming: float = 0.55  # where along the cooling a search begins that has a good schedule already
    moves_a_strip_squared: int = 2000  # a longer cooling gains less than a second one
    fruitless_coolings: int = 3  # of each thread, in a row, after which more time is taken not to help
    strips_to_share: int = 500  # from here on the threads share one schedule's lines; below, each has its own


class Cooling:
    def __init__(self, problem: Problem, tuning: Tuning) -> None:
        self.tuning = tuning
        lots, lines = problem.lots, problem.lines[problem.lines["total"] > 0]
        kinds, line_day = problem.kinds[lots["kind"]], float(np.median(lines["usual_day"]))
        self._lines = len(lines)
        last = problem.curves[:, 0, LAST_DAY].astype(int)
        end = problem.curves[np.arange(len(last)), last]
        learning_days = np.abs(last - end[:, WORK_DONE] / end[:, PACE])[kinds["curve"]]
        sewing = lots["pieces"] * problem.piece.min(axis=1)[lots["kind"]]
        # A short lot never loses a whole curve's hours.
        learning = np.minimum(learning_days * line_day, 3 * sewing.mean())
        changeover = float(np.mean(kinds["setup_hours"] * np.median(lines["crew"]) + learning))
        # Without changeovers, hours differ only by the lines' speeds.
        self.hours = max(changeover, 0.05 * float(sewing.mean()))
        # Moving a long lot makes others many days later.
        days = max(float(sewing.mean()) / line_day / tuning.usual_lot_days, 1)
        self.lateness = max(float(problem.orders["price"].mean()), 1e-3) * days
        self.upset_hours = tuning.upset * line_day if (lots["home_line"] != NONE).any() else 0.0
        self.buffer_hours = tuning.buffer_day * self.hours
        # A lost piece must cost more than its order could save in lateness by it.
        self.lost_piece = 2 * problem.before.shape[1] * float(problem.orders["weight"].max())

    def prices(self, progress: float, late_orders: int = 0) -> tuple[float, ...]:
        """As `arrays.PRICES` has them. From 1 on, only better schedules are taken, by the true goals."""
        tuning = self.tuning
        if progress >= 1:
            hour, strip, part_day = 1e4 / self.hours, 1.0, 0.0
            late, own_late, lost = 1e6 * hour, 0.0, 1e12 * hour
        else:
            # Where orders queue up late, one changeover delays many of them, so the search must be hotter.
            queue = min(max(late_orders / self._lines / tuning.queue[0], 1), tuning.queue[1])
            hour, strip = 1 / (self.hours * _between(tuning.hours, progress) * queue**0.5), tuning.strip
            late = 1 / (self.lateness * _between(tuning.lateness, progress) * queue)
            own_late, lost = late * tuning.own_lateness, late * self.lost_piece
            part_day = _between(tuning.part_day, progress)
        tight, upset = hour * self.buffer_hours, hour * self.upset_hours
        return (
            hour,
            late,
            own_late,
            lost,
            tight,
            strip,
            upset,
            part_day,
            hour * self.hours * tuning.most_saved,
        )


class Urgency:
    """Guided local search: an order that stays late grows dearer, until others make way for it.

    That saves the last few late orders. Where many must be late, it would only blur which matter most.
    """

    def __init__(self, problem: Problem, cooling: Cooling) -> None:
        self.problem = problem._replace(orders=problem.orders.copy())  # as the search sees it
        self._prices, self._cooling = problem.orders["price"], cooling
        self._added = np.zeros(len(problem.orders))

    def update(self, orders: Records, progress: float) -> None:
        """`orders` are as `State.orders` has them."""
        tuning, late = self._cooling.tuning, orders["late"] > 0
        few = max(tuning.few_late[0], tuning.few_late[1] * len(late))
        step = tuning.urging * (few / max(int(late.sum()), few)) ** 2
        self._added = self._added * (1 - tuning.forgetting) + late * step * self._cooling.lateness
        self.problem.orders["price"] = self._prices + self._added * min((1 - progress) / tuning.fading, 1)


def _between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)
