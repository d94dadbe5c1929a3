"""What the input tables share. Their keys and limits come from `factory.tables.spec`."""

import datetime as dt
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, ClassVar

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Coalesce

from factory import periods
from factory.tables.spec import CODE_LENGTH, FIRST_DATE, LAST_DATE, PLACES, TABLES, Column, Kind, Table
from factory.tables.validate import as_text

FOLDED = "folded"
SECOND_CODES = ("item", "size")  # in a key, beside the code that `folded` holds


def folded_code() -> "models.CharField[str, str]":
    return models.CharField(max_length=3 * CODE_LENGTH, editable=False)  # a letter may fold to three


class Row(models.Model):
    """Write through `factory.store` alone: it fills the derived fields and stamps the change."""

    table: ClassVar[Table]

    id = models.BigAutoField(primary_key=True)
    words = models.TextField(editable=False)  # folded, as SQLite ignores case only in ASCII
    changed_at = models.DateTimeField(editable=False, db_index=True)
    changed_by = models.CharField(max_length=150, blank=True, editable=False)

    objects: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return " / ".join(filter(None, (as_text(getattr(self, name)) for name in self.table.key)))


class TextKeyedRow(Row):
    """A row whose key holds a code of its own, unique regardless of case."""

    folded = folded_code()

    class Meta:
        abstract = True


def amount(*, optional: bool = False, **options: Any) -> "models.DecimalField[Decimal, Decimal]":
    """Fifteen digits, which is as many as SQLite keeps exactly."""
    return models.DecimalField(max_digits=15, decimal_places=PLACES, blank=optional, **options)


def key_field(column: Column) -> str:
    """The field by which a key column is matched."""
    if column.refers:
        return f"{column.name}_id"
    if column.name in SECOND_CODES:
        return f"{FOLDED}_{column.name}"
    return FOLDED if column.kind is Kind.CODE else column.name


def key_fields(table: Table) -> list[str]:
    return [key_field(table.column(name)) for name in table.key]


def constraints(name: str) -> list[models.BaseConstraint]:
    table = TABLES[name]
    fields = [field.removesuffix("_id") for field in key_fields(table)]
    may_be_null = {column.name for column in table.columns if column.refers and not column.required}
    if may_be_null.isdisjoint(fields):
        return [models.UniqueConstraint(fields=fields, name=f"{name}_key"), *_limits(table)]
    # To a database, two NULLs differ.
    parts = [
        Coalesce(f, 0, output_field=models.BigIntegerField()) if f in may_be_null else F(f) for f in fields
    ]
    return [models.UniqueConstraint(*parts, name=f"{name}_key"), *_limits(table)]


def _limits(table: Table) -> Iterator[models.CheckConstraint]:
    periods_by_kind: dict[Kind, Callable[[dt.date], object]] = {
        Kind.DATE: lambda day: day,
        Kind.MONTH: periods.month_of,
        Kind.QUARTER: periods.quarter_of,
    }
    for column in table.columns:
        name = column.name
        if column.numeric:
            lower = "gt" if column.positive else "gte"
            condition = Q(**{f"{name}__{lower}": column.least, f"{name}__lte": column.most})
        elif period := periods_by_kind.get(column.kind):
            condition = Q(**{f"{name}__gte": period(FIRST_DATE), f"{name}__lte": period(LAST_DATE)})
            if column.kind is Kind.QUARTER and not column.required:
                condition |= Q(**{name: ""})
        elif column.choices:
            condition = Q(**{f"{name}__in": column.choices})
        elif column.required and not column.refers:
            condition = ~Q(**{name: ""})
        else:
            continue
        yield models.CheckConstraint(condition=condition, name=f"{table.name}_{name}_valid")
