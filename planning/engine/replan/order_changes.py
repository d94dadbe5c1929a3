"""What a new schedule changes for each order, the most serious first."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, get_args

from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Completion, Plan
from planning.engine.schedule.facts import ScheduleFacts

How = Literal["unplanned", "late", "later", "saved", "less-late", "moved", "new", "gone", "shifted"]
IN_TURN: tuple[How, ...] = get_args(How)


@dataclass(frozen=True, slots=True)
class OrderChange:
    how: How
    reference: str
    item: str
    customer: str
    style: str
    material: str
    quantity: int
    due: dt.date
    was_ready: dt.date | None
    ready: dt.date | None
    days_late: int | None
    was_lines: tuple[str, ...]
    lines: tuple[str, ...]

    @property
    def is_moved(self) -> bool:
        return bool(self.was_lines and set(self.lines) - set(self.was_lines))

    @property
    def is_worse(self) -> bool:
        return self.how in ("unplanned", "late", "later")


def order_changes(old: Plan, new: Plan, facts: ScheduleFacts) -> list[OrderChange]:
    """`facts` are the new schedule's. An order that has been sewn meanwhile is no change."""
    return sorted(
        _changes(old, new, facts),
        key=lambda c: (IN_TURN.index(c.how), -(c.days_late or 0) * c.quantity, c.due, c.reference, c.item),
    )


def _changes(old: Plan, new: Plan, facts: ScheduleFacts) -> Iterator[OrderChange]:
    before, after = ({row.order: row for row in plan.completions} for plan in (old, new))
    was_lines, lines = _lines(old), _lines(new)
    ahead = {strip.order for strip in old.strips if strip.last_day >= facts.horizon.first}
    for key, row in (before | after).items():
        was, now = before.get(key), after.get(key)
        if now:
            how = _how(was, now, moved=bool(lines[key] - was_lines[key]))
        else:
            how = "gone" if key in ahead and key not in facts.orders else None
        if how:
            yield OrderChange(
                how,
                key.reference,
                key.item,
                row.customer,
                *key.product,
                row.quantity,
                row.due,
                was.ready if was else None,
                now.ready if now else None,
                now.days_late if now else None,
                tuple(sorted(was_lines[key])),
                tuple(sorted(lines[key])),
            )


def _how(was: Completion | None, now: Completion, *, moved: bool) -> How | None:
    if now.days_late is None:
        return "unplanned" if was is None or was.ready else None
    if was is None:
        return "late" if now.days_late else "new"
    if was.days_late is None or now.days_late < was.days_late:
        return "less-late" if now.days_late else "saved"
    if now.days_late > was.days_late:
        return "later" if was.days_late else "late"
    return "moved" if moved else "shifted" if now.ready != was.ready else None


def _lines(plan: Plan) -> dict[OrderKey, set[str]]:
    lines = defaultdict(set)
    for strip in plan.strips:
        lines[strip.order].add(strip.line)
    return lines
