"""A plan's pieces by colour and size. The solver does not see them, so they are shared out afterwards."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from factory.records import Factory
from factory.tables.write import Sheet
from planning.engine.core.allocation import share_out
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Plan, Task, totals

SIZE_TABLES = ("delivery_sizes", "day_sizes")
Mix = dict[str, int]  # pieces by size; the size is empty for those that have none


class SizeShare(NamedTuple):
    """What a task sews of one order."""

    order: OrderKey
    colour: str
    sizes: Mix


class Breakdown:
    """Each month and each day takes an order's sizes in the order's own proportions."""

    def __init__(self, book: Factory, plan: Plan) -> None:
        self.plan, self.orders = plan, {order_key(order): order for order in book.orders}
        self.ordered: dict[OrderKey, Mix] = defaultdict(dict)
        for row in book.sizes:
            if row.quantity and order_key(row) in self.orders:
                self.ordered[order_key(row)][row.size] = row.quantity
        self.is_empty = not self.ordered and not any(order.colour for order in book.orders)
        self.by_month: dict[tuple[OrderKey, str], Mix] = {}
        if not self.is_empty:
            left = {key: self._mix(key, pieces) for key, pieces in totals(plan.deliveries, order_key).items()}
            for (key, month), pieces in sorted(totals(plan.deliveries, lambda d: (d.order, d.month)).items()):
                self.by_month[key, month] = _take(left[key], pieces)

    def of_tasks(self, tasks: Sequence[Task]) -> list[list[SizeShare]]:
        """For each of the plan's days. Extras, and work that was settled before the plan, have no shares."""
        left = {key: dict(mix) for key, mix in self.by_month.items()}
        # A quarter plan's days name no order. A line sews orders before extras, the earliest due first.
        for_orders = totals(self.plan.runs, lambda run: (run.month, run.line, run.style, run.material))
        waiting: dict[tuple[str, ...], deque[OrderKey]] = defaultdict(deque)
        for key, month in sorted(left, key=lambda pair: str(getattr(self.orders.get(pair[0]), "due", None))):
            waiting[month, key.style, key.material].append(key)
        planned, is_schedule = Counter(self.plan.days), bool(self.plan.completions)
        found: list[list[SizeShare]] = [[] for _task in tasks]
        for task, shares in zip(tasks, found, strict=True):
            planned[task] -= 1
            if planned[task] < 0:
                continue
            run = task.month, task.line, task.style, task.material
            pieces = task.quantity if is_schedule else min(task.quantity, for_orders[run])
            for_orders[run] -= pieces
            queue = deque([task.order]) if is_schedule else waiting[task.month, task.style, task.material]
            while pieces and queue and (key := queue[0], task.month) in left:
                mix = left[key, task.month]
                if taken := _take(mix, min(pieces, sum(mix.values()))):
                    shares.append(SizeShare(key, self._colour(key), taken))
                    pieces -= sum(taken.values())
                if not any(mix.values()):
                    queue.popleft()
        return found

    def sheets(self) -> list[Sheet]:
        """They add up to `deliveries`, and to the ordered pieces of `days`."""
        what = ("style", "material", "colour", "size", "quantity")
        return [
            Sheet(
                SIZE_TABLES[0], ("month", "reference", "item", "customer", *what), list(self._deliveries())
            ),
            Sheet(SIZE_TABLES[1], ("date", "line", "reference", "item", *what), list(self._days())),
        ]

    def _deliveries(self) -> Iterator[tuple[object, ...]]:
        for month, key, customer in dict.fromkeys(
            (d.month, d.order, d.customer) for d in self.plan.deliveries
        ):
            for size, pieces in self.by_month.get((key, month), {}).items():
                yield month, key.reference, key.item, customer, *key.product, self._colour(key), size, pieces

    def _days(self) -> Iterator[tuple[object, ...]]:
        for task, shares in zip(self.plan.days, self.of_tasks(self.plan.days), strict=True):
            for key, colour, sizes in shares:
                yield from ((task.date, task.line, *key, colour, *pair) for pair in sizes.items())

    def _colour(self, key: OrderKey) -> str:
        return self.orders[key].colour if key in self.orders else ""

    def _mix(self, key: OrderKey, planned: int) -> Mix:
        """With an allowance, or a part sewn already, the plan has more or fewer pieces than the order."""
        sizes = dict(self.ordered.get(key, {}))
        unsized = (self.orders[key].quantity if key in self.orders else 0) - sum(sizes.values())
        if unsized > 0 or not sizes:
            sizes[""] = max(unsized, 1)
        return share_out(planned, sizes)


def in_words(sizes: Mapping[str, int]) -> str:
    """`S 100, M 250`; nothing if no piece has a size."""
    return ", ".join(f"{size or '?'} {pieces}" for size, pieces in sizes.items()) if any(sizes) else ""


def _take(left: Mix, pieces: int) -> Mix:
    taken = share_out(pieces, left) if pieces else {}
    for size, own in taken.items():
        left[size] -= own
    return dict(taken)
