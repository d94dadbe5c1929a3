"""What an explanation consists of, and which changes belong to which problem."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from factory.text import gettext as _
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.keys import ProductKey, product_key
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why.changes import Change, Cloth, Hours, LiftBan, MoveCloth, ReleasePin, SetRate

MOST_SENTENCES = 12  # in one cell of the problems table


class Goal(IntEnum):
    """In order of rank. A remedy for one also meets those above it, which would otherwise use it up."""

    PINS = 0
    ALL_PLANNED = 1
    ON_TIME = 2
    FULL_BATCHES = 3


GOALS = {
    Kind.PIN: Goal.PINS,
    Kind.NO_LINE: Goal.ALL_PLANNED,
    Kind.UNPLANNED: Goal.ALL_PLANNED,
    Kind.LATE: Goal.ON_TIME,
    Kind.SMALL_BATCH: Goal.FULL_BATCHES,
    Kind.SMALL_RUN: Goal.FULL_BATCHES,
}


@dataclass(frozen=True, slots=True)
class Remedy:
    """For all problems of one goal together."""

    changes: tuple[Change, ...]
    least: bool  # False: an estimate, or not proven the least in the time allowed
    still_small: frozenset[str] = frozenset()  # styles that no change helps


@dataclass(frozen=True, slots=True)
class Finding:
    """Problems that have one cause, and that the same changes remove."""

    problems: tuple[Problem, ...]
    causes: tuple[str, ...]
    remedy: tuple[str, ...]  # the changes in words, or what to do where no change of the data is needed
    changes: tuple[Change, ...] = ()
    least: bool = True


@dataclass(frozen=True, slots=True)
class Explanation:
    findings: tuple[Finding, ...] = ()
    everything: tuple[Change, ...] = ()  # removes all the problems that can be removed

    def columns(self, problems: Sequence[Problem]) -> list[tuple[str, str]]:
        """Cause and remedy for each row of the problems table; empty for a broken rule."""
        words = {}
        for finding in self.findings:
            remedy = list(finding.remedy[:MOST_SENTENCES])
            if more := len(finding.remedy) - len(remedy):
                remedy.append(_("and %(count)s more changes") % {"count": more})
            text = "; ".join(remedy) + ("" if finding.least else " " + _("(an estimate)"))
            words.update(dict.fromkeys(finding.problems, (" ".join(finding.causes), text)))
        return [words.get(problem, ("", "")) for problem in problems]


def _groups_of_lines(facts: QuarterFacts) -> dict[str, str]:
    """Lines that can relieve each other, directly or through others, get the same value."""
    group = {line: line for line in facts.lines}
    by_style = defaultdict(list)
    for line, style in facts.hours_a_piece:
        by_style[style].append(line)
    for style in {style for style, _material in facts.to_sew}:
        if len(joined := {group[line] for line in by_style[style]}) > 1:
            group = {line: min(joined) if old in joined else old for line, old in group.items()}
    return group


class Reach:
    """Which products a problem is about, and which changes bear on them."""

    def __init__(self, facts: QuarterFacts) -> None:
        self._needs = facts.needs
        self._line_group = _groups_of_lines(facts)
        self._style_group = {style: self._line_group[line] for line, style in facts.hours_a_piece}
        self._sewable = {product.material for product in facts.to_sew if facts.lines_for(*product)}
        self._cloth_groups: dict[str, set[str | None]] = defaultdict(set)
        self._products: dict[tuple[str, str], set[ProductKey]] = defaultdict(set)
        for order in facts.quarter.orders:
            for material in facts.needs[order.style, order.material]:
                self._cloth_groups[material].add(self._style_group.get(order.style))
            for scope in ((order.customer, ""), (order.customer, order.style), ("", order.style)):
                self._products[scope].add(product_key(order))

    def products(self, problem: Problem) -> frozenset[ProductKey]:
        if problem.material:
            return frozenset([product_key(problem)])
        return frozenset(self._products[problem.customer, problem.style])

    def share_out(
        self, changes: Sequence[Change], problems: Sequence[Problem]
    ) -> dict[Problem, tuple[Change, ...]]:
        """A problem that takes no change is a side effect of the others, and goes when they all do."""
        products = {problem: self.products(problem) for problem in problems}
        all_products = frozenset().union(*products.values())
        claimed = {change for change in changes if self._is_about(change, all_products)}
        taken = {key: self._share(changes, claimed, key) for key in set(products.values())}
        return {problem: taken[key] or tuple(changes) for problem, key in products.items()}

    def _share(
        self, changes: Sequence[Change], claimed: set[Change], products: frozenset[ProductKey]
    ) -> tuple[Change, ...]:
        """The changes to these products, and those on their lines that are no other problem's.

        Where the lines are short of hours, whatever lets other work move aside is needed too.
        """
        groups = {self._style_group.get(style) for style, _material in products}
        near = {change for change in changes if groups & self._groups_of(change)}
        relief: set[Change] = {c for c in near if isinstance(c, LiftBan) and c.material in self._sewable}
        if relief or any(isinstance(change, Hours) for change in near):
            relief |= {change for change in near if isinstance(change, MoveCloth | ReleasePin)}
        shared = relief | (near - claimed)
        return tuple(change for change in changes if change in shared or self._is_about(change, products))

    def _groups_of(self, change: Change) -> set[str | None]:
        if isinstance(change, Hours | LiftBan | SetRate):
            return {self._line_group[change.line]}
        if isinstance(change, Cloth | MoveCloth):
            return self._cloth_groups[change.material]
        return {self._style_group.get(getattr(change, "style", ""))}

    def _is_about(self, change: Change, products: frozenset[ProductKey]) -> bool:
        """The change is to these products' own cloth, components, bans, pins or rates."""
        if isinstance(change, Cloth | MoveCloth):
            return any(change.material in self._needs[product] for product in products)
        if isinstance(change, LiftBan):
            return any(product.material == change.material for product in products)
        if isinstance(change, ReleasePin | SetRate):
            return any(product.style == change.style for product in products)
        return False
