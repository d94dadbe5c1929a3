"""Makes a schedule's edits. One that would break a hard rule, or lose pieces, is refused with its cause."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from factory.records import CalendarDay
from factory.text import day_and_month, figure, short_date
from factory.text import gettext as _
from planning.engine.board import edits as e
from planning.engine.board.best_place import with_order_placed
from planning.engine.board.board import Board
from planning.engine.board.effects import Effect, effect_of
from planning.engine.board.lines import Placed, StripKey
from planning.engine.check.schedule_rules import lines_may_sew, on_few_lines
from planning.engine.check.verdict import Problem
from planning.engine.check.wording import name_of
from planning.engine.core.keys import OrderKey, order_key
from planning.engine.core.refusal import Refused
from planning.engine.schedule.facts import ScheduleFacts

HOURS_A_DAY = 24


@dataclass(frozen=True, slots=True)
class Edited:
    board: Board
    told: list[str]  # each edit in words
    effect: Effect


def apply(board: Board, edits: Iterable[e.BoardEdit]) -> Edited:
    """All the edits or none. `board` stays as it is."""
    editor = _Editor(board.copy())
    told = [editor.make(edit) for edit in edits]
    if not told:
        raise Refused(_("There is no change to make."))
    after, orders = editor.board, editor.orders
    _refuse_any(
        on_few_lines(after.facts, {order: after.shares(order) for order in orders if after.shares(order)})
    )
    return Edited(after, told, effect_of(board, after, orders))


def _refuse_any(problems: Iterable[Problem]) -> None:
    for problem in problems:
        raise Refused(_("That would break a rule: %(rule)s.") % {"rule": problem.message})


class _Editor:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.orders: list[OrderKey] = []  # those that the edits name

    def make(self, edit: e.BoardEdit) -> str:
        if isinstance(edit, e.OfStrip):
            told = self._of_strip(edit, *self._find(edit.line, edit.position))
        elif isinstance(edit, e.OfOrder):
            if (order := order_key(edit)) not in self.board.facts.orders:
                raise Refused(
                    _("There is no open order “%(order)s” of that style and material.") % self._words(order)
                )
            self.orders.append(order)
            told = self._place(edit, order) if isinstance(edit, e.PlaceOrder) else self._best_place(order)
        elif isinstance(edit, e.SetHours):
            told = self._set_hours(edit)
        else:
            raise Refused(_("That is an edit of a quarter plan, and this is a schedule."))
        self.board.settle()
        return told

    def _of_strip(self, edit: e.OfStrip, line: str, own: Placed) -> str:
        work = self.board.lines[line]
        whole_run = isinstance(edit, e.MoveStrip | e.PinStrip) and edit.whole_run
        strips = work.run_around(work.open.index(own)) if whole_run else [own]
        self.orders += [strip.order for strip in strips]
        words = self._words(own.order, line) | {"pieces": figure(own.quantity)}
        if len(strips) > 1:
            words["order"] = _("the run of %(style)s") % {
                "style": name_of(work.facts.styles, own.order.style)
            }
        match edit:
            case e.MoveStrip():
                return self._move(edit, line, strips, words)
            case e.SplitStrip():
                first, second = self._part(line, own, edit.quantity)
                sizes = {"first": figure(first.quantity), "second": figure(second.quantity)}
                return _("Split %(order)s on %(line)s into %(first)s and %(second)s pieces") % (words | sizes)
            case e.MergeStrips():
                return self._merge(edit, line, own, words)
            case e.PinStrip():
                if edit.pinned and not own.order.reference:
                    raise Refused(_("An extra cannot be pinned: extras are chosen anew with every search."))
                marked = [replace(s, pinned=edit.pinned and bool(s.order.reference)) for s in strips]
                self.board.swap(line, strips, marked)
                return (
                    _("Pinned %(order)s on %(line)s") if edit.pinned else _("Unpinned %(order)s on %(line)s")
                ) % words
            case e.HoldStrip():
                return self._hold(edit.until, line, own, words)
            case e.RemoveStrip():
                self.board.take_off(line, own)
                return _("Took %(pieces)s pieces of %(order)s off %(line)s") % words

    def _move(self, edit: e.MoveStrip, line: str, strips: Sequence[Placed], words: dict[str, str]) -> str:
        if edit.quantity is not None and edit.quantity != sum(own.quantity for own in strips):
            if len(strips) > 1:
                raise Refused(_("A run moves whole. Move a strip to move some of its pieces."))
            strips = [self._part(line, strips[0], edit.quantity)[1]]
            words["order"] = _("%(pieces)s pieces of %(order)s") % (words | {"pieces": figure(edit.quantity)})
        place = self._place_for(edit, strips)
        place -= sum(own in strips for own in self.board.lines[edit.to_line].open[:place])
        lifted = [self.board.take_off(line, own) for own in strips]
        self._put(edit, place, lifted)
        if line == edit.to_line:
            return _("Moved %(order)s along %(line)s") % words
        to = name_of(self.board.facts.lines, edit.to_line)
        return _("Moved %(order)s from %(line)s to %(to)s") % (words | {"to": to})

    def _place(self, edit: e.PlaceOrder, order: OrderKey) -> str:
        if not (waiting := self.board.unplanned(order)):
            raise Refused(_("All of %(order)s is on the board already.") % self._words(order))
        pieces = waiting if edit.quantity is None else _pieces(edit.quantity, waiting)
        strips = [Placed(order, pieces)]
        self._put(edit, self._place_for(edit, strips), strips)
        words = self._words(order, edit.to_line) | {"pieces": figure(pieces)}
        return _("Placed %(pieces)s pieces of %(order)s on %(line)s") % words

    def _place_for(self, edit: e.MoveStrip | e.PlaceOrder, strips: Sequence[Placed]) -> int:
        self._require_line(edit.to_line)
        _refuse_any(
            lines_may_sew(self.board.facts, {own.order: Counter({edit.to_line: 1}) for own in strips})
        )
        there = self.board.lines[edit.to_line].open
        if edit.day:
            self._require_open(edit.day)
        if edit.before is not None:
            line, own = self._find(edit.to_line, edit.before)
            if line != edit.to_line:
                raise Refused(_("%(order)s has been moved to %(line)s.") % self._words(own.order, line))
            return there.index(own)
        return sum(own.tasks[0].date < edit.day for own in there) if edit.day else len(there)

    def _put(self, edit: e.MoveStrip | e.PlaceOrder, place: int, strips: Sequence[Placed]) -> None:
        held = [replace(own, held_until=edit.day or own.held_until) for own in strips]
        self.board.put(edit.to_line, place, held)

    def _part(self, line: str, own: Placed, last_pieces: int) -> tuple[Placed, Placed]:
        if own.quantity == 1:
            raise Refused(_("One piece cannot be split."))
        first, second = own.parted(own.quantity - _pieces(last_pieces, own.quantity - 1))
        second = replace(second, origin=None)
        self.board.swap(line, [own], [first, second])
        return first, second

    def _merge(self, edit: e.MergeStrips, line: str, own: Placed, words: dict[str, str]) -> str:
        others = [pair for pair in self.board.strips_of(own.order, only_open=True) if pair[1] is not own]
        if edit.from_position is not None:
            named = self._find(edit.from_line or edit.line, edit.from_position)
            others = [pair for pair in others if pair == named]
        if not others:
            raise Refused(
                _("Only strips of one order can be merged, and %(order)s has no such other.") % words
            )
        if pinned_on := [
            where for where, other in others if other.pinned and not (own.pinned and where == line)
        ]:
            raise Refused(
                _("%(order)s is pinned on %(line)s. Unpin it first.") % self._words(own.order, pinned_on[0])
            )
        pieces = own.quantity + sum(self.board.take_off(*pair).quantity for pair in others)
        self._lay_anew(line, own, quantity=pieces)
        return _("Merged %(order)s into one strip of %(pieces)s pieces on %(line)s") % (
            words | {"pieces": figure(pieces)}
        )

    def _hold(self, until: dt.date | None, line: str, own: Placed, words: dict[str, str]) -> str:
        if until:
            self._require_open(until)
        elif not own.held_until:
            raise Refused(_("%(order)s is not held on %(line)s.") % words)
        self._lay_anew(line, own, held_until=until)
        if until:
            return _("Held %(order)s on %(line)s until %(day)s") % (words | {"day": day_and_month(until)})
        return _("Ended the hold on %(order)s on %(line)s") % words

    def _lay_anew(self, line: str, own: Placed, **changes: Any) -> None:
        place = self.board.lines[line].open.index(own)
        self.board.put(line, place, [replace(self.board.take_off(line, own), **changes)])

    def _best_place(self, order: OrderKey) -> str:
        before, board, words = self.board, self.board.copy(), self._words(order)
        loose = [pair for pair in board.strips_of(order, only_open=True) if not pair[1].pinned]
        for line, own in loose:
            board.take_off(line, own)
        board.settle()
        if not (wanted := board.unplanned(order)):
            raise Refused(_("All of %(order)s is pinned or frozen.") % words)
        # Pieces without cloth stay in the tray, and the effect says so. If none has any, laying out says why.
        pieces = int(min(wanted, board.stock.pieces_free(order.product))) or wanted
        hold = max((own.held_until for _line, own in loose if own.held_until), default=None)
        board = with_order_placed(board, Placed(order, pieces, held_until=hold))
        if board.unplanned(order) == before.unplanned(order) and effect_of(before, board, [order]).cost >= (
            0,
            0,
        ):
            raise Refused(_("No better place was found for %(order)s without reordering other work.") % words)
        self.board = board
        lines = ", ".join(name_of(board.facts.lines, line) for line in board.shares(order))
        return _("Found the best place for %(order)s, on %(line)s") % (words | {"line": lines})

    def _set_hours(self, edit: e.SetHours) -> str:
        board, book = self.board, self.board.facts.book
        self._require_line(edit.line)
        self._require_open(edit.day)
        if not 0 <= edit.shift_hours <= HOURS_A_DAY or (edit.workers or 0) < 0:
            raise Refused(_("A shift has from 0 to 24 hours, and no fewer than 0 workers."))
        row = CalendarDay(edit.line, edit.day, edit.shift_hours, edit.workers)
        rows = (old for old in book.calendar if (old.line, old.date) != (row.line, row.date))
        board.use(ScheduleFacts(replace(book, calendar=(*rows, row))))
        board.touched.add(edit.line)
        # The strips before it stay, unless the next one can now use this day.
        board.unsettle(edit.line, sum(own.tasks[-1].date < edit.day for own in board.lines[edit.line].open))
        words = {"line": name_of(board.facts.lines, edit.line), "day": day_and_month(edit.day)}
        told = _("Set the shift of %(line)s on %(day)s to %(hours)s h") % (
            words | {"hours": figure(edit.shift_hours, 2)}
        )
        if edit.workers is None:
            return told
        return told + _(", with %(count)s workers") % {"count": figure(edit.workers, 2)}

    def _find(self, line: str, position: int) -> tuple[str, Placed]:
        """The open part of the strip, and the line that it is on by now."""
        self._require_line(line)
        key = StripKey(line, position)
        for code in (line, *sorted(self.board.touched)):
            for own in self.board.lines[code].open:
                if own.origin == key:
                    return code, own
        for own in self.board.lines[line].frozen:
            if own.origin == key:
                message = _("%(order)s on %(line)s is frozen: its days are approved or past.")
                raise Refused(message % self._words(own.order, line))
        words = {"line": name_of(self.board.facts.lines, line), "position": position}
        raise Refused(_("%(line)s has no strip %(position)s.") % words)

    def _require_line(self, line: str) -> None:
        if line not in self.board.facts.lines:
            raise Refused(_("This plan has no line “%(code)s”.") % {"code": line})

    def _require_open(self, day: dt.date) -> None:
        first, last = self.board.open_from, self.board.facts.horizon.last
        if not first <= day <= last:
            raise Refused(
                _("Choose a day from %(first)s to %(last)s.")
                % {"first": short_date(first), "last": short_date(last)}
            )

    def _words(self, order: OrderKey, line: str = "") -> dict[str, str]:
        return {"order": self.board.name(order), "line": name_of(self.board.facts.lines, line)}


def _pieces(quantity: int, most: int) -> int:
    if type(quantity) is not int or not 1 <= quantity <= most:
        raise Refused(_("Give a whole number of pieces from 1 to %(most)s.") % {"most": figure(most)})
    return quantity
