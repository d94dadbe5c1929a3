"""A schedule carries on from the one before it."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from factory.records import Output
from factory.synthetic import generate_dated
from planning.engine.core.keys import order_key
from planning.engine.core.plan import totals
from planning.engine.method import Options
from planning.engine.replan.following import Following, nothing_changed
from planning.engine.replan.order_changes import order_changes
from planning.engine.replan.outlook import Outlook
from planning.engine.schedule.carrying_on import carry_on
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.layout import Work, lay_out
from planning.engine.schedule.method import solve
from planning.engine.schedule.tables import plan_of
from tests.planning.schedules import START, by_hand, dated_factory

WEDNESDAY, MONDAY = date(2027, 1, 6), date(2027, 1, 11)


def as_output(task, *, named=True):
    order = (task.reference, task.item) if named else ()
    return Output(task.date, task.line, task.style, task.material, task.quantity, None, *order)


@pytest.mark.parametrize(("seed", "step", "named"), [(0, 7, True), (1, 3, False), (2, 5, None)])
def test_lines_that_keep_to_the_plan_keep_every_later_day_of_it(seed, step, named):
    """With `named` None nothing is recorded at all, and the work is taken as sewn."""
    factory = replace(generate_dated("tiny", seed, START), demand=())
    book = factory.for_schedule()
    first = plan = solve(book, Options(iterations=3000)).plan
    for day in (START + timedelta(step * n) for n in (1, 2, 3)):
        sewn = [as_output(task, named=named) for task in first.days if task.date < day and named is not None]
        now = Following(replace(factory, output=tuple(sewn)), day, ScheduleFacts(book), plan)
        assert nothing_changed(factory.for_schedule(), now.facts, plan, now)
        book, old = now.book, plan
        plan = solve(book, Options(near=old, frozen_before=book.horizon.last, iterations=0)).plan
        assert plan.days == tuple(task for task in first.days if task.date >= day)
        assert order_changes(old, plan, ScheduleFacts(book)) == []


def following(day, output=(), unrecorded="", **changes):
    """Line 1 is to sew 30 pieces on Monday, 70 on Tuesday, and then 80 a day."""
    book = dated_factory().for_schedule()
    factory = dated_factory(output=output, **changes)
    return Following(factory, day, ScheduleFacts(book), by_hand(book).plan, unrecorded)


def camp(day, pieces, line="L1"):
    return Output(date(2027, 1, day), line, "CAMP", "OXF", pieces, None, "PO-1", "10")


@pytest.mark.parametrize(
    ("output", "unrecorded", "done"),
    [
        ([], "", 100),
        ([], "idle", 0),
        ([camp(4, 20)], "", 90),
        ([camp(4, 0), camp(5, 0)], "planned", 0),
        ([camp(5, 90)], "", 90),  # two days in one figure
        ([camp(5, 90)], "planned", 100),  # never more than was planned by now
    ],
)
def test_days_without_output(output, unrecorded, done):
    now = following(WEDNESDAY, output, unrecorded)
    assert now.book.orders[0].done == done
    assert ("No output is recorded for L1" in " ".join(now.cautions())) == (len(output) < 2)


def test_a_newer_done_answers_for_the_days_before_it():
    first, *rest = dated_factory().orders
    now = following(WEDNESDAY, orders=[replace(first, done=40, done_on=WEDNESDAY), *rest])
    assert (now.silent, now.book.orders[0].done, now.book.lines[0].running) == ([], 40, "CAMP")


def test_nothing_is_taken_as_sewn_without_cloth():
    supplies = [replace(row, date=MONDAY) for row in dated_factory().supplies]
    assert following(WEDNESDAY, supplies=supplies).book.orders[0].done == 0


def test_the_outlook_of_a_slow_line():
    outlook = Outlook(following(date(2027, 1, 14), [camp(day, 10) for day in (4, 5, 6, 7, 8, 11, 12)]))
    row = next(row for row in outlook.orders if row.item == "10")
    assert (row.to_sew, row.behind, row.planned, row.expected) == (
        270,
        270,
        date(2027, 1, 8),
        date(2027, 1, 19),
    )
    assert row.days_late == 4
    assert not nothing_changed(
        dated_factory().for_schedule(), outlook.now.facts, outlook.now.plan, outlook.now
    )


@pytest.mark.parametrize("seed", range(3))
def test_frozen_days_and_pins_stay_while_an_urgent_order_comes(seed):
    factory = replace(generate_dated("tiny", seed, START), demand=())
    book = factory.for_schedule()
    old = solve(book, Options(iterations=3000)).plan
    pinned = replace(max(old.strips, key=lambda strip: strip.first_day), pinned=True)
    old = replace(old, strips=tuple(pinned if replace(s, pinned=True) == pinned else s for s in old.strips))
    rush = replace(factory.orders[0], reference="RUSH", material="", due=MONDAY, earliest=None)
    sewn = tuple(as_output(task) for task in old.days if task.date < MONDAY)
    now = Following(
        replace(factory, orders=(*factory.orders, rush), output=sewn), MONDAY, ScheduleFacts(book), old
    )
    thaw = MONDAY + timedelta(3)
    new = solve(now.book, Options(near=old, frozen_before=thaw, iterations=3000)).plan
    assert [t for t in new.days if t.date < thaw] == [t for t in old.days if MONDAY <= t.date < thaw]
    [kept] = [strip for strip in new.strips if strip.pinned]
    assert (kept.order, kept.line) == (pinned.order, pinned.line)
    assert pinned.first_day <= kept.first_day <= kept.last_day <= pinned.last_day
    assert totals(new.days, order_key)[order_key(rush)] == rush.with_allowance
    changes = {change.reference: change.how for change in order_changes(old, new, ScheduleFacts(now.book))}
    assert changes["RUSH"] == "late"


def test_an_order_that_left_the_book_unrecorded_has_still_used_its_cloth():
    now = following(WEDNESDAY, orders=dated_factory().orders[1:], sizes=[])
    assert now.position.materials.accounts["OXF"].in_store == 400


def test_a_line_that_is_behind_keeps_its_own_rest_of_a_shared_order():
    book = dated_factory(orders=dated_factory().orders[:1]).for_schedule()
    book = replace(book, settings=replace(book.settings, max_lines=2))
    facts, key = ScheduleFacts(book), order_key(book.orders[0])
    plan = plan_of(facts, {line: lay_out(facts, line, [Work(key, 170)]) for line in ("L1", "L2")})
    output = (camp(4, 0), camp(5, 0), camp(4, 30, "L2"), camp(5, 70, "L2"))
    now = Following(replace(book, output=output), WEDNESDAY, facts, plan)
    kept = carry_on(ScheduleFacts(now.book), plan, MONDAY).frozen
    assert totals(kept, lambda task: task.line) == {"L1": 170, "L2": 70}
