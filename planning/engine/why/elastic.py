"""The months model with limits that give way at a price. docs/why.md has the formulas.

It is the planning model itself, built for a quarter without bans and pins, whose limits on hours and
cloth are then replaced by ones that changes can raise. Prices are in hours of overtime.
"""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from factory.records import ZERO, Fund, Quarter, Supply
from planning.engine.check.goals import missed_pins
from planning.engine.core.plan import Plan
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Lot
from planning.engine.quarter.model import Choice, MonthsModel
from planning.engine.solver import Indices, Program, Sum, Variable, total, weighted
from planning.engine.why.changes import Change, Cloth, Hours, LiftBan, MoveCloth, ReleasePin, changed
from planning.engine.why.guess import missing_rates, overdrawn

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
        self.months = MonthsModel(QuarterFacts(self._without_limits(changed(facts.quarter, self.rates))))
        self.model = self.months.model
        self.choices: dict[tuple[str, ...], Choice] = dict(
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
        program = self.model.compile(self._price)
        program.row_upper[[row for _, row in (*self.months.hour_rows, *self.months.cloth_rows)]] = math.inf
        return program

    def hours_of(self, lot: Lot) -> float:
        return float(self.months.facts.hours_a_piece[lot.line, lot.style])

    def _without_limits(self, quarter: Quarter) -> Quarter:
        """Ample funds, and cloth for one piece from the first day, so that every lot gets a variable."""
        slowest = max(QuarterFacts(quarter).longest_piece.values(), default=0)
        ample = Decimal(math.ceil(slowest * self.facts.to_sew.total() * 31))
        piece: dict[str, Decimal] = defaultdict(Decimal)
        for product in quarter.products:
            piece[product.material] = max(piece[product.material], product.usage)
        tokens = (
            Supply(material, day, usage + overdrawn(self.facts, material, day))
            for day in self.starts[:1]
            for material, usage in piece.items()
            if self.facts.cloth_by(material, day) < usage
        )
        funds = tuple(Fund(line, month, ample) for line, month in self.facts.fund)
        return replace(quarter, funds=funds, supplies=(*quarter.supplies, *tokens), bans=(), pins=())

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
        """Added hours are spread over the month's open days, like the fund."""
        for limit, _ in self.months.hour_rows:
            fund, days = float(self.facts.fund[limit.code, limit.month]), len(self.facts.days[limit.month])
            change = Hours(limit.code, limit.month, ZERO)
            if change not in self._levers:
                dearer = A_MONTH * self.facts.months.index(limit.month) + (0 if fund else CLOSED_LINE)
                for share, price in OVERTIME:
                    self._lever(change, price + dearer, None if share == math.inf else share * fund)
            left = 1 - limit.day / days
            used = weighted((self.months.lots[lot], hours) for lot, hours in limit.uses.items())
            self._limit(used, fund * left, left * total(self._levers[change]))

    def _more_cloth(self) -> None:
        by_material = defaultdict(list)
        for lot in self.months.lots:
            if self.facts.usage[lot.style, lot.material]:
                by_material[lot.material].append(lot)
        arriving: dict[str, dict[dt.date, float]] = defaultdict(lambda: defaultdict(float))
        for supply in self.facts.quarter.supplies:
            arriving[supply.material][supply.date] += float(supply.quantity)
        for material, lots in by_material.items():
            usage = {lot: float(self.facts.usage[lot.style, material]) for lot in lots}
            hours_a_unit = sum(map(self.hours_of, lots)) / sum(usage.values())
            added = self._cloth_levers(material, arriving[material], hours_a_unit)
            need = float(self.months.stages.need[material])
            for stage in sorted({(lot.month, lot.day) for lot in lots}):
                day = self.facts.days[stage[0]][stage[1]]
                free = float(self.facts.cloth_by(material, day)) or -float(
                    overdrawn(self.facts, material, day)
                )
                if free < need:
                    used = weighted(
                        (self.months.lots[x], usage[x]) for x in lots if (x.month, x.day) <= stage
                    )
                    more = total(variable for variable, since, until in added if since <= day < until)
                    self._limit(used, free, more)
                    self.enough_cloth.append(self.model.require(more <= need - free))

    def _cloth_levers(
        self, material: str, arriving: dict[dt.date, float], hours_a_unit: float
    ) -> list[tuple[Variable, dt.date, dt.date]]:
        """Cloth is bought for a month's first open day, or brought forward to it. Each adds for a time."""
        added = []
        for number, start in enumerate(self.starts):
            price = (NEW_CLOTH - A_MONTH * number) * hours_a_unit
            added.append((self._lever(Cloth(material, start, ZERO), price), start, dt.date.max))
        for date, quantity in arriving.items():
            parts = []
            for start in (start for start in self.starts if start < date):
                price = (EARLIER_CLOTH + A_MONTH * (date - start).days / 30) * hours_a_unit
                parts.append(self._lever(MoveCloth(material, date, start, ZERO), price))
                added.append((parts[-1], start, date))
            if parts:
                self.model.require(total(parts) <= quantity)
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
        missed = {(p.month, p.style, p.material, p.line) for p in missed_pins(self.facts, plan)}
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
