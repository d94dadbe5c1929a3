"""One sentence for each order that a schedule misses. No search is run, so that a list can show them all."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from quicktions import Fraction

from factory.periods import DAY
from factory.text import figure, gettext_noop, short_date
from factory.text import gettext as _
from planning.engine.check.verdict import Kind, Problem
from planning.engine.check.wording import name_of, order_name
from planning.engine.core.clock import Clock
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.plan import Strip, Task, totals
from planning.engine.core.stock import UNIT, Stock
from planning.engine.promise.free import Usage
from planning.engine.promise.standing import Standing
from planning.engine.schedule.bounds import earliest_ready
from planning.engine.schedule.facts import ScheduleFacts

ALWAYS = 200  # causes are found whatever the time
NAMED = 3  # orders or lines in one sentence
# Each kind of cause, with the kind of remedy that suits it
KINDS = {
    "no_line": gettext_noop("Let a line sew it."),
    "no_cloth": gettext_noop("Get more of what it lacks."),
    "no_hours": gettext_noop("Give its lines more hours, or let another line sew it."),
    "left_out": gettext_noop("Put it on a line, or plan again."),
    "overdue": gettext_noop("Agree a new date with the buyer."),
    "cloth": gettext_noop("Get the cloth sooner, or agree a later date."),
    "start": gettext_noop("Let it start sooner, or agree a later date."),
    "too_large": gettext_noop("Allow overtime or another line, or agree a later date."),
    "held": gettext_noop("Release it, and plan again."),
    "cloth_taken": gettext_noop("Get the cloth sooner, or give this order more weight."),
    "lines_full": gettext_noop("Work overtime, give this order more weight, or agree a later date."),
    "sequence": gettext_noop("Plan again with more time."),
}


@dataclass(frozen=True, slots=True)
class Cause:
    kind: str
    sentence: str
    in_any_plan: bool  # it is proven that no schedule of this data has the order on time
    earliest_ready: dt.date | None  # with the factory to itself; None if it can never be sewn whole


def missed_orders(standing: Standing) -> list[OrderKey]:
    return [row.order for row in standing.plan.completions if row.days_late != 0]


def causes(
    standing: Standing, keys: Iterable[OrderKey] | None = None, clock: Clock | None = None
) -> dict[OrderKey, Cause]:
    """By default of every order that is late, or not fully planned. Only a long list heeds the clock."""
    keys = missed_orders(standing) if keys is None else list(keys)
    if not keys:
        return {}
    finder = _Finder(standing, keys)
    return {key: finder.cause(key) for n, key in enumerate(keys) if n < ALWAYS or not (clock and clock.over)}


def columns(found: Mapping[OrderKey, Cause], problems: Iterable[Problem]) -> list[tuple[str, str]]:
    """The cause of each problem of a late or unplanned order, and where to look for a remedy."""
    keys = (order_key(p) if p.kind in (Kind.LATE, Kind.UNPLANNED, Kind.NO_LINE) else None for p in problems)
    told = {key: (cause.sentence, _(KINDS[cause.kind])) for key, cause in found.items()}
    no_time = _("The time limit left no time to find the cause."), _("Allow more time.")
    return [told.get(key, no_time) if key else ("", "") for key in keys]


class _Finder:
    def __init__(self, standing: Standing, keys: Sequence[OrderKey]) -> None:
        self.standing, self.facts = standing, standing.facts
        self.bounds = earliest_ready(self.facts, keys)
        self.hopeless = {key for key, day in self.bounds.items() if not day or day > self.facts.due(key)}
        self.usage = Usage(self.facts, standing.plan)
        self.stock = self.facts.stock.after(task for task in standing.plan.days if task.reference)

    def cause(self, key: OrderKey) -> Cause:
        bound = self.bounds[key]
        if self.standing.unplanned(key) or not bound:
            kind, sentence = self._unplanned(key)
        elif key in self.hopeless:
            kind, sentence = self._in_any_plan(key)
            sentence += _(", so no schedule has it ready before %(day)s.") % {"day": short_date(bound)}
        else:
            kind, sentence = self._held(key) or self._cloth_taken(key) or self._lines(key)
        return Cause(kind, sentence, key in self.hopeless, bound)

    def _unplanned(self, key: OrderKey) -> tuple[str, str]:
        facts, pieces = self.facts, self.standing.unplanned(key)
        words = {
            "style": name_of(facts.styles, key.style),
            "material": name_of(facts.materials, key.material),
        }
        if not facts.lines_for(*key.product):
            if facts.lines_for(key.style, ""):
                return "no_line", _("%(material)s is banned on every line that can sew %(style)s.") % words
            return "no_line", _("No line has a rate for %(style)s, or sews its shop’s styles.") % words
        needs = facts.needs[key.product]
        if lacking := {m: n for m, usage in needs.items() if (n := pieces * usage - self.stock.free(m)) > 0}:
            words["lacking"] = _listed([amount_of(facts, *entry) for entry in lacking.items()])
            if any(facts.stock.free(m) < facts.open_pieces[key] * needs[m] for m in lacking) or not (
                rivals := self._users(key, lacking, dt.date.max)
            ):
                return "no_cloth", _("It lacks %(lacking)s: too little is in store or on its way.") % words
            text = _("It lacks %(lacking)s: what there is goes to %(orders)s.")
            return "no_cloth", text % (words | {"orders": rivals})
        if held := self._held(key):
            return held
        lines, first = (
            facts.lines_for(*key.product),
            max(facts.earliest(key), self._last_cloth(key, self.stock)),
        )
        words |= {"lines": self._line_names(lines), "pieces": figure(pieces)}
        if self._line_with_room(key, pieces, first, facts.horizon.last):
            return "left_out", _(
                "%(pieces)s pieces are on no line, though there are hours and cloth left."
            ) % words
        return "no_hours", _(
            "The hours of %(lines)s run out before %(pieces)s of its pieces are sewn."
        ) % words

    def _in_any_plan(self, key: OrderKey) -> tuple[str, str]:
        facts, due, last_day = self.facts, self.facts.due(key), self.facts.last_day_in_time(key)
        if last_day < facts.horizon.first:
            return "overdue", _("It had to be sewn by %(day)s, before this schedule starts") % _day(last_day)
        cloth, start = self._last_cloth(key, facts.stock), facts.earliest(key)
        if cloth > start and (cloth > last_day or (self._with_all_cloth[key] or dt.date.max) <= due):
            return "cloth", self._cloth_comes(key, cloth)
        if start > last_day or (
            start > facts.horizon.first and (self._from_the_start[key] or dt.date.max) <= due
        ):
            return "start", _("It may not be started before %(day)s") % _day(start)
        lines = min(facts.max_lines(key.style), len(facts.working_lines(key.product)))
        split = lines > 1 and facts.open_pieces[key] >= 2 * facts.least_share(key)
        text = _("Its %(pieces)s pieces take too long even with the best %(lines)s lines to itself")
        if not split:
            text = _("Its %(pieces)s pieces take too long even with the best line to itself")
        return "too_large", text % {"pieces": figure(facts.open_pieces[key]), "lines": lines}

    @cached_property
    def _with_all_cloth(self) -> dict[OrderKey, dt.date | None]:
        return self._bounds_if(products=(), components=())

    @cached_property
    def _from_the_start(self) -> dict[OrderKey, dt.date | None]:
        orders = tuple(replace(order, earliest=None) for order in self.facts.book.orders)
        settings = replace(self.facts.settings, early_days=None)
        return self._bounds_if(products=(), components=(), orders=orders, settings=settings)

    def _bounds_if(self, **tables: object) -> dict[OrderKey, dt.date | None]:
        facts = ScheduleFacts(replace(self.facts.book, demand=(), **tables))  # type: ignore[arg-type]
        facts.capacity, facts.hours_a_piece = self.facts.capacity, self.facts.hours_a_piece
        return earliest_ready(facts, self.hopeless)

    def _cloth_comes(self, key: OrderKey, usable: dt.date) -> str:
        facts, material = self.facts, self._last_material(key, self.facts.stock, usable)
        dates = [
            s.date for s in facts.book.supplies if s.material == material and facts.usable_from(s) == usable
        ]
        comes = min(dates, default=usable)
        words = {"material": name_of(facts.materials, material), "cut": short_date(usable)} | _day(comes)
        if facts.stock.free(material, usable - DAY) >= facts.needs[key.product][material]:
            text = _("The last of its %(material)s comes on %(day)s")
        else:
            text = _("Its %(material)s comes on %(day)s")
        return (text + (_(" and can be sewn from %(cut)s") if comes < usable else "")) % words

    def _last_cloth(self, key: OrderKey, stock: Stock) -> dt.date:
        """From which all of the order could be sewn, as far as it ever can."""
        first = self.facts.earliest(key)
        arrivals = stock.piece_arrivals(key.product, self.facts.open_pieces[key], first)
        return arrivals[-1][0] if arrivals else first

    def _last_material(self, key: OrderKey, stock: Stock, day: dt.date) -> str:
        needs = self.facts.needs[key.product]
        return min(needs, key=lambda material: stock.free(material, day - DAY) // needs[material])

    def _held(self, key: OrderKey) -> tuple[str, str] | None:
        facts, last_day = self.facts, self.facts.last_day_in_time(key)
        for strip in self._marked.get(key, ()):
            if strip.last_day > last_day and not self.standing.unplanned(key):
                words = {"line": name_of(facts.lines, strip.line)}
                if strip.pinned:
                    return "held", _("It is pinned on %(line)s until %(day)s.") % (
                        words | _day(strip.last_day)
                    )
                if strip.held_until == strip.first_day:
                    return "held", _("It is held back on %(line)s until %(day)s.") % (
                        words | _day(strip.first_day)
                    )
        if months := [pin.month for pin in facts.pins if (pin.style, pin.material) == key.product]:
            text = _("Pins fix how many of its style and material are sewn in %(months)s.")
            return "held", text % {"months": _listed(sorted(months))}
        return None

    @cached_property
    def _marked(self) -> dict[OrderKey, list[Strip]]:
        found: dict[OrderKey, list[Strip]] = {}
        for strip in self.standing.plan.strips:
            if strip.pinned or strip.held_until:
                found.setdefault(strip.order, []).append(strip)
        return found

    def _cloth_taken(self, key: OrderKey) -> tuple[str, str] | None:
        """Its last cloth would be there sooner but for other orders, and it is sewn as soon as that comes."""
        tasks = self.standing.tasks[key]
        for task in tasks:
            self.stock.take(key.product, task.date, -task.quantity)
        day = self._last_cloth(key, self.stock)
        waits = day > self.facts.last_day_in_time(key) or any(task.date == day for task in tasks)
        waits = waits and day > self._last_cloth(key, self.facts.stock)
        material = self._last_material(key, self.stock, day) if waits else ""
        for task in tasks:
            self.stock.take(key.product, task.date, task.quantity)
        if not (waits and (rivals := self._users(key, [material], day))):
            return None
        text = _("The %(material)s that comes sooner goes to %(orders)s, so it waits for more until %(day)s.")
        words = {"material": name_of(self.facts.materials, material), "orders": rivals}
        return "cloth_taken", text % (words | _day(day))

    def _users(self, key: OrderKey, materials: Iterable[str], before: dt.date) -> str:
        users = (other for material in materials for other in self._orders_by_material.get(material, ()))
        tasks = self.standing.tasks
        return _order_names(
            [other for other in users if other != key and tasks[other][0].date < before][::-1]
        )

    @cached_property
    def _orders_by_material(self) -> dict[str, list[OrderKey]]:
        found: dict[str, list[OrderKey]] = {}
        for key in self.standing.tasks:
            for material in self.facts.needs[key.product]:
                found.setdefault(material, []).append(key)
        return found

    def _lines(self, key: OrderKey) -> tuple[str, str]:
        facts, tasks, last_day = self.facts, self.standing.tasks[key], self.facts.last_day_in_time(key)
        late = [task for task in tasks if task.date > last_day]
        pieces, start = sum(task.quantity for task in late), facts.earliest(key)
        in_time = facts.open_pieces[key] - pieces
        first = facts.stock.piece_arrivals(key.product, in_time + 1, start)[-1][0]
        if line := self._line_with_room(key, pieces, first, last_day):
            text = _("%(line)s has free hours before %(day)s that this schedule does not use for it.")
            return "sequence", text % ({"line": name_of(facts.lines, line)} | _day(last_day))
        lines, line = facts.working_lines(key.product), late[-1].line
        if len(lines) == 1:
            text = _("%(line)s, the only line that can sew it, is taken until %(day)s by %(orders)s.")
        else:
            text = _(
                "None of the %(count)s lines that can sew it has room in time: %(line)s is taken until"
                " %(day)s by %(orders)s."
            )
        ahead = self._ahead(key, line, first, late[-1].date)
        if not ahead:
            text = _("It is not finished in time on %(lines)s, and no other line has room for the rest.")
        words = {"line": name_of(facts.lines, line), "count": str(len(lines))}
        words |= {"orders": _order_names(list(totals(ahead[::-1], lambda task: task.order)))}
        words |= {"lines": self._line_names(list(self.standing.lines(key)))}
        sentence = text % (words | _day(ahead[-1].date if ahead else first))
        if first > start:
            sentence = f"{self._cloth_comes(key, first)}. {sentence}"
        elif first > facts.horizon.first:
            sentence = f"{_('It may not be started before %(day)s') % _day(first)}. {sentence}"
        return "lines_full", sentence

    def _ahead(self, key: OrderKey, line: str, first: dt.date, last: dt.date) -> list[Task]:
        """The work of other orders that the line does from `first` on, before it ends this one."""
        tasks = [task for task in self.usage.tasks[line] if first <= task.date <= last and task.reference]
        while tasks and tasks[-1].order != key:
            tasks.pop()
        return [task for task in tasks if task.order != key]

    def _line_with_room(self, key: OrderKey, pieces: int, first: dt.date, last: dt.date) -> str:
        """One whose free hours would hold these pieces, even as a new run at its first day's pace."""
        facts, own = self.facts, self.standing.lines(key)
        pace = min(facts.curve(key.style))
        for line in facts.working_lines(key.product):
            # An order that may take no further line would have to move as a whole.
            may_split = line in own or (
                len(own) < facts.max_lines(key.style) and pieces >= facts.least_share(key)
            )
            hours = (
                (pieces if may_split else facts.open_pieces[key]) * facts.piece_hours(line, key.style) / pace
            )
            if self.usage.free(line, first, last) >= hours + facts.setup_hours(
                key.style
            ) * facts.capacity.crew(line):
                return line
        return ""

    def _line_names(self, lines: Sequence[str]) -> str:
        return _listed([name_of(self.facts.lines, line) for line in lines])


def amount_of(facts: ScheduleFacts, material: str, amount: int) -> str:
    """`240 m of Linen`, from an amount of the stock ledger."""
    unit = facts.materials[material].unit if material in facts.materials else ""
    words = {"amount": figure(Fraction(amount, UNIT), 2), "unit": unit}
    return _("%(amount)s %(unit)s of %(material)s") % (
        words | {"material": name_of(facts.materials, material)}
    )


def _day(day: dt.date) -> dict[str, str]:
    return {"day": short_date(day)}


def _order_names(keys: Sequence[OrderKey]) -> str:
    return _listed(list(dict.fromkeys(map(order_name, keys))))


def _listed(names: Sequence[str]) -> str:
    if len(names) > NAMED + 1:
        names = [*names[:NAMED], _("%(count)s more") % {"count": figure(len(names) - NAMED)}]
    if len(names) < 2:
        return "".join(names)
    return _("%(first)s and %(last)s") % {"first": ", ".join(names[:-1]), "last": names[-1]}
