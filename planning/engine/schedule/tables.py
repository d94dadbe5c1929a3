"""A schedule's tables out. All are sums of its days."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Completion, Delivery, Plan, RunRow, Strip, Task, months_of, totals
from planning.engine.schedule.facts import ScheduleFacts

ByLine = Mapping[str, Sequence[Task]]  # each line's tasks, in sewing order


def by_line(tasks: Iterable[Task]) -> dict[str, list[Task]]:
    lines = defaultdict(list)
    for task in tasks:
        lines[task.line].append(task)
    return dict(lines)


def plan_of(facts: ScheduleFacts, lines: ByLine, strips: Iterable[Strip] | None = None) -> Plan:
    """Without `strips`, each unbroken stretch of one order on a line is one."""
    days = sorted((task for line in sorted(lines) for task in lines[line]), key=attrgetter("date"))
    sewn = totals(days, lambda task: (task.month, task.line, task.order))
    sent: dict[tuple[str, OrderKey], int] = defaultdict(int)
    runs: dict[tuple[str, str, str, str], int] = defaultdict(int)
    extras: dict[tuple[str, str, str, str], int] = defaultdict(int)
    for (month, line, key), pieces in sewn.items():
        (runs if key.reference else extras)[month, line, key.style, key.material] += pieces
        if key.reference:
            sent[month, key] += pieces
    run_rows = tuple(RunRow(*key, pieces) for key, pieces in sorted(runs.items()))
    if strips is None:
        strips = (strip for line in sorted(lines) for strip in strips_of(lines[line]))
    return Plan(
        months=months_of(run_rows),
        deliveries=tuple(
            Delivery(month, key.reference, facts.orders[key].customer, *key.product, pieces, key.item)
            for (month, key), pieces in sorted(sent.items())
        ),
        runs=run_rows,
        extras=tuple(RunRow(*key, pieces) for key, pieces in sorted(extras.items())),
        days=tuple(days),
        strips=tuple(strips),
        completions=_completions(facts, days),
    )


def strips_of(tasks: Iterable[Task]) -> Iterator[Strip]:
    """Of one line."""
    for position, (key, group) in enumerate(groupby(tasks, attrgetter("order")), 1):
        own = list(group)
        pieces, days = sum(task.quantity for task in own), (own[0].date, own[-1].date)
        yield Strip(own[0].line, position, key.reference, key.item, key.style, key.material, pieces, *days)


def days_by_strip(strips: Iterable[Strip], days: Iterable[Task]) -> Iterator[tuple[Strip, list[Task]]]:
    """A line's strips, in turn, hold its days' pieces in turn. A task that two strips share is parted."""
    waiting = {line: tasks[::-1] for line, tasks in by_line(days).items()}
    for strip in sorted(strips, key=attrgetter("line", "position")):
        tasks, own, left = waiting.get(strip.line, []), [], strip.quantity
        while left > 0 and tasks and tasks[-1].order == strip.order:
            task = tasks.pop()
            if task.quantity > left:
                tasks.append(replace(task, quantity=task.quantity - left))
                task = replace(task, quantity=left)
            own.append(task)
            left -= task.quantity
        yield strip, own


def _completions(facts: ScheduleFacts, days: Sequence[Task]) -> tuple[Completion, ...]:
    """Of every order that has pieces to sew."""
    planned = totals(days, attrgetter("order"))
    last_day: dict[OrderKey, dt.date] = {task.order: task.date for task in days}
    rows = []
    for key in sorted((key for key, n in facts.open_pieces.items() if n), key=lambda k: (facts.due(k), k)):
        order, due = facts.orders[key], facts.due(key)
        ready = facts.ready(key.style, last_day[key]) if planned[key] >= facts.open_pieces[key] else None
        late = max((ready - due).days, 0) if ready else None
        rows.append(
            Completion(
                key.reference, key.item, order.customer, *key.product, order.quantity, due, ready, late
            )
        )
    return tuple(rows)
