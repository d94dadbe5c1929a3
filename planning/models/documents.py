"""How a plan and its input are stored: compressed JSON that names its version.

A record is an object with its fields' names, and a table an object of columns. A field or column that is
added later takes its default when an older document is opened. Any other change needs a new version, and a
step in `UPGRADES`.
"""

import json
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from functools import cache, lru_cache
from itertools import repeat
from operator import attrgetter
from typing import Any, get_args, get_origin, get_type_hints

import msgspec

from factory.records import DatedBook, PlanInput, Quarter
from planning.engine.check.verdict import Problem
from planning.engine.editing.draft import Draft
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.schedule.facts import ScheduleFacts

VERSION = 2

Document = dict[str, Any]
Columns = dict[str, list[Any]]


class NewerDocument(ValueError):
    """The database was written by a later Seamplan."""


@dataclass(frozen=True)
class Content:
    """One state of a stored plan."""

    draft: Draft
    problems: tuple[Problem, ...]
    summary: dict[str, Any]


def pack_input(tables: PlanInput) -> bytes:
    return _pack({"kind": "schedule" if isinstance(tables, DatedBook) else "quarter", **_written(tables)})


@lru_cache(maxsize=8)
def open_input(packed: bytes) -> PlanInput:
    document = _open(packed)
    tables: PlanInput = _read(DatedBook if document["kind"] == "schedule" else Quarter, document)
    return tables


@lru_cache(maxsize=8)
def open_facts(packed: bytes) -> QuarterFacts | ScheduleFacts:
    """The input with all that follows from it. It is kept, since every edit and page of a plan asks again."""
    tables = open_input(packed)
    if isinstance(tables, DatedBook):
        return ScheduleFacts(tables)
    assert isinstance(tables, Quarter)
    return QuarterFacts(tables)


def pack_content(content: Content) -> bytes:
    return _pack(_written(content))


@lru_cache(maxsize=8)
def open_content(packed: bytes) -> Content:
    content: Content = _just_packed.get(packed) or _read(Content, _open(packed))
    return content


_just_packed: dict[bytes, Content] = {}


def keep_open(packed: bytes, content: Content) -> None:
    """Caches the content, so that `open_content` need not read what this process has just written."""
    _just_packed[packed] = content
    open_content(packed)
    _just_packed.pop(packed, None)


def _from_version_1(old: Document) -> Document:
    """Version 1 knew only quarters, and had a layout of its own for each kind of document."""
    if "settings" in old:
        settings = {name: column[0] for name, column in old["settings"].items()}
        return {"kind": "quarter", "settings": settings, "settled": old["settled"], **old["tables"]}
    draft = {"plan": old["tables"], "pins": old["pins"], "outdated": old["outdated"]}
    return {"draft": draft, "problems": old["problems"], "summary": old["summary"]}


UPGRADES: dict[int, Callable[[Document], Document]] = {1: _from_version_1}  # each to the next version


def _pack(document: Document) -> bytes:
    return zlib.compress(msgspec.json.encode({"version": VERSION} | document), 3)


def _open(packed: bytes) -> Document:
    document: Document = json.loads(zlib.decompress(packed))
    stored_as = document["version"]
    if stored_as > VERSION:
        raise NewerDocument(f"This plan is stored in format {stored_as}: upgrade Seamplan to open it")
    for version in range(stored_as, VERSION):
        document = UPGRADES[version](document)
    return document


@cache
def _types(record: Any) -> dict[str, Any]:
    hints = get_type_hints(record)
    return {field.name: hints[field.name] for field in fields(record)}


def _row_of(kind: Any) -> Any:
    """The record class of a table, which is a `tuple[Record, ...]`; None for any other type."""
    return get_args(kind)[0] if get_origin(kind) is tuple and is_dataclass(get_args(kind)[0]) else None


def _written(record: Any) -> Document:
    document = {}
    for name, kind in _types(record.__class__).items():
        value = getattr(record, name)
        if row := _row_of(kind):
            value = _columns(row, value)
        document[name] = _written(value) if is_dataclass(kind) else value
    return document


def _columns(row: Any, rows: Sequence[Any]) -> Columns:
    return {name: list(map(attrgetter(name), rows)) for name in _types(row)} if rows else {}


def _read(kind: Any, stored: Any) -> Any:
    if row := _row_of(kind):
        return _rows(row, stored)
    if not isinstance(kind, type) or not is_dataclass(kind):
        return msgspec.convert(stored, kind)
    return kind(**{name: _read(own, stored[name]) for name, own in _types(kind).items() if name in stored})


def _rows(row: Any, stored: Columns) -> tuple[Any, ...]:
    if not stored:
        return ()
    columns: list[Iterable[Any]] = [
        repeat(field.default)
        if field.name not in stored and field.default is not MISSING
        else msgspec.convert(stored[field.name], list[_types(row)[field.name]])  # type: ignore[misc]
        for field in fields(row)
    ]
    return tuple(map(row, *columns))
