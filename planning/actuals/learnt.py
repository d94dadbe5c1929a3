"""The learnt curves, efficiencies and experience, beside those that plans use now."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import msgspec
from django.utils.translation import gettext as _

from factory import store
from factory.listing import Column, Table
from factory.records import CurvePoint, Experience, Line
from factory.tables.spec import Setting
from planning import plans
from planning.engine.rates import ForSchedules
from planning.models import Job, RateEstimate


@dataclass(frozen=True)
class CurveProposal:
    name: str
    percents: tuple[int, ...]
    current: list[Decimal]  # by day, like `percents`
    records: tuple[int, ...]
    runs: int

    @property
    def length(self) -> int:
        return max(len(self.percents), len(self.current))

    @property
    def in_use(self) -> bool:
        return _filled(self.percents, self.length) == _filled(self.current, self.length)


@dataclass(frozen=True)
class EfficiencyProposal:
    line: Line
    efficiency: Decimal


def _filled(percents: Any, length: int) -> list[Any]:
    return [*percents, *[percents[-1]] * (length - len(percents))]


class Learnt:
    """Less what is about lines and styles that have gone."""

    def __init__(self, job: Job, found: ForSchedules) -> None:
        self.job, self.found = job, found
        self._lines = {line.code: line for line in store.load_table("lines")}
        self._styles = {style.code: style for style in store.load_table("styles")}
        self._rates = {(rate.line, rate.style): rate.minutes for rate in store.load_table("rates")}
        self._entered = {(row.line, row.style): row.days for row in store.load_table("experience")}
        self.experience: list[Experience] = [
            row for row in found.experience if row.line in self._lines and row.style in self._styles
        ]
        rated = {line for line, _style in self._rates}
        self.efficiencies = [
            EfficiencyProposal(line, found.efficiencies[code])
            for code, line in self._lines.items()
            if code in found.efficiencies and code not in rated
        ]

    @cached_property
    def curves(self) -> list[CurveProposal]:
        usual, points = store.stored_settings(store.today()).curve, store.load_table("curves")
        proposals = []
        for curve in self.found.curves:
            own = {point.day: point.percent for point in points if point.curve == (curve.name or usual)}
            current = [own.get(1, Decimal(100))]
            for day in range(2, max(own, default=1) + 1):
                current.append(own.get(day, current[-1]))
            name = curve.name or self.found.new_name
            proposals.append(CurveProposal(name, curve.percents, current, curve.records, curve.runs))
        return proposals

    @property
    def curves_in_use(self) -> bool:
        return all(curve.in_use for curve in self.curves)

    @cached_property
    def in_use(self) -> bool:
        estimates = RateEstimate.objects.values_list("line", "style", "minutes")
        return (
            self.curves_in_use
            and all(row.line.efficiency == row.efficiency for row in self.efficiencies)
            and all(self._entered.get((row.line, row.style), 0) == row.days for row in self.experience)
            and all(self._rates.get((line, style), minutes) == minutes for line, style, minutes in estimates)
        )

    def tables(self) -> dict[str, list[Any]]:
        """To be stored. The rows of a longer curve that was entered are brought up to full pace."""
        points = [
            CurvePoint(curve.name, day, Decimal(percent))
            for curve in self.curves
            for day, percent in enumerate(_filled(curve.percents, curve.length), 1)
        ]
        return {
            "curves": points,
            "settings": [Setting("curve", self.found.new_name)] if self.found.new_name else [],
            "lines": [replace(row.line, efficiency=row.efficiency) for row in self.efficiencies],
            "experience": self.experience,
        }

    @property
    def curves_table(self) -> Table:
        length = max((curve.length for curve in self.curves), default=0)
        columns = [Column(_("Curve"), "code"), Column(_("Shows"), "code")]
        columns += [Column(_("Day %(day)s") % {"day": day}, "number") for day in range(1, length + 1)]
        rows = [
            (curve.name, label, *cells)
            for curve in self.curves
            for label, cells in (
                (_("In use, %"), _filled(curve.current, length)),
                (_("Learnt, %"), _filled(curve.percents, length)),
                (_("Records"), [*curve.records, *[None] * (length - len(curve.records))]),
            )
        ]
        return Table(_("Learning curves"), columns, rows)

    @property
    def lines_table(self) -> Table:
        columns = [
            Column(_("Line"), "named"),
            Column(_("In use"), "percent"),
            Column(_("Estimate"), "percent"),
        ]
        rows = [(row.line, row.line.efficiency, row.efficiency) for row in self.efficiencies]
        return Table(_("Efficiency at full pace"), columns, rows)

    @property
    def experience_table(self) -> Table:
        columns = [Column(_("Line"), "named"), Column(_("Style"), "named")]
        columns += [Column(_("Days in use"), "amount"), Column(_("Estimate"), "amount")]
        rows = [
            (
                self._lines[row.line],
                self._styles[row.style],
                self._entered.get((row.line, row.style)),
                row.days,
            )
            for row in self.experience
        ]
        return Table(_("Experience"), columns, rows)


def latest() -> Learnt | None:
    """None unless the latest estimates are at full pace."""
    row = RateEstimate.objects.select_related("job").first()
    if row is None or not (found := row.job.result.get("for_schedules")):
        return None
    return Learnt(row.job, msgspec.convert(found, ForSchedules))


def require_due_dates() -> None:
    if not store.has_due_dates():
        raise plans.Refused(_("Only a schedule uses learning curves, and no order has a due date."))
