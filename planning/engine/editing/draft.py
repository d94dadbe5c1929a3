"""A plan under a planner's hand, and the checker's verdict on it."""

from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from factory.records import Pin, Quarter
from planning.engine.check import check
from planning.engine.facts import Facts
from planning.engine.plan import Plan
from planning.engine.verdict import Verdict

TABLES = ("months", "deliveries", "runs", "extras", "days")
PinKey = tuple[str, str, str, str]  # month, style, material, line


@dataclass(frozen=True)
class Draft:
    """Outdated deliveries and runs are first guesses that add up to the months.

    Outdated extras and days are those from before the edit.
    """

    plan: Plan
    pins: tuple[Pin, ...] = ()  # the hand edits; the pins table is part of the quarter
    outdated: tuple[str, ...] = ()

    @cached_property
    def pinned(self) -> dict[PinKey, Pin]:
        return {pin_key(pin): pin for pin in self.pins}


def pin_key(pin: Pin) -> PinKey:
    return pin.month, pin.style, pin.material, pin.line


def in_table_order(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(names), key=TABLES.index))


def with_pins(quarter: Quarter, pins: Iterable[Pin]) -> Quarter:
    """A hand edit overrules the pins table's row for the same cell."""
    return replace(quarter, pins=tuple({pin_key(pin): pin for pin in (*quarter.pins, *pins)}.values()))


def only_months(plan: Plan, months: Collection[str]) -> Plan:
    return Plan(**{name: tuple(row for row in getattr(plan, name) if row.month in months) for name in TABLES})


def joined(plans: Collection[Plan]) -> Plan:
    """Plans of different months as one. The sort is stable, so each line's sewing order stays."""
    tables = {name: [row for plan in plans for row in getattr(plan, name)] for name in TABLES}
    return Plan(**{name: tuple(sorted(rows, key=lambda row: row.month)) for name, rows in tables.items()})


def standing(draft: Draft, locked: Collection[str] = ()) -> Plan:
    """What stands of a draft. Outdated extras give way to orders, except in a locked month."""
    plan = draft.plan
    if "extras" in draft.outdated:
        plan = replace(plan, extras=tuple(extra for extra in plan.extras if extra.month in locked))
    return replace(plan, days=()) if "days" in draft.outdated else plan


def judge(facts: Facts, draft: Draft, locked: Collection[str] = ()) -> Verdict:
    """The real consequences of the edits: nothing is blamed on a table that is merely outdated."""
    pinned = copy(facts)  # nothing that `Facts` has worked out depends on pins
    pinned.quarter = with_pins(facts.quarter, draft.pins)
    verdict = check(pinned, standing(draft, locked))
    if "extras" not in draft.outdated:
        return verdict
    profit = sum(
        (e.quantity * facts.profit.get((e.style, e.material), 0) for e in draft.plan.extras), Fraction(0)
    )
    return replace(verdict, score=replace(verdict.score, extra_profit=profit))
