from argparse import ArgumentParser, Namespace
from pathlib import Path

from seamplan.startup import setup


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="the backup to write")


def run(args: Namespace) -> int:
    setup()
    from seamplan import backup

    backup.write(args.file)
    print(f"Wrote {args.file} ({args.file.stat().st_size / 1e6:.1f} MB).")
    return 0
