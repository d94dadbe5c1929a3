"""A plan's input as it is today, and how that differs from what a plan was made from."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from django.utils.translation import gettext as _

from factory import periods, store
from factory.records import DatedBook, Factory, Output, PlanInput, Quarter
from factory.tables.spec import TABLES, Table
from factory.tables.validate import as_text, settings_rows
from planning.engine.board.intake import with_orders
from planning.engine.core.keys import order_key
from planning.engine.core.plan import Task, totals
from planning.engine.core.refusal import Refused
from planning.engine.position import Position
from planning.models import PlanKind, State, StoredPlan
from planning.models.documents import open_input
from planning.plans.carrying_on import current_factory, following
from planning.plans.locks import approved_before

QUARTER_NAME = re.compile(r"(19[5-9]|2[01][0-9])[0-9]-Q[1-4]")


def before_quarter(name: str = "") -> Position:
    """On the first morning of a quarter; by default that of `quarter_start`."""
    if name and not QUARTER_NAME.fullmatch(name):
        raise Refused(_("“%(name)s” is not a quarter. Write it like 2027-Q1.") % {"name": name})
    factory = current_factory()
    start = factory.start_of(name) if name else factory.settings.quarter_start
    return Position.before_quarter(factory, name, _promised(factory, periods.month_of(start)))


def current_quarter(name: str = "") -> Quarter:
    """Its orders and opening stock are what the time before it leaves."""
    return before_quarter(name).quarter()


def current_book(start: dt.date | None = None) -> DatedBook:
    """All that a new schedule is made from, by default as of today. Pages, jobs and routes get it here."""
    return following(start).book


def _promised(factory: Factory, before: str) -> Iterator[Output]:
    """Approved work of earlier months, less the output recorded against it.

    A month that is over and has its output recorded promises nothing more.
    """
    recorded = totals(factory.output, lambda row: (periods.month_of(row.date), row.style, row.material))
    reported = {periods.month_of(row.date) for row in factory.output}
    today = store.today()
    for month, stored in approved_before(before).items():
        if month in reported and periods.last_day(month) < today:
            continue
        work: list[Output | Task] = [*stored.records().settled.work, *stored.tables().days]
        for task in (task for task in work if periods.month_of(task.date) == month):
            key = month, task.style, task.material
            done = min(task.quantity, recorded[key])
            recorded[key] -= done
            if task.quantity > done:
                yield Output(task.date, task.line, task.style, task.material, task.quantity - done)


@dataclass(frozen=True, slots=True)
class InputChange:
    table: str
    key: str
    text: str


def input_changes(stored: StoredPlan) -> list[InputChange]:
    """A what-if differs from the data on purpose. A new quarter plan does not use output and shipments."""
    if stored.kind == PlanKind.WHAT_IF:
        return []
    then = open_input(bytes(stored.source or stored.snapshot))
    now: PlanInput
    try:
        now = _book_now(stored, then) if stored.is_schedule else current_quarter(stored.quarter)
    except Refused as reason:
        return [InputChange("settings", "", str(reason))]
    if stored.is_schedule:
        then, now = _with_own_hours(stored, _with_placed_orders(stored, then)), _with_own_hours(stored, now)
    from_records = stored.is_schedule or stored.kind == PlanKind.REPLAN
    unused = {"market"} if from_records else {"market", "output", "shipments", "counts", "finished", "usages"}
    return [
        change
        for name, table in TABLES.items()
        if name not in unused and getattr(then, name) != getattr(now, name)
        for change in _differences(table, _rows(then, table), _rows(now, table))
    ]


def _with_placed_orders(stored: StoredPlan, then: PlanInput) -> PlanInput:
    """Orders placed from the tray are in the plan's input, but not in what that was derived from."""
    facts = stored.schedule_facts()
    placed = facts.orders.keys() - set(map(order_key, then.orders))
    return with_orders(then, facts.book, placed) if placed and isinstance(then, DatedBook) else then


def _with_own_hours(stored: StoredPlan, records: PlanInput) -> PlanInput:
    """Hours that were set on the board are not in the data until their month is approved."""
    approved = {month for month, state in stored.month_states.items() if state == State.APPROVED}
    own = [row for row in stored.draft().hours if periods.month_of(row.date) not in approved]
    return replace(records, calendar=(*records.calendar, *own))


def _book_now(stored: StoredPlan, then: PlanInput) -> DatedBook:
    """As entered, if that is how the schedule keeps it. Records from its first day on are its progress."""
    first = then.horizon.first
    now = current_factory().for_schedule(first)
    if not stored.source and now != then:
        now = current_book(first)
    later = {
        name: [row for row in getattr(then, name) if row.date >= first] for name in ("output", "shipments")
    }
    return replace(
        now,
        output=(*(row for row in now.output if row.date < first), *later["output"]),
        shipments=(*(row for row in now.shipments if row.date < first), *later["shipments"]),
    )


def _rows(records: PlanInput, table: Table) -> dict[tuple[Any, ...], Any]:
    if table.name == "settings":
        return {(row.key,): row for row in settings_rows(records.settings) if row.key != "time_zone"}
    return {table.key_of(row): row for row in getattr(records, table.name)}


def _differences(
    table: Table, then: dict[tuple[Any, ...], Any], now: dict[tuple[Any, ...], Any]
) -> Iterator[InputChange]:
    columns = [column for column in table.columns if column.name not in (*table.key, "quarter", "done_on")]
    for key in sorted(then.keys() | now.keys()):
        old, new = then.get(key), now.get(key)
        if old is None or new is None:
            row: Any = old or new
            usual = {field.name: field.default for field in fields(row)}
            values = [
                f"{_(c.label).lower()} {as_text(value)}"
                for c in columns
                if (value := getattr(row, c.name)) not in (usual.get(c.name), "")
            ]
            told = [", ".join([_("Removed") if new is None else _("Added"), *values])]
        else:
            pairs = ((c, getattr(old, c.name), getattr(new, c.name)) for c in columns)
            told = [f"{_(c.label)} {as_text(a) or '–'} → {as_text(b) or '–'}" for c, a, b in pairs if a != b]
        if told:
            yield InputChange(table.name, " / ".join(filter(None, map(as_text, key))), "; ".join(told))
