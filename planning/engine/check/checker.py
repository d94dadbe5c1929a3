"""The one place that says what is wrong with a plan. Exact arithmetic; it knows nothing of the solver."""

from fractions import Fraction

from factory.records import Quarter
from planning.engine.check import goals, rules
from planning.engine.check.verdict import Score, Verdict
from planning.engine.core.plan import Plan, totals
from planning.engine.quarter.facts import QuarterFacts


def check(quarter: Quarter | QuarterFacts, plan: Plan) -> Verdict:
    """Days are checked if the plan has any. Pass `QuarterFacts` to check many plans of one quarter."""
    facts = quarter if isinstance(quarter, QuarterFacts) else QuarterFacts(quarter)
    plan, bad_rows = rules.without_bad_rows(facts, plan)
    unplanned = goals.unplanned_orders(facts, plan)
    late = goals.shortfalls(facts, plan)
    small_batches = list(goals.small_batches(facts, plan))
    small_runs = list(goals.small_runs(facts, plan))
    counts = goals.batch_counts(facts, plan)
    sewing_hours = sum(rules.month_hours(facts, plan.runs).values(), Fraction(0))
    runs = len(totals(plan.runs, lambda run: (run.month, run.line, run.style)))
    score = Score(
        unplanned_value=facts.value_of(unplanned, unplanned),
        late_value=sum((gap for _, gap in late), Fraction(0)),
        missed_milestones=len(late),
        small_batches=len(small_batches),
        small_runs=len(small_runs),
        batch_spread=max((max(shop) - min(shop) for shop in counts.values()), default=0),
        cost_hours=sewing_hours + Fraction(facts.settings.changeover_hours) * runs,
        sewing_hours=sewing_hours,
        runs=runs,
        extra_profit=sum((e.quantity * facts.profit[e.style, e.material] for e in plan.extras), Fraction(0)),
    )
    problems = (
        *bad_rows,
        *rules.broken(facts, plan),
        *goals.missed_pins(facts, plan),
        *goals.unplanned_problems(facts, unplanned),
        *goals.late_problems(facts, late),
        *small_batches,
        *small_runs,
        *goals.uneven_shops(facts, counts),
    )
    return Verdict(score, problems)
