"""Vogel's approximation, and its adaptation to model D.

ural4_sim/programs/vogel.asm is the same algorithm: change both together.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

from planning.engine.classic.book import Month, Runs
from planning.engine.method import Watch


class Cell(NamedTuple):
    cost: int
    takes: int = 1  # of the column's fund, for each unit placed: 1 in a transportation problem


def approximate(
    wanted: Sequence[int], funds: Sequence[int], cells: Mapping[tuple[int, int], Cell]
) -> Iterator[tuple[int, int, int]]:
    """Yields (row, column, units) until no cell can take another unit. Forbidden pairs have no cell.

    Each step fills the cheapest cell of the row or column that would lose most by taking its second
    cheapest. Ties go to the cheaper cell, then to rows, then to the lower number.
    """
    wanted, funds = list(wanted), list(funds)
    live = sorted((cell.cost, row, column, cell.takes) for (row, column), cell in cells.items())
    while live := [cell for cell in live if wanted[cell[1]] and funds[cell[2]] >= cell[3]]:
        rows, columns = defaultdict(list), defaultdict(list)
        for cell in live:
            rows[cell[1]].append(cell)
            columns[cell[2]].append(cell)
        # A row must be placed, so its last cell comes before all else. A column need not be filled.
        offers = [(own[1][0] - own[0][0] if own[1:] else inf, own[0]) for _, own in sorted(rows.items())]
        offers += [(own[1][0] - own[0][0], own[0]) for _, own in sorted(columns.items()) if own[1:]]
        _, (_, row, column, takes) = max(offers, key=lambda offer: (offer[0], -offer[1][0]))
        units = min(wanted[row], funds[column] // takes)
        wanted[row] -= units
        funds[column] -= units * takes
        yield row, column, units


def assign_lines(month: Month, watch: Watch) -> Runs:
    """Model D without minimum runs. A piece costs the minutes that it loses against its fastest line.

    What fits on no line goes to its fastest, over the fund.
    """
    fastest = [
        min((minutes, line) for line, minutes in enumerate(lot.minutes) if minutes) for lot in month.lots
    ]
    cells = {
        (row, line): Cell(cost=minutes - fastest[row][0], takes=minutes)
        for row, lot in enumerate(month.lots)
        for line, minutes in enumerate(lot.minutes)
        if minutes
    }
    waiting = [deque(lot.parts) for lot in month.lots]
    wanted = [sum(pieces for _, pieces in lot.parts) for lot in month.lots]
    runs: Runs = Counter()
    for row, line, pieces in approximate(wanted, month.funds, cells):
        watch.raise_if_cancelled()
        while pieces:
            material, left = waiting[row].popleft()
            taken = min(pieces, left)
            runs[line, month.lots[row].style, material] += taken
            pieces -= taken
            if taken < left:
                waiting[row].appendleft((material, left - taken))
    for lot, parts, (_, line) in zip(month.lots, waiting, fastest, strict=True):
        for material, left in parts:
            runs[line, lot.style, material] += left
    return runs
