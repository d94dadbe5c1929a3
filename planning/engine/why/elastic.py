"""The months model with limits that give way at a price. docs/developer/why.md has the formulas.

It is the planning model itself, built without bans, pins and limits. Its limits on hours and cloth are
added here, as ones that changes can raise. Prices are in hours of overtime.
"""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import replace

from factory.records import ZERO, Supply
from planning.engine.check.goals import missed_pins
from planning.engine.core.plan import Plan
from planning.engine.core.stock import UNIT
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.keys import BatchKey, RunKey
from planning.engine.quarter.lots import Lot, Waived, hour_limits
from planning.engine.quarter.model import Choice, MonthsModel
from planning.engine.solver import Indices, Program, Sum, Variable, total, weighted
from planning.engine.why.changes import Change, Cloth, Hours, LiftBan, MoveCloth, ReleasePin, changed
from planning.engine.why.guess import missing_rates, overdrawn, supplies_of

# Up to what share of a fund, and at what price an hour: so that overtime is spread over lines and months.
OVERTIME = ((0.10, 1.0), (0.15, 1.25), (math.inf, 1.5))
CLOSED_LINE = 0.25  # on top, for a line that has no fund at all that month
# For each hour of sewing that the change makes possible. The order is that of the trouble they cause.
EARLIER_CLOTH, LIFTED_BAN, RELEASED_PIN, NEW_CLOTH, GIVEN_UP_PIN = 0.6, 0.7, 0.8, 3.0, 100.0
A_MONTH = 0.001  # of equal remedies, take the earliest hours and the latest cloth
ROUNDING_PIECES = 3  # the room that a remedy leaves on each limit, for whole pieces


