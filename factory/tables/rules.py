"""Rules that span rows or tables, for files, forms and the API alike. `validate` has those of one row."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from factory.tables.faults import quoted
from factory.tables.spec import fold
from factory.tables.validate import did_you_mean
from factory.text import gettext as _

Tables = Callable[[str], Sequence[Any]]  # a table's records, as they would be after the change
CONCERNED = frozenset({"settings", "curves", "styles"})


class Breach(NamedTuple):
    table: str
    record: Any
    column: str
    message: str


def breaches(tables: Tables) -> Iterator[Breach]:
    """Every curve has a day 1, and every curve that is named exists."""
    firsts: dict[str, Any] = {}
    for point in sorted(tables("curves"), key=lambda point: point.day):
        firsts.setdefault(fold(point.curve), point)
    for point in firsts.values():
        if point.day != 1:
            message = _("The curve %(curve)s needs a row for day 1. Without one it begins on day %(day)s.")
            yield Breach("curves", point, "day", message % {"curve": quoted(point.curve), "day": point.day})
    named = [("settings", row, "value", row.value) for row in tables("settings") if row.key == "curve"]
    named += [("styles", style, "curve", style.curve) for style in tables("styles")]
    hints: dict[str, str] = {}
    for table, record, column, curve in named:
        if curve and fold(curve) not in firsts:
            if curve not in hints:
                hints[curve] = did_you_mean(curve, (point.curve for point in firsts.values()))
            message = _("The curve %(curve)s is not in the table curves.") % {"curve": quoted(curve)}
            yield Breach(table, record, column, message + hints[curve])


def with_curve_spelt(settings: Iterable[Any], curves: Iterable[Any]) -> tuple[Any, ...]:
    """Settings are read before the curves, so their curve gets its spelling afterwards."""
    spellings = {fold(point.curve): point.curve for point in curves}
    return tuple(
        type(row)(row.key, spellings.get(fold(row.value), row.value)) if row.key == "curve" else row
        for row in settings
    )


class Items:
    """The items of each order, for rows that name an order without its item."""

    def __init__(self, orders: Iterable[tuple[Any, str]]) -> None:
        """Takes pairs of an order's key without the item, and the item."""
        self._items: dict[Any, list[str]] = defaultdict(list)
        for key, item in orders:
            self._items[key].append(item)

    def meant(self, key: Any) -> str | None:
        """The order's only item. Empty if it is unknown or has a row without one; None if it has several."""
        items = self._items.get(key, [""])
        return "" if "" in items else items[0] if len(items) == 1 else None

    def doubt(self, key: Any) -> str:
        items = ", ".join(map(quoted, sorted(self._items[key])[:10]))
        return _("This order has the items %(items)s for this product. Say which is meant.") % {
            "items": items
        }
