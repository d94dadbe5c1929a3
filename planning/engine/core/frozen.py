"""Months that stay as they are: taken out of the quarter before planning, and joined to the plan after."""

from collections.abc import Callable
from dataclasses import replace

from factory import periods
from factory.records import Credit, Output, Quarter
from planning.engine.core.plan import Plan, totals
from planning.engine.method import Options


def only(plan: Plan, wanted: Callable[[str], bool]) -> Plan:
    """The rows of the wanted months."""
    return Plan(
        tuple(row for row in plan.months if wanted(row.month)),
        tuple(row for row in plan.deliveries if wanted(row.month)),
        tuple(row for row in plan.runs if wanted(row.month)),
        tuple(row for row in plan.extras if wanted(row.month)),
        tuple(row for row in plan.days if wanted(row.month)),
    )


def split(quarter: Quarter, options: Options) -> tuple[Quarter, Plan]:
    """The quarter with `options.keep_months` settled, and the rows of those months."""
    months = options.keep_months
    if not months:
        return quarter, Plan()
    kept = only(options.near or Plan(), months.__contains__)
    dated = {task.month for task in kept.days}
    work = [Output(t.date, t.line, t.style, t.material, t.quantity) for t in kept.days]
    work += [
        Output(periods.last_day(row.month), row.line, row.style, row.material, row.quantity)
        for row in kept.runs + kept.extras
        if row.month not in dated
    ]
    products = {(product.style, product.material) for product in quarter.products}
    credits = (Credit(d.month, d.reference, d.style, d.material, d.quantity) for d in kept.deliveries)
    settled = replace(
        quarter.settled,
        months=(*quarter.settled.months, *months),
        work=(*quarter.settled.work, *(row for row in work if (row.style, row.material) in products)),
        credits=(*quarter.settled.credits, *credits),
    )
    sold = totals(kept.extras, lambda row: (row.style, row.material))
    demand = tuple(
        replace(d, quantity=max(d.quantity - sold[d.style, d.material], 0)) for d in quarter.demand
    )
    pins = tuple(pin for pin in quarter.pins if pin.month not in months)
    return replace(quarter, settled=settled, demand=demand, pins=pins), kept


def joined(kept: Plan, rest: Plan) -> Plan:
    """Within a month the rows keep their order."""
    if kept == Plan():
        return rest
    return Plan(
        tuple(sorted(kept.months + rest.months, key=lambda row: row.month)),
        tuple(sorted(kept.deliveries + rest.deliveries, key=lambda row: row.month)),
        tuple(sorted(kept.runs + rest.runs, key=lambda row: row.month)),
        tuple(sorted(kept.extras + rest.extras, key=lambda row: row.month)),
        tuple(sorted(kept.days + rest.days, key=lambda row: row.month)),
    )
