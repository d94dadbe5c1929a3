"""The hard rules of a schedule, one function each. They judge its days, with which the rest must agree."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter

from factory import periods
from factory.text import figure, short_date
from factory.text import gettext as _
from planning.engine.check.replay import Replay
from planning.engine.check.verdict import Kind, Problem
from planning.engine.check.wording import about_order, problem
from planning.engine.core.keys import OrderKey
from planning.engine.core.plan import Plan, Strip, Task, totals
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.tables import ByLine, days_by_strip, plan_of

Shares = Mapping[OrderKey, Counter[str]]  # each order's pieces, by line


def sound_days(facts: ScheduleFacts, days: Sequence[Task]) -> tuple[list[Task], list[Problem]]:
    """Sets aside the rows that no other rule could make sense of."""
    sound, problems = [], []
    for task in days:
        if fault := _fault_of(facts, task):
            where = {"month": task.month, "style": task.style, "material": task.material}
            words = {"day": short_date(task.date)}
            problems.append(problem(facts, Kind.BAD_ROW, fault, task.quantity, words, **where))
        else:
            sound.append(task)
    return sorted(sound, key=attrgetter("date")), problems


def _fault_of(facts: ScheduleFacts, task: Task) -> str:
    if not isinstance(task.quantity, int) or task.quantity <= 0:
        return _("%(product)s on %(day)s: %(amount)s is not a whole number of pieces above zero")
    if task.date not in facts.horizon:
        return _("%(product)s is planned for %(day)s, which is outside the schedule's five years")
    if task.line not in facts.lines:
        return _("%(product)s on %(day)s is on a line that does not exist")
    if task.reference and task.order not in facts.orders:
        return _("%(product)s on %(day)s is sewn for an order that is not open")
    if not task.reference and task.order.product not in facts.price:
        return _("%(product)s is not a product")
    return ""


def shares_of(lines: ByLine) -> Shares:
    shares: dict[OrderKey, Counter[str]] = defaultdict(Counter)
    for line, tasks in lines.items():
        for key, pieces in totals(tasks, attrgetter("order")).items():
            shares[key][line] += pieces
    return dict(shares)


def broken(
    facts: ScheduleFacts, plan: Plan, replays: Mapping[str, Replay], shares: Shares
) -> Iterator[Problem]:
    lines = {line: replay.tasks for line, replay in replays.items()}
    yield from _sums_agree(facts, plan, lines)
    yield from _strips_agree(facts, plan.strips, lines)
    yield from _within_orders_and_demand(facts, shares)
    yield from lines_may_sew(facts, shares)
    for replay in replays.values():
        yield from _within_hours(facts, replay)
    yield from _within_stock(facts, lines)
    yield from on_few_lines(facts, shares)


def _sums_agree(facts: ScheduleFacts, plan: Plan, lines: ByLine) -> Iterator[Problem]:
    """Months, deliveries, runs, extras and completions are the days' pieces again."""
    summed = plan_of(facts, lines, ())
    for table in ("months", "deliveries", "runs", "extras", "completions"):
        given, due = getattr(plan, table), getattr(summed, table)
        if given != due and (wrong := (Counter(given) - Counter(due)) + (Counter(due) - Counter(given))):
            row, message = next(iter(wrong)), _("The table %(table)s and the days differ on %(product)s")
            where = {"style": row.style, "material": row.material}
            yield problem(facts, Kind.MISMATCH, message, row.quantity, {"table": table}, **where)


def _strips_agree(facts: ScheduleFacts, strips: Sequence[Strip], lines: ByLine) -> Iterator[Problem]:
    """A line's strips, in turn, hold its days' pieces in turn, and have those pieces' first and last days."""
    left = Counter({line: sum(task.quantity for task in tasks) for line, tasks in lines.items()})
    wrong = set()
    for strip, own in days_by_strip(strips, (task for tasks in lines.values() for task in tasks)):
        pieces = sum(task.quantity for task in own)
        left[strip.line] -= pieces
        if not own or (pieces, own[0].date, own[-1].date) != (
            strip.quantity,
            strip.first_day,
            strip.last_day,
        ):
            wrong.add(strip.line)
    for line in sorted(wrong | set(+left)):
        yield problem(facts, Kind.MISMATCH, _("The strips of %(line)s and its days differ"), 1, line=line)


