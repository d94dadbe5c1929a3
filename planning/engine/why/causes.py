"""Causes in a planner's words. A cause is the limit that its remedy has to raise."""

from collections.abc import Iterator, Sequence

from factory.text import figure, month_name
from factory.text import gettext as _
from planning.engine.check.verdict import Problem
from planning.engine.check.wording import money, name_of
from planning.engine.core.keys import product_key
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why.changes import Change, Cloth, Hours, LiftBan, MoveCloth, ReleasePin, SetRate
from planning.engine.why.doubts import cloth_needed, cloth_shortage
from planning.engine.why.findings import Goal
from planning.engine.why.naming import names


def causes(
    facts: QuarterFacts, goal: Goal, problems: Sequence[Problem], changes: Sequence[Change]
) -> tuple[str, ...]:
    need = cloth_needed(facts)
    found = list(_promises(facts, problems)) if goal is Goal.FULL_BATCHES else []
    for change in changes:
        if isinstance(change, Cloth):
            found.append(cloth_shortage(facts, change.material, need[change.material]))
        elif isinstance(change, MoveCloth):
            found.append(_("The %(material)s due on %(date)s comes too late.") % names(facts, change))
        elif isinstance(change, LiftBan):
            found.append(_("%(material)s is banned on %(line)s.") % names(facts, change))
        elif isinstance(change, SetRate):
            found.append(_("No line has a rate for %(style)s.") % names(facts, change))
        elif isinstance(change, ReleasePin):
            found.append(_pin(facts, change, goal))
    if hours := [change for change in changes if isinstance(change, Hours)]:
        found.append(_full_lines(facts, goal, hours))
    return tuple(dict.fromkeys(found))


def _promises(facts: QuarterFacts, problems: Sequence[Problem]) -> Iterator[str]:
    """What keeps a small batch from simply waiting for the rest of its style."""
    styles = {problem.style for problem in problems}
    told: set[str] = set()
    for due in facts.milestones if len(styles) == 1 else ():
        if due.style in styles and due.due > due.credited and due.customer not in told and len(told) < 2:
            told.add(due.customer)
            text = _("%(customer)s must have %(value)s of %(style)s by the end of %(month)s.")
            yield text % (names(facts, due) | {"value": money(facts, due.due)})


def _pin(facts: QuarterFacts, change: ReleasePin, goal: Goal) -> str:
    pin = next(pin for pin in facts.quarter.pins if ReleasePin.of(pin) == change)
    ordered = facts.to_sew[product_key(pin)]
    if goal is Goal.PINS and pin.quantity > ordered:
        text = _("%(style)s in %(material)s is pinned at %(quantity)s in %(month)s; %(ordered)s are ordered.")
    else:
        text = _("%(style)s in %(material)s is pinned at %(quantity)s in %(month)s.")
    return text % (names(facts, pin) | {"ordered": figure(ordered)})


def _full_lines(facts: QuarterFacts, goal: Goal, hours: Sequence[Hours]) -> str:
    lines = list(dict.fromkeys(change.line for change in hours))
    if len(lines) > 3:
        where = _("%(count)s lines") % {"count": len(lines)}
    else:
        where = ", ".join(name_of(facts.lines, line) for line in lines)
    text = {
        Goal.PINS: _("The pinned pieces need %(hours)s h more than there are on %(lines)s in %(months)s."),
        Goal.ALL_PLANNED: _("The orders need %(hours)s h more than there are on %(lines)s in %(months)s."),
        Goal.ON_TIME: _(
            "Sewing all in time takes %(hours)s h more than there are on %(lines)s in %(months)s."
        ),
        Goal.FULL_BATCHES: _(
            "Full batches and runs need %(hours)s h more than there are on %(lines)s in %(months)s."
        ),
    }[goal]
    months = sorted({change.month for change in hours})
    added = sum(change.hours for change in hours)
    text %= {
        "hours": figure(added),
        "lines": where,
        "months": _("the quarter")
        if len(months) == len(facts.months)
        else ", ".join(map(month_name, months)),
    }
    if had := sum(facts.capacity.fund(line, month) for line in lines for month in months):
        text += " " + _("That is %(percent)s%% of their hours.") % {
            "percent": figure(100 * float(added) / had, 1)
        }
    return text


def not_forced() -> tuple[str, str]:
    return (
        _("No shortage forces this. It comes from an edit, from the method, or from a search cut short."),
        _("Plan again with the best method, and give it more time"),
    )


def too_late() -> tuple[str, str]:
    return (
        _("The days on which this could have been sewn are past, frozen or approved."),
        _("Agree a later date with the customer, or reopen those days"),
    )


def leftover() -> tuple[str, str]:
    return (
        _("The rest of this style is sewn, frozen or approved, and too little is left for the minimum."),
        _("Accept it, or make it up with extras"),
    )


def no_lines() -> tuple[str, str]:
    return _("The factory has no lines."), _("Enter the lines and their hours")


def uneven() -> tuple[str, str]:
    return (
        _("Orders, milestones and batch sizes come first, and no more even plan was found that keeps them."),
        _("Remove the other problems first, or allow a larger spread in the settings"),
    )
