"""How full each line is, month by month."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from factory import formats
from factory.listing import Column, Table
from factory.records import Line
from factory.text import Number, figure
from planning.review.charts import svg
from planning.review.work import Load, Work


@dataclass(frozen=True)
class Gauge:
    """A cell of a bar chart: the bar, its figure, and a few words under it."""

    bar: str
    value: str
    detail: str
    tone: str = ""


def load_gauge(load: Load) -> Gauge:
    """The figure is the orders' share: extras fill whatever is left, so with them every line reads full."""
    used = load.ordered + load.extras
    hours = {"ordered": load.ordered, "extras": load.extras, "fund": load.fund, "free": abs(load.free)}
    words = {name: figure(value) for name, value in hours.items()}
    description = _("%(ordered)s h of orders and %(extras)s h of extras in a capacity of %(fund)s h") % words
    ordered = min(load.ordered, load.fund)
    parts: dict[str, Number] = {
        "ordered": ordered,
        "extra": min(used, load.fund) - ordered,
        "over": -load.free,
    }
    bar = svg.bar(description, max(used, load.fund), parts, load.fund if load.free < 0 else None)
    if load.free < 0:
        over = _("%(free)s h over") if load.ordered > load.fund else _("%(free)s h over with the extras")
        return Gauge(bar, formats.percent(load.percent), over % words, "bad")
    if not load.fund:
        return Gauge(bar, formats.MISSING, _("no hours"))
    detail = _("%(ordered)s of %(fund)s h") % words
    if load.extras >= 1:
        detail += _(", extras %(extras)s h") % words
    return Gauge(bar, formats.percent(load.percent), detail)


def gauges(work: Work, lines: Sequence[Line]) -> list[Gauge]:
    """Those lines together, for each month."""
    return [load_gauge(work.load((line.code for line in lines), month)) for month in work.months]


def load_table(work: Work, lines: Iterable[Line]) -> Table:
    hours = _("Capacity"), _("Hours of orders"), _("Hours of extras"), _("Free hours")
    columns = [
        Column(_("Line"), "named"),
        Column(_("Month"), "month"),
        *(Column(label, "hours") for label in hours),
        Column(_("Orders in percent"), "percent"),
    ]
    loads = ((line, month, work.load([line.code], month)) for line in lines for month in work.months)
    rows = [(line, month, h.fund, h.ordered, h.extras, h.free, h.percent) for line, month, h in loads]
    return Table(_("Load"), columns, rows)
