"""A cross table of ticks, or of ones and zeros, that says which line may sew which style."""

from typing import Any

from factory.tables import meanings
from factory.tables.body import Body
from factory.tables.context import Context
from factory.tables.layout import text_of
from factory.tables.spec import fold
from factory.text import gettext as _


def ticks_to_rates(body: Body, context: Context) -> None:
    """A tick becomes the rate that the line would have without rates: the norm over its efficiency."""
    marks = [text_of(cell) for cell in body.cells["minutes"]]
    if not marks or not all(meanings.is_yes(mark) or meanings.is_no(mark) for mark in set(marks)):
        return
    norms = {fold(style.code): style.minutes for style in context.known("styles")}
    paces = {fold(line.code): line.efficiency / 100 for line in context.known("lines")}
    lines, styles = ([fold(text_of(cell)) for cell in body.cells[name]] for name in ("line", "style"))
    body.cells["minutes"] = [
        float(norms.get(style, 1) / paces.get(line, 1)) for line, style in zip(lines, styles, strict=True)
    ]
    ticked = [at for at, mark in enumerate(marks) if meanings.is_yes(mark)]
    for line in dict.fromkeys(lines).keys() - {lines[at] for at in ticked}:
        message = _(
            "This line has no style ticked, but a line without rates sews every style. Remove the line."
        )
        context.report.faults.append(body.fault(message, lines.index(line), "line"))
    columns: list[list[Any]] = [body.rows, body.spots, *body.cells.values()]
    for column in columns:
        column[:] = [column[at] for at in ticked]
    message = _(
        "Read as a list of who may sew what. Each rate is the style's SMV over the line's efficiency."
    )
    context.report.notes.append(body.layout.fault(message))
