"""`seamplan rates`: each line's minutes for each style, estimated from output, without a database."""

import argparse
from pathlib import Path

from factory.records import Factory
from factory.tables.arguments import add_factory_arguments, factory_from
from factory.tables.saving import refusal
from factory.tables.write import Sheet, check_writable, write_sheet
from planning.engine.rates import ForSchedules, estimate

EVIDENCE = ("low", "high", "days", "pieces", "hours", "empty_days", "outliers")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_factory_arguments(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="a .csv or .xlsx file")
    parser.add_argument(
        "--evidence", action="store_true", help="add each estimate's 90%% range and the records behind it"
    )
    parser.add_argument(
        "--curves", type=Path, metavar="FILE", help="also learn the curves; the rates are then at full pace"
    )
    parser.add_argument(
        "--experience",
        type=Path,
        metavar="FILE",
        help="also write where on its curve each line starts a style",
    )


def run(args: argparse.Namespace) -> int:
    factory = factory_from(args, need=("styles", "lines"))
    paths = [path for path in (args.out, args.curves, args.experience) if path]
    for place, path in enumerate(paths):
        if path.resolve() in (earlier.resolve() for earlier in paths[:place]):
            raise refusal(path, "each table needs a file of its own")
        check_writable(path, one_file=True)
    found = estimate(factory, learn_curves=bool(args.curves))
    columns = ("line", "style", "minutes", *(EVIDENCE if args.evidence else ()))
    write_sheet(Sheet("rates", columns, ([getattr(row, c) for c in columns] for row in found.rows)), args.out)

    seen = sum(row.pieces > 0 for row in found.rows)
    print(f"{len(found.rows):,} rates from {found.records:,} output rows; {seen:,} have pieces of their own.")
    if found.without_hours:
        print(f"{found.without_hours:,} output rows have no hours and were left out.")
    if found.slips:
        print(f"{found.slips:,} days were taken for typing slips and left out.")
    if not seen:
        print("No output has both pieces and hours, so the rates are as entered, or the norms.")
    if unrated := {row.line for row in found.rows} - {rate.line for rate in factory.rates}:
        print(
            f"{len(unrated):,} of the lines have no rates yet and sew every style of their shop."
            " With this table they sew only the styles that it lists for them."
        )
    _write_the_rest(args, factory, found.for_schedules or ForSchedules())
    if found.for_schedules:
        _tell(found.for_schedules)
    print(f"Written to {', '.join(map(str, paths))}.")
    return 0


def _write_the_rest(args: argparse.Namespace, factory: Factory, found: ForSchedules) -> None:
    """Each file is a whole table: entered rows stay where nothing was learnt in their place."""
    if args.curves:
        learnt = {point.curve for point in found.points()}
        points = [*found.points(), *(point for point in factory.curves if point.curve not in learnt)]
        rows = ((point.curve, point.day, point.percent) for point in points)
        write_sheet(Sheet("curves", ("curve", "day", "percent"), rows), args.curves)
    if args.experience:
        days = {(row.line, row.style): row.days for row in (*factory.experience, *found.experience)}
        starts = ((*pair, days[pair]) for pair in sorted(days))
        write_sheet(Sheet("experience", ("line", "style", "days"), starts), args.experience)


def _tell(found: ForSchedules) -> None:
    print("The rates are at full pace: they suit a schedule, which adds the learning, and no quarter plan.")
    for curve in found.curves:
        percents = ", ".join(map(str, curve.percents))
        print(f"Curve {curve.name or found.new_name}, from {curve.runs:,} runs: {percents} percent.")
    if found.new_name:
        print(f"Give the setting `curve` the value {found.new_name}, or no style will follow that curve.")
    for name in found.kept_curves:
        print(f"Too few runs to learn {f'the curve {name}: it stays as entered' if name else 'a curve'}.")
    if found.changeover_hours:
        print(f"The hours seem to include changeovers: {found.changeover_hours:,.0f} were taken off.")
