"""What a promise or a remedy gives its order, and what it costs the rest."""

import datetime as dt
from dataclasses import dataclass

from factory.text import figure, short_date
from factory.text import gettext as _
from planning.engine.chances import Scatter, chances
from planning.engine.core.keys import OrderKey
from planning.engine.promise.standing import Proposal, Standing


@dataclass(frozen=True)
class LineShare:
    line: str
    pieces: int
    first_day: dt.date
    last_day: dt.date


@dataclass(frozen=True)
class Quote:
    """A proposal in figures. It is stored with a job's result, so a new field needs a default."""

    kind: str
    words: tuple[str, ...]
    least: bool
    quantity: int
    due: dt.date
    ready: dt.date | None  # None while pieces are unplanned
    days_late: int
    unplanned: int
    nine_in_ten: dt.date | None
    chance_percent: int | None  # of being ready by `due`
    shares: tuple[LineShare, ...]
    added_hours: float  # of all lines
    days_saved: int  # of lateness
    pieces_saved: int  # that were unplanned
    late_piece_days_saved: float  # of all orders
    orders_moved: int  # others, to another line
    orders_later: int  # others, which are still in time

    @property
    def on_time(self) -> bool:
        return not self.unplanned and not self.days_late

    @property
    def saving(self) -> str:
        if self.pieces_saved:
            return _("%(pieces)s more pieces are planned") % {"pieces": figure(self.pieces_saved)}
        if self.days_saved > 1:
            return _("It saves %(days)s late days") % {"days": self.days_saved}
        return _("It saves 1 late day") if self.days_saved else ""

    @property
    def outcome(self) -> str:
        if not self.ready:
            return _("%(pieces)s pieces stay unplanned") % {"pieces": figure(self.unplanned)}
        words = {"day": short_date(self.ready), "days": self.days_late}
        if self.days_late > 1:
            return _("Ready on %(day)s, still %(days)s days late") % words
        return (_("Ready on %(day)s, still 1 day late") if self.days_late else _("Ready on %(day)s")) % words


def summed_up(before: Standing, proposal: Proposal, key: OrderKey, scatter: Scatter) -> Quote:
    after, others = proposal.schedule, [other for other in before.tasks if other != key]
    old, new = before.verdict.score, after.verdict.score
    whole = not after.unplanned(key)
    chance = chances(after.facts, after.plan, scatter, only=[key])[key] if whole else None
    shares = []
    for line, pieces in after.lines(key).items():
        days = [task.date for task in after.tasks[key] if task.line == line]
        shares.append(LineShare(line, pieces, days[0], days[-1]))
    return Quote(
        *(proposal.kind, proposal.words, proposal.least),
        quantity=after.facts.orders[key].quantity,
        due=after.facts.due(key),
        ready=after.ready[key] if whole else None,
        days_late=after.days_late(key),
        unplanned=after.unplanned(key),
        nine_in_ten=chance.nine_in_ten if chance else None,
        chance_percent=chance.percent if chance else None,
        shares=tuple(shares),
        added_hours=round(float((new.line_hours or 0) - (old.line_hours or 0)), 2),
        days_saved=max(before.days_late(key) - after.days_late(key), 0) if key in before.facts.orders else 0,
        pieces_saved=after.planned[key] - before.planned[key] if key in before.facts.orders else 0,
        late_piece_days_saved=round(float((old.late_piece_days or 0) - (new.late_piece_days or 0)), 2),
        orders_moved=sum(after.lines(other) != before.lines(other) for other in others),
        orders_later=sum(after.ready[other] > before.ready[other] for other in others),
    )
