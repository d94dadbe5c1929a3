"""The schedule from start to end: frozen work, lots, the search, days, extras, and the checker."""

import datetime as dt
import time
from collections import defaultdict
from dataclasses import replace

import numpy as np

from factory import periods
from factory.records import DatedBook
from factory.text import gettext as _
from planning.engine.check.checker import check
from planning.engine.core.clock import Clock
from planning.engine.core.plan import Plan, totals
from planning.engine.method import Options, Progress, Result, Watch
from planning.engine.schedule import compiling, lots
from planning.engine.schedule.carrying_on import Beginning, carry_on, with_marks
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.floor import Floor, add_extras
from planning.engine.schedule.layout import Work
from planning.engine.schedule.lots import Lot
from planning.engine.schedule.tables import plan_of, strips_of


def solve(book: DatedBook, options: Options = Options(), watch: Watch = Watch()) -> Result:
    """The best schedule found within the time limit, which does not count compiling. It breaks no hard rule."""
    began = time.monotonic()
    if compiles := not compiling.is_compiled():
        watch.report(Progress(_("Compiling the search. This is done once, and takes about a minute"), 0))
    compiling.compile_ahead()
    compiling_seconds = time.monotonic() - began if compiles else 0.0
    began += compiling_seconds
    clock = Clock(began + options.time_limit, watch.cancelled)
    facts, in_force = ScheduleFacts(book), options.near or Plan()
    beginning = carry_on(facts, in_force, _frozen_before(options))
    floor = Floor(facts, beginning, _sequences(facts, beginning, options, clock, watch))
    watch.raise_if_cancelled()
    floor.add_what_fits()
    add_extras(floor)
    days = floor.days()
    strips = (strip for line in sorted(days) for strip in strips_of(days[line]))
    plan = plan_of(facts, days, with_marks(strips, in_force))
    verdict = check(facts, plan)
    if verdict.broken:
        raise RuntimeError(f"The checker refused the generated schedule: {verdict.broken[0].message}")
    details = {"compiling_seconds": round(compiling_seconds, 2)}
    return Result(plan, verdict, "schedule", time.monotonic() - began, details=details)


def _frozen_before(options: Options) -> dt.date:
    """A line's sequence cannot be changed before a month that stays, so that all earlier days stay too."""
    ends = (periods.last_day(month) + dt.timedelta(1) for month in options.keep_months)
    return max((options.frozen_before or dt.date.min, *ends))


def _lots(facts: ScheduleFacts, beginning: Beginning) -> list[Lot]:
    left = totals(beginning.frozen, lambda task: task.order)
    for lot in beginning.kept:
        left[lot.order] += lot.pieces
    new = lots.whole_orders(facts, {key: n - left[key] for key, n in facts.open_pieces.items()})
    new = [
        lot if lot.release >= beginning.open_from else replace(lot, release=beginning.open_from)
        for lot in new
    ]
    wanted = lots.with_pins(facts, [*beginning.kept, *new], beginning.frozen)
    wanted = lots.within_all_cloth(facts, wanted, beginning.stock)
    found = list(lots.with_cloth(facts, wanted, beginning.stock.copy()))
    return lots.joined(found) if beginning.kept else found


def _sequences(
    facts: ScheduleFacts, beginning: Beginning, options: Options, clock: Clock, watch: Watch
) -> dict[str, list[Work]]:
    from planning.engine.schedule.search import arrays
    from planning.engine.schedule.search.annealing import Annealer, Budget
    from planning.engine.schedule.search.problem import Numbering

    began = time.monotonic()
    own = _lots(facts, beginning)
    if not own:
        return {}
    numbering = Numbering(facts, beginning, list({lot.order for lot in own}))
    annealer = Annealer(numbering.problem(own), options.seed)
    at_home = sorted(
        (n for n, lot in enumerate(own) if lot.home_line), key=lambda n: (own[n].rank, own[n].release)
    )
    rows = [(numbering.line_number[own[n].home_line], n, own[n].pieces, 0) for n in at_home]
    best = annealer.first_solution(np.array(rows, arrays.ROW))
    finishing = 0.1 + 2 * (time.monotonic() - began)
    budget = Budget(clock.within(clock.left - finishing), options.iterations)
    best = annealer.improve(best, budget, warm=bool(at_home))
    sequences = defaultdict(list)
    for line, lot, pieces, first_day in best.rows.tolist():
        sequences[numbering.lines[line]].append(Work(own[lot].order, pieces, facts.horizon.day(first_day)))
    return sequences
