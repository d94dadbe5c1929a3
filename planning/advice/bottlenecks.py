"""How full each fund and each cloth is, beside what more of it would be worth."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from planning.engine.check.rules import month_hours
from planning.engine.core.keys import product_key
from planning.engine.core.plan import totals
from planning.engine.core.stock import UNIT
from planning.engine.editing.draft import standing
from planning.engine.why.doubts import cloth_in_time
from planning.models import Job, StoredPlan
from planning.review.hours import month_fund, schedule_hours


@dataclass(frozen=True, slots=True)
class Utilisation:
    """Of a fund, or of a material."""

    code: str
    month: str  # empty for a material
    available: float
    orders: float
    extras: float
    worth: float | None = None  # None until it is worked out

    @property
    def percent(self) -> float | None:
        """What the orders take."""
        return 100 * self.orders / self.available if self.available else None


@dataclass(frozen=True, slots=True)
class Bottlenecks:
    """Both lists have the most valuable first, then the fullest."""

    measure: str | None  # what `worth` is in: unplanned_value, late_value, extra_profit or late_piece_days
    hours: list[Utilisation]
    cloth: list[Utilisation]
    together: dict[str, Any] | None  # of a schedule: what all lines' `hours`, and all `cloth`, would save


def bottlenecks(stored: StoredPlan, job: Job | None) -> Bottlenecks:
    worth = job.result.get("worth") if job else None
    gains = {(line, month): gain for line, month, gain in worth["hours"]} if worth else {}
    gains |= {(material, ""): gain for material, gain in worth["cloth"]} if worth else {}

    def ranked(uses: Iterable[Utilisation]) -> list[Utilisation]:
        priced = (
            (replace(use, worth=gains.get((use.code, use.month), 0.0)) for use in uses) if worth else uses
        )
        return sorted(priced, key=lambda use: (-(use.worth or 0), -(use.percent or 0)))

    hours = _schedule_hours(stored) if stored.is_schedule else _quarter_hours(stored)
    return Bottlenecks(
        worth and worth["measure"], ranked(hours), ranked(_cloth(stored)), worth and worth.get("together")
    )


def _quarter_hours(stored: StoredPlan) -> Iterator[Utilisation]:
    facts, plan = stored.facts(), standing(stored.draft())
    ordered, extra = month_hours(facts, plan.runs), month_hours(facts, plan.extras)
    for (line, month), fund in facts.fund.items():
        if facts.days[month]:
            yield Utilisation(
                line, month, float(fund), float(ordered[line, month]), float(extra[line, month])
            )


def _schedule_hours(stored: StoredPlan) -> Iterator[Utilisation]:
    facts, hours = stored.schedule_facts(), schedule_hours(stored)
    for line, month in product(facts.lines, stored.months):
        if fund := month_fund(facts, line, month):
            ordered, extra = hours.of_month(line, month)
            yield Utilisation(line, month, float(fund), float(ordered), float(extra))


def _cloth(stored: StoredPlan) -> Iterator[Utilisation]:
    facts, plan = stored.any_facts(), standing(stored.draft())
    for_orders, for_extras = (
        facts.needs.of(totals(rows, product_key).items()) for rows in (plan.runs, plan.extras)
    )
    products = {key.product for key, pieces in facts.open_pieces.items() if pieces} | facts.demand.keys()
    wanted = {needed for p in products for needed in (p.material, *facts.needs[p]) if needed}
    for code in (code for code in facts.materials if code in wanted):
        supplied = (
            facts.stock.free(code) / UNIT if stored.is_schedule else cloth_in_time(stored.facts(), code)
        )
        yield Utilisation(code, "", float(supplied), for_orders[code] / UNIT, for_extras[code] / UNIT)
