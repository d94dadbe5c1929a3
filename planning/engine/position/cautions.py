"""What a position had to assume, and what a plan leaves out. Each sentence ends with the way out."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator

from factory.periods import DAY, WEEKDAYS, days_between
from factory.records import Order, Output, Quarter
from factory.text import figure, listed, short_date
from factory.text import gettext as _
from planning.engine.core.keys import order_key, product_key
from planning.engine.core.plan import totals
from planning.engine.core.stock import Needs
from planning.engine.position.orders import Account
from planning.engine.position.position import Position, entered_start

Found = Iterator[tuple[str, Counter[str]]]  # a message, and its pieces by name


def assumptions(position: Position, *, of_quarter: Quarter | None = None) -> list[str]:
    """With `of_quarter`, only those that concern its orders."""
    told = _told(_of_orders(position, of_quarter), position.day)
    return told + list(_of_materials(position))


def later_records(position: Position) -> list[str]:
    factory, day = position.factory, position.day
    found = []
    if later := sum(row.quantity for row in factory.output if row.date >= day):
        message = _(
            "%(pieces)s pieces of output are dated %(day)s or later, so they do not count as sewn yet."
        )
        found.append(message % {"pieces": figure(later), "day": short_date(day)})
    if later := sum(abs(row.quantity) for row in factory.shipments if row.date >= day):
        message = _(
            "%(pieces)s shipped pieces are dated %(day)s or later, so they do not count as shipped yet."
        )
        found.append(message % {"pieces": figure(later), "day": short_date(day)})
    if counts := sum(row.date > day for rows in (factory.counts, factory.finished) for row in rows):
        message = _("Stock counts dated after %(day)s are not used yet: %(count)s.")
        found.append(message % {"count": figure(counts), "day": short_date(day)})
    return found


def days_without_output(position: Position) -> list[str]:
    """With no plan to go by: the working days since the start on which no line has a record."""
    factory = position.factory
    start = entered_start(factory) or min((row.date for row in position.output), default=position.day)
    start = max([start, *(order.done_on for order in factory.orders if order.done_on)])
    closed = {row.date for row in factory.holidays if not row.line} | {row.date for row in position.output}
    closed |= {row.date for row in factory.calendar if not (row.line or row.shift_hours)}
    days = days_between(start, position.day - DAY)
    week = factory.settings.work_days
    silent = [day for day in days if WEEKDAYS[day.weekday()] in week and day not in closed]
    message = _(
        "Working days with no output recorded: %(count)s, from %(day)s. Whatever was sewn on them is planned"
        " again, unless you record it or enter it as the orders' Done."
    )
    return [message % {"count": len(silent), "day": short_date(silent[0])}] if silent else []


def left_out_of_quarter(position: Position, quarter: Quarter, *, from_its_start: bool = True) -> list[str]:
    """`position` is that of the quarter's first morning."""
    found = [*_backlog(position, quarter), *_opening_stock(position, quarter)]
    sewn = sum(row.quantity for row in quarter.output)
    shipped = sum(abs(row.quantity) for row in quarter.shipments if row.date >= position.day)
    counts = sum(row.date > position.day for rows in (quarter.counts, quarter.finished) for row in rows)
    if from_its_start and (sewn or shipped or counts):
        message = _(
            "This plan starts on %(day)s, and leaves out what was recorded since (pieces sewn: %(sewn)s;"
            " shipped: %(shipped)s; stock counts: %(counts)s). To start from today, replan from a date: under"
            " Actuals, or with --from."
        )
        words = {
            "day": short_date(position.day),
            "sewn": figure(sewn),
            "shipped": figure(shipped),
            "counts": counts,
        }
        found.append(message % words)
    return found + assumptions(position, of_quarter=quarter)


def _backlog(position: Position, quarter: Quarter) -> list[str]:
    promised, pieces = totals(position.promised, product_key), Counter[str]()
    for key, account in position.orders.accounts.items():
        if account.open and position.factory.quarter_of(account.order) < quarter.name:
            approved = min(account.open, promised[key.product])
            promised[key.product] -= approved
            pieces[key.reference] += account.open - approved
    message = _(
        "Orders of earlier quarters still have %(pieces)s pieces open, which this plan does not sew:"
        " %(names)s. No cloth is set aside for them: the opening stock is the supplies less recorded output"
        " and approved work. Record their output, carry them over, close them, or generate a schedule. A"
        " stock count on %(day)s sets the opening stock."
    )
    return _told([(message, pieces)], position.day)


