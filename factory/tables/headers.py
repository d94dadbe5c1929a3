"""The other names that tables and columns usually go by."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from factory.tables.options import NONE, Options, Topic
from factory.tables.spec import MOST_AMOUNT, TABLES, Column, Kind, Table
from factory.text import gettext_noop as _

# Orders may give money in place of pieces.
VALUE = Column(
    "value", Kind.NUMBER, _("Value"), _("In money"), required=False, default=None, most=MOST_AMOUNT * 10**4
)

TABLE_NAMES = {
    "settings": "setting, parameters",
    "customers": "customer, buyers, buyer, clients",
    "materials": "material, fabrics, fabric, cloth",
    "styles": "style, models, model",
    "products": "product, prices, price list",
    "lines": "line, sewing lines",
    "funds": "fund, capacity, capacities, line hours",
    "orders": "order, order book, sales orders",
    "supplies": "supply, stock, arrivals",
    "rates": "rate, line rates",
    "bans": "ban",
    "holidays": "holiday",
    "demand": "demands",
    "pins": "pin",
    "output": "outputs, actuals, daily output",
    "shipments": "shipment, shipped",
    "market": "",
    "curves": "learning curves, learning curve",
    "sizes": "size breakdown",
    "calendar": "line calendar",
    "experience": "",
    "components": "trims, bill of materials",
    "counts": "stock counts, stock count",
    "finished": "finished stock, finished goods",
}

_THINGS = {
    "customer": "customer, buyer, client",
    "material": "material, fabric, cloth",
    "style": "style, model, article",
    "line": "line, sewing line, team",
}
_ALIASES = {
    "key": "setting, parameter, name",
    "code": "id",
    "name": "description, title",
    "unit": "units, uom, unit of measure",
    "minutes": "smv, sam, min, mins, norm, norm minutes, standard minutes, std minutes, person minutes",
    "shop": "workshop, department",
    "price": "unit price, selling price, sales price, fob, fob price",
    "usage": "consumption, fabric consumption, fabric usage, material usage",
    "profit": "unit profit",
    "month": "period",
    "hours": "hrs, person hours, man hours",
    "reference": "ref, order, order no, order nr, order number, order id, order ref, order reference, po, "
    "po no, po number, purchase order",
    "quantity": "qty, quantities",
    "quarter": "qtr",
    "date": "day",
    "least": "min, minimum, at least",
    "most": "max, maximum, at most",
}
_PIECES = "pieces, pcs, units"
_ALIASES_IN = {
    "funds.hours": "fund, capacity, available hours",
    "orders.quantity": "order qty, order quantity, ordered, qty ordered, quantity ordered",
    "orders.value": "order value, total value, money",
    "supplies.date": "arrival, arrival date, delivery date, eta",
    "supplies.quantity": "metres, meters, stock",
    "rates.minutes": "rate",
    "holidays.name": "holiday",
    "demand.quantity": "demand",
    "output.quantity": "output, sewn, produced",
    "shipments.quantity": "shipped",
    "shipments.date": "ship date, shipping date",
}
# Endings that leave a header's meaning alone. `Qty (dozens)` and `SMV, sec` are not among them.
_MONEY = "eur|usd|gbp|rub"
_UNITS = {
    "quantity": "pcs|pieces|m|metres|meters|kg|yd",
    "least": "pcs|pieces|qty",
    "most": "pcs|pieces|qty",
    "minutes": "min|mins|minutes",
    "hours": "h|hrs|hours|person hours",
    "usage": "m|metres|meters|kg|yd",
    "price": _MONEY,
    "profit": _MONEY,
    "value": _MONEY,
}
_BY_HAND, _REMEMBERED, _CODED, _OWN, _OTHER, _LAST = range(6)


def words(header: str) -> str:
    """`Order_No.` reads `order no`."""
    return " ".join(re.findall(r"[^\W_]+|%", header.casefold().replace("#", " no ")))


def squeezed(header: str) -> str:
    return words(header).replace(" ", "")


def columns_of(table: Table) -> tuple[Column, ...]:
    return (*table.columns, VALUE) if table.name == "orders" else table.columns


def subject_of(table: Table, header: str) -> str:
    """What an answer about this header is filed under."""
    return f"{table.name}.{words(header)}"


def is_header(text: str) -> bool:
    return squeezed(text) in _every_name()


def match_headers(table: Table, headers: Sequence[str], options: Options) -> dict[str, list[int]]:
    """Each column's place among the headers. It has several if they have an equal claim to it."""
    is_clean = set(headers) - {""} <= set(table.names)
    remembered = {} if is_clean else options.remembered
    names = [column.name for column in columns_of(table)]
    claims: list[tuple[int, int, str]] = []
    for index, header in enumerate(headers):
        if not words(header):
            continue
        subject = subject_of(table, header)
        chosen = options.about(Topic.COLUMN, subject) or options.about(Topic.COLUMN, words(header))
        if chosen in (*names, NONE):
            claims.append((_BY_HAND, index, chosen))
        elif remembered.get(subject) in (*names, NONE):
            claims.append((_REMEMBERED, index, remembered[subject]))
        else:
            claims += [(rank, index, name) for name, rank in _claims(table, header).items()]
    places: dict[str, list[int]] = {}
    ranks: dict[str, int] = {}
    taken = set()
    for rank, index, name in sorted(claims):
        if name != NONE and index not in taken and ranks.setdefault(name, rank) == rank:
            places.setdefault(name, []).append(index)
            taken.add(index)
    return places


def _claims(table: Table, header: str) -> Mapping[str, int]:
    known = _names(table.name)
    if claims := known.get(squeezed(header)):
        return claims
    parts = re.sub(r" (per |a )?(piece|pc|unit)$", "", words(header)).split()
    for cut in range(min(len(parts), 4), 0, -1):
        unit = " ".join(parts[cut:]).removeprefix("in ")
        for name, rank in known.get("".join(parts[:cut]), {}).items():
            if name in _UNITS and re.fullmatch(f"({_UNITS[name]})?", unit):
                return {name: rank}
    return {}


@cache
def _names(table: str) -> dict[str, dict[str, int]]:
    """A squeezed header -> the columns that it may mean, and how good each claim is."""
    known: dict[str, dict[str, int]] = {}

    def add(name: str, rank: int, aliases: str, *endings: str) -> None:
        for alias in filter(None, aliases.split(", ")):
            for ending in endings or ("",):
                known.setdefault(squeezed(alias + ending), {}).setdefault(name, rank)

    for column in columns_of(TABLES[table]):
        name = column.name
        thing = _THINGS.get(table[:-1] if name in ("code", "name") else name, "")
        add(name, _OWN, name)
        add(name, _OTHER, _ALIASES.get(name, ""))
        add(name, _OTHER, _ALIASES_IN.get(f"{table}.{name}", ""))
        if name == "quantity" and column.kind is Kind.WHOLE:
            add(name, _OTHER, _PIECES)
        if name == "name":
            add(name, _OTHER, thing, "name", "description")
            add(name, _LAST, thing)
        else:  # beside `Customer code`, `Customer` is the name
            add(name, _CODED, thing, "code")
            add(name, _OWN, thing, "no", "nr", "number", "id", "ref")
            add(name, _OTHER, thing)
    return known


@cache
def _every_name() -> frozenset[str]:
    return frozenset(name for table in TABLES for name in _names(table))
