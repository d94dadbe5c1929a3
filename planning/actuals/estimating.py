"""The job that estimates the rates, and accepting its estimates into the rates table."""

from collections.abc import Collection
from dataclasses import asdict, dataclass, fields, replace
from decimal import Decimal
from typing import Any

import msgspec
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from factory import store
from factory.records import Line, Rate, Style
from factory.tables.spec import fold
from planning import jobs, plans
from planning.actuals import learnt
from planning.engine.method import Progress, Watch
from planning.engine.rates import Estimate, Estimates, estimate
from planning.models import Job, RateEstimate

Pair = tuple[str, str]


class OldEstimates(plans.Refused):
    """The rates have been estimated again since the caller looked."""


@dataclass(frozen=True)
class RateProposal:
    """An estimate beside the rate that plans use now."""

    estimate: RateEstimate
    line: Line
    style: Style
    current: Decimal | None  # None: the line may not sew the style

    @property
    def pair(self) -> Pair:
        return self.line.code, self.style.code

    @property
    def in_use(self) -> bool:
        return self.current == self.estimate.minutes

    @property
    def differs(self) -> bool:
        return self.current is None or not self.estimate.low <= self.current <= self.estimate.high


def start(user: User | None, *, learn_curves: bool = False) -> Job:
    if learn_curves:
        learnt.require_due_dates()
    params = {"data": store.last_change().isoformat(), "learn_curves": learn_curves}
    return jobs.submit(
        "rates", params, user, title=_("Learn the curves") if learn_curves else _("Estimate the rates")
    )


def proposals() -> list[RateProposal]:
    """The latest estimates, less those whose line or style has gone."""
    lines = {line.code: line for line in store.load_table("lines")}
    styles = {style.code: style for style in store.load_table("styles")}
    rates = {(rate.line, rate.style): rate.minutes for rate in store.load_table("rates")}
    rated = {line for line, _style in rates}
    found = []
    for row in sorted(RateEstimate.objects.all(), key=lambda row: (row.line, row.style)):
        if (line := lines.get(row.line)) and (style := styles.get(row.style)):
            at_norm = line.code not in rated and line.shop == style.shop
            found.append(
                RateProposal(
                    row, line, style, line.minutes_for(style) if at_norm else rates.get((row.line, row.style))
                )
            )
    return found


def accept(pairs: Collection[Pair] | None, user: User | None, job: int | None = None) -> int:
    """None means every pair with pieces of its own. `job` is that of the estimates that the caller saw."""
    with store.locked():
        known = {(fold(p.line.code), fold(p.style.code)): p for p in proposals()}
        _require_latest(job)
        if (together := learnt.latest()) and not together.curves_in_use:
            raise plans.Refused(
                _("These rates are at full pace on the learnt curves. Accept the curves first.")
            )
        chosen = {p.pair: p for p in known.values() if pairs is None and p.estimate.pieces}
        for line, style in pairs or ():
            if not (found := known.get((fold(line), fold(style)))):
                message = _("There is no estimate for line “%(line)s” and style “%(style)s”.")
                raise plans.Refused(message % {"line": line, "style": style})
            chosen[found.pair] = found
        minutes = _norms_to_keep(chosen.values()) | {pair: p.estimate.minutes for pair, p in chosen.items()}
        store.upsert({"rates": [Rate(*pair, value) for pair, value in minutes.items()]}, user)
        for proposal in chosen.values():
            row = proposal.estimate
            if row.accepted is None or row.accepted != proposal.current:
                row.replaced = proposal.current or proposal.style.minutes
            row.accepted = row.minutes
        RateEstimate.objects.bulk_update([p.estimate for p in chosen.values()], ["accepted", "replaced"], 200)
    return len(chosen)


def accept_together(user: User | None, job: int | None = None) -> int:
    """The curves, experience, efficiencies and rates, which add up only as a whole. Counts the rates.

    A line without rates gets none, since with rates it could not sew next week's new styles.
    """
    with store.locked():
        _require_latest(job)
        if not (together := learnt.latest()):
            raise plans.Refused(_("No curves have been learnt yet."))
        store.upsert(together.tables(), user)
        rated = {rate.line for rate in store.load_table("rates")}
        return accept([p.pair for p in proposals() if p.line.code in rated and p.current], user)


def _require_latest(job: int | None) -> None:
    if job is not None and RateEstimate.objects.exclude(job=job).exists():
        raise OldEstimates(_("The rates have been estimated again. Look at the new estimates first."))


def _norms_to_keep(chosen: Collection[RateProposal]) -> dict[Pair, Decimal]:
    """A line without rates sews every style of its shop. Its first rate must not take the others away."""
    rated = {rate.line for rate in store.load_table("rates")}
    lines = dict.fromkeys(p.line for p in chosen if p.line.code not in rated)
    styles = store.load_table("styles")
    return {(line.code, s.code): line.minutes_for(s) for line in lines for s in styles if s.shop == line.shop}


def _work(job: Job, watch: Watch) -> Estimates:
    watch.report(Progress(_("Comparing lines and styles"), 0.1))
    factory = store.load_factory()
    # An accepted estimate is made of the same records: starting from it would count them twice.
    before = {(r.line, r.style, r.accepted): r.replaced for r in RateEstimate.objects.exclude(accepted=None)}
    rates = (replace(r, minutes=before.get((r.line, r.style, r.minutes)) or r.minutes) for r in factory.rates)
    found = estimate(replace(factory, rates=tuple(rates)), learn_curves=job.params.get("learn_curves", False))
    if not any(row.pieces for row in found.rows):
        raise jobs.Failed(_("No output has both pieces and hours yet. Record the hours with the output."))
    watch.raise_if_cancelled()
    return found


def _store(job: Job, found: Estimates) -> dict[str, Any]:
    with store.locked():
        RateEstimate.objects.bulk_create(
            (RateEstimate(job=job, **asdict(row)) for row in found.rows),
            update_conflicts=True,
            unique_fields=("line", "style"),
            update_fields=("job", *(field.name for field in fields(Estimate)[2:])),
        )
        RateEstimate.objects.exclude(job=job).delete()
    counts = {"estimates": len(found.rows), "records": found.records, "without_hours": found.without_hours}
    return counts | {"slips": found.slips, "for_schedules": msgspec.to_builtins(found.for_schedules)}


jobs.register(jobs.Kind("rates", _work, _store, url=lambda job: reverse("actuals:rates")))
