"""The schedule from start to end: frozen work, lots, the search, days, extras, and the checker."""

import datetime as dt
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from factory import periods
from factory.records import DatedBook
from factory.text import gettext as _
from planning.engine.check.checker import check
from planning.engine.check.verdict import Score
from planning.engine.core.clock import Clock
from planning.engine.core.plan import Plan, totals
from planning.engine.method import Options, Progress, Result, Watch
from planning.engine.schedule import compiling, lots
from planning.engine.schedule.bounds.proof import Proof
from planning.engine.schedule.carrying_on import Beginning, carry_on, with_marks
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.floor import Floor, add_extras
from planning.engine.schedule.layout import Work
from planning.engine.schedule.lots import Lot
from planning.engine.schedule.tables import plan_of, strips_of

if TYPE_CHECKING:
    from planning.engine.schedule.search.annealing import Figures


def solve(book: DatedBook, options: Options = Options(), watch: Watch = Watch()) -> Result:
    """The best schedule found in the time, which does not count compiling. It breaks no hard rule."""
    began = time.monotonic()
    if compiles := not compiling.is_compiled():
        watch.report(Progress(_("Compiling the search. This is done once, and takes about a minute"), 0))
    compiling.compile_ahead()
    compiling_seconds = time.monotonic() - began if compiles else 0.0
    began += compiling_seconds
    clock = Clock(began + options.time_limit, watch.cancelled)
    facts, in_force = ScheduleFacts(book), options.near or Plan()
    beginning = carry_on(facts, in_force, _frozen_before(options))
    proof = Proof(facts, options, watch)
    floor = Floor(facts, beginning, _sequences(facts, beginning, options, clock, watch, proof))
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
    result = proof.added_to(Result(plan, verdict, "schedule", 0.0, details=details))
    return replace(result, seconds=time.monotonic() - began)


class _Reporter:
    """Tells the watcher of the search's best figures, about once a second."""

    def __init__(
        self, facts: ScheduleFacts, beginning: Beginning, own: Sequence[Lot], clock: Clock, watch: Watch
    ) -> None:
        self.clock, self.watch, self.seconds, self.due = clock, watch, clock.left, 0.0
        frozen = sum(task.quantity for task in beginning.frozen if task.reference)
        self.without_lot = sum(facts.open_pieces.values()) - frozen - sum(lot.pieces for lot in own)

    def tell(self, figures: "Figures") -> bool:
        if time.monotonic() >= self.due:
            self.due, none, hours = time.monotonic() + 1, Fraction(0), Fraction(figures.hours)
            score = Score(
                *(none, none, 0, 0, 0, 0, hours, hours, 0, none),
                unplanned_pieces=self.without_lot + round(figures.lost_pieces),
                late_piece_days=Fraction(figures.late_piece_days),
                late_orders=figures.late_orders,
                line_hours=hours,
            )
            self.watch.report(
                Progress(_("Improving the schedule"), 1 - self.clock.left / (self.seconds or 1), score)
            )
        return False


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
    facts: ScheduleFacts, beginning: Beginning, options: Options, clock: Clock, watch: Watch, proof: Proof
) -> dict[str, list[Work]]:
    from planning.engine.schedule.search import arrays
    from planning.engine.schedule.search.annealing import Annealer, Budget
    from planning.engine.schedule.search.cooling import Tuning
    from planning.engine.schedule.search.problem import Numbering

    began = time.monotonic()
    own = _lots(facts, beginning)
    if not own:
        return {}
    numbering = Numbering(facts, beginning, list({lot.order for lot in own}))
    annealer = Annealer(numbering.problem(own), options.seed, Tuning() if options.calm else Tuning(upset=0))
    at_home = sorted(
        (n for n, lot in enumerate(own) if lot.home_line), key=lambda n: (own[n].rank, own[n].release)
    )
    rows = [(numbering.line_number[own[n].home_line], n, own[n].pieces, 0) for n in at_home]
    best = annealer.first_solution(np.array(rows, arrays.ROW))
    finishing = 0.1 + proof.seconds + 2 * (time.monotonic() - began)
    budget = Budget(clock.within(clock.left - finishing), options.iterations)
    reporter = _Reporter(facts, beginning, own, budget.clock, watch)
    reporter.tell(best.figures)
    proof.bounds(reporter.without_lot)  # now, so that the time they take comes out of the search's
    best = annealer.improve(best, budget, bool(at_home), lambda found: reporter.tell(found.figures))
    sequences = defaultdict(list)
    for line, lot, pieces, first_day in best.rows.tolist():
        sequences[numbering.lines[line]].append(Work(own[lot].order, pieces, facts.horizon.day(first_day)))
    return sequences
