"""The monthly plan on paper."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from factory import formats
from factory.listing import Column, Table
from factory.text import short_date
from planning.engine.core.keys import product_key
from planning.engine.core.plan import totals
from planning.review import tables
from planning.review.sheets.paper import Paper, standing
from planning.review.work import Work

MONTHS_A_SHEET = 3


def monthly_plan(work: Work, months: Sequence[str]) -> Iterator[Paper]:
    """A sheet for each shop and three months: more would not fit across the paper."""
    for first in range(0, len(months), MONTHS_A_SHEET):
        yield from _months(work, months[first : first + MONTHS_A_SHEET])


def _months(work: Work, months: Sequence[str]) -> Iterator[Paper]:
    facts = work.facts
    planned = [row for row in work.plan.months if row.month in months]
    pieces = totals(planned, lambda row: (row.style, row.material, row.month))
    labels = [work.month_label(month) for month in months] + [_("Total")] * (len(months) > 1)
    columns = [*tables.product_columns(), *(Column(label, "number", total=True) for label in labels)]
    by_shop = defaultdict(list)
    for style, material in sorted(set(map(product_key, planned))):
        cells = [pieces.get((style, material, month)) for month in months]
        row = facts.styles[style], facts.materials.get(material), *cells, sum(filter(None, cells))
        by_shop[facts.styles[style].shop].append(row[: len(columns)])
    subtitle = formats.period(months)
    if before := work.settled.before:
        subtitle += " · " + _("work from %(day)s on") % {"day": short_date(before)}
    for shop, rows in by_shop.items():
        title = _("Monthly plan: %(shop)s") % {"shop": shop} if shop else _("Monthly plan")
        yield Paper(title, subtitle, standing(work, months, "months"), Table(title, columns, rows), True)
