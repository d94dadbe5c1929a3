"""A plan under a planner's hand, and the checker's verdict on it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from quicktions import Fraction

from factory.records import CalendarDay, Pin, Quarter
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind, Verdict
from planning.engine.core.keys import product_key
from planning.engine.core.plan import Plan
from planning.engine.editing.cloth import late_cloth
from planning.engine.quarter.facts import QuarterFacts

TABLES = ("months", "deliveries", "runs", "extras", "days")
PinKey = tuple[str, str, str, str]  # month, style, material, line


@dataclass(frozen=True)
class Draft:
    """Outdated deliveries and runs are first guesses that follow the months.

    Outdated extras and days are those from before the edit.
    """

    plan: Plan
    pins: tuple[Pin, ...] = ()  # the hand edits; the pins table is part of the quarter
    outdated: tuple[str, ...] = ()
    hours: tuple[CalendarDay, ...] = ()  # set on a schedule's board; approval enters them in the calendar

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


def standing(draft: Draft, locked: Collection[str] = ()) -> Plan:
    """What stands of a draft. Outdated extras give way to orders, except in a locked month."""
    plan = draft.plan
    if "extras" in draft.outdated:
        plan = replace(plan, extras=tuple(extra for extra in plan.extras if extra.month in locked))
    return replace(plan, days=()) if "days" in draft.outdated else plan


def judge(facts: QuarterFacts, draft: Draft, locked: Collection[str] = ()) -> Verdict:
    """The real consequences of the edits: nothing is blamed on a table that is merely outdated."""
    pinned = facts.with_other_pins(with_pins(facts.quarter, draft.pins))
    plan = standing(draft, locked)
    verdict = check(pinned, plan)
    # Pieces beyond the orders go to nobody. That the deliveries then fall short is no second problem.
    surplus = {(p.style, p.material) for p in verdict.problems if p.kind == Kind.OVER_ORDER}
    news = (p for p in verdict.problems if p.kind != Kind.MISMATCH or (p.style, p.material) not in surplus)
    verdict = replace(verdict, problems=tuple(news))
    if "days" in draft.outdated:
        told = {(p.month, p.line) for p in verdict.broken} | {(p.month, p.material) for p in verdict.broken}
        late = late_cloth(facts, plan.runs + plan.extras)
        foreseen = [p for p in late if not told & {(p.month, p.line), (p.month, p.material)}]
        verdict = replace(verdict, problems=(*verdict.broken, *foreseen, *verdict.missed))
    if "extras" in draft.outdated:
        earned = (
            e.quantity * facts.profit[product_key(e)]
            for e in draft.plan.extras
            if (e.style, e.material) in facts.profit
        )
        verdict = replace(verdict, score=replace(verdict.score, extra_profit=sum(earned, Fraction(0))))
    return verdict
