"""Gabovich's algorithm for model B, block by block. docs/developer/methods-1968.md lists the choices.

ural4_sim/programs/gabovich.asm is the same algorithm: change both together.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from planning.engine.classic.book import Book, Split
from planning.engine.method import Watch


@dataclass(slots=True)
class Constraint:
    """O_vu: a milestone of one customer, over that customer's `orders`."""

    group: int  # u: 1-3 a third, 4-6 two thirds, 7-9 a half; each of a product, a style, the whole order
    customer: int
    orders: range
    owed: int  # C_vu, the free term

    @property
    def month(self) -> int:
        return 0 if self.group <= 3 else 1


def compose_constraints(book: Book) -> list[Constraint]:
    """The constraints (5) whose premises hold, by group."""
    constraints = []
    for level, width in ((1, 3), (2, 2), (3, 1)):
        start = 0
        for scope, members in groupby((o.customer, o.style, o.material)[:width] for o in book.orders):
            orders = range(start, start + len(list(members)))
            priced = [(o, book.price[o.style, o.material]) for o in book.orders[start : orders.stop]]
            start = orders.stop
            value = sum(order.ordered * price for order, price in priced)
            first, second = (sum(order.had[n] * price for order, price in priced) for n in (0, 1))
            if value >= book.thirds_threshold:
                constraints.append(Constraint(level, scope[0], orders, _up(value, 3) - first))
                constraints.append(Constraint(level + 3, scope[0], orders, _up(2 * value, 3) - second))
            elif value >= book.half_threshold:
                constraints.append(Constraint(level + 6, scope[0], orders, _up(value, 2) - second))
    return sorted(constraints, key=lambda constraint: constraint.group)