def _opening_stock(position: Position, quarter: Quarter) -> Iterator[str]:
    if not any(position.factory.quarter_of(order) < quarter.name for order in position.factory.orders):
        return
    added = [
        code
        for code, account in position.materials.accounts.items()
        if not account.count
        and any(row.date == position.day for row in account.received)
        and any(rest and row.date < position.day for row, rest in account.left())
    ]
    if added:
        message = _(
            "The supplies dated %(day)s are added to what earlier quarters left of %(names)s. If they are a"
            " count of the store, enter them as stock counts instead."
        )
        yield message % {"day": short_date(position.day), "names": listed(added)}


def _told(found: Iterable[tuple[str, Counter[str]]], day: dt.date) -> list[str]:
    return [
        message % {"pieces": figure(pieces.total()), "names": listed(list(+pieces)), "day": short_date(day)}
        for message, pieces in found
        if +pieces
    ]


def _old_stock(account: Account, before: dt.date) -> int:
    free = (part for part in account.pieces if not part.certain and isinstance(part.source, Output))
    return sum(part.quantity for part in free if part.day < before)


def _in_doubt(account: Account) -> int:
    """The pieces that an undated `done` and the output may both hold, or may not."""
    order = account.order
    output = sum(part.quantity for part in account.pieces if isinstance(part.source, Output))
    return min(output, order.done) if account.open and not order.done_on and output != order.done else 0


def _cloth_of_done(position: Position) -> Counter[str]:
    """By material, the pieces known only from `done` that may have been sewn since it was last known."""
    needs, stores, pieces = Needs(position.factory), position.materials.accounts, Counter[str]()
    start = entered_start(position.factory) or dt.date.min
    for key, account in position.orders.accounts.items():
        by = min(account.order.done_on or position.day, position.day)
        for part in (part for part in account.pieces if isinstance(part.source, Order)):
            for store in (stores[material] for material in needs[key.product] if material in stores):
                if (store.count or store.received) and max(store.supplies[0].date, start) < by:
                    pieces[store.code] += part.quantity
    return pieces


def _of_orders(position: Position, quarter: Quarter | None) -> Found:
    ledger, opening = position.orders, position.opening
    old, unsure = Counter[str](), Counter[str]()
    for key in map(order_key, quarter.orders) if quarter else ledger.accounts:
        old[key.reference] += _old_stock(ledger.accounts[key], position.day if quarter else opening)
        unsure[key.reference] += _in_doubt(ledger.accounts[key])
    to_sew = {key.style for key, account in ledger.accounts.items() if account.open}
    yield (
        _(
            "%(pieces)s pieces of earlier output name no order, and were never shipped. They are taken to be"
            " in store, and are not sewn again for %(names)s. If they have gone, enter a count of finished"
            " stock, even of 0."
        ),
        old,
    )
    yield (
        _(
            "These orders have both Done and output, and only the larger counts: %(names)s. If the output"
            " came after Done, give the day of Done in the column done_on."
        ),
        unsure,
    )
    yield (
        _(
            "Pieces that only Done tells of are not taken off the stock of %(names)s. If the supplies still"
            " hold their cloth, enter a stock count."
        ),
        _cloth_of_done(position),
    )
    if not quarter:
        yield (
            _(
                "%(pieces)s pieces of output name an order that is not in the book, and count for no other:"
                " %(names)s. If the order has a new number, correct the output."
            ),
            totals((row for row in ledger.strays if row.style in to_sew), lambda row: row.reference),
        )
    replaced = Counter[str]()
    for part in ledger.left_out_by_count():
        if part.day >= opening and isinstance(part.source, Output) and part.source.style in to_sew:
            replaced[part.source.style] += part.quantity
    yield (
        _(
            "%(pieces)s pieces of %(names)s were sewn for no named order before finished stock was counted,"
            " so the count stands in their place. If an open order has them, enter them as its Done."
        ),
        replaced,
    )


def _of_materials(position: Position) -> Iterator[str]:
    units = {row.code: row.unit for row in position.factory.materials}
    overdrawn = [
        f"{code} ({figure(-account.in_store, 2)} {units.get(code, '')})"
        for code, account in position.materials.accounts.items()
        if account.in_store < 0
    ]
    if overdrawn:
        message = _(
            "More was used than has come of %(names)s. That much is taken from the next supply. Correct the"
            " supplies, or enter a stock count."
        )
        yield message % {"names": listed(overdrawn)}
    if pieces := sum(row.quantity for row in position.unrecorded):
        message = _(
            "%(pieces)s pieces were shipped with no output to show for them. They are taken to have used"
            " cloth. Record their output, or enter a stock count."
        )
        yield message % {"pieces": figure(pieces)}
