"""Asks about an unused column that looks as if it changes what the other columns mean."""

import datetime as dt
import re

from factory.tables import dates, meanings, units
from factory.tables.body import Body
from factory.tables.context import Context
from factory.tables.faults import quoted
from factory.tables.headers import could_be, subject_of, words
from factory.tables.layout import text_of
from factory.tables.left_out import WHY
from factory.tables.options import NONE, Question, Topic
from factory.tables.side_columns import columns_by_name
from factory.tables.spec import fold
from factory.text import gettext as _

_PACE = r"eff\b|effi|absent|attendance|utili[sz]ation|performance|productivity|oee$"
_LOSS = r"wastage|waste|scrap|loss|shrinkage|allowance"
_NOT_FREE = r"reserved|allocated|committed|blocked|reject|damaged|defect"
_TIMES = r"overtime|ot\b|shifts$|breaks?\b|lunch"
_MARK = r"( y n| yes no| flag)?$"
# By table: words of a header, and the columns that it may then stand for.
_SIGNS: dict[str, dict[str, tuple[str, ...]]] = {
    "orders": {
        r"(cancel\w*|cxld?) (qty|quantity|pcs)|(qty|quantity|pcs) cancel": ("cancelled_pieces",),
        rf"(cancel\w*|cxld?|void|deleted?|inactive|excluded?|hold){_MARK}": ("cancelled_mark",),
        r"sub ?con\w*|outsourc": ("closed_mark",),
        rf"(shipped|closed|delivered|d[ie]spatched|invoiced|completed?|finished){_MARK}": (
            "shipped",
            "closed_mark",
        ),
        r"(invoiced|billed|exported) (qty|quantity|pcs)": ("shipped",),
        r"actual (ship\w*|ex ?f\w*|x ?fty)|shipped (on|date)": ("closed_mark",),
        r"balance|bal\b|remaining|outstanding|open qty|pending qty": ("balance",),
        r"(sewn|sewing|stitched|produced|production|finished|completed)\b.*\b(qty|pcs|total|so far|to date)"
        r"|^(made|stitched)( qty| pcs)?$": ("done",),
        r"allowance|wastage|over ?cut|(extra|excess|rej\w*) (%|qty|pcs)": ("allowance",),
        r"weight$": ("weight",),
        r"priority|rank|importance": ("priority",),
        r"price|fob\b": ("price",),
        r"(revised|new|final|amended|plan|planned) (qty|quantity)": ("quantity",),
        r"multiplier|(conversion|pack) factor|^factor$": ("pack",),
        r"eff\b|efficiency|progress": (),
    },
    "styles": {
        r"finishing": ("finishing_days",),
        r"set ?up|change ?over": ("setup_hours",),
        rf"{_PACE}|allowance": (),
    },
    "products": {rf"discount|rebate|{_LOSS}|price (unit|per)": ()},
    "components": {_LOSS: ()},
    "supplies": {r"cancel\w*$": ("cancelled_mark",), rf"{_NOT_FREE}|issued|used$|received( qty)?$": ()},
    "counts": {_NOT_FREE: ()},
    "finished": {rf"{_NOT_FREE}|grade|quality|seconds$|sold": ()},
    "shipments": {r"cancel\w*$": ("cancelled_mark",), r"return": ()},
    "output": {r"reject|defect|seconds$": ()},
    "lines": {
        rf"{_TIMES}|absent|attendance|days (per |a )?week|working days": (),
        _PACE: ("efficiency",),
        r"(hours|hrs|minutes|mins)\b": ("shift_hours",),
    },
    "funds": {_PACE: ()},
    "holidays": {
        r"(line|team)s?\b": ("line",),
        r"half|hours|hrs|shop$|department|days$|duration|working": (),
    },
    "calendar": {r"(line|team)s?\b": ("line",), rf"{_TIMES}|{_PACE}|shop$|department": ()},
}
# Under such a header, it is a no that matters.
_COUNTS_IF = re.compile(rf"(is )?(active|open|valid|live|enabled|included?|to plan|in use|available){_MARK}")
_SHARE_DONE = re.compile(r"% (complete|done|sewn|shipped)|(complete|completion|done|sewn|shipped)\w* %")
_ARRIVAL = re.compile(r"in house|\beta\b|arriv|ready")
_NOT_AN_ORDER = ("return", "returns", "credit", "credit note", "quote", "quotation", "enquiry", "inquiry")
_WITHOUT_FIGURES = ("settings", "customers", "materials", "bans", "holidays", "curves", "experience")
_ABOUT_OTHER_THINGS = re.compile(r"fabric|cloth|trim|yarn|sample|lab|print|emb|wash|cut|payment|lc\b|pp\b")
_NOT_DUE = re.compile(r"order|\bpo\b|created|entered|entry|receiv|rcv|book|updated|issue|actual|start")
_SAMPLE = 200

Suspicion = tuple[str, tuple[str, ...]] | None  # a cell that shows it, and what the column may stand for


