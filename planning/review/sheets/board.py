"""The board on paper."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from planning.review.charts.board import BoardChart
from planning.review.pickers import span
from planning.review.sheets.paper import Paper, standing_of_days
from planning.review.work import Work

# The paper, less its margins and the lines' names, in the pixels by which labels are fitted
PIXELS = {"a4-wide": 900, "a3-wide": 1365}


@dataclass(frozen=True)
class BoardPaper(Paper):
    """It shows pictures. Its table is for the workbook."""

    scale: str = ""
    pictures: Sequence[tuple[object, str]] = ()  # each line with its own


def board(work: Work, days: Sequence[dt.date], shop: str, size: str) -> Iterator[Paper]:
    chart = BoardChart(work, days, by_day=False, pixels=PIXELS[size])
    lines = [line for line in work.facts.lines.values() if shop in ("", line.shop)]
    title = _("Board: %(shop)s") % {"shop": shop} if shop else _("Board")
    subtitle = _("%(days)s, with the pieces of these days") % {"days": span(list(days))}
    subtitle += " · " + _("! marks a late order") if work.late else ""
    yield BoardPaper(
        title,
        subtitle,
        standing_of_days(work, days),
        chart.table(lines),
        size=size,
        scale=chart.scale_of_days(),
        pictures=[(line, chart.row(line)) for line in lines],
    )
