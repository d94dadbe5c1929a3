"""Fills in what an order sheet leaves blank because the row above has it."""

from factory.tables import meanings
from factory.tables.body import Body
from factory.tables.context import Context
from factory.tables.faults import quoted
from factory.tables.grids import Cell, Unreadable
from factory.tables.layout import text_of
from factory.tables.options import ABOVE, EMPTY, Question, Topic
from factory.tables.spec import fold
from factory.text import gettext as _

NO_NUMBER = "TBA"
_OWN = (
    "style",
    "material",
    "colour",
    "size",
    "item",
    "due",
    "quarter",
)  # a row with none of these is no order
_OF_THE_ORDER = ("customer", "style", "due", "spare_due", "quarter", "priority", "weight", "unit", "currency")
_OF_THE_STYLE = ("material", "minutes", "price", "usage", "earliest", "allowance", "pack")
_FIGURES = ("quantity", "value", "done", "shipped", "balance", "size_quantity")


def fill_from_above(body: Body, context: Context) -> None:
    cells = body.cells
    for name in cells.keys() - _FIGURES if not body.layout.is_clean else ():
        if dittos := meanings.DITTOS.intersection(cells[name]):
            _fill(body, context, name, [at for at, cell in enumerate(cells[name]) if at and cell in dittos])
    blanks = {"reference": _blanks(cells["reference"]), "customer": _blanks(cells.get("customer", []))}
    blanks |= {name: _blanks(column) for name, column in cells.items() if blanks["reference"]}
    rows = [at for at in sorted(blanks["reference"]) if any(at not in blanks[n] for n in _OWN if n in cells)]
    # With its buyer blank too, a row can only belong to the order above.
    following = [at for at in rows if at and at in blanks.get("customer", ())]
    if doubtful := sorted(set(rows) - set(following)):
        answer = _ask(body, context, "reference", doubtful, _("they have no number yet"))
        for at in doubtful:
            if answer == ABOVE and at and not _changes(cells.get("customer"), at):
                following.append(at)
            else:
                cells["reference"][at] = NO_NUMBER
    following.sort()
    _fill_orders(body, context, following, blanks)
    if (
        blanks["customer"]
        and not body.layout.is_clean
        and (rows := sorted(_blanks(cells.get("customer", []))))
    ):
        same = [at for at in rows if at and not _changes(cells["reference"], at)]
        named = next((at for at in range(len(body.rows)) if at not in blanks["customer"]), len(body.rows))
        others = sorted(at for at in set(rows) - set(same) if at > named)
        if others and _ask(body, context, "customer", others, _("they have no buyer")) == ABOVE:
            same = rows
        _fill(body, context, "customer", [at for at in same if at])


def _fill_orders(body: Body, context: Context, following: list[int], blanks: dict[str, set[int]]) -> None:
    if not following:
        return
    cells = body.cells
    for name in ("reference", *_OF_THE_ORDER):
        _fill(body, context, name, [at for at in following if at in blanks.get(name, ())])
    alike = [at for at in following if not _changes(cells["style"], at)]
    for name in (*_OF_THE_STYLE, *(("colour", "item") if "size" in cells else ())):
        _fill(body, context, name, [at for at in alike if at in blanks.get(name, ())])
    # A blank status may mean open. It is the order's only if no such row has one of its own.
    for index in body.layout.places.get("status", ()):
        if _blanks(body.cells_at(index)) >= set(following):
            _fill(body, context, "status", following, index)


def _blanks(cells: list[Cell]) -> set[int]:
    blank = {cell for cell in set(cells) if not text_of(cell) and not isinstance(cell, Unreadable)}
    return {at for at, cell in enumerate(cells) if cell in blank} if blank else set()


def _changes(cells: list[Cell] | None, at: int) -> bool:
    return cells is not None and fold(text_of(cells[at])) != fold(text_of(cells[at - 1]))


def _fill(body: Body, context: Context, name: str, rows: list[int], index: int | None = None) -> None:
    if not rows:
        return
    cells = body.cells[name] if index is None else body.cells_at(index)
    for at in rows:
        cells[at] = cells[at - 1]
    if filled := [at for at in rows if text_of(cells[at])]:
        message = _("Taken from the row above: %(value)s. Rows filled in this way: %(count)s.")
        message %= {"value": quoted(text_of(cells[filled[0]])), "count": len(filled)}
        context.report.notes.append(body.fault(message, filled[0], name, index))


def _ask(body: Body, context: Context, name: str, rows: list[int], empty: str) -> str:
    subject = f"orders.{name}"
    if answer := context.options.answer(Topic.BLANKS, subject):
        return answer
    message = _("This is blank. What is meant here, and in other such rows (%(count)s in all)?")
    doubt = body.fault(message % {"count": len(rows)}, rows[0], name)
    context.report.ask(Question(Topic.BLANKS, subject, doubt, {ABOVE: _("the same as above"), EMPTY: empty}))
    return ""
