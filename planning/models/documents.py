"""How a plan and its input are stored: compressed JSON that names its version and its columns.

A column that a later version adds takes its default when an older document is opened.
"""

import datetime as dt
import json
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, dataclass, fields
from decimal import Decimal
from functools import cache, lru_cache
from itertools import repeat
from operator import attrgetter
from typing import Any, TypeVar, get_args

from factory.records import Credit, Factory, Output, Pin, Quarter, Settings, Settled
from planning.engine.check.verdict import Kind, Problem
from planning.engine.core.plan import Plan
from planning.engine.editing.draft import Draft
from planning.engine.quarter.facts import QuarterFacts

VERSION = 1

Record = TypeVar("Record")
Columns = dict[str, list[Any]]

_READERS: dict[Any, Callable[[Any], Any]] = {
    dt.date: dt.date.fromisoformat,
    Decimal: Decimal,
    Decimal | None: lambda text: None if text is None else Decimal(text),
    dt.date | None: lambda text: text and dt.date.fromisoformat(text),
    Kind: Kind,
    tuple[str, ...]: tuple,
}


class NewerDocument(ValueError):
    """The database was written by a later Seamplan."""


@dataclass(frozen=True)
class Content:
    """One state of a stored plan."""

    draft: Draft
    problems: tuple[Problem, ...]
    summary: dict[str, Any]


def pack_quarter(quarter: Quarter) -> bytes:
    settled = quarter.settled
    return _pack(
        settings=_columns(Settings, [quarter.settings]),
        tables={name: _columns(kind, getattr(quarter, name)) for name, kind in _tables_of(Factory).items()},
        settled={
            "before": settled.before,
            "months": settled.months,
            "work": _columns(Output, settled.work),
            "credits": _columns(Credit, settled.credits),
        },
    )


@lru_cache(maxsize=8)
def open_quarter(packed: bytes) -> QuarterFacts:
    """Kept with all that follows from it, since every edit and page of a plan asks again."""
    document = _open(packed)
    settled = document["settled"]
    quarter = Quarter(
        settings=_records(Settings, document["settings"])[0],
        settled=Settled(
            before=settled["before"] and dt.date.fromisoformat(settled["before"]),
            months=tuple(settled["months"]),
            work=_records(Output, settled["work"]),
            credits=_records(Credit, settled["credits"]),
        ),
        **_tables(Factory, document["tables"]),
    )
    return QuarterFacts(quarter)


def pack_content(content: Content) -> bytes:
    draft = content.draft
    return _pack(
        tables={name: _columns(kind, getattr(draft.plan, name)) for name, kind in _tables_of(Plan).items()},
        pins=_columns(Pin, draft.pins),
        outdated=draft.outdated,
        problems=_columns(Problem, content.problems),
        summary=content.summary,
    )


@lru_cache(maxsize=8)
def open_content(packed: bytes) -> Content:
    document = _open(packed)
    plan = Plan(**_tables(Plan, document["tables"]))
    draft = Draft(plan, _records(Pin, document["pins"]), tuple(document["outdated"]))
    return Content(draft, _records(Problem, document["problems"]), document["summary"])


def _pack(**document: Any) -> bytes:
    return zlib.compress(
        json.dumps({"version": VERSION} | document, default=str, separators=(",", ":")).encode(), 3
    )


def _open(packed: bytes) -> dict[str, Any]:
    document: dict[str, Any] = json.loads(zlib.decompress(packed))
    if document["version"] > VERSION:
        raise NewerDocument(
            f"This plan is stored in format {document['version']}: upgrade Seamplan to open it"
        )
    return document


@cache
def _tables_of(holder: Any) -> dict[str, Any]:
    """The record class of each `tuple[Record, ...]` field."""
    return {field.name: get_args(field.type)[0] for field in fields(holder) if get_args(field.type)}


def _tables(holder: Any, stored: dict[str, Columns]) -> dict[str, Any]:
    return {name: _records(kind, stored.get(name, {})) for name, kind in _tables_of(holder).items()}


def _columns(kind: Any, rows: Sequence[Any]) -> Columns:
    return {field.name: list(map(attrgetter(field.name), rows)) for field in fields(kind)} if rows else {}


def _records(kind: type[Record], stored: Columns) -> tuple[Record, ...]:
    if not stored:
        return ()
    columns: list[Iterable[Any]] = []
    for field in fields(kind):  # type: ignore[arg-type]
        if field.name not in stored and field.default is not MISSING:
            columns.append(repeat(field.default))
        elif read := _READERS.get(field.type):
            columns.append(map(read, stored[field.name]))
        else:
            columns.append(stored[field.name])
    return tuple(map(kind, *columns))
