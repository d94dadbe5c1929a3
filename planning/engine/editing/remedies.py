"""The ways to be rid of a small batch, each tried out on the draft and put to the checker."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from quicktions import Fraction

from factory.text import figure, month_name
from factory.text import gettext as _
from planning.engine.check.rules import month_hours
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.allocation import share_out
from planning.engine.core.plan import Plan, totals
from planning.engine.editing.cloth import Store
from planning.engine.editing.consequences import briefly, consequences
from planning.engine.editing.draft import Draft, judge, standing
from planning.engine.editing.edits import MoveBatch, SetQuantity, apply
from planning.engine.quarter.facts import QuarterFacts

Edits = tuple[MoveBatch, ...] | tuple[SetQuantity]


@dataclass(frozen=True, slots=True)
class LoadChange:
    """The share of a month's funds that ordered work takes in the style's shop, in percent."""

    month: str
    before: float
    after: float


@dataclass(frozen=True, slots=True)
class BatchRemedy:
    title: str
    edits: Edits
    loads: tuple[LoadChange, ...]
    worse: tuple[Problem, ...]  # the problems that it would bring or make greater

    @property
    def hours(self) -> list[Problem]:
        return [p for p in self.worse if p.kind in (Kind.OVER_FUND, Kind.CANNOT_SEW)]

    @property
    def cloth(self) -> list[Problem]:
        return [p for p in self.worse if p.kind in (Kind.CLOTH_SHORT, Kind.DAY_OVERLOAD)]

    @property
    def milestones(self) -> list[Problem]:
        return briefly([p for p in self.worse if p.kind == Kind.LATE])

    @property
    def other(self) -> list[Problem]:
        told = self.hours + self.cloth
        return [p for p in self.worse if p not in told and p.kind != Kind.LATE]

    @property
    def breaks_a_rule(self) -> bool:
        return any(p.kind.hard for p in self.worse)


def remedies(
    facts: QuarterFacts,
    draft: Draft,
    problems: tuple[Problem, ...],
    month: str,
    style: str,
    locked: Collection[str] = (),
) -> list[BatchRemedy]:
    """The least harmful first. `problems` are the draft's; a batch that is not among them needs no remedy."""
    if month in locked or not any(
        (p.kind, p.month, p.style) == (Kind.SMALL_BATCH, month, style) for p in problems
    ):
        return []
    before = shop_loads(facts, draft.plan, facts.styles[style].shop)
    found = []
    for title, edits in _candidates(facts, standing(draft, locked), month, style, locked):
        tried, _told = apply(facts, draft, edits, locked)
        after = shop_loads(facts, tried.plan, facts.styles[style].shop)
        loads = tuple(LoadChange(m, before[m], after[m]) for m in facts.months if before[m] != after[m])
        found.append(
            BatchRemedy(
                title, edits, loads, consequences(problems, judge(facts, tried, locked).problems).worse
            )
        )
    return sorted(found, key=lambda r: (r.breaks_a_rule, sum(p.amount for p in r.milestones), len(r.worse)))


def shop_loads(facts: QuarterFacts, plan: Plan, shop: str | None = None) -> dict[str, float]:
    """Ordered work as a percentage of the funds by month, in one shop or in all."""
    lines = [code for code, line in facts.lines.items() if shop in (None, line.shop)] or list(facts.lines)
    hours = month_hours(facts, plan.runs)
    loads = {}
    for month in facts.months:
        fund = sum((facts.fund[line, month] for line in lines), Fraction(0))
        loads[month] = float(100 * sum(hours[line, month] for line in lines) / fund) if fund else 0.0
    return loads


def _candidates(
    facts: QuarterFacts, plan: Plan, month: str, style: str, locked: Collection[str]
) -> Iterator[tuple[str, Edits]]:
    planned = totals((row for row in plan.months if row.style == style), lambda row: row.month)
    least = facts.least_batch[style]
    size = {m: planned[m] + facts.settled_batches[m, style] for m in facts.months}
    lacking = least - size[month]
    for other in facts.months:
        if other == month or other in locked or not size[other]:
            continue
        words = {"month": month_name(other), "pieces": figure(lacking)}
        yield _("Merge into %(month)s") % words, (MoveBatch(month, style, "", other),)
        if planned[other] > lacking and size[other] - lacking >= least:
            moves = _easiest_pieces(facts, plan, style, other, month, lacking).items()
            edits = tuple(MoveBatch(other, style, material, month, pieces) for material, pieces in moves)
            yield _("Top up with %(pieces)s from %(month)s") % words, edits
        elif planned[other] >= lacking:
            yield _("Merge %(month)s into this batch") % words, (MoveBatch(other, style, "", month),)
    unplanned = (
        sum(pieces for product, pieces in facts.to_sew.items() if product.style == style) - planned.total()
    )
    if unplanned >= lacking:
        title = _("Top up with %(pieces)s that are not planned") % {"pieces": figure(lacking)}
        yield title, (SetQuantity(month, style, "", planned[month] + lacking),)


def _easiest_pieces(
    facts: QuarterFacts, plan: Plan, style: str, source: str, target: str, pieces: int
) -> Counter[str]:
    """By material. To go earlier a piece needs its cloth; to go later it must not be due."""
    held = totals((r for r in plan.months if (r.month, r.style) == (source, style)), lambda r: r.material)
    easy = held.copy()
    if target < source:
        store = Store(facts, plan.runs + plan.extras)
        between = [month for month in facts.months if target <= month < source]
        for cloth in held:
            for material, usage in facts.needs[style, cloth].items():
                spare = min(store.closing(material, month) for month in between)
                easy[cloth] = min(easy[cloth], max(spare // usage, 0))
    else:
        due = {
            key
            for milestone in facts.milestones
            if source <= milestone.month < target
            for key in milestone.orders
        }
        bound = (d for d in plan.deliveries if (d.month, d.style) == (source, style) and d.order in due)
        easy -= totals(bound, lambda delivery: delivery.material)
    taken = share_out(min(pieces, easy.total()), easy)
    return taken + share_out(pieces - taken.total(), held - taken)
