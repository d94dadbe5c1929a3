"""Merging a short run and moving a batch to another month, as edits of strips."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from factory import periods
from factory.text import gettext as _
from factory.text import month_name, short_date
from planning.engine.board.applying import Edited, apply
from planning.engine.board.board import Board
from planning.engine.board.edits import BoardEdit, HoldStrip, MoveStrip
from planning.engine.board.lines import Placed, StripKey
from planning.engine.check.wording import name_of
from planning.engine.core.plan import totals
from planning.engine.core.refusal import Refused

# Every try lays lines out again, so these keep a page quick on a large board.
NEAREST_RUNS = 4  # with which a short run is tried
PLACES_TRIED = 5  # for each line's part of a batch


@dataclass(frozen=True)
class Run:
    line: str
    family: str
    strips: tuple[Placed, ...]  # the open ones
    pieces: int  # the frozen ones too
    first: Placed  # it may be frozen
    following: int | None  # the position of the strip after it
    continued: bool  # it was on the line at the start

    @property
    def first_day(self) -> dt.date:
        return self.first.tasks[0].date

    @property
    def may_move(self) -> bool:
        whole = self.pieces == sum(own.quantity for own in self.strips)
        return whole and not any(own.pinned for own in self.strips)


@dataclass(frozen=True)
class TriedEdits:
    edits: tuple[BoardEdit, ...]
    edited: Edited


@dataclass(frozen=True)
class Merge(TriedEdits):
    moved: Run
    into: Run


def key_of(own: Placed) -> StripKey:
    assert own.origin, "only a strip that an edit has made has none"
    return own.origin


def runs_of(board: Board, line: str) -> Iterator[Run]:
    facts, work = board.facts, board.lines[line]
    running, open_strips = facts.lines[line].running, set(work.open)
    grouped = groupby(work.frozen + work.open, lambda own: facts.family(own.order.style))
    groups = [(family, list(group)) for family, group in grouped]
    for index, (family, strips) in enumerate(groups):
        following = key_of(groups[index + 1][1][0]).position if index + 1 < len(groups) else None
        continued = index == 0 and bool(running) and facts.family(running) == family
        movable = tuple(own for own in strips if own in open_strips)
        yield Run(line, family, movable, sum(own.quantity for own in strips), strips[0], following, continued)


def short_runs(board: Board, month: str, style: str) -> list[Run]:
    """Those that begin in this month with this style, which is where the checker reports them."""
    return [
        run
        for line in board.lines
        for run in runs_of(board, line)
        if run.pieces < board.facts.settings.min_run and not run.continued
        if (run.first.order.style, run.first.tasks[0].month) == (style, month)
    ]


def merges(board: Board, short: Run) -> list[Merge]:
    """The best first. The short run joins another of its family, or that one is brought to it."""
    others = [
        run
        for line in board.lines
        for run in runs_of(board, line)
        if run.family == short.family and run.strips and run.first is not short.first
    ]
    others.sort(key=lambda run: abs(run.first_day - short.first_day))
    found: list[Merge] = []
    for moved_is_short in (True, False):
        pairs = [(short, other) if moved_is_short else (other, short) for other in others]
        able = [(a, b) for a, b in pairs if a.may_move and b.strips and _may_sew(board, b.line, a.strips)]
        for moved, into in able[:NEAREST_RUNS]:
            places = key_of(into.strips[0]).position, into.following
            edits = ([MoveStrip(*key_of(moved.strips[0]), into.line, at, whole_run=True)] for at in places)
            joined = [tried for tried in _possible(board, edits) if tried.edited.effect.changeovers < 0]
            if best := min(joined, key=lambda tried: tried.edited.effect.cost, default=None):
                found.append(Merge(best.edits, best.edited, moved, into))
    return sorted(found, key=lambda merge: merge.edited.effect.cost)


def batch(board: Board, month: str, style: str, material: str = "") -> list[Placed]:
    """The open strips that sew orders of the style in this month."""
    return [
        own
        for work in board.lines.values()
        for own in work.open
        if own.order.reference and own.order.style == style and material in ("", own.order.material)
        if pieces_in(own, month)
    ]


def pieces_in(own: Placed, month: str) -> int:
    return sum(task.quantity for task in own.tasks if task.month == month)


def by_month(board: Board, style: str) -> Counter[str]:
    """The style's ordered pieces."""
    strips = (own for work in board.lines.values() for own in work.frozen + work.open)
    tasks = (task for own in strips if own.order.style == style and own.order.reference for task in own.tasks)
    return totals(tasks, lambda task: task.month)


