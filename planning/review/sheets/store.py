"""The sheet for purchasing and the store: when each cloth and trim must be there."""

from collections.abc import Iterator

from django.utils.timezone import localdate
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from quicktions import Fraction

from factory.listing import Column, Table
from factory.text import short_date
from planning.engine.check.wording import name_of, order_name
from planning.engine.core.stock import UNIT
from planning.review.materials import Requirement, requirements
from planning.review.sheets.paper import Paper, standing
from planning.review.tables import in_short
from planning.review.work import Work


def cloth_and_trims(work: Work, *, only_trouble: bool = False) -> Iterator[Paper]:
    if work.plan.runs and not work.tasks:
        return  # it has months, but no days to give dates
    columns = [
        Column(_("Material"), "named"),
        Column(_("State"), "code"),
        Column(_("In store by"), "date"),
        Column(_("Needed"), "amount"),
        Column(_("Unit")),
        Column(_("Delivery"), "code"),
        Column(_("Expected"), "date"),
        Column(_("For")),
    ]
    rows = [
        (
            material := work.facts.materials[own.material],
            state(own),
            own.in_store_by,
            Fraction(own.amount, UNIT),
            material.unit,
            own.supply.reference if own.supply else None,
            own.supply.date if own.supply and not own.at_start else None,
            wanted_for(work, own),
        )
        for own in requirements(work)
        if own.is_trouble or not only_trouble
    ]
    subtitle = _("Shortages first. Deliveries as they were known on %(day)s.")
    subtitle %= {"day": short_date(localdate(work.stored.created_at))}
    if work.late or any(row.ready is None for row in work.plan.completions):
        subtitle += " " + _("For a late or unplanned order, the date is what it needs to be on time.")
    if rows:
        table = Table(_("Cloth and trims"), columns, rows).without_empty(_("Delivery"), _("Expected"))
        yield Paper(table.title, subtitle, standing(work, work.months, "days"), table, size="a4-wide")


def state(own: Requirement) -> str:
    if own.supply is None:
        return _("Short")
    if own.at_start:
        return _("In store")
    if own.in_store_by is None:
        return _("No day planned")
    days = (own.in_store_by - own.supply.date).days
    if own.too_late_for:
        return ngettext("%(days)s day too late", "%(days)s days too late", -days) % {"days": -days}
    if days > 0:
        return ngettext("%(days)s day to spare", "%(days)s days to spare", days) % {"days": days}
    return _("Just in time")


def wanted_for(work: Work, own: Requirement) -> str:
    """The orders that need it first, or that wait for it. The days of a quarter plan name only styles."""
    keys = (use.order for use in own.too_late_for or own.uses)
    return in_short(
        order_name(key) if key.reference or work.is_schedule else name_of(work.facts.styles, key.style)
        for key in keys
    )