class Elastic:
    """`levers` gives the columns whose sum is the amount of each change; the keys' own amounts are zero."""

    def __init__(self, facts: QuarterFacts, plan: Plan) -> None:
        self.facts = facts
        self.starts = [days[0] for days in facts.days.values() if days]
        self.rates = missing_rates(facts, plan)
        unbound = replace(changed(facts.quarter, self.rates), bans=(), pins=())
        self.months = MonthsModel(QuarterFacts(unbound), waived=Waived(limits=True))
        self.model = self.months.model
        self.choices: dict[BatchKey | RunKey, Choice] = dict(
            (*self.months.batches.items(), *self.months.runs.items())
        )
        self.margins = dict(self.months.margins)
        self._levers: dict[Change, list[Variable]] = defaultdict(list)
        self._price = Sum()
        self.enough_cloth: list[int] = []  # rows: no more is asked for than the orders need
        self._more_hours()
        self._more_cloth()
        self._lift_bans()
        self._release_pins(plan)
        self.levers: dict[Change, Indices] = {
            change: self.model.columns(variables) for change, variables in self._levers.items()
        }

    def compile(self) -> Program:
        """Minimises the price of the changes."""
        return self.model.compile(self._price)

    def hours_of(self, lot: Lot) -> float:
        return float(self.months.facts.hours_a_piece[lot.line, lot.style])

    def _lever(self, change: Change, price: float, most: float | None = None) -> Variable:
        variable = self.model.amount(most)
        self._levers[change].append(variable)
        self._price[variable] = price
        return variable

    def _limit(self, used: Sum, most: float, added: Sum) -> None:
        piece = max(used.values())
        margin = self.model.amount(ROUNDING_PIECES * piece)
        self.margins[margin] = piece
        self.model.require(used - added - margin <= most - ROUNDING_PIECES * piece)

    def _more_hours(self) -> None:
        """Added hours are spread over the month's days like the fund. Levers count those of the open days."""
        facts = self.facts
        for limit in hour_limits(self.months.facts, self.months.lots):
            line, month = limit.code, limit.month
            fund, share = float(facts.fund[line, month]), facts.share_of_fund(line, month)
            change, added = Hours(line, month, ZERO), Sum()
            if share and change not in self._levers:
                dearer = A_MONTH * facts.months.index(month) + (0 if fund else CLOSED_LINE)
                for part, price in OVERTIME:
                    self._lever(change, price + dearer, None if part == math.inf else part * fund)
            if share:
                added = float(facts.share_of_fund(line, month, limit.day) / share) * total(
                    self._levers[change]
                )
            used = weighted((self.months.lots[lot], hours) for lot, hours in limit.uses.items())
            self._limit(used, float(limit.most), added)

    def _more_cloth(self) -> None:
        facts = self.facts
        supplies = supplies_of(facts)
        for material, draws in self.months.stages.draws(self.months.lots).items():
            hours_a_unit = sum(map(self.hours_of, draws)) / sum(usage for _, usage in draws.values())
            added = self._cloth_levers(material, supplies[material], hours_a_unit)
            need = self.months.stages.need[material] / UNIT
            for month, number in sorted({stage for stage, _ in draws.values()}):
                day = facts.days[month][number]
                free = float(facts.cloth_by(material, day)) or -float(overdrawn(facts, material, day))
                if free < need:
                    drawing = (
                        (lot, usage) for lot, (since, usage) in draws.items() if since <= (month, number)
                    )
                    used = weighted((self.months.lots[lot], usage) for lot, usage in drawing)
                    more = total(variable for variable, since, until in added if since <= day < until)
                    self._limit(used, free, more)
                    self.enough_cloth.append(self.model.require(more <= need - free))

    def _cloth_levers(
        self, material: str, supplies: list[Supply], hours_a_unit: float
    ) -> list[tuple[Variable, dt.date, dt.date]]:
        """Cloth is bought for a month's first open day, or brought forward to it. Each adds for a time."""
        added, in_time = [], self.facts.last_arrival_for
        for number, start in enumerate(self.starts):
            price = (NEW_CLOTH - A_MONTH * number) * hours_a_unit
            added.append((self._lever(Cloth(material, in_time(start), ZERO), price), start, dt.date.max))
        for supply in supplies:
            parts, usable = [], self.facts.usable_from(supply)
            for start in (start for start in self.starts if start < usable):
                price = (EARLIER_CLOTH + A_MONTH * (usable - start).days / 30) * hours_a_unit
                parts.append(self._lever(MoveCloth(material, supply.date, in_time(start), ZERO), price))
                added.append((parts[-1], start, usable))
            if parts:
                self.model.require(total(parts) <= float(supply.quantity))
        return added

    def _lift_bans(self) -> None:
        """The lots that a ban or a missing rate forbids are the levers that lift it."""
        rates = {(rate.line, rate.style): rate for rate in self.rates}
        for lot, pieces in self.months.lots.items():
            if rate := rates.get((lot.line, lot.style)):
                self._levers[rate].append(pieces)
            if (lot.line, lot.material) in self.facts.bans:
                self._levers[LiftBan(lot.line, lot.material)].append(pieces)
            if not self.facts.may_sew(lot.line, lot.style, lot.material):
                self._price[pieces] = LIFTED_BAN * self.hours_of(lot)

    def _release_pins(self, plan: Plan) -> None:
        """A pin that the plan holds may be in the way. One that it misses is given up as a last resort."""
        missed = {
            (p.month, p.style, p.material, p.line)
            for p in missed_pins(self.facts, self.facts.quarter.pins, plan)
        }
        lots = defaultdict(list)
        for lot, pieces in self.months.lots.items():
            for line in ("", lot.line):
                lots[lot.month, lot.style, lot.material, line].append(pieces)
        for pin in self.facts.quarter.pins:
            key = pin.month, pin.style, pin.material, pin.line
            price = (
                (GIVEN_UP_PIN if key in missed else RELEASED_PIN)
                * float(self.facts.styles[pin.style].minutes)
                / 60
            )
            fewer, more = (self._lever(ReleasePin.of(pin), price) for _ in range(2))
            self.model.require(total(lots[key]) + fewer - more == pin.quantity)
