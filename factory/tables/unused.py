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
from factory.text import gettext as _

_CUT = r"discount|rebate"
# By table: words of a header, and the columns that it may then stand for.
_SIGNS: dict[str, dict[str, tuple[str, ...]]] = {
    "orders": {
        r"cancel\w*( qty| pcs)?$|cxl$|void$": ("cancelled_mark",),
        r"(shipped|closed|delivered|dispatched)( y n| yes no)?$": ("shipped", "closed_mark"),
        r"actual (ship\w*|ex ?f\w*|x ?fty)|shipped (on|date)": ("closed_mark",),
        r"balance|bal\b|remaining|outstanding|open qty|pending qty": ("balance",),
        r"(sewn|sewing|produced|production|finished|completed)\b.*\b(qty|pcs|total|so far|to date)": (
            "done",
        ),
        r"allowance|wastage|over ?cut|(extra|excess|reject\w*) (%|qty|pcs)": ("allowance",),
        r"weight$": ("weight",),
        r"priority": ("priority",),
        r"price|fob\b": ("price",),
        r"revised (qty|quantity)|(new|final|amended) (qty|quantity)": ("quantity",),
        r"(hold|on hold)$": ("cancelled_mark",),
    },
    "products": {rf"{_CUT}|wastage|waste|shrinkage|price (unit|per)": ()},
    "components": {r"wastage|waste|scrap": ()},
    "supplies": {r"cancel\w*$": ("cancelled_mark",), r"reserved|allocated|reject|damaged|issued|used$": ()},
    "counts": {r"reserved|allocated|reject|damaged": ()},
    "shipments": {r"cancel\w*$": ("cancelled_mark",), r"return": ()},
    "output": {r"reject|defect|seconds$": ()},
    "lines": {r"absent|shifts$|active$": ()},
    "funds": {r"eff\b|efficiency|absent|utili[sz]ation": ()},
    "holidays": {r"(line|team)s?\b": ("line",), r"half|hours|hrs|shop$|department|days$|duration": ()},
    "calendar": {r"(line|team)s?\b": ("line",), r"overtime|ot\b|shop$|department": ()},
}
_WITHOUT_FIGURES = ("settings", "customers", "materials", "bans", "holidays", "curves", "experience")
_ABOUT_OTHER_THINGS = re.compile(r"fabric|cloth|trim|yarn|sample|lab|print|emb|wash|cut|payment|lc\b|pp\b")
_NOT_DUE = re.compile(r"order|\bpo\b|created|entered|entry|receiv|rcv|book|updated|issue|actual|start")
_SAMPLE = 200


def ask_about_unused(body: Body, context: Context) -> None:
    layout, options = body.layout, context.options
    for index in layout.unknown:
        header = layout.headers[index]
        subject = subject_of(layout.table, header)
        if options.about(Topic.COLUMN, subject) or options.about(Topic.COLUMN, words(header)):
            continue
        if subject in options.remembered or words(header) in ("", WHY):
            continue
        texts = [
            text for cell in dict.fromkeys(body.cells_at(index)) if not meanings.is_no(text := text_of(cell))
        ]
        found = texts and (_by_header(body, header, texts) or _by_cells(body, context, header, texts))
        if found:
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


def _by_header(body: Body, header: str, texts: list[str]) -> tuple[str, tuple[str, ...]] | None:
    table, name = body.layout.table, words(header)
    if table.name == "orders" and _ABOUT_OTHER_THINGS.search(
        name.replace("overcut", "").replace("over cut", "")
    ):
        return None
    if name == "unit" and "unit" in columns_by_name(table.name) and any(map(units.unit_named, texts)):
        return texts[0], ("unit",)
    for sign, columns in _SIGNS.get(table.name, {}).items():
        if re.search(rf"\b(?:{sign})", name):
            given = {*body.cells, *(["balance"] if "done" in body.cells else [])} - {"quantity"}
            is_harmless = name == "active" and all(map(meanings.is_yes, _all(body, header)))
            if is_harmless or (columns and columns[0] in given and not columns[0].endswith("_mark")):
                return None
            return texts[0], columns
    return None


def _all(body: Body, header: str) -> set[str]:
    return set(map(text_of, body.cells_at(body.layout.headers.index(header))))


def _by_cells(
    body: Body, context: Context, header: str, texts: list[str]
) -> tuple[str, tuple[str, ...]] | None:
    table, name = body.layout.table, words(header)
    if table.name in _WITHOUT_FIGURES:
        return None
    is_other = table.name == "orders" and _ABOUT_OTHER_THINGS.search(name)
    for text in texts if not is_other else ():
        stop = meanings.stop_word(text) if text[0].isalpha() else ""
        if stop and (table.name == "orders" or meanings.status_of(stop) != "closed" or table.name == "lines"):
            return text, ("remark",)
        if table.name == "orders" and "status" in name and meanings.status_of(text) == "closed":
            return text, ("status",)
    named = [units.unit_named(text) for text in texts[:_SAMPLE] if units.is_known(text)]
    if 2 * len(named) >= len(texts[:_SAMPLE]) and not is_other:
        currency = units.currency_named(context.setting("currency")) or named[0]
        for unit in filter(None, named):
            if unit != (currency if unit.measures == units.MONEY else units.PIECE):
                return unit.name, ("currency" if unit.measures == units.MONEY else "unit",)
    if table.name == "orders" and not could_be(table, header) and _are_coming_days(texts, context.first_day):
        wanted = "earliest" if is_other else "due"
        is_dated = "due" in body.cells
        if (
            wanted not in body.cells
            and is_dated == bool(is_other)
            and not _NOT_DUE.search(name.replace("start", ""))
        ):
            return texts[0], (wanted,)
    return None


def _are_coming_days(texts: list[str], start: dt.date | None) -> bool:
    readings = [dates.day_readings(text[:60]) for text in texts[:_SAMPLE]]
    coming = [found for found in readings if found and (not start or max(found.values()) > start)]
    return 2 * len(coming) > len(readings)
