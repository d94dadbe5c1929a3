"""What an explanation consists of, and which changes belong to which problem."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from factory.text import gettext as _
from planning.engine.facts import Facts, ProductKey
from planning.engine.verdict import Kind, Problem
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


def _groups_of_lines(facts: Facts) -> dict[str, str]:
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

    def __init__(self, facts: Facts) -> None:
        group = _groups_of_lines(facts)
        self._line_group = group
        self._style_group = {style: group[line] for line, style in facts.hours_a_piece}
        self._products: dict[tuple[str, str], set[ProductKey]] = defaultdict(set)
        for order in facts.quarter.orders:
            for scope in ((order.customer, ""), (order.customer, order.style), ("", order.style)):
                self._products[scope].add((order.style, order.material))

    def products(self, problem: Problem) -> set[ProductKey]:
        if problem.material:
            return {(problem.style, problem.material)}
        return self._products[problem.customer, problem.style]

    def names(self, change: Change, products: set[ProductKey]) -> bool:
        """The change is to these products' own cloth, pins or rates."""
        if isinstance(change, Cloth | MoveCloth | LiftBan):
            return any(material == change.material for _style, material in products)
        if isinstance(change, ReleasePin | SetRate):
            return any(style == change.style for style, _material in products)
        return False

    def shares_lines(self, change: Change, products: set[ProductKey]) -> bool:
        """The change gives or frees hours on lines that these products could use."""
        groups = {self._style_group.get(style) for style, _material in products}
        if isinstance(change, Hours | LiftBan | SetRate):
            return self._line_group[change.line] in groups
        return self._style_group.get(getattr(change, "style", "")) in groups or isinstance(
            change, Cloth | MoveCloth
        )


def share_out(
    reach: Reach, changes: Sequence[Change], problems: Sequence[Problem]
) -> dict[Problem, tuple[Change, ...]]:
    """Each problem takes the changes to its own products, the hours of its lines, and what no problem names.

    A problem that takes nothing is a side effect of the others, and goes when they all do.
    """
    products = {problem: frozenset(reach.products(problem)) for problem in problems}
    all_products = set().union(*products.values())
    common = {change for change in changes if not reach.names(change, all_products)}
    taken = {
        key: tuple(
            change
            for change in changes
            if reach.names(change, set(key)) or (change in common and reach.shares_lines(change, set(key)))
        )
        for key in set(products.values())
    }
    return {problem: taken[key] or tuple(changes) for problem, key in products.items()}
