"""Learning curves as pictures."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from factory import formats, store
from factory.records import CurvePoint
from factory.tables.validate import as_text

LEFT, RIGHT, TOP, BOTTOM = 38, 292, 10, 120  # of the plot, in a picture of 300 by 150
MOST_PICTURES = 12


def pictures(wanted: Sequence[str]) -> list[dict[str, Any]]:
    """Of the first curves among those wanted, each whole, however the list below is narrowed."""
    curves = defaultdict(list)
    for point in sorted(store.load_table("curves"), key=lambda point: point.day):
        curves[point.curve].append(point)
    return [_picture(curves[name]) for name in wanted[:MOST_PICTURES] if name in curves]


def _picture(points: Sequence[CurvePoint]) -> dict[str, Any]:
    last = points[-1]
    days, top = last.day + 2, max(100, *(float(point.percent) for point in points))

    def x(day: float) -> str:
        return f"{LEFT + (RIGHT - LEFT) * (day - 1) / days:.1f}"

    def y(percent: float) -> str:
        return f"{BOTTOM - (BOTTOM - TOP) * percent / top:.1f}"

    ends = [*(point.day for point in points[1:]), days + 1]
    spans = list(zip(points, ends, strict=True))
    steps = " ".join(f"V{y(float(point.percent))} H{x(end)}" for point, end in spans)
    lost = sum((1 - point.percent / last.percent) * (end - point.day) for point, end in spans)
    return {
        "name": last.curve,
        "area": f"M{LEFT},{BOTTOM} {steps} V{BOTTOM} Z",
        "line": f"M{LEFT},{y(float(points[0].percent))} {steps}",
        "levels": [(y(percent), f"{percent:.0f}%") for percent in (0, 50, 100) if top <= 200]
        or [(y(percent), f"{percent:.0f}%") for percent in (0, top)],
        "days": [(x(day + 0.5), str(day)) for day in range(1, days + 1, -(-days // 12))],
        "first": as_text(points[0].percent),
        "last": as_text(last.percent),
        "last_day": last.day,
        "lost": formats.number(lost, 1) if lost > 0 else "",
    }
