"""The codes that rows may refer to, in the spelling they were first given."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

from factory.tables.faults import BadValue, quoted
from factory.tables.spec import TABLES, Column, Table, fold
from factory.tables.validate import did_you_mean
from factory.text import gettext as _

Stored = Callable[[str], Sequence[Any]]  # a table's records in the database

_MOST_COMPARISONS = 200_000  # a file of wrong codes must not take minutes to refuse


class Codes:
    def __init__(self, stored: Stored) -> None:
        self.stored = stored
        self.unchecked: set[str] = set()  # tables that could not be read: their codes get no faults
        self.wanted: set[str] = set()  # those of them that some row names a code of
        self.is_dated = False  # some order has a due date
        self.keys: dict[str, set[tuple[Any, ...]]] = {}  # of products and orders
        self._spellings: dict[str, dict[str, str]] = {}
        self._named: dict[str, dict[str, str]] = defaultdict(dict)
        self._withdrawn: dict[tuple[str, str], str] = {}  # why a code of a table cannot be used
        self._comparisons = 0

    def known(self, family: str) -> dict[str, str]:
        """Spellings by their folds. A family is a table with codes, `shop`, or `table.reference`."""
        if family not in self._spellings:
            table, _dot, column = family.partition(".")
            sources = (
                [("styles", "shop"), ("lines", "shop")] if family == "shop" else [(table, column or "code")]
            )
            spellings = {getattr(record, name) for table, name in sources for record in self.stored(table)}
            self._spellings[family] = {fold(spelling): spelling for spelling in sorted(spellings)}
            if family in TABLES:
                self.add_names(family, self.stored(family))
        return self._spellings[family]

    def add_names(self, table: str, records: Sequence[Any]) -> None:
        self._named[table] |= {fold(record.name): record.code for record in records}

    def keys_of(self, table: str) -> set[tuple[Any, ...]]:
        if table not in self.keys:
            self.keys[table] = set(map(TABLES[table].key_of, self.stored(table)))
        return self.keys[table]

    def spelling(self, family: str, code: str) -> str:
        return self.known(family).setdefault(fold(code), code)

    def withdraw(self, table: str, code: str, why: str) -> None:
        """`why` is the fault of each row that names it."""
        known = self.known(table)
        for key in [fold(code)] + [
            key for key, other in known.items() if other == code and key != fold(code)
        ]:
            del known[key]
            self._withdrawn[table, key] = why % {"code": quoted(code)}

    def keep_only(self, table: Table, keys: Collection[tuple[Any, ...]]) -> None:
        """Where bad rows are left out, those that need them must be left out too."""
        if table.key == ("code",):
            sound = {fold(code) for (code,) in (*keys, *map(table.key_of, self.stored(table.name)))}
            for code in [code for key, code in self.known(table.name).items() if key not in sound]:
                self.withdraw(table.name, code, _("The row of %(code)s has a fault of its own."))
        elif table.name in self.keys:
            self.keys[table.name] = {*keys, *map(table.key_of, self.stored(table.name))}

    def resolver(self, table: Table, column: Column) -> Callable[[str], str | BadValue]:
        """Gives a code as it is already spelled. A new one is taken on, unless it must exist elsewhere."""
        if column.refers and column.refers not in self.unchecked:
            known = self.known(column.refers)
            return lambda code: known.get(fold(code)) or BadValue(self._unknown(column.refers, code))
        if column.refers:
            return partial(self._take_on, column.refers)
        if column.name in ("reference", "item") and table.name not in ("orders", "supplies"):
            ordered, own = self.known(f"orders.{column.name}"), self.known(f"{table.name}.{column.name}")
            return lambda code: ordered.get(fold(code)) or own.setdefault(fold(code), code)
        families = {"code": table.name, "shop": "shop", "curve": "curves.curve"}
        known = self.known(families.get(column.name, f"{table.name}.{column.name}"))
        return lambda code: known.setdefault(fold(code), code)

    def _take_on(self, table: str, code: str) -> str:
        self.wanted.add(table)
        return self.spelling(table, code)

    def suggestion(self, family: str, code: str) -> str:
        self._comparisons += len(self.known(family))
        return (
            did_you_mean(code, self.known(family).values()) if self._comparisons < _MOST_COMPARISONS else ""
        )

    def _unknown(self, table: str, code: str) -> str:
        if why := self._withdrawn.get((table, fold(code))):
            return why
        message = _("%(code)s is not in %(table)s.") % {"code": quoted(code), "table": table}
        if named := self._named[table].get(fold(code)):
            return message + " " + _("That is a name. Did you mean %(code)s?") % {"code": quoted(named)}
        return message + self.suggestion(table, code)
