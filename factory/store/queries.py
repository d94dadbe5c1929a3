"""Searching and filtering a table, alike for pages and the API."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Q, QuerySet

from factory.models import MODELS
from factory.models.base import FOLDED, key_field
from factory.tables.faults import BadInput, BadValue, Fault
from factory.tables.spec import Column, Kind, Table, fold
from factory.tables.validate import clean_value, tidy

MOST_WORDS = 8
PERIODS = (Kind.DATE, Kind.MONTH, Kind.QUARTER)


def search(table: Table, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
    """Rows that hold every word somewhere, also in the name of what they refer to."""
    for word in fold(tidy(text).replace("\0", "")).split()[:MOST_WORDS]:
        found = Q(words__contains=word)
        for column in table.columns:
            if column.refers:
                named = MODELS[column.refers].objects.filter(words__contains=word)
                found |= Q(**{f"{column.name}__in": named})
        rows = rows.filter(found)
    return rows


def filters(table: Table) -> dict[str, Column]:
    """By parameter name: each code and period exactly, and each period also as a range, ends included."""
    found = {}
    for column in table.columns:
        if column.kind is Kind.CODE or column.choices:
            found[column.name] = column
        elif column.kind in PERIODS:
            found |= dict.fromkeys((column.name, f"{column.name}_from", f"{column.name}_to"), column)
    return found


def select(table: Table, parameters: Mapping[str, Any]) -> QuerySet[Any]:
    """The rows that pass `search` and the `filters` among the parameters. Raises `BadInput`."""
    rows = MODELS[table.name].objects.all()
    for name, column in filters(table).items():
        if parameters.get(name):
            try:
                value = clean_value(column, parameters[name])
            except BadValue as error:
                raise BadInput([Fault(str(error), table.name, column=name)]) from None
            rows = rows.filter(**_condition(table, column, name, value))
    return search(table, rows, parameters.get("search", ""))


def _condition(table: Table, column: Column, name: str, value: Any) -> dict[str, Any]:
    if column.refers:
        return {f"{name}__{FOLDED}": fold(value)}
    if column.kind is not Kind.CODE:
        return {name.replace("_from", "__gte").replace("_to", "__lte"): value}
    if name in table.key:
        return {key_field(column): fold(value)}
    spellings = MODELS[table.name].objects.values_list(name, flat=True).distinct()
    return {f"{name}__in": [code for code in spellings if fold(code) == fold(value)]}


def with_key(table: Table, key: Mapping[str, Any]) -> QuerySet[Any]:
    """The one row with this whole key, or none."""
    conditions: dict[str, Any] = {}
    for name in table.key:
        if not table.column(name).refers:
            conditions[name] = key[name]
        else:
            conditions |= {f"{name}__code": key[name]} if key[name] else {name: None}
    return MODELS[table.name].objects.filter(**conditions)
