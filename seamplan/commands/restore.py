from argparse import ArgumentParser, Namespace
from pathlib import Path

from seamplan.startup import setup


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a backup of this or an earlier version")


def run(args: Namespace) -> int:
    setup()
    from seamplan import backup

    if kept := backup.restore(args.file):
        print(f"What the database held before is kept in {kept}.")
    print(f"Restored {args.file}.")
    return 0
