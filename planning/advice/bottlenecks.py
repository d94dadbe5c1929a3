"""How full each fund and each cloth is, beside what one more hour or metre is worth."""

from dataclasses import dataclass

from planning.engine.check.rules import month_hours
from planning.engine.core.keys import product_key
from planning.engine.core.plan import totals
from planning.engine.core.stock import UNIT
from planning.engine.editing.draft import standing
from planning.engine.why.doubts import cloth_in_time
from planning.models import Job, StoredPlan


@dataclass(frozen=True, slots=True)
class Use:
    """Of a fund, or of a material."""

    code: str
    month: str  # empty for a material
    available: float
    orders: float
    extras: float
    worth: float | None  # None until it is worked out

    @property
    def percent(self) -> float | None:
        """What the orders take."""
        return 100 * self.orders / self.available if self.available else None


@dataclass(frozen=True, slots=True)
class Bottlenecks:
    """Both lists have the most valuable first, then the fullest."""

    measure: str | None  # what `worth` is in: unplanned_value, late_value or extra_profit
    hours: list[Use]
    cloth: list[Use]


def bottlenecks(stored: StoredPlan, job: Job | None) -> Bottlenecks:
    facts, plan = stored.facts(), standing(stored.draft())
    worth = job.result.get("worth") if job else None
    an_hour = {(line, month): gain for line, month, gain in worth["hours"]} if worth else {}
    a_unit = dict(worth["cloth"]) if worth else {}
    unknown = 0.0 if worth else None
    ordered, extra = month_hours(facts, plan.runs), month_hours(facts, plan.extras)
    hours = [
        Use(*key, float(fund), float(ordered[key]), float(extra[key]), an_hour.get(key, unknown))
        for key, fund in facts.fund.items()
        if facts.days[key[1]]
    ]
    for_orders, for_extras = (
        facts.needs.of(totals(rows, product_key).items()) for rows in (plan.runs, plan.extras)
    )
    wanted = {
        needed for p in (*facts.to_sew, *facts.demand) for needed in (p.material, *facts.needs[p]) if needed
    }
    cloth = [
        Use(
            code,
            "",
            float(cloth_in_time(facts, code)),
            for_orders[code] / UNIT,
            for_extras[code] / UNIT,
            a_unit.get(code, unknown),
        )
        for code in facts.materials
        if code in wanted
    ]
    for uses in (hours, cloth):
        uses.sort(key=lambda use: (-(use.worth or 0), -(use.percent or 0)))
    return Bottlenecks(worth and worth["measure"], hours, cloth)
