"""`seamplan import FACTORY`"""  # noqa: N999 (the module is named after the command)

import gc
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from factory.tables.arguments import add_factory_arguments, options_from, print_notes, print_warnings
from factory.tables.grids import Grid
from factory.tables.options import Options
from factory.tables.sources import open_path
from factory.tables.spec import TABLES
from seamplan.exits import Refused
from seamplan.startup import open_database

if TYPE_CHECKING:
    from factory.importing import Preview


def add_arguments(parser: ArgumentParser) -> None:
    add_factory_arguments(parser)
    parser.add_argument("--dry-run", action="store_true", help="say what would change, and change nothing")
    parser.add_argument(
        "--replace",
        action="append",
        default=[],
        choices=list(TABLES),
        metavar="TABLE",
        help="the file is the whole table: rows that it lacks go, or are closed if they have a history",
    )
    parser.add_argument("--yes", action="store_true", help="replace even if that removes most of a table")


def run(args: Namespace) -> int:
    gc.disable()  # it would walk all rows again and again, and find nothing to free
    try:
        return _run(args)
    finally:
        gc.enable()


def _run(args: Namespace) -> int:
    options = options_from(args)
    grids = open_path(Path(args.factory), options)
    open_database()
    from factory import importing, store
    from factory.whole_tables import absence_notes

    seen = importing.preview(grids, options, args.replace) if args.dry_run else _apply(grids, options, args)
    seen.reading.report.notes += absence_notes(seen.absent)
    print_notes(seen.reading)
    seen.reading.raise_obstacles()
    _print_counts(seen, with_removals=bool(args.replace))
    if args.dry_run or not (seen.added or seen.changed or seen.dropped):
        print("Nothing was changed.")
    else:
        is_whole = any(c.table.name == "orders" and not (c.same or c.untouched) for c in seen.changes)
        orders = next(c.rows for c in seen.changes if c.table.name == "orders") if is_whole else None
        print_warnings(caution for caution in store.cautions(orders) if caution.table in seen.reading.tables)
    return 0


def _apply(grids: Sequence[Grid], options: Options, args: Namespace) -> "Preview":
    from factory import importing
    from factory.store.replacing import RemovesMost

    try:
        return importing.apply(grids, options, replace=args.replace, sure=TABLES if args.yes else ())
    except RemovesMost as doubt:
        if not (sys.stdin and sys.stdin.isatty()):
            raise Refused(f"{doubt}\nNothing was changed. If it is, give --yes.") from None
        print(f"{doubt} [y/N] ", end="", flush=True)
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise Refused("Nothing was changed.") from None
    return importing.apply(grids, options, replace=args.replace, sure=TABLES)


def _print_counts(seen: "Preview", *, with_removals: bool) -> None:
    headings = ["added", "changed", "same", *(["removed", "closed"] if with_removals else [])]
    print(f"{'table':<10}", *(f"{heading:>8}" for heading in headings))
    for change in seen.changes:
        absent = seen.absent.get(change.table.name)
        gone = (len(absent.removed), len(absent.closed)) if absent and absent.replaced else (0, 0)
        counts = (len(change.added), len(change.changed), change.same, *gone)[: len(headings)]
        print(f"{change.table.name:<10}", *(f"{count:>8}" for count in counts))
