"""Whatever a planner does, in whatever order."""

from collections import Counter
from contextlib import suppress
from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st

from factory.synthetic import generate
from planning.engine.check.verdict import Kind
from planning.engine.core import frozen
from planning.engine.core.allocation import share_out
from planning.engine.core.plan import months_of, totals
from planning.engine.core.refusal import Refused
from planning.engine.editing.draft import Draft, judge
from planning.engine.editing.edits import MoveBatch, MoveRun, SetQuantity, apply
from planning.engine.editing.remedies import remedies
from planning.engine.method import Options
from planning.engine.quarter import optimal
from planning.engine.quarter.facts import QuarterFacts

quick = settings(max_examples=25, derandomize=True, deadline=None, database=None)
ARTEFACTS = {Kind.BAD_ROW, Kind.MISMATCH, Kind.PIN, Kind.SMALL_EXTRA, Kind.DAY_OFF, Kind.OVER_DEMAND}


@cache
def planned():
    quarter = generate("small").for_quarter()
    return QuarterFacts(quarter), Draft(optimal.solve(quarter, Options(time_limit=1, gap=0.05)).plan)


@cache
def edits(facts, moves_only=False):
    month, line = st.sampled_from(facts.months), st.sampled_from(sorted(facts.lines))
    products = sorted({(style, code) for style, material in facts.to_sew for code in ("", material)})
    part = st.none() | st.integers(1, 900)

    @cache
    def of(style, material):
        where = month, st.just(style), st.just(material)
        moves = st.builds(MoveBatch, *where, month, part) | st.builds(MoveRun, *where, line, line, part)
        return moves if moves_only else moves | st.builds(SetQuantity, *where, st.integers(0, 6000))

    return st.lists(st.sampled_from(products).flatmap(lambda product: of(*product)), min_size=3, max_size=8)


def played(data, moves_only=False):
    facts, start = planned()
    locked, draft = facts.months[: data.draw(st.integers(0, 1))], start
    for edit in data.draw(edits(facts, moves_only)):
        with suppress(Refused):
            draft, _ = apply(facts, draft, [edit], locked)
    return facts, start, draft, locked


def by_cell(rows):
    return totals(rows, lambda row: (row.month, row.style, row.material))


@quick
@given(st.data())
def test_tables_follow_pins_hold_and_nothing_else_moves(data):
    facts, start, draft, locked = played(data)
    plan = draft.plan
    assert months_of(plan.runs) == tuple(sorted(plan.months))
    assert all(row.quantity > 0 for row in plan.months + plan.deliveries + plan.runs)
    assert not {problem.kind for problem in judge(facts, draft, locked).problems} & ARTEFACTS

    assert not by_cell(plan.deliveries) - by_cell(plan.months)
    sewn, sent = (totals(rows, lambda r: (r.style, r.material)) for rows in (plan.months, plan.deliveries))
    assert sent == sewn & facts.to_sew

    before, after = by_cell(start.plan.months), by_cell(plan.months)
    changed = {cell for cell in before | after if before[cell] != after[cell]}
    assert changed <= {(pin.month, pin.style, pin.material) for pin in draft.pins}
    then, now = (frozen.only(p, locked.__contains__) for p in (start.plan, plan))
    assert (sorted(then.runs), sorted(then.deliveries)) == (sorted(now.runs), sorted(now.deliveries))


@quick
@given(st.data())
def test_moves_neither_make_nor_lose_a_piece(data):
    facts, start, draft, locked = played(data, moves_only=True)
    then, now = (totals(d.plan.months, lambda row: (row.style, row.material)) for d in (start, draft))
    assert then == now
    assert judge(facts, draft, locked).score.unplanned_value == judge(facts, start).score.unplanned_value


@quick
@given(st.data())
def test_a_remedy_ends_its_small_batch_and_foretells_the_verdict(data):
    facts, _, draft, locked = played(data, moves_only=True)
    problems = judge(facts, draft, locked).problems
    for small in [problem for problem in problems if problem.kind == Kind.SMALL_BATCH][:2]:
        for remedy in remedies(facts, draft, problems, small.month, small.style, locked):
            after = judge(facts, apply(facts, draft, remedy.edits, locked)[0], locked).problems
            assert (Kind.SMALL_BATCH, small.month, small.style) not in {
                (p.kind, p.month, p.style) for p in after
            }
            known = {(p.kind, p.subject, p.month) for p in problems + remedy.worse}
            assert {(p.kind, p.subject, p.month) for p in after} <= known
            assert set(remedy.worse) <= set(after)


@quick
@given(st.data())
def test_typed_totals_that_add_up_to_the_orders_leave_every_material_as_ordered(data):
    facts, draft = planned()
    style = data.draw(st.sampled_from(sorted({style for style, _ in facts.to_sew})))
    ordered = Counter({material: n for (code, material), n in facts.to_sew.items() if code == style})
    first = data.draw(st.integers(0, ordered.total()))
    second = data.draw(st.integers(0, ordered.total() - first))
    typed = dict(zip(facts.months, (first, second, ordered.total() - first - second), strict=True))
    for month in data.draw(st.permutations(facts.months)):
        draft, _ = apply(facts, draft, [SetQuantity(month, style, "", typed[month])])
    rows = [row for row in draft.plan.months if row.style == style]
    assert totals(rows, lambda row: row.month) == +Counter(typed)
    assert totals(rows, lambda row: row.material) == ordered


@quick
@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=6), st.data())
def test_shares_add_up_and_are_within_a_piece_of_the_proportion(weights, data):
    pieces = data.draw(st.integers(0, sum(weights)))
    shares = share_out(pieces, dict(enumerate(weights)))
    assert shares.total() == pieces
    assert not shares - Counter(dict(enumerate(weights)))
    assert all(abs(shares[key] * sum(weights) - pieces * w) <= sum(weights) for key, w in enumerate(weights))
