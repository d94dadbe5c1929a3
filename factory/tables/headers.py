"""The other names that tables and columns usually go by."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache, lru_cache
from itertools import product

from factory.tables import units
from factory.tables.options import NONE, Options, Topic
from factory.tables.side_columns import REPEATABLE, columns_by_name, columns_of
from factory.tables.spec import TABLES, Kind, Table

TABLE_NAMES = {
    "settings": "setting, parameters",
    "customers": "customer, buyers, buyer, clients",
    "materials": "material, fabrics, fabric, cloth",
    "styles": "style, models, model",
    "products": "product, prices, price list",
    "lines": "line, sewing lines",
    "funds": "fund, capacity, capacities, line hours, monthly hours",
    "orders": "order, order book, sales orders, order status, order sheet, order list, purchase orders",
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
    "usages": "past usages",
    "counts": "stock counts, stock count",
    "finished": "finished stock, finished goods",
}

_THINGS = {
    "customer": "customer, buyer, client, cust",
    "material": "material, fabric, cloth",
    "style": "style, model, article, art",
    "line": "line, sewing line, team",
}
_ALIASES = {
    "key": "setting, parameter, name",
    "code": "id",
    "name": "description, title",
    "unit": "units, uom, um, unit of measure, unit of measurement, qty unit, order unit, measure",
    "minutes": "smv, sam, min, mins, norm, norm minutes, standard minutes, std minutes, person minutes, "
    "sewing smv, sewing sam, sew smv, style smv, smv value, standard time, work content, sah",
    "shop": "workshop, department",
    "price": "unit price, selling price, sales price, fob, fob price, unit fob, fob rate",
    "usage": "consumption, fabric consumption, fabric usage, material usage, cons, yy",
    "profit": "unit profit",
    "month": "period",
    "hours": "hrs, person hours, man hours",
    "reference": "ref, order, order no, order nr, order number, order id, order ref, order reference, po, "
    "po no, po nr, po number, po ref, purchase order, purchase order no, buyer po, buyer po no, customer po",
    "quantity": "qty, quantities",
    "quarter": "qtr",
    "date": "day",
    "least": "min, minimum, at least",
    "most": "max, maximum, at most",
    "item": "item no, po line, po line no, po item, order line, order item, line item",
    "colour": "color, colour name, color name, colourway, colorway, garment colour, garment color, shade",
    "status": "sts, order status, po status, shipment status, ship status, shipping status, delivery status",
    "workers": "operators, operator, no of operators, number of operators, sewers, sewer, machinists, "
    "manpower, man power, mp, headcount, head count, crew, no of workers, number of workers, people, staff",
    "shift_hours": "hours, hrs, working hours, working hour, working hrs, work hours, work hrs, shift, "
    "shift length, shift hrs, daily hours, hours per day, hours a day, hrs per day, hours day, hrs day, wh, "
    "minutes, working minutes, working mins, work minutes, shift minutes, available minutes",
    "efficiency": "eff, effi, line efficiency, avg efficiency, average efficiency, target efficiency, "
    "plan efficiency, planned efficiency, target eff, plan eff, avg eff",
    "min_workers": "min operators, minimum operators, minimum workers, min crew, min manpower",
    "max_workers": "max operators, maximum operators, maximum workers, max crew, max manpower",
    "running": "running style, current style",
    "running_days": "days running, days on style, experience",
    "family": "style family, product family, style group",
    "setup_hours": "setup, setup time, changeover, changeover time, changeover hours",
    "finishing_days": "finishing, finishing time, product finishing time, finishing lead time",
    "curve": "learning curve",
    "percent": "efficiency, eff, pace, %",
    "size": "sizes, size code, size name",
    "pack": "pack size, pack qty, pack of, pcs per pack, pieces per pack, pcs pack, units per pack, "
    "pcs per set, pcs set, pieces per set",
    "currency": "curr, ccy, cur",
    "until": "to, end, end date, to date, date to, last day, till, through",
}
PER_PIECE = ("minutes", "usage", "price", "profit")
_WITH_UNITS = ("quantity", "least", "most", "done", "shipped", "balance", "value", "hours", "setup_hours")
_PIECES = "pieces, pcs, units"
_ALIASES_IN = {
    "funds.hours": "fund, capacity, available hours",
    "orders.quantity": "order qty, order quantity, ordered, qty ordered, quantity ordered, ordered qty, "
    "ord qty, po qty, po quantity, order pcs, po pcs",
    "orders.earliest": "earliest start, not before, in house, in house date, fabric in house, "
    "fabric in house date, fabric ih, fabric i h date, fabric eta, fabric date, fabric ready, "
    "fabric arrival, cloth in house, cloth date, material in house, material date, material eta",
    "orders.also_earliest": "trims in house, trims in house date, trim in house, trims eta, trims date, "
    "accessories in house, accessories eta",
    "orders.done": "sewn, sewn qty, qty sewn, sewing qty, sew qty, sewing output, sewing done, produced, "
    "produced qty, qty produced, done qty, qty done, completed qty, output, output qty, pieces sewn",
    "orders.shipped": "shipped qty, qty shipped, shipped quantity, delivered qty, qty delivered, "
    "despatched qty, dispatched qty",
    "orders.balance": "sewing balance, sew balance, balance to sew, left to sew, to sew",
    "orders.allowance": "overcut, over cut, extra cut, excess cut, cutting allowance, reject allowance, "
    "rejection allowance, overage",
    "orders.priority": "prio, order priority, urgency, urgent",
    "orders.style_name": "style description, description",
    "orders.value": "order value, total value, money",
    "supplies.date": "arrival, arrival date, delivery date, eta",
    "supplies.promised": "promised date, first promised, original eta, first eta",
    "supplies.quantity": "metres, meters, stock",
    "rates.minutes": "rate",
    "holidays.name": "holiday, reason",
    "holidays.date": "from, start, start date, from date, date from, first day",
    "calendar.date": "from, start, start date, from date, date from, first day",
    "curves.day": "days, experience",
    "experience.days": "experience",
    "demand.quantity": "demand",
    "output.quantity": "output, sewn, produced",
    "shipments.quantity": "shipped",
    "shipments.date": "ship date, shipping date",
}
# Names that count only where the sheet has no better one.
_LAST_RESORT = {
    "orders.quantity": "total qty, total quantity, total pcs, total pieces, total order qty",
    "orders.reference": "job no, so no, sales order, sales order no, contract no",
    "orders.colour": "colour code, color code, combo",
    "orders.earliest": "pcd, plan cut date, planned cut date",
}
_ASKED_FIRST = ("balance", "shipped", "remark", "pack")  # as headers, these words may mean other things
# Alone, `Hours` may be a month's, and `Weight` a garment's.
_ONLY_BESIDE = {"lines": {"shift_hours": "workers", "running_days": "running"}, "orders": {"weight": ""}}
# An order's dates, nearest to the factory's gate first. A revised date comes before them all.
_DUE_DATES = (
    "ex factory, x factory, ex fty, x fty, ex fact, ex fac, exf, xf, efd, ex works, ex mill, cargo ready",
    "due, deadline",
    "ship, shipment, shipping, ship by, etd, dispatch, despatch, crd",
    "delivery, del, deliver by, required, requested delivery, required delivery, customer delivery",
)
_DUE_VERSIONS = (
    "revised, rev, new, latest, current, confirmed, agreed",
    "",
    "planned, plan, po, original, orig",
)
_BY_HAND, _REMEMBERED, _CODED, _OWN, _OTHER, _LAST = range(6)


@lru_cache(2048)  # each sheet's first rows are tried as the header of every table
def words(header: str) -> str:
    """`Order_No.` reads `order no`."""
    return " ".join(re.findall(r"[^\W_]+|%", header.casefold().replace("#", " no ")))


def squeezed(header: str) -> str:
    return words(header).replace(" ", "")


def is_clean(table: Table, headers: Sequence[str]) -> bool:
    """Whether a sheet has only the table's own column names, as an export has."""
    return set(headers) - {""} <= set(table.names)


