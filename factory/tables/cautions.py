"""Data that is allowed but is probably a slip, and would change a plan. Shown before planning."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from factory.records import Factory, Supply
from factory.tables.faults import Fault, quoted
from factory.tables.spec import TABLES
from factory.tables.validate import as_text
from factory.text import gettext as _
from factory.text import listed

LIKE_A_FRACTION = 2  # a percentage up to this was probably typed as 0.65 for 65


def cautions(factory: Factory, moved: Iterable[tuple[Supply, Supply]] = ()) -> list[Fault]:
    """`moved` holds pairs of deliveries that an import took for one delivery with a new date."""
    found = [
        Fault(f"{message} {listed(names)}.", table, column=column)
        for table, column, message, names in (*_of_lines(factory), *_of_orders(factory))
        if names
    ]
    return [*_doubled(factory.supplies, moved), *found]


def name_of(table: str, record: object) -> str:
    return quoted(" / ".join(filter(None, map(as_text, TABLES[table].key_of(record)))))


def _of_lines(factory: Factory) -> Iterator[tuple[str, str, str, list[str]]]:
    funded = {fund.line for fund in factory.funds} | {row.line for row in factory.calendar if row.workers}
    yield (
        "lines",
        "workers",
        _("These lines have neither workers nor monthly hours, so they will sew nothing:"),
        [quoted(line.code) for line in factory.lines if not line.workers and line.code not in funded],
    )
    yield (
        "lines",
        "efficiency",
        _("Efficiency is in percent, such as 65, but these lines have 2 or less:"),
        [quoted(line.code) for line in factory.lines if line.efficiency <= LIKE_A_FRACTION],
    )
    faster = {point.curve for point in factory.curves if point.percent > LIKE_A_FRACTION}
    yield (
        "curves",
        "percent",
        _("A curve is in percent, such as 65, but these never rise above 2:"),
        [quoted(curve) for curve in sorted({point.curve for point in factory.curves} - faster)],
    )


def _of_orders(factory: Factory) -> Iterator[tuple[str, str, str, list[str]]]:
    orders = [order for order in factory.orders if order.is_open]
    products = {(product.style, product.material) for product in factory.products}
    # A factory that keeps no stock of cloth at all means to plan without it.
    keeps_cloth = bool(factory.supplies or factory.counts)
    yield (
        "orders",
        "material",
        _("These orders have no row in products, so they are planned without waiting for cloth:"),
        [name_of("orders", o) for o in orders if keeps_cloth and (o.style, o.material) not in products],
    )
    yield (
        "orders",
        "earliest",
        _("These orders may not be sewn until after they are due, so they will be late:"),
        [name_of("orders", o) for o in orders if o.due and o.earliest and o.earliest > o.due],
    )
    sized: Counter[tuple[str, ...]] = Counter()
    for row in factory.sizes:
        sized[row.reference, row.item, row.style, row.material] += row.quantity
    key_of = TABLES["orders"].key_of
    yield (
        "sizes",
        "quantity",
        _("The sizes of these orders do not add up to their quantity, which is what is planned:"),
        [name_of("orders", o) for o in orders if sized.get(key_of(o), o.quantity) != o.quantity],
    )


def _doubled(supplies: Iterable[Supply], moved: Iterable[tuple[Supply, Supply]]) -> Iterator[Fault]:
    alike = defaultdict(list)
    for supply in sorted(supplies, key=lambda supply: supply.date):
        if supply.reference and supply.quantity:
            alike[supply.material, supply.reference, supply.quantity].append(supply)
    # Three or more equal deliveries are instalments.
    pairs = [*moved, *((same[0], same[1]) for same in alike.values() if len(same) == 2)]
    pairs = list({frozenset(pair): pair for pair in pairs}.values())
    if pairs:
        words = _("%(one)s and %(other)s")
        names = [words % {"one": name_of("supplies", a), "other": name_of("supplies", b)} for a, b in pairs]
        message = _(
            "A delivery looks doubled, and both of its rows count: %(pairs)s. If it has moved, delete the "
            "old row, or import the supplies again as the whole table. If both are real, give them different "
            "references."
        )
        yield Fault(message % {"pairs": listed(names)}, "supplies", column="date")
