"""Learning curves as factories write them: one curve without a name, and only a few of its days."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from factory.records import CurvePoint
from factory.tables.context import Context
from factory.tables.layout import Layout
from factory.tables.options import ABOVE, RISING, Question, Topic
from factory.tables.spec import PLACES, Setting
from factory.text import gettext as _

_SUBJECT = "curves.percent"


def days_between(points: Sequence[CurvePoint], layout: Layout, context: Context) -> list[CurvePoint]:
    """In our own tables a day without a row keeps the percent before it. Other sheets may mean a slope."""
    ordered = sorted(points, key=lambda point: (point.curve, point.day))
    gaps = [(a, b) for a, b in pairwise(ordered) if a.curve == b.curve and b.day > a.day + 1]
    answer = context.options.about(Topic.BLANKS, _SUBJECT)
    if gaps and not answer and not layout.is_clean:
        message = _("The curve has no rows between day %(first)s and day %(last)s. What is the pace then?")
        doubt = layout.fault(message % {"first": gaps[0][0].day, "last": gaps[0][1].day})
        choices = {RISING: _("it rises evenly"), ABOVE: _("it stays as it was")}
        context.report.ask(Question(Topic.BLANKS, _SUBJECT, doubt, choices))
    return [
        replace(
            a,
            day=day,
            percent=round(a.percent + (b.percent - a.percent) * (day - a.day) / (b.day - a.day), PLACES),
        )
        for a, b in (gaps if answer == RISING else ())
        for day in range(a.day + 1, b.day)
    ]


def usual_curve(points: Sequence[CurvePoint], layout: Layout, context: Context) -> list[Setting]:
    """A sheet with no column of names holds one curve, which is meant for every style."""
    if "curve" in layout.places or context.setting("curve"):
        return []
    context.report.notes.append(layout.fault(_("This curve is used for every style that names none.")))
    return [Setting("curve", points[0].curve)]