def could_be(table: Table, header: str) -> Collection[str]:
    """The columns that go by this name."""
    return _claims(table, header).keys()


def subject_of(table: Table, header: str) -> str:
    """What an answer about this header is filed under."""
    return f"{table.name}.{words(header)}"


def is_header(text: str) -> bool:
    return squeezed(text) in _every_name()


def match_headers(table: Table, headers: Sequence[str], options: Options) -> dict[str, list[int]]:
    """Each column's place among the headers. It has several if they have an equal claim to it."""
    remembered = {} if is_clean(table, headers) else options.remembered
    names = [column.name for column in columns_of(table)]
    claims: list[tuple[int, int, str]] = []
    is_answered = remembered or options.answers.get(Topic.COLUMN)
    for index, header in enumerate(headers):
        if not words(header) or not (is_answered or _may_name_a_column(header)):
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
        if (
            name != NONE
            and index not in taken
            and (name in REPEATABLE or ranks.setdefault(name, rank) == rank)
        ):
            places.setdefault(name, []).append(index)
            taken.add(index)
    for name, partner in _ONLY_BESIDE.get(table.name, {}).items():
        is_guess = name in places and ranks[name] > _REMEMBERED and headers[places[name][0]] != name
        if is_guess and partner not in places:
            del places[name]
    return places


