"""`seamplan offer`: the most profitable offer for the fair, from a factory's files."""

import argparse
import time
from pathlib import Path

from factory.records import Quarter
from factory.tables.arguments import add_factory_arguments, factory_from, read_as
from factory.tables.faults import BadInput, Fault
from factory.tables.spec import TABLES
from factory.tables.write import Sheet, check_writable, write_sheet
from factory.text import figure, in_money, listed
from planning.engine.method import Options
from planning.engine.offer.model import Offer, best_offer
from planning.engine.position import Position
from seamplan.time_limit import LEAVING, add_time_limit, command_began

NEEDED = ("settings", "materials", "styles", "products", "lines", "funds", "supplies", "market")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_factory_arguments(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="a .csv or .xlsx file")
    quarter = read_as(TABLES["orders"].column("quarter"))
    parser.add_argument("--quarter", type=quarter, default="", help="like 2027-Q3; by default the first")
    add_time_limit(parser)


def run(args: argparse.Namespace) -> int:
    deadline = command_began() + args.time_limit - LEAVING
    quarter = Position.before_quarter(factory_from(args, NEEDED), args.quarter).quarter()
    if not quarter.market:
        raise BadInput([Fault("Enter the least and the most that the fair would take.", "market")])
    check_writable(args.out, one_file=True)
    offer = best_offer(quarter, Options(time_limit=max(deadline - time.monotonic(), 0.0)))
    rows = [(row.style, row.material, row.quantity) for row in offer.rows if row.quantity]
    write_sheet(Sheet("offer", ("style", "material", "quantity"), rows), args.out)
    _summarise(offer, quarter)
    print(f"Written to {args.out}.")
    return 0


def _summarise(offer: Offer, quarter: Quarter) -> None:
    figures, currency = offer.figures(), quarter.settings.currency
    money = {name: in_money(value, currency) for name, value in figures.items() if value is not None}
    bound = f" (no offer earns more than {money['bound']})" if "bound" in money else ""
    pieces = figure(sum(row.quantity for row in offer.rows))
    print(f"The offer for {quarter.name}: {pieces} pieces, profit {money['profit']}{bound}.")
    if any(row.ordered for row in offer.rows):
        print(f"The order book: profit {money['order_book_profit']}.")
        for advice, label in (("push", "Push"), ("cut", "Cut back"), ("drop", "Give up")):
            rows = [row for row in offer.rows if row.advice == advice and row.quantity != row.ordered]
            rows.sort(key=lambda row: -abs(row.quantity - row.ordered))
            if named := [f"{r.style} in {r.material} ({r.quantity - r.ordered:+,})" for r in rows]:
                print(f"{label}: {listed(named)}")
    for row in offer.rows:
        if row.quantity < row.least:
            print(f"Only {row.quantity:,} of {row.style} in {row.material} fit; the least is {row.least:,}.")
    for note in offer.notes:
        print(note)
