"""The search's data. Days are numbered from the start, and a moment is a line's hours since the start.

Compiled code allocates nothing: all that it needs is made here.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any  # one row of such an array; compiled code reads its fields as attributes

NONE = -1


def _fields(whole: str, real: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in real.split()] + [(name, "i8") for name in whole.split()]
    return np.dtype(fields, align=True)


# `moment`, `family` and `practice` are the line's state where the open work begins.
LINE = _fields("family", "crew usual_day total steps_an_hour moment practice")
# Products that differ only in a cloth that no line is banned from are one kind. `lines_from` and `lines_to`
# are a range of `Problem.lines_of_kinds`.
KIND = _fields("family curve lines_from lines_to", "setup_hours")
# Orders are numbered by family, then by due date: those from `family_from` up to `family_to` are its family.
# `last_wanted` is the last day of sewing that leaves the buffer days free.
ORDER = _fields("due last_in_time last_wanted finishing max_lines family_from family_to", "weight price")
# See `lots.Lot`. `barred_from` and `barred_to` are a range of `Problem.barred`.
LOT = _fields("order kind pieces release deadline fixed_line home_line rank barred_from barred_to")
# Frozen work counts towards its order's lateness and lines.
FROZEN = _fields("order line pieces days_late")
# A row of a solution. Rows are by line, then in sewing order; `first_day` is the first that the row may use.
ROW = _fields("line lot pieces first_day")

STRIP = _fields(
    # `next` leads to the order's next strip. `place` is NONE for one that this search may not move.
    "lot order kind family pieces line place next trial_line stamp rank days_late barred",
    # `release` and `limit` are the moments before which it may not start, and after which it does harm.
    "release limit setup sewing start end practice_before practice "
    # `cost` is for its hours; `own_harm` is for all its harm but its order's lateness.
    "upset cost late lost tight own_harm harm cost_so_far harm_so_far",
)
ORDER_STATE = _fields("first strips most_lines stamp", "late trial")
# A move replaces the places from `start` up to `stop` of one line by `size` strips from `State.incoming`.
CHANGE = _fields("line start stop size resume", "now relief")
# What one of each adds to the cost, in units of the temperature.
PRICES = _fields("", "hour late own_late lost tight strip upset part_day most_saved")
WORK = _fields("changes stamp touched free highest room giver taker given late_count")


class Problem(NamedTuple):
    lines: Records
    kinds: Records
    orders: Records
    lots: Records
    frozen: Records
    before: Floats  # by line and day: the moment at which the day begins
    day_by_step: Indices  # by line and `moment * steps_an_hour`: a day that is not after the moment's
    piece: Floats  # by kind and line: hours at full pace, or infinity
    experience: Floats  # by kind and line: days of the curve
    lines_of_kinds: Indices
    curves: (
        Floats  # by curve and day: the pace, the work done by that morning, and the number of its last day
    )
    ready: Indices  # by `finishing` and the day of the last piece: the day on which an order is ready
    barred: Indices  # pairs of days: from the first up to the second, a lot may not be sewn
    min_run: int


class State(NamedTuple):
    """One thread's schedule. Strip number n, below the number of lines, stands at place 0 of line n."""

    strips: Records
    sequence: Indices  # by line and place: the strip
    length: Indices  # by line: one more than its last place; 0 for a line that this search may not use
    orders: Records
    changes: Records
    incoming: Indices
    touched: Indices  # the orders whose lateness the move in hand may change
    late_strips: Indices
    shares: Indices  # by line; all 0 between uses
    trial: Records  # one strip, for timing a move without making it
    prices: Records
    work: Records
    random: NDArray[np.uint64]


def most_rows(problem: Problem) -> int:
    """Room for every lot to be split, and for a few large ones to be split many times."""
    return 2 * len(problem.lots) + 20 * len(problem.lines) + 20


def new_state(problem: Problem, seed: int) -> State:
    lines, orders = len(problem.lines), len(problem.orders)
    strips = lines + len(problem.frozen) + most_rows(problem) + 1
    return State(
        strips=np.zeros(strips, STRIP),
        sequence=np.zeros((lines, strips), np.int64),
        length=np.zeros(lines, np.int64),
        orders=np.zeros(orders, ORDER_STATE),
        changes=np.zeros(2, CHANGE),
        incoming=np.zeros((2, strips), np.int64),
        touched=np.zeros(orders, np.int64),
        late_strips=np.zeros(strips, np.int64),
        shares=np.zeros(lines, np.int64),
        trial=np.zeros(1, STRIP),
        prices=np.zeros(1, PRICES),
        work=np.zeros(1, WORK),
        random=np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64),
    )