def _up(amount: int, divisor: int) -> int:
    return -(-amount // divisor)


def _numbering(amounts: Sequence[int]) -> list[int]:
    """The larger the amount, the earlier its number."""
    return sorted(range(len(amounts)), key=lambda number: -amounts[number])


def _within(pieces: int, fund: int, norm: int) -> int:
    return min(pieces, fund // norm) if norm else pieces


class Gabovich:
    def __init__(self, book: Book, watch: Watch) -> None:
        self.book = book
        self.watch = watch
        self.time = [list(funds) for funds in book.time]  # T_n
        self.stock = [list(stock) for stock in book.stock]  # B_jn
        self.unpromised = [order.to_sew for order in book.orders]  # a_tsk
        self.left = [[0] * len(book.stock[0]) for _ in book.minutes]  # a_ts
        self.batch = [[0] * len(book.minutes) for _ in range(2)]  # Z_t, by month
        self.free: Counter[tuple[int, int, int]] = Counter()  # planned, but for no order yet
        self.split = Split(Counter(), Counter())

    def run(self) -> Split:
        self.block_0_prepare()
        # The first big block: the milestones.
        for constraint in self.block_ii_find_constraint():
            for order, cloth_month in self.block_i_examine_constraint(constraint):
                if pieces := self.block_iii_find_correction(constraint, order, cloth_month):
                    self.block_iv_satisfy_constraints(constraint, order, pieces)
                    self.block_v_make_corrections(constraint, order, cloth_month, pieces)
        # The second big block: the batches.
        for month in (0, 1):
            for style in self.block_vi_find_batch(month):
                self.block_viii_correct_plan(month, style)
            self.block_x_next_month(month)
        self.hand_out()
        return Split(+self.split.batches, +self.split.deliveries)

    def block_0_prepare(self) -> None:
        """Composes the constraints, and numbers styles by their task and materials by each month's stock."""
        for order in self.book.orders:
            self.left[order.style][order.material] += order.to_sew
        self.constraints = compose_constraints(self.book)
        self.of_customer = defaultdict(list)
        for constraint in self.constraints:
            self.of_customer[constraint.customer].append(constraint)
        self.styles = _numbering([sum(row) for row in self.left])
        self.materials = [_numbering(stock) for stock in self.stock]

    def block_i_examine_constraint(self, constraint: Constraint) -> Iterator[tuple[int, int]]:
        """While something is owed, offers the next order to meet it from, and the month whose cloth to use.

        Month 2 falls back on month 1's cloth (q = 1).
        """
        for cloth_month in range(constraint.month, -1, -1):
            ranked = sorted(
                (self.styles.index(entry.style), self.materials[cloth_month].index(entry.material), order)
                for order in constraint.orders
                for entry in [self.book.orders[order]]
            )
            for _, _, order in ranked:
                if constraint.owed <= 0:
                    return
                yield order, cloth_month

    def block_ii_find_constraint(self) -> Iterator[Constraint]:
        """The next constraint that is not met yet, group by group."""
        for constraint in self.constraints:
            self.watch.raise_if_cancelled()
            if constraint.owed > 0:
                yield constraint

    def block_iii_find_correction(self, constraint: Constraint, order: int, cloth_month: int) -> int:
        """g: the least of the order, the time, the cloth and what is owed, in whole pieces."""
        entry = self.book.orders[order]
        price = self.book.price[entry.style, entry.material]
        if not price:
            return 0
        pieces = min(self.unpromised[order], _up(constraint.owed, price))
        time = self.time[constraint.month][self.book.shop[entry.style]]
        return self._possible(pieces, entry.style, entry.material, time, cloth_month)

    def block_iv_satisfy_constraints(self, constraint: Constraint, order: int, pieces: int) -> None:
        """The pieces also count towards the customer's other constraints that cover the order."""
        entry = self.book.orders[order]
        for other in self.of_customer[constraint.customer]:
            if other is not constraint and other.owed > 0 and order in other.orders:
                other.owed -= pieces * self.book.price[entry.style, entry.material]

    def block_v_make_corrections(
        self, constraint: Constraint, order: int, cloth_month: int, pieces: int
    ) -> None:
        """Corrects the plan, the constraint, the cloth and the time."""
        entry = self.book.orders[order]
        constraint.owed -= pieces * self.book.price[entry.style, entry.material]
        self.unpromised[order] -= pieces
        self.split.deliveries[constraint.month, order] += pieces
        self._enter(pieces, entry.style, entry.material, constraint.month, cloth_month)

    def block_vi_find_batch(self, month: int) -> Iterator[int]:
        """Styles to grow, least left first: small batches (p' = 0), other batches (p' = 1), then p = 1."""
        styles = _numbering([sum(row) for row in self.left])[::-1]
        grown: set[int] = set()  # T'
        for cycle in range(3):
            for style in styles:
                self.watch.raise_if_cancelled()
                batch = self.batch[month][style]
                wanted = (0 < batch < self.book.min_batch, batch > 0, True)[cycle]
                if wanted and style not in grown and any(self.left[style]):
                    grown.add(style)
                    yield style

    def block_vii_find_correction(self, month: int, style: int, material: int, time: int) -> int:
        """d'': the most of a product that the quarter's task, the cloth and the time allow."""
        return self._possible(self.left[style][material], style, material, time, month)

    def block_viii_correct_plan(self, month: int, style: int) -> None:
        """Grows a batch material by material, but never so as to leave a small batch behind."""
        materials = self.materials[month][::-1]
        for place, material in enumerate(materials):
            time = self.time[month][self.book.shop[style]]
            pieces = self.block_vii_find_correction(month, style, material, time)
            if not pieces:
                continue
            if not 0 < sum(self.left[style]) - pieces < self.book.min_batch:  # h
                self._grow(pieces, style, material, month)
                continue
            if self.batch[month][style] < self.book.min_batch and self.block_ix_try(
                month, style, materials[place:]
            ):
                for rest in materials[place:]:
                    self._grow(self.left[style][rest], style, rest, month)
            return

    def block_ix_try(self, month: int, style: int, materials: list[int]) -> bool:
        """Trial corrections (q = 1): would these materials take in all that is left of the style?"""
        time = self.time[month][self.book.shop[style]]  # T'_n
        left = sum(self.left[style])
        for material in materials:
            pieces = self.block_vii_find_correction(month, style, material, time)
            time -= pieces * self.book.minutes[style]
            left -= pieces
        return not left

    def block_x_next_month(self, month: int) -> None:
        """Month 2 inherits the cloth of month 1. Month 3 is the remainder, whether it can be sewn or not."""
        if month == 0:
            self.stock[1] = [first + second for first, second in zip(*self.stock, strict=True)]
            return
        for style, row in enumerate(self.left):
            for material, pieces in enumerate(row):
                self.split.batches[2, style, material] = pieces

    def hand_out(self) -> None:
        """Not in the paper: pieces that no milestone claimed go to the orders in turn, earliest first."""
        for order, entry in enumerate(self.book.orders):
            wanted = self.unpromised[order]
            for month in (0, 1):
                pieces = min(wanted, self.free[month, entry.style, entry.material])
                self.free[month, entry.style, entry.material] -= pieces
                self.split.deliveries[month, order] += pieces
                wanted -= pieces
            self.split.deliveries[2, order] = wanted

    def _possible(self, pieces: int, style: int, material: int, time: int, cloth_month: int) -> int:
        if not pieces:
            return 0
        pieces = _within(pieces, time, self.book.minutes[style])
        return _within(pieces, self.stock[cloth_month][material], self.book.usage[style, material])

    def _grow(self, pieces: int, style: int, material: int, month: int) -> None:
        if pieces:
            self.free[month, style, material] += pieces
            self._enter(pieces, style, material, month, month)

    def _enter(self, pieces: int, style: int, material: int, month: int, cloth_month: int) -> None:
        self.split.batches[month, style, material] += pieces
        self.batch[month][style] += pieces
        self.left[style][material] -= pieces
        self.time[month][self.book.shop[style]] -= pieces * self.book.minutes[style]
        self.stock[cloth_month][material] -= pieces * self.book.usage[style, material]


def split_quarter(book: Book, watch: Watch) -> Split:
    return Gabovich(book, watch).run()