def moved_to(board: Board, strips: Sequence[Placed], month: str, to_month: str) -> TriedEdits:
    """Each line's part goes where most of it is sewn in `to_month`, and then where it costs least."""
    if not strips:
        raise Refused(_("Tick the orders to move."))
    if month == to_month or periods.last_day(to_month) < board.open_from:
        raise Refused(_("Choose another month that is neither approved nor past."))
    for own in strips:
        _require_movable(board, own, to_month)
    edits: list[BoardEdit] = []
    trial = board
    for _line, group in groupby(strips, lambda own: key_of(own).line):
        part = list(group)
        choices = [
            _moves(board, part, month, to_month, place) for place in _places(board, part, strips, to_month)
        ]
        tried = list(_possible(trial, choices)) or [TriedEdits(tuple(choices[0]), apply(trial, choices[0]))]
        best = min(
            tried, key=lambda own: (-_sewn_in(own.edited.board, part, to_month), own.edited.effect.cost)
        )
        edits += best.edits
        trial = best.edited.board
    if _sewn_in(trial, strips, to_month) <= _sewn_in(board, strips, to_month):
        message = _(
            "None of it can be sewn in %(month)s: its cloth comes later, or its lines have no hours then."
        )
        raise Refused(message % {"month": month_name(to_month)})
    return TriedEdits(tuple(edits), apply(board, edits))


def _require_movable(board: Board, own: Placed, to_month: str) -> None:
    words = {"order": board.name(own.order), "line": name_of(board.facts.lines, key_of(own).line)}
    if own.pinned:
        raise Refused(_("%(order)s is pinned on %(line)s. Unpin it first.") % words)
    if (earliest := board.facts.earliest(own.order)) > periods.last_day(to_month):
        raise Refused(
            _("%(order)s may not be begun before %(day)s.") % (words | {"day": short_date(earliest)})
        )


def _places(
    board: Board, part: Sequence[Placed], moving: Sequence[Placed], month: str
) -> list[tuple[str, int | None]]:
    """Each a line and the position to go in front of: beside the family, or between two runs at home."""
    home, family = key_of(part[0]).line, board.facts.family(part[0].order.style)
    first, last = periods.first_day(month), periods.last_day(month)
    beside, between = [], []
    for line in sorted(board.lines, key=lambda line: line != home):
        for run in runs_of(board, line) if _may_sew(board, line, part) else ():
            staying = [own for own in run.strips if own not in moving]
            then = [own for own in staying if first <= own.tasks[-1].date and own.tasks[0].date <= last]
            if then and run.family == family:
                begun_then = [key_of(own).position for own in then if own.tasks[0].date >= first]
                beside.append((line, begun_then[0] if begun_then else run.following))
            elif then and line == home and run.first_day >= first and run.first is staying[0]:
                between.append((line, key_of(run.first).position))
    # Without a position it goes in at the first of the month, if need be in the middle of a run.
    named = {key_of(own) for own in moving}
    places = [place for place in (*beside[:2], *between) if place not in named]
    return [*places[: PLACES_TRIED - 1], (home, None)]


def _moves(
    board: Board, part: Sequence[Placed], month: str, to_month: str, place: tuple[str, int | None]
) -> list[BoardEdit]:
    day = max(periods.first_day(to_month), board.open_from)
    next_month = periods.day_after(month)
    edits: list[BoardEdit] = []
    for own in part if place[1] else reversed(part):  # each goes in front of the last, if it goes to a day
        pieces = sum(task.quantity for task in own.tasks if task.month >= month)
        # A strip can only give up its last pieces. So that this month's go, the rest is held where it was.
        if (
            parts := own.tasks[0].month == month < own.tasks[-1].month
            and not month < to_month <= own.tasks[-1].month
        ):
            pieces = pieces_in(own, month)
        edits.append(MoveStrip(*key_of(own), *place, day, pieces))
        edits += [HoldStrip(*key_of(own), next_month)] if parts else []
    return edits


def _possible(board: Board, choices: Iterable[Sequence[BoardEdit]]) -> Iterator[TriedEdits]:
    for edits in choices:
        try:
            yield TriedEdits(tuple(edits), apply(board, edits))
        except Refused:
            continue


def _may_sew(board: Board, line: str, strips: Iterable[Placed]) -> bool:
    return all(board.facts.may_sew(line, *own.order.product) for own in strips)


def _sewn_in(board: Board, strips: Iterable[Placed], month: str) -> int:
    """Of these strips' orders."""
    orders = {own.order for own in strips}
    return sum(pieces_in(own, month) for order in orders for _line, own in board.strips_of(order))