def _within_orders_and_demand(facts: ScheduleFacts, shares: Shares) -> Iterator[Problem]:
    """No order gets more than it asked for, and no extra more than can be sold."""
    for key, by_line in shares.items():
        if key.reference and (over := by_line.total() - facts.open_pieces[key]) > 0:
            message = _("Order %(order)s gets %(amount)s more %(product)s than it asked for")
            yield about_order(facts, Kind.OVER_ORDER, message, over, key)
        elif not key.reference and (over := by_line.total() - facts.demand.get(key.product, 0)) > 0:
            message = _("The extras hold %(amount)s more %(product)s than can be sold")
            yield problem(facts, Kind.OVER_DEMAND, message, over, style=key.style, material=key.material)


def lines_may_sew(facts: ScheduleFacts, shares: Shares) -> Iterator[Problem]:
    for key, by_line in shares.items():
        for line, pieces in by_line.items():
            if (line, key.style) not in facts.hours_a_piece:
                message = _("%(line)s has no rate for %(style)s, but sews it")
                yield about_order(facts, Kind.CANNOT_SEW, message, pieces, key, line=line)
            elif (line, key.material) in facts.bans:
                message = _("%(material)s is banned on %(line)s, which sews it")
                yield about_order(facts, Kind.CANNOT_SEW, message, pieces, key, line=line)


def _within_hours(facts: ScheduleFacts, replay: Replay) -> Iterator[Problem]:
    """A day's pieces are finished on that day, with no order begun before its earliest day."""
    for task, lacking in replay.overruns:
        earliest = facts.earliest(task.order)
        if task.date < earliest:
            kind = Kind.TOO_EARLY
            message = _("%(line)s sews order %(order)s on %(day)s, but it may not start before %(earliest)s")
        elif not facts.capacity.hours_on(task.line, task.date):
            kind, message = Kind.DAY_OFF, _("%(line)s sews on %(day)s, when it has no hours")
        else:
            kind, message = Kind.DAY_OVERLOAD, _("%(line)s is %(amount)s h over on %(day)s")
        words = {"day": short_date(task.date), "earliest": short_date(earliest)}
        yield about_order(facts, kind, message, lacking, task.order, words, line=task.line, month=task.month)


def _within_stock(facts: ScheduleFacts, lines: ByLine) -> Iterator[Problem]:
    """No cloth or component goes below zero on any day. Tells each material's worst shortage."""
    for short in facts.stock.after(task for tasks in lines.values() for task in tasks).shortages():
        message = _("%(material)s is %(amount)s %(unit)s short on %(day)s")
        material = facts.materials.get(short.material)
        words = {"unit": material.unit if material else "", "day": short_date(short.worst_day)}
        found = problem(facts, Kind.CLOTH_SHORT, message, short.amount, words, material=short.material)
        yield replace(found, month=periods.month_of(short.worst_day))


def on_few_lines(facts: ScheduleFacts, shares: Shares) -> Iterator[Problem]:
    """An order is on at most `max_lines` lines; if on more than one, each has at least `min_run` pieces."""
    for key, by_line in shares.items():
        if not key.reference or len(by_line) == 1:
            continue
        most, least = facts.max_lines(key.style), facts.least_share(key)
        line, pieces = by_line.most_common()[-1]
        if len(by_line) > most:
            message = _("Order %(order)s is on %(amount)s lines, but may be on %(most)s at most")
            yield about_order(facts, Kind.TOO_MANY_LINES, message, len(by_line), key, {"most": str(most)})
        elif pieces < least:
            message = _("Order %(order)s is split, and %(line)s has only %(amount)s pieces, under %(least)s")
            yield about_order(
                facts, Kind.SMALL_SHARE, message, pieces, key, {"least": figure(least)}, line=line
            )
