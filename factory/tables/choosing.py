"""Which sheet holds which table: by the user's word, else by its name, else by its header."""

import re
from collections.abc import Collection, Sequence

from factory.tables.faults import Fault, quoted
from factory.tables.grids import Grid
from factory.tables.headers import TABLE_NAMES, squeezed, words
from factory.tables.layout import find_layout
from factory.tables.options import NONE, Options, Question, Report, Topic
from factory.tables.spec import TABLES
from factory.tables.validate import did_you_mean
from factory.text import gettext as _

# A plan's tables have the columns of pins and output, but are never input.
_NOT_INPUT = {"months", "deliveries", "runs", "extras", "days", "weeks", "problems", "summary", "readme"}
_NOT_INPUT |= {"strips", "completions", "daysizes", "deliverysizes", "leftout"}
_UNNAMED = re.compile(r"(sheet|лист|tabelle|feuil|hoja|leht|lapa|lapas|arkusz|blad|table)\d*")
# With this column, a sheet is meant for the table whatever it is called.
_SURE_SIGNS = {"orders": "minutes", "lines": "workers"}
_BY_HAND, _NAMED, _ALIAS, _PARTLY, _HIDDEN, _GUESSED = range(6)

Claims = dict[str, list[tuple[int, Grid]]]


def choose_sheets(
    grids: Sequence[Grid], need: Collection[str], options: Options, report: Report
) -> dict[str, list[Grid]]:
    """Each table's sheets. There are several only if the user says so."""
    claims: Claims = {}
    unnamed = []
    for grid in grids:
        answer = options.about(Topic.TABLE, grid.name)
        claim = (answer, _BY_HAND) if answer else _by_name(grid, options)
        if claim is None and not grid.hidden and (grid.rows or grid.trouble):
            unnamed.append(grid)
        elif claim and claim[0] in TABLES:
            claims.setdefault(claim[0], []).append((claim[1], grid))
    named = set(claims)
    for grid in unnamed:
        if guess := _guess(grid, named, need, options, alone=not named and len(unnamed) == 1):
            claims.setdefault(guess, []).append((_GUESSED, grid))
    for sheet in options.answers.get(Topic.TABLE, {}).keys() - {"", *(grid.name for grid in grids)}:
        names = ", ".join(quoted(grid.name) for grid in grids)
        report.faults.append(
            Fault(_("There is no such sheet, only %(names)s.") % {"names": names}, sheet=sheet)
        )
    chosen = {name: _best(name, claims[name], report) for name in TABLES if name in claims}
    used = {grid.name for sheets in chosen.values() for grid in sheets}
    for grid in grids:
        if grid.name not in used and options.about(Topic.TABLE, grid.name) != NONE:
            _leave_out(grid, chosen, report)
    return chosen


def _guess(
    grid: Grid, named: Collection[str], need: Collection[str], options: Options, *, alone: bool
) -> str:
    """The table of a sheet whose name does not tell."""
    hint = options.about(Topic.TABLE, "")
    if (
        hint in TABLES
        and hint not in named
        and (alone or not find_layout(grid, TABLES[hint], options, {}).missing)
    ):
        return hint
    name = "" if squeezed(grid.title) in _NOT_INPUT else _by_header(grid, options, alone=alone)
    # Beside named sheets, a pivot of the orders must not pass for demand.
    is_open = not named or name in need or bool(_UNNAMED.fullmatch(squeezed(grid.title)))
    if name in _SURE_SIGNS and not is_open:
        is_open = _SURE_SIGNS[name] in find_layout(grid, TABLES[name], options, {}).found
    return name if is_open and name not in named else ""


