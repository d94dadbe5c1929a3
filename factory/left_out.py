"""The rows that imports have gone on without. Every plan lacks them, and says so."""

from collections.abc import Iterable, Sequence
from functools import cache

from factory.models import LeftOutRow
from factory.store.links import chunks
from factory.tables.left_out import BadRow
from factory.tables.reading import Reading
from factory.tables.spec import TABLES, fold
from factory.tables.validate import as_text


def stored() -> dict[int, BadRow]:
    """By id."""
    return {
        row.pk: BadRow(row.table, row.sheet, row.row, dict(row.key), row.quantity, row.why, dict(row.cells))
        for row in LeftOutRow.objects.order_by("pk")
    }


def count_and_pieces() -> tuple[int, int]:
    rows = list(LeftOutRow.objects.values_list("table", "quantity"))
    return len(rows), sum(
        int(quantity) for table, quantity in rows if table == "orders" and quantity.isdigit()
    )


def settled_by(reading: Reading) -> list[int]:
    """The ids of those that these files have again, sound or not."""

    @cache
    def present(table: str, names: tuple[str, ...]) -> set[tuple[str, ...]]:
        sound = (
            [as_text(getattr(record, name)) for name in names] for record in reading.tables.get(table, ())
        )
        marks = ({**row.key, "quantity": row.quantity} for row in reading.bad_rows if row.table == table)
        bad = ([mark[name] for name in names] for mark in marks if mark.keys() >= set(names))
        return {tuple(map(fold, texts)) for texts in (*sound, *bad)}

    unchanged = {(row.table, *row.cells.values()) for row in reading.bad_rows}
    return [
        id
        for id, row in stored().items()
        if (row.table, *row.cells.values()) in unchanged
        or (
            any((mark := _mark(row)).values())
            and tuple(map(fold, mark.values())) in present(row.table, tuple(mark))
        )
    ]


def replace(settled: Sequence[int], rows: Iterable[BadRow]) -> None:
    for ids in chunks(settled):
        LeftOutRow.objects.filter(pk__in=ids).delete()
    LeftOutRow.objects.bulk_create(
        LeftOutRow(
            table=row.table,
            sheet=row.sheet,
            row=row.row,
            quantity=row.quantity,
            why=row.why,
            key=list(row.key.items()),
            cells=list(row.cells.items()),
        )
        for row in rows
    )


def _mark(row: BadRow) -> dict[str, str]:
    """What it is known by: its key, or else what could be read of its key, and its quantity."""
    if len(row.key) == len(TABLES[row.table].key):
        return dict(row.key)
    known = {name: text for name, text in row.key.items() if name != "item"}
    return known | ({"quantity": row.quantity} if row.quantity else {})
