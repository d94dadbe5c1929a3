"""The rules that span rows, held against the database before a change is committed."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from django.utils.translation import gettext as _

from factory.models import Setting
from factory.store.clock import tick
from factory.store.links import Incoming
from factory.store.reading import load_table
from factory.tables import rules
from factory.tables.cautions import name_of
from factory.tables.faults import BadInput, Fault, quoted
from factory.tables.spec import TABLES


def check_rules(written: Mapping[str, Sequence[Incoming]], refusal: type[BadInput] = BadInput) -> None:
    """Call it inside the transaction, with the rows of each table that has changed."""
    if rules.CONCERNED.isdisjoint(written):
        return
    tables = cache(load_table)
    if faults := list(_faults(tables, written)):
        raise refusal(faults)
    for old, new in zip(
        tables("settings"), rules.with_curve_spelt(tables("settings"), tables("curves")), strict=True
    ):
        if old != new:
            Setting.objects.filter(key=new.key).update(value=new.value, changed_at=tick())


def _faults(tables: rules.Tables, written: Mapping[str, Sequence[Incoming]]) -> Iterator[Fault]:
    numbers = {
        (name, row.pick(TABLES[name].key)): row.number
        for name in rules.CONCERNED & written.keys()
        for row in written[name]
    }
    for table, record, column, message in rules.breaches(tables):
        key = TABLES[table].key_of(record)
        if (table, key) in numbers:
            yield Fault(message, table, numbers[table, key], column)
        elif table == "curves":
            yield Fault(message, table, column=column)
        else:  # a row that was not sent, and whose curve would be gone
            details = {
                "row": name_of(table, record),
                "table": table,
                "curve": quoted(getattr(record, column)),
            }
            message = _("The curve %(curve)s is still used by %(row)s in %(table)s.") % details
            yield Fault(message, "curves", column="curve")