def _by_name(grid: Grid, options: Options) -> tuple[str, int] | None:
    for title in filter(None, (grid.title, grid.book)):
        if squeezed(title) in TABLES:
            return squeezed(title), _HIDDEN if grid.hidden else _NAMED
    if grid.hidden or not (grid.rows or grid.trouble):
        return None
    for title in filter(None, (grid.title, grid.book)):
        spaced = f" {words(re.sub(r'([0-9]+)', ' ', title))} "
        for name, aliases in TABLE_NAMES.items():
            others = list(filter(None, aliases.split(", ")))
            is_alias = squeezed(title) in map(squeezed, others)
            if is_alias and (
                grid.trouble or find_layout(grid, TABLES[name], options, {}).found or name == "rates"
            ):
                return name, _ALIAS
            if any(f" {other} " in spaced for other in (name, *others)) and _suits(grid, name, options):
                return name, _PARTLY
    return None


def _suits(grid: Grid, name: str, options: Options) -> bool:
    """`Customer orders` holds two tables' names, so the header decides."""
    if grid.trouble:
        return True
    layout = find_layout(grid, TABLES[name], options, {})
    if name == "rates" and len(layout.found) == 1:  # a cross table shows only once the codes are known
        return "rates" in words(grid.title).split()
    if len(layout.found) == 1 and len(layout.unknown) > 3 and "name" not in layout.found:
        return squeezed(grid.title).strip("0123456789") == name  # `line_style` is hardly the list of lines
    return not layout.missing and _by_header(grid, options) in ("", name)


def _by_header(grid: Grid, options: Options, *, alone: bool = False) -> str:
    """The table that alone explains the most headers."""
    layouts = [find_layout(grid, table, options, {}) for table in TABLES.values()]
    # Orders can explain nearly any header, so each column that a table lacks counts against it.
    merits = [len(layout.found) - len(layout.missing) * (len(layout.found) > 1) / 2 for layout in layouts]
    best = [x for x, merit in zip(layouts, merits, strict=True) if merit == max(merits) and len(x.found) > 1]
    if len(best) > 1:
        best = [layout for layout in best if not layout.missing and not layout.unknown]
    return best[0].table.name if len(best) == 1 and (alone or not best[0].missing) else ""


def _best(name: str, claims: list[tuple[int, Grid]], report: Report) -> list[Grid]:
    rank = min(rank for rank, _grid in claims)
    grids = [grid for own, grid in claims if own == rank]
    if len(grids) > 1 and rank != _BY_HAND:
        message = _(
            "Several sheets could hold this table: %(sheets)s. Choose one, or several to read together."
        )
        sheets = ", ".join(quoted(grid.name) for grid in grids)
        option = _("Give --table SHEET=%(table)s for each that is meant.") % {"table": name}
        report.faults.append(Fault(message % {"sheets": sheets}, name, option=option))
        return grids[:1]
    if rank in (_PARTLY, _HIDDEN, _GUESSED):
        message = _("This hidden sheet is read as %(table)s.") if rank == _HIDDEN else _("Read as %(table)s.")
        report.notes.append(Fault(message % {"table": name}, sheet=grids[0].name))
    return grids


def _leave_out(grid: Grid, chosen: Collection[str], report: Report) -> None:
    nothing_found = not chosen
    if isinstance(grid.trouble, Question) and nothing_found:
        report.questions.append(grid.trouble)
    elif grid.trouble:
        fault = grid.trouble.doubt if isinstance(grid.trouble, Question) else grid.trouble
        if nothing_found:
            report.faults.append(fault)
        else:
            report.notes.append(fault.saying(_("Left out.") + " " + fault.message))
    elif grid.rows and nothing_found and not grid.hidden:
        message = _("Neither its name nor its header shows which table this is.")
        option = _("Name it after one of %(tables)s, or give --table TABLE.") % {"tables": ", ".join(TABLES)}
        report.faults.append(Fault(message, sheet=grid.name, option=option))
    elif grid.rows and squeezed(grid.title) != "readme":
        message = _("This hidden sheet is left out.") if grid.hidden else _("This sheet is left out.")
        hint = did_you_mean(grid.title, TABLES.keys() - chosen, cutoff=0.75)
        report.notes.append(Fault(message + hint, sheet=grid.name))
