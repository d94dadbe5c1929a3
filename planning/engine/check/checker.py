"""The one place that says what is wrong with a plan. Exact arithmetic; it knows nothing of the solver."""

from collections.abc import Iterable

from quicktions import Fraction

from factory.records import DatedBook, PlanInput, Quarter
from planning.engine.check import goals, rules, schedule_goals, schedule_rules
from planning.engine.check.replay import replay
from planning.engine.check.verdict import Score, Verdict
from planning.engine.core.facts import Facts
from planning.engine.core.keys import product_key
from planning.engine.core.plan import Plan, totals
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.schedule.facts import ScheduleFacts
from planning.engine.schedule.tables import by_line


def check(given: PlanInput | Facts, plan: Plan) -> Verdict:
    """Pass the facts, not the tables, to check many plans of one input."""
    if isinstance(given, DatedBook | ScheduleFacts):
        return _check_schedule(given if isinstance(given, ScheduleFacts) else ScheduleFacts(given), plan)
    assert isinstance(given, Quarter | QuarterFacts)
    return _check_quarter(given if isinstance(given, QuarterFacts) else QuarterFacts(given), plan)


def _check_schedule(facts: ScheduleFacts, plan: Plan) -> Verdict:
    days, bad_rows = schedule_rules.sound_days(facts, plan.days)
    lines = by_line(days)
    replays = {line: replay(facts, line, lines[line]) for line in sorted(lines)}
    shares = schedule_rules.shares_of(lines)
    unplanned = schedule_goals.unplanned_orders(facts, shares)
    late = schedule_goals.late_orders(facts, days)
    short_runs = list(schedule_goals.short_runs(facts, replays.values()))
    runs = [run for own in replays.values() for run in own.runs]
    sewing_hours = _sum(own.sewing_hours for own in replays.values())
    line_hours = sewing_hours + _sum(own.changeover_hours for own in replays.values())
    score = Score(
        unplanned_value=_sum(pieces * facts.price_of(key) for key, pieces in unplanned.items()),
        late_value=_sum(facts.orders[key].quantity * facts.price_of(key) for key in late),
        missed_milestones=0,
        small_batches=0,
        small_runs=len(short_runs),
        batch_spread=0,
        cost_hours=line_hours,
        sewing_hours=sewing_hours,
        runs=len(runs),
        extra_profit=_sum(t.quantity * facts.profit[t.order.product] for t in days if not t.reference),
        unplanned_pieces=sum(unplanned.values()),
        late_piece_days=_sum(
            facts.late_day_price(k) * (ready - facts.due(k)).days for k, ready in late.items()
        ),
        late_orders=len(late),
        line_hours=line_hours,
        changeovers=sum(not run.continued for run in runs),
    )
    problems = (
        *bad_rows,
        *schedule_rules.broken(facts, plan, replays, shares),
        *goals.missed_pins(facts, facts.pins, plan),
        *schedule_goals.unplanned_problems(facts, unplanned, days),
        *schedule_goals.late_problems(facts, late),
        *short_runs,
    )
    return Verdict(score, problems)


def _sum(figures: Iterable[Fraction]) -> Fraction:
    return sum(figures, Fraction(0))


def _check_quarter(facts: QuarterFacts, plan: Plan) -> Verdict:
    """Days are checked if the plan has any."""
    plan, bad_rows = rules.without_bad_rows(facts, plan)
    unplanned = goals.unplanned_orders(facts, plan)
    late = goals.shortfalls(facts, plan)
    small_batches = list(goals.small_batches(facts, plan))
    small_runs = list(goals.small_runs(facts, plan))
    counts = goals.batch_counts(facts, plan)
    sewing_hours = sum(rules.month_hours(facts, plan.runs).values(), Fraction(0))
    runs = len(totals(plan.runs, lambda run: (run.month, run.line, run.style)))
    score = Score(
        unplanned_value=goals.unplanned_value(facts, unplanned),
        unplanned_pieces=unplanned.total(),
        late_value=sum((gap for _, gap in late), Fraction(0)),
        missed_milestones=len(late),
        small_batches=len(small_batches),
        small_runs=len(small_runs),
        batch_spread=max((max(shop) - min(shop) for shop in counts.values()), default=0),
        cost_hours=sewing_hours + Fraction(facts.settings.changeover_hours) * runs,
        sewing_hours=sewing_hours,
        runs=runs,
        extra_profit=sum((e.quantity * facts.profit[product_key(e)] for e in plan.extras), Fraction(0)),
    )
    problems = (
        *bad_rows,
        *rules.broken(facts, plan),
        *goals.missed_pins(facts, facts.quarter.pins, plan),
        *goals.unplanned_problems(facts, unplanned),
        *goals.late_problems(facts, late),
        *small_batches,
        *small_runs,
        *goals.uneven_shops(facts, counts),
    )
    return Verdict(score, problems)
