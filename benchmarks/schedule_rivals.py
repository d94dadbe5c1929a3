"""What a user would do instead of Seamplan's search: a planner's rule, or a CP-SAT model.

Both keep orders whole and give the cloth out by due date. Seamplan lays their sequences out into days, so
that an order starts on a part delivery, and checks them. Neither knows pins or extras.
"""

import argparse
import sys
import time
from copy import copy
from pathlib import Path
from typing import NamedTuple

from factory.tables.read import read_factory
from planning.engine.check.checker import check
from planning.engine.core.keys import OrderKey
from planning.engine.method import Result
from planning.engine.schedule import lots
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import LineLayout, Work, lay_out
from planning.engine.schedule.tables import plan_of
from planning.export import write_plan

Deliveries = dict[OrderKey, list[Work]]  # each order's pieces, by the day from which they have cloth
Sequences = dict[str, list[OrderKey]]


class Habit(NamedTuple):
    patience: int  # days by which an order may end later, for a line that has its family
    look_ahead: int  # days by which an order may be pulled forward, to keep its family on the line


HABITS = Habit(5, 0), Habit(10, 0), Habit(2, 7)  # the best plan of these counts


def with_cloth(facts: ScheduleFacts) -> Deliveries:
    """By due date."""
    found: Deliveries = {}
    for lot in lots.with_cloth(facts, lots.whole_orders(facts, facts.open_pieces), facts.stock.copy()):
        found.setdefault(lot.order, []).append(Work(lot.order, lot.pieces, lot.release))
    return found


def planners_rule(facts: ScheduleFacts, deliveries: Deliveries, habit: Habit) -> Sequences:
    """By due date, keeping a style on its line.

    An order goes to the line where it ends first, with a wish for one that has its family. The family's
    next orders follow it, if they are due soon and their cloth is there.
    """
    ends = {line: LineLayout(facts, line) for line in facts.lines}
    sequences: Sequences = {line: [] for line in facts.lines}
    waiting: dict[str, list[OrderKey]] = {}
    for key in deliveries:
        waiting.setdefault(facts.family(key.style), []).append(key)

    def tried(line: str, key: OrderKey) -> tuple[int, int, str, LineLayout]:
        layout = copy(ends[line])
        pieces = sum(task.quantity for work in deliveries[key] for task in layout.sew(work))
        wish = habit.patience * (ends[line].family == layout.family)
        return -pieces, layout.hours.day_of(layout.now) - wish, line, layout

    for key in deliveries:
        own = waiting[facts.family(key.style)]
        if key not in own:
            continue
        *_, line, ends[line] = min(tried(line, key) for line in facts.working_lines(key.product))
        sequences[line].append(key)
        own.remove(key)
        for other in [o for o in own if (facts.due(o) - facts.due(key)).days < habit.look_ahead]:
            today = facts.horizon.day(ends[line].hours.day_of(ends[line].now))
            if deliveries[other][-1].not_before <= today and facts.may_sew(line, *other.product):
                ends[line] = tried(line, other)[-1]
                sequences[line].append(other)
                own.remove(other)
    return sequences


def result_of(facts: ScheduleFacts, deliveries: Deliveries, sequences: Sequences, name: str) -> Result:
    works = {line: [work for key in keys for work in deliveries[key]] for line, keys in sequences.items()}
    plan = plan_of(facts, {line: lay_out(facts, line, own) for line, own in works.items()})
    return Result(plan, check(facts, plan), name, 0.0)


def rank(result: Result) -> tuple[float, ...]:
    figures = result.verdict.score.figures()
    return figures["unplanned_pieces"], figures["late_piece_days"], figures["line_hours"]


def main() -> None:
    began = time.monotonic()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("factory", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--solver", choices=("rule", "cp-sat"), required=True)
    args = parser.parse_args()
    facts = ScheduleFacts(read_factory(args.factory).for_schedule())
    deliveries, found = with_cloth(facts), []
    for habit in HABITS:
        sequences = planners_rule(facts, deliveries, habit)
        found.append((result_of(facts, deliveries, sequences, args.solver), sequences))
        print(f"{time.monotonic() - began:.1f} s  a plan: line hours not yet told", file=sys.stderr)
    result, sequences = min(found, key=lambda pair: rank(pair[0]))
    if args.solver == "cp-sat":
        from benchmarks.schedule_model import improved  # OR-Tools, in a process that never loads HiGHS

        better = improved(facts, deliveries, sequences, args.time_limit)
        result = min([result, *(result_of(facts, deliveries, own, args.solver) for own in better)], key=rank)
    write_plan(result.plan, result.verdict.problems, result.summary(), args.out)


if __name__ == "__main__":
    main()
