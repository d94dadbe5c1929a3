"""`seamplan undo`"""

from argparse import ArgumentParser, Namespace

from seamplan.startup import open_database


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(args: Namespace) -> int:
    open_database()
    from factory import store
    from factory.store.undoing import undo_import

    last = undo_import()
    print(f"Undid the import of {last.made_at.astimezone(store.time_zone()):%Y-%m-%d %H:%M}.")
    print(f"{'table':<10} {'deleted':>8} {'reverted':>8} {'restored':>8}")
    for name, rows in last.counts.items():
        print(f"{name:<10} {rows['added']:>8} {rows['changed']:>8} {rows['removed']:>8}")
    return 0
