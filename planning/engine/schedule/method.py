"""The schedule from start to end: frozen work, the search, days, extras, and the checker."""

import datetime as dt
import time
from collections.abc import Iterator
from dataclasses import replace

from factory import periods
from factory.records import DatedBook
from factory.text import gettext as _
from factory.text import listed
from planning.engine.check.checker import check
from planning.engine.check.wording import order_name
from planning.engine.core.clock import Clock
from planning.engine.core.plan import Plan, Strip, totals
from planning.engine.method import Options, Progress, Result, Watch
from planning.engine.schedule import compiling
from planning.engine.schedule.bounds.proof import Proof
from planning.engine.schedule.carrying_on import carry_on, with_marks
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.floor import Floor, add_extras
from planning.engine.schedule.tables import by_line, plan_of, strips_of


def get_ready(watch: Watch) -> float:
    """Loads the search, or compiles it and says so. Gives the seconds that compiling took."""
    began = time.monotonic()
    if compiles := not compiling.is_compiled():
        watch.report(Progress(_("Compiling the search. This is done once, and takes about a minute"), 0))
    compiling.compile_ahead()
    return time.monotonic() - began if compiles else 0.0


def solve(book: DatedBook | ScheduleFacts, options: Options = Options(), watch: Watch = Watch()) -> Result:
    """The best schedule found in the time, which begins after `get_ready`. It breaks no hard rule."""
    details = {"compiling_seconds": round(get_ready(watch), 2)}
    from planning.engine.schedule.searching import Search

    began = time.monotonic()
    facts = book if isinstance(book, ScheduleFacts) else ScheduleFacts(book)
    in_force = options.near or Plan()
    beginning = carry_on(facts, in_force, _frozen_before(options))
    proof = Proof(facts, options, watch)
    search = Search(facts, beginning, options, watch, proof)
    floor = Floor(facts, beginning, search.sequences(Clock(began + options.time_limit, watch.cancelled)))
    watch.raise_if_cancelled()
    floor.add_what_fits()
    add_extras(floor)
    days = floor.days()
    strips = (strip for line in sorted(days) for strip in strips_of(days[line]))
    plan = plan_of(facts, days, with_marks(strips, in_force))
    verdict = check(facts, plan)
    if verdict.broken:
        raise RuntimeError(f"The checker refused the generated schedule: {verdict.broken[0].message}")
    notes = tuple(_notes(search.hurried, list(pins_not_kept(facts, in_force, plan))))
    result = proof.added_to(Result(plan, verdict, "schedule", 0.0, details=details, notes=notes))
    return replace(result, seconds=time.monotonic() - began)


def _frozen_before(options: Options) -> dt.date:
    """A line's sequence cannot be changed before a month that stays, so that all earlier days stay too."""
    ends = map(periods.day_after, options.keep_months)
    return max((options.frozen_before or dt.date.min, *ends))


def pins_not_kept(facts: ScheduleFacts, in_force: Plan, plan: Plan) -> Iterator[Strip]:
    """Pinned strips that have not begun, and of which fewer pieces are now on their line and days."""
    pinned = [s for s in in_force.strips if s.pinned and s.reference and s.first_day >= facts.horizon.first]
    lines = by_line(plan.days) if pinned else {}
    for strip in pinned:
        within = (
            task for task in lines.get(strip.line, ()) if strip.first_day <= task.date <= strip.last_day
        )
        wanted = min(strip.quantity, facts.open_pieces.get(strip.order, 0))
        if totals(within, lambda task: task.order)[strip.order] < wanted:
            yield strip


def _notes(hurried: bool, pins: list[Strip]) -> Iterator[str]:
    if hurried:
        yield _("The time limit ended the search as it began. More time will give a better plan.")
    if pins:
        message = _("These pinned strips no longer fit their days, for lack of hours or cloth: %(strips)s.")
        names = [_("%(order)s on %(line)s") % {"order": order_name(s), "line": s.line} for s in pins]
        yield message % {"strips": listed(names)}