def ask_about_unused(body: Body, context: Context) -> None:
    layout, options = body.layout, context.options
    for index in layout.unknown:
        header = layout.headers[index]
        subject = subject_of(layout.table, header)
        if options.about(Topic.COLUMN, subject) or options.about(Topic.COLUMN, words(header)):
            continue
        if subject in options.remembered or words(header) in ("", WHY):
            continue
        if found := _suspicion(body, context, header, index):
            text, names = found
            columns = columns_by_name(layout.table.name)
            choices = {name: _(columns[name].label) for name in names if name in columns}
            message = _("The column %(header)s holds %(text)s, which may change what the figures mean.")
            if not choices:
                message += " " + _("If it does, work it into them in the file.")
            message %= {"header": quoted(header), "text": quoted(text)}
            doubt = layout.fault(message, layout.header_row, "", index)
            choices[NONE] = _("It changes nothing: leave it out")
            context.report.ask(Question(Topic.COLUMN, subject, doubt, choices))


def _suspicion(body: Body, context: Context, header: str, index: int) -> Suspicion:
    every = list(map(text_of, dict.fromkeys(body.cells_at(index))))
    texts = [text for text in every if not meanings.is_no(text)]
    if _COUNTS_IF.fullmatch(words(header)) and all(map(meanings.is_yes, texts)):
        noes = [text for text in every if meanings.is_no(text) and (text or texts)]
        return (noes[0], ("open_mark",)) if noes else None
    if not texts:
        return None
    return _by_header(body, header, texts) or _by_cells(body, context, header, texts)


def _by_header(body: Body, header: str, texts: list[str]) -> Suspicion:
    table, name = body.layout.table, words(header)
    if table.name == "orders" and _ABOUT_OTHER_THINGS.search(
        name.replace("overcut", "").replace("over cut", "")
    ):
        return None
    if name == "unit" and "unit" in columns_by_name(table.name) and any(map(units.unit_named, texts)):
        return texts[0], ("unit",)
    if table.name == "orders" and _SHARE_DONE.search(name):
        return None if body.cells.keys() & {"done", "balance"} else (texts[0], ())
    for sign, columns in _SIGNS.get(table.name, {}).items():
        if re.search(rf"\b(?:{sign})", name):
            given = {*body.cells, *(["balance"] if "done" in body.cells else [])} - {"quantity"}
            is_mark = all(map(meanings.is_yes, texts)) and "closed_mark" in columns
            if columns and columns[0] in given and not (is_mark or columns[0].endswith("_mark")):
                return None
            return texts[0], columns
    return None


def _by_cells(body: Body, context: Context, header: str, texts: list[str]) -> Suspicion:
    table, name = body.layout.table, words(header)
    if table.name in ("holidays", "calendar") and (found := _of_days(body, context, texts)):
        return found
    if table.name in _WITHOUT_FIGURES:
        return None
    is_other = table.name == "orders" and _ABOUT_OTHER_THINGS.search(name)
    for text in texts if not is_other else ():
        stop = meanings.stop_word(text) if text[0].isalpha() else ""
        if stop and (table.name == "orders" or meanings.status_of(stop) != "closed" or table.name == "lines"):
            return text, ("remark",)
        is_over = meanings.status_of(text) == "closed" and ("status" in name or "status" not in body.cells)
        if table.name == "orders" and (is_over or fold(text) in _NOT_AN_ORDER):
            return text, ("status",)
    named = [units.unit_named(text) for text in texts[:_SAMPLE] if units.is_known(text)]
    if 2 * len(named) >= len(texts[:_SAMPLE]) and not is_other:
        currency = units.currency_named(context.setting("currency")) or named[0]
        for unit in filter(None, named):
            if unit != (currency if unit.measures == units.MONEY else units.PIECE):
                return unit.name, ("currency" if unit.measures == units.MONEY else "unit",)
    if table.name == "orders" and not could_be(table, header) and _are_coming_days(texts, context.first_day):
        wanted = "earliest" if is_other else "due"
        if is_other and "earliest" in body.cells and _ARRIVAL.search(name):
            return texts[0], ("also_earliest",)
        is_dated = "due" in body.cells
        if (
            wanted not in body.cells
            and is_dated == bool(is_other)
            and not _NOT_DUE.search(name.replace("start", ""))
        ):
            return texts[0], (wanted,)
    return None


def _of_days(body: Body, context: Context, texts: list[str]) -> Suspicion:
    for text in texts:
        if fold(text) in context.codes.known("lines") and "line" not in body.cells:
            return text, ("line",)
        if body.layout.table.name == "holidays" and re.search(r"\b(half|working day)\b", words(text)):
            return text, ()
    return None


def _are_coming_days(texts: list[str], start: dt.date | None) -> bool:
    readings = [dates.day_readings(text[:60]) for text in texts[:_SAMPLE]]
    coming = [found for found in readings if found and (not start or max(found.values()) > start)]
    return 2 * len(coming) > len(readings)
