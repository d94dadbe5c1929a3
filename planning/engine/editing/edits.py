"""The edits that a planner can make. Each changes what it names and repairs nothing."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import permutations

from factory.records import Pin
from factory.text import figure, month_name
from factory.text import gettext as _
from planning.engine.check.wording import name_of, product_name
from planning.engine.core.allocation import share_out
from planning.engine.core.keys import ProductKey
from planning.engine.core.refusal import Refused
from planning.engine.editing.draft import Draft, in_table_order, pin_key
from planning.engine.editing.workbench import Workbench
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import BatchPart

MOST_PIECES = 100_000_000


@dataclass(frozen=True, slots=True)
class SetQuantity:
    month: str
    style: str
    material: str  # here and below, empty means all of the style's materials
    quantity: int


@dataclass(frozen=True, slots=True)
class MoveBatch:
    month: str
    style: str
    material: str
    to_month: str
    quantity: int | None = None  # all


@dataclass(frozen=True, slots=True)
class MoveRun:
    month: str
    style: str
    material: str
    line: str
    to_line: str
    quantity: int | None = None  # all


@dataclass(frozen=True, slots=True)
class Release:
    """Unpins every hand edit that matches. An empty field matches any."""

    month: str = ""
    style: str = ""
    material: str = ""
    line: str = ""

    def matches(self, pin: Pin) -> bool:
        wanted = self.month, self.style, self.material, self.line
        return all(code in ("", found) for code, found in zip(wanted, pin_key(pin), strict=True))


Edit = SetQuantity | MoveBatch | MoveRun | Release


def apply(
    facts: QuarterFacts, draft: Draft, edits: Iterable[Edit], locked: Collection[str] = ()
) -> tuple[Draft, list[str]]:
    """The edited draft, and each edit in words. `locked` months may not change."""
    bench = Workbench(facts, draft, locked)
    told = []
    for edit in edits:
        match edit:
            case SetQuantity():
                told.append(_set_quantity(bench, edit))
            case MoveBatch():
                told.append(_move_batch(bench, edit))
            case MoveRun():
                told.append(_move_run(bench, edit))
            case Release():
                told.append(_release(bench, edit))
    if not told:
        raise Refused(_("There is no change to make."))
    edited = bench.finish()
    return replace(edited, outdated=in_table_order(draft.outdated + edited.outdated)), told


def _set_quantity(bench: Workbench, edit: SetQuantity) -> str:
    _require_open(bench, edit.month)
    _require_pieces(edit.quantity, least=0)
    materials = _materials(bench, edit.style, edit.material)
    now = {material: bench.pieces(edit.month, edit.style, material) for material in materials}
    wanted = _spread_total(bench, edit.style, now, edit.quantity)
    for material, quantity in wanted.items():
        bench.set_pieces(edit.month, edit.style, material, quantity)
    words = _words(bench.facts, edit) | {"old": figure(sum(now.values())), "new": figure(edit.quantity)}
    told = _("Changed %(product)s in %(month)s from %(old)s to %(new)s") % words
    if wanted == now:
        told = _("Pinned %(product)s in %(month)s at %(new)s") % words
    if remixed := [month_name(month) for month in _remix(bench, edit.style, materials)]:
        told += _(", and its mix of materials in %(months)s") % {"months": ", ".join(remixed)}
    return told


def _remix(bench: Workbench, style: str, materials: list[str]) -> Iterator[str]:
    """Where a total was typed, the mix was a guess. It yields, so that 200 more in one month and then
    200 fewer in another leave every material as ordered. Gives the months whose mix has changed.
    """

    def surplus(material: str) -> int:
        return bench.planned(style, material) - bench.facts.to_sew[ProductKey(style, material)]

    for month in bench.facts.months:
        if month in bench.locked or any((month, style, m, "") not in bench.pins for m in materials):
            continue
        swapped = False
        for over, under in permutations(materials, 2):
            if (pieces := min(surplus(over), -surplus(under), bench.pieces(month, style, over))) > 0:
                bench.set_pieces(month, style, over, bench.pieces(month, style, over) - pieces)
                bench.set_pieces(month, style, under, bench.pieces(month, style, under) + pieces)
                swapped = True
        if swapped:
            yield month


def _spread_total(bench: Workbench, style: str, now: Mapping[str, int], total: int) -> dict[str, int]:
    """A new total for a batch goes first to the materials whose quarter does not add up to their orders."""
    change = total - sum(now.values())
    ordered = {material: bench.facts.to_sew[ProductKey(style, material)] for material in now}
    lacking = {material: ordered[material] - bench.planned(style, material) for material in now}
    if change >= 0:
        gaps = {material: max(pieces, 0) for material, pieces in lacking.items()}
        added = share_out(min(change, sum(gaps.values())), gaps)
        # What is beyond the orders must be taken off other months, so it follows what they hold.
        elsewhere = {material: ordered[material] - now[material] - added[material] for material in now}
        added += share_out(change - added.total(), {m: max(pieces, 0) for m, pieces in elsewhere.items()})
        return {material: pieces + added[material] for material, pieces in now.items()}
    surplus = {material: min(max(-lacking[material], 0), now[material]) for material in now}
    taken = share_out(min(-change, sum(surplus.values())), surplus)
    taken += share_out(
        -change - taken.total(), {material: now[material] - taken[material] for material in now}
    )
    return {material: pieces - taken[material] for material, pieces in now.items()}


def _move_batch(bench: Workbench, edit: MoveBatch) -> str:
    _require_open(bench, edit.month)
    _require_open(bench, edit.to_month)
    if edit.month == edit.to_month:
        raise Refused(_("Choose another month to move to."))
    materials = _materials(bench, edit.style, edit.material)
    words = _words(bench.facts, edit) | {"to": month_name(edit.to_month)}
    held = {material: bench.pieces(edit.month, edit.style, material) for material in materials}
    moved = _part_of(held, edit.quantity, _("%(month)s has %(held)s %(product)s"), words)
    for material, pieces in moved.items():
        there = bench.pieces(edit.to_month, edit.style, material)
        bench.set_pieces(edit.month, edit.style, material, held[material] - pieces)
        bench.set_pieces(edit.to_month, edit.style, material, there + pieces)
    if moved.total() == sum(held.values()):  # or a re-plan could fill the month again with other materials
        for material in materials:
            bench.set_pieces(edit.month, edit.style, material, 0)
    return _("Moved %(pieces)s %(product)s from %(month)s to %(to)s") % (
        words | {"pieces": figure(moved.total())}
    )


def _move_run(bench: Workbench, edit: MoveRun) -> str:
    facts = bench.facts
    _require_open(bench, edit.month)
    for line in (edit.line, edit.to_line):
        if line not in facts.lines:
            raise Refused(_("This plan has no line “%(code)s”.") % {"code": line})
    if edit.line == edit.to_line:
        raise Refused(_("Choose another line to move to."))
    lines = {"line": name_of(facts.lines, edit.line), "to": name_of(facts.lines, edit.to_line)}
    materials = _materials(bench, edit.style, edit.material)
    words = _words(facts, edit) | lines
    bench.follow()
    held = {
        material: bench.on_lines[BatchPart(edit.month, edit.style, material)][edit.line]
        for material in materials
    }
    moved = _part_of(held, edit.quantity, _("%(line)s has %(held)s %(product)s in %(month)s"), words)
    for material, pieces in moved.items():
        bench.move_run(edit.month, edit.style, material, edit.line, edit.to_line, pieces)
    words["pieces"] = figure(moved.total())
    return _("Moved %(pieces)s %(product)s in %(month)s from %(line)s to %(to)s") % words


def _release(bench: Workbench, edit: Release) -> str:
    released = [pin for pin in bench.pins.values() if edit.matches(pin)]
    if not released:
        raise Refused(_("Nothing is pinned by hand there."))
    for pin in released:
        del bench.pins[pin_key(pin)]
    if not edit.style:
        return _("Released pins: %(count)s") % {"count": len(released)}
    if not edit.month:
        return _("Released %(product)s") % _words(bench.facts, edit)
    return _("Released %(product)s in %(month)s") % _words(bench.facts, edit)


def _part_of(
    held: Mapping[str, int], quantity: int | None, has: str, words: Mapping[str, str]
) -> Counter[str]:
    """`quantity` of the pieces held, keeping their mix of materials."""
    total = sum(held.values())
    if quantity is not None:
        _require_pieces(quantity, least=1)
    if not total or (quantity or 0) > total:
        reason = has % {**words, "held": figure(total)}
        raise Refused(_("There are not enough pieces to move: %(reason)s.") % {"reason": reason})
    return share_out(quantity or total, held)


def _materials(bench: Workbench, style: str, material: str) -> list[str]:
    facts = bench.facts
    if style not in facts.styles:
        raise Refused(_("This plan has no style “%(code)s”.") % {"code": style})
    materials = [code for code in bench.materials_of(style) if material in ("", code)]
    if not materials:
        product = product_name(facts, style, material)
        raise Refused(_("Nobody has ordered %(product)s for this quarter.") % {"product": product})
    if not facts.lines:
        raise Refused(_("This plan has no lines to sew on."))
    return materials


def _require_open(bench: Workbench, month: str) -> None:
    if month not in bench.facts.months:
        raise Refused(_("“%(month)s” is not a month of this plan.") % {"month": month})
    if month in bench.locked:
        message = _("%(month)s is approved or past, so it cannot change. An approved month can be reopened.")
        raise Refused(message % {"month": month_name(month)})


def _require_pieces(quantity: int, least: int) -> None:
    if type(quantity) is not int or not least <= quantity <= MOST_PIECES:
        message = _("A quantity is a whole number of pieces from %(least)s to %(most)s.")
        raise Refused(message % {"least": least, "most": figure(MOST_PIECES)})


def _words(facts: QuarterFacts, edit: Edit) -> dict[str, str]:
    return {
        "product": product_name(facts, edit.style, edit.material),
        "month": edit.month and month_name(edit.month),
    }
