"""Random edits of random schedules, judged by the checker."""

import random
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest

from planning.engine.board import edits as e
from planning.engine.board.applying import apply
from planning.engine.board.board import Board
from planning.engine.board.effects import effect_of
from planning.engine.board.lines import Placed
from planning.engine.check.checker import check
from planning.engine.core.plan import totals
from planning.engine.core.refusal import Refused
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Work, lay_out
from planning.engine.schedule.tables import plan_of
from tests.planning.engine.schedule.awkward import awkward_factory


def any_schedule(seed):
    dice, facts = random.Random(seed), ScheduleFacts(awkward_factory(seed).for_schedule())
    work, stock = {line: [] for line in facts.lines}, facts.stock.copy()
    for key, pieces in facts.open_pieces.items():
        if lines := facts.working_lines(key.product):
            work[dice.choice(lines)].append(Work(key, pieces))
    return facts, plan_of(facts, {line: lay_out(facts, line, own, stock) for line, own in work.items()})


def laid_out(board):
    strips = (own for work in board.lines.values() for own in work.frozen + work.open)
    return [(own.origin, own.tasks, own.pinned, board.shares(own.order)) for own in strips]


def any_edit(dice, facts, plan):
    line, day = dice.choice(list(facts.lines)), facts.horizon.day(dice.randrange(50))
    order, before = dice.choice(list(facts.orders)), dice.choice((None, 1, 2, 3))
    choices = [e.PlaceOrder(*order, line, before), e.FindBestPlace(*order)]
    choices += [e.SetHours(line, day, Decimal(dice.choice((0, 4, 12))))] if dice.random() < 0.3 else []
    for strip in dice.sample(plan.strips, min(len(plan.strips), 1)):
        key, some = (strip.line, strip.position), dice.randint(1, strip.quantity)
        choices += [
            e.MoveStrip(*key, line, before, whole_run=dice.random() < 0.3),
            e.MoveStrip(*key, line, before, quantity=some),
            e.MoveStrip(*key, line, day=day),
            *(e.SplitStrip(*key, some), e.MergeStrips(*key), e.RemoveStrip(*key)),
            *(e.PinStrip(*key, not strip.pinned), e.HoldStrip(*key, dice.choice((day, None)))),
        ]
    return dice.choice(choices)


@pytest.mark.parametrize("seed", range(10))
def test_an_edit_keeps_the_rules_loses_nothing_and_tells_the_truth(seed):
    dice, (facts, plan) = random.Random(seed), any_schedule(seed)
    open_from = facts.horizon.first + timedelta(dice.choice((0, 0, 3, 10)))
    score, made = check(facts, plan).score, 0
    for _ in range(100):
        edit = any_edit(dice, facts, plan)
        try:
            result = apply(Board(facts, plan, open_from), [edit])
        except Refused:
            continue
        facts, new, effect = result.board.facts, result.board.plan(), result.effect
        verdict = check(facts, new)
        assert not verdict.broken, edit
        assert effect.late_piece_days == pytest.approx(verdict.score.late_piece_days - score.late_piece_days)
        assert effect.line_hours == pytest.approx(verdict.score.line_hours - score.line_hours, abs=1e-4)
        assert effect.changeovers == verdict.score.changeovers - score.changeovers
        lost = totals(plan.days, lambda task: task.order) - totals(new.days, lambda task: task.order)
        assert lost == +Counter({o.order: o.unplanned - o.unplanned_before for o in effect.edited})
        assert not lost or isinstance(edit, e.RemoveStrip)

        def stays(task, touched=result.board.touched):
            return task.date < open_from or task.line not in touched

        assert list(filter(stays, new.days)) == list(filter(stays, plan.days))
        assert all(strip.first_day >= strip.held_until for strip in new.strips if strip.held_until)
        assert laid_out(result.board.renumbered()) == laid_out(Board(facts, new, open_from))
        plan, score, made = new, verdict.score, made + 1
        if made == 12:
            break


@pytest.mark.parametrize("seed", range(6))
def test_no_gap_is_better_than_the_best_place(seed):
    facts, plan = any_schedule(seed)
    for strip in [strip for strip in plan.strips if strip.quantity == facts.open_pieces[strip.order]][:2]:
        board = apply(Board(facts, plan), [e.RemoveStrip(strip.line, strip.position)]).board
        costs = []
        for line in facts.working_lines(strip.order.product):
            for place in range(len(board.lines[line].open) + 1):
                trial = board.copy()
                trial.put(line, place, [Placed(strip.order, strip.quantity)])
                try:
                    trial.settle()
                except Refused:
                    continue
                costs.append(effect_of(board, trial, [strip.order]).cost)
        assert apply(board, [e.FindBestPlace(*strip.order)]).effect.cost <= min(costs)