@lru_cache(2048)
def _may_name_a_column(header: str) -> bool:
    parts = words(header).split()
    return any("".join(parts[:cut]) in _every_name() for cut in (1, 2, 3, 4, len(parts)))


def _claims(table: Table, header: str) -> Mapping[str, int]:
    known = _names(table.name)
    if claims := known.get(squeezed(header)):
        return claims
    # A unit may follow a figure's name. It is converted later, so the column without one comes first.
    parts = words(header[:100]).split()
    for cut in range(min(len(parts), 4), 0, -1):
        for name, rank in known.get("".join(parts[:cut]), {}).items():
            if columns_by_name(table.name)[name].numeric and _may_follow(name, parts[cut:]):
                return {name: rank if units.is_usual(units.stated_in(header)) else _LAST + 1}
    return {}


def _may_follow(name: str, unit: list[str]) -> bool:
    """`Qty per carton` is no quantity, and `Allowance (pcs)` no percentage."""
    if not units.is_unit_only(unit):
        return False
    if name in PER_PIECE or name == "shift_hours":
        return True
    if name in _WITH_UNITS:
        return not {"per", "a"} & set(unit)
    return set(unit) <= {"%", "in", *(("day", "days") if name.endswith("days") else ())}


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
        add(name, _OWN, "" if name in _ASKED_FIRST else name)
        add(name, _OTHER, _ALIASES.get(name, ""))
        add(name, _OTHER, _ALIASES_IN.get(f"{table}.{name}", ""))
        add(name, _LAST, _LAST_RESORT.get(f"{table}.{name}", ""))
        if name == "quantity" and column.kind is Kind.WHOLE:
            add(name, _OTHER, _PIECES)
            add(name, _LAST + 1, "dozens, dozen, doz, dz, packs")
        if name == "due":
            for rank, (versions, dates) in enumerate(product(_DUE_VERSIONS, _DUE_DATES), _LAST):
                for version, date in product(versions.split(", "), dates.split(", ")):
                    add(name, rank, f"{version} {date}", "", "date", "dt")
                    add(name, rank, date, version, f"date {version}")
        if name == "name":
            add(name, _OTHER, thing, "name", "description")
            add(name, _LAST, thing)
        else:  # beside `Customer code`, `Customer` is the name
            add(name, _CODED, thing, "code")
            add(name, _OWN, thing, "no", "nr", "number", "id", "ref")
            add(name, _OTHER, thing)
            add(name, _LAST, thing, "name")
    return known


@cache
def _every_name() -> frozenset[str]:
    return frozenset(name for table in TABLES for name in _names(table))
