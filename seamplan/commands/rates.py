"""`seamplan rates`: each line's minutes for each style, estimated from output, without a database."""

import argparse
from pathlib import Path

from factory.tables.arguments import add_factory_arguments, factory_from
from factory.tables.write import Sheet, check_writable, write_sheet
from planning.engine.rates import estimate

EVIDENCE = ("low", "high", "days", "pieces", "hours", "empty_days", "outliers")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_factory_arguments(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="a .csv or .xlsx file")
    parser.add_argument(
        "--evidence", action="store_true", help="add each estimate's 90%% range and the records behind it"
    )


def run(args: argparse.Namespace) -> int:
    factory = factory_from(args, need=("styles", "lines"))
    check_writable(args.out, one_file=True)
    found = estimate(factory)
    columns = ("line", "style", "minutes", *(EVIDENCE if args.evidence else ()))
    write_sheet(Sheet("rates", columns, ([getattr(row, c) for c in columns] for row in found.rows)), args.out)

    seen = sum(row.pieces > 0 for row in found.rows)
    print(f"{len(found.rows):,} rates from {found.records:,} output rows; {seen:,} have pieces of their own.")
    if found.without_hours:
        print(f"{found.without_hours:,} output rows have no hours and were left out.")
    if not seen:
        print("No output has both pieces and hours, so the rates are as entered, or the norms.")
    if unrated := {row.line for row in found.rows} - {rate.line for rate in factory.rates}:
        print(
            f"{len(unrated):,} of the lines have no rates yet and sew every style of their shop."
            " With this table they sew only the styles that it lists for them."
        )
    print(f"Written to {args.out}.")
    return 0
