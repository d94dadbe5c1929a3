"""What the plan in force means for a new schedule: the frozen work, and where the rest now lies."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from factory.periods import DAY
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Plan, Strip, Task
from planning.engine.core.stock import Stock
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, Work
from planning.engine.schedule.lots import Lot
from planning.engine.schedule.tables import by_line, days_by_strip, strips_of


@dataclass(frozen=True)
class Beginning:
    """The factory once the frozen work is done."""

    frozen: list[Task]
    layouts: dict[str, LineLayout]
    stock: Stock
    open_from: dt.date
    kept: list[Lot]  # the other work of the plan in force, a lot for each task, in the order of their days


@dataclass
class _Part:
    strip: Strip
    day: dt.date
    pieces: int


def carry_on(facts: ScheduleFacts, in_force: Plan, frozen_before: dt.date) -> Beginning:
    """Frozen tasks keep their days as far as hours and cloth allow. What is behind comes first."""
    start = facts.horizon.first
    open_from = max(frozen_before, start)
    layouts = {line: LineLayout(facts, line) for line in facts.lines}
    stock, frozen, kept = facts.stock.copy(), [], []
    full, last_frozen = set(), open_from - DAY
    for part in _still_wanted(facts, in_force):
        strip, left = part.strip, part.pieces
        if max(part.day, start) < open_from and strip.line not in full:
            tasks = layouts[strip.line].sew(Work(strip.order, left, part.day), stock, until=open_from)
            frozen += tasks
            left -= sum(task.quantity for task in tasks)
            is_ready = facts.earliest(strip.order) < open_from
            if left and is_ready and stock.pieces_free(strip.order.product, last_frozen):
                full.add(strip.line)  # or a quicker piece of the next order would slip in
        if left and strip.reference:  # extras are chosen anew
            release = max(facts.earliest(strip.order), strip.held_until or start, open_from)
            lot = Lot(strip.order, left, release, home_line=strip.line, rank=strip.position)
            if strip.pinned:
                lot = replace(lot, release=max(release, strip.first_day), deadline=strip.last_day, fixed=True)
            kept.append(lot)
    return Beginning(frozen, layouts, stock, open_from, kept)


def _still_wanted(facts: ScheduleFacts, in_force: Plan) -> list[_Part]:
    """The plan's tasks, by date, fitted to what each order still lacks."""
    parts: dict[OrderKey, list[_Part]] = defaultdict(list)
    for strip, tasks in _with_days(facts, in_force):
        if (
            facts.may_sew(strip.line, strip.style, strip.material)
            and facts.capacity.of_line(strip.line).total
        ):
            parts[strip.order] += [_Part(strip, task.date, task.quantity) for task in tasks]
    sewn: dict[OrderKey, Counter[str]] = defaultdict(Counter)
    began = in_force.days[0].date if in_force.days else dt.date.max
    for row in facts.book.output:
        if began <= row.date < facts.horizon.first:
            sewn[order_key(row)][row.line] += row.quantity
    for key, own in parts.items():
        own.sort(key=lambda part: part.day)
        if key.reference:
            _fit(own, facts.open_pieces.get(key, 0), facts.horizon.first, sewn[key])
            _keep_shares(facts, key, own)
        else:
            ahead = [part for part in own if part.day >= facts.horizon.first]
            own[:] = ahead
            _keep(own, facts.demand.get(key.product, 0))
    found = (part for own in parts.values() for part in own if part.pieces)
    return sorted(found, key=lambda part: (part.day, part.strip.line, part.strip.position))


def _fit(parts: Sequence[_Part], wanted: int, start: dt.date, sewn: Counter[str]) -> None:
    """Takes off what an order no longer needs: from its past days first, and then from its last ones.

    What a line is known to have `sewn` comes off that line, so that the one that is behind keeps its rest.
    """
    excess, sewn = sum(part.pieces for part in parts) - wanted, sewn.copy()
    past = [part for part in parts if part.day < start]
    in_turn = [*past, *reversed(parts[len(past) :])]
    for by_its_line in (True, False):
        for part in in_turn:
            if (pieces := min(part.pieces, excess, sewn[part.strip.line] if by_its_line else excess)) > 0:
                part.pieces, excess = part.pieces - pieces, excess - pieces
                sewn[part.strip.line] -= pieces


def _with_days(facts: ScheduleFacts, plan: Plan) -> Iterator[tuple[Strip, list[Task]]]:
    days = plan.days if plan.strips else tuple(_given_to_orders(facts, plan))
    lines = by_line(days)
    strips = plan.strips or [strip for tasks in lines.values() for strip in strips_of(tasks)]
    return days_by_strip(strips, days)


def _given_to_orders(facts: ScheduleFacts, plan: Plan) -> Iterator[Task]:
    """A quarter plan's days name no orders. Its deliveries do, month by month; what is left is extras."""
    due: dict[tuple[str, str, str], Counter[OrderKey]] = defaultdict(Counter)
    for row in sorted(
        plan.deliveries, key=lambda row: facts.due(row.order) if row.order in facts.orders else dt.date.max
    ):
        due[row.month, row.style, row.material][row.order] += row.quantity
    for task in plan.days:
        left, orders = (
            task.quantity,
            Counter() if task.reference else due[task.month, task.style, task.material],
        )
        for key in orders:
            if pieces := min(left, orders[key]):
                left, orders[key] = left - pieces, orders[key] - pieces
                yield replace(task, quantity=pieces, reference=key.reference, item=key.item)
        if left:
            yield replace(task, quantity=left)


def _keep(parts: Iterable[_Part], pieces: int) -> None:
    for part in parts:
        part.pieces = min(part.pieces, pieces)
        pieces -= part.pieces


def _keep_shares(facts: ScheduleFacts, key: OrderKey, parts: Sequence[_Part]) -> None:
    """A share that breaks the rule for split orders is dropped, so that the search places it anew."""
    shares = Counter[str]()
    for part in parts:
        shares[part.strip.line] += part.pieces
    if len(shares := +shares) > 1:
        largest = shares.most_common(facts.max_lines(key.style))
        allowed = {line for line, pieces in largest if pieces >= facts.least_share(key)} or {largest[0][0]}
        _keep((part for part in parts if part.strip.line not in allowed), 0)


def with_marks(strips: Iterable[Strip], in_force: Plan) -> Iterator[Strip]:
    """The planner's pins and holds go over to the new strips."""
    marked: dict[OrderKey, list[Strip]] = defaultdict(list)
    for old in in_force.strips:
        if old.pinned or old.held_until:
            marked[old.order].append(old)
    for strip in strips:
        if own := marked.get(strip.order):
            holds = [old.held_until for old in own if old.held_until and old.held_until <= strip.first_day]
            pinned = any(old.pinned and _shares_days(old, strip) for old in own)
            strip = replace(strip, pinned=pinned, held_until=max(holds, default=None))
        yield strip


def _shares_days(one: Strip, other: Strip) -> bool:
    return one.line == other.line and one.first_day <= other.last_day and other.first_day <= one.last_day
