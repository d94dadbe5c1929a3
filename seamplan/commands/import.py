"""`seamplan import FACTORY`"""  # noqa: N999 (the module is named after the command)

import gc
from argparse import ArgumentParser, Namespace
from pathlib import Path

from factory.tables.arguments import add_factory_arguments, options_from, print_notes
from factory.tables.sources import open_path
from seamplan.startup import open_database


def add_arguments(parser: ArgumentParser) -> None:
    add_factory_arguments(parser)
    parser.add_argument("--dry-run", action="store_true", help="say what would change, and change nothing")


def run(args: Namespace) -> int:
    options = options_from(args)
    grids = open_path(Path(args.factory), options)
    open_database()
    from factory import importing

    gc.disable()  # it would walk all rows again and again, and find nothing to free
    try:
        seen = importing.preview(grids, options) if args.dry_run else importing.apply(grids, options)
    finally:
        gc.enable()
    print_notes(seen.reading)
    seen.reading.raise_obstacles()
    print(f"{'table':<10} {'added':>8} {'changed':>8} {'same':>8}")
    for change in seen.changes:
        print(f"{change.table.name:<10} {len(change.added):>8} {len(change.changed):>8} {change.same:>8}")
    if args.dry_run or not seen.added + seen.changed:
        print("Nothing was changed.")
    return 0
