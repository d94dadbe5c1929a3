"""`seamplan export PATH`"""

from argparse import ArgumentParser, Namespace

from factory.tables.spec import TABLES
from factory.tables.write import check_writable, write_sheets
from seamplan.startup import open_database


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", help="a workbook (.xlsx), a .zip, or a folder for CSV files")
    parser.add_argument("--template", action="store_true", help="write example rows in place of the data")


def run(args: Namespace) -> int:
    check_writable(args.path, sheets=TABLES)
    if args.template:
        from datetime import date

        from factory.tables.template import template_sheets

        sheets = template_sheets(date.today())
    else:
        open_database()
        from factory.importing import stored_sheets

        sheets = stored_sheets()
    write_sheets(sheets, args.path)
    print(f"Wrote {args.path}")
    return 0
