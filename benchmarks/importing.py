"""Time and memory of importing order rows: `python -m benchmarks.importing [ROWS...]`.

Each import is the whole command, start-up included, into SQLite. The `orders` are the five columns of a
quarter's order book, and the database holds the other tables. The `flat` sheet has eleven columns, colours
and drops, and makes its customers and styles in a database that holds only lines.
Memory is the peak of its largest process. Needs Linux or macOS.
"""

import argparse
import datetime as dt
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product
from pathlib import Path

from factory.records import Factory
from factory.synthetic import generate
from factory.tables.write import Sheet, factory_sheets, write_sheets

MOST_SECONDS, MOST_MEGABYTES, AT_ROWS = 15, 500, 100_000


@cache
def _factory() -> Factory:
    return generate("tenfold")


def write_orders(count: int, path: Path) -> None:
    factory, draw = _factory(), random.Random(0)
    orders = [_order(number, factory, draw) for number in range(count)]
    write_sheets([Sheet("orders", ("reference", "customer", "style", "material", "quantity"), orders)], path)


def write_flat_sheet(count: int, path: Path) -> None:
    factory, draw = _factory(), random.Random(0)
    header = (
        "Buyer",
        "PO No",
        "Style No",
        "Colour",
        "PO Qty",
        "Sewn",
        "SMV",
        "FOB $",
        "Fabric in-house",
        "X-Fty",
        "Status",
    )
    rows: list[tuple[object, ...]] = []
    while len(rows) < count:
        buyer, style, number = draw.choice(factory.customers).code, draw.choice(factory.styles), len(rows)
        price, first = draw.randint(200, 900) / 100, dt.date(2027, 1, 4) + dt.timedelta(draw.randrange(300))
        colours = draw.sample(("Navy", "White", "Black", "Olive", "Red"), draw.randint(1, 3))
        for drop, colour in product(range(draw.choice((1, 1, 1, 2))), colours):
            due, pieces = first + dt.timedelta(14 * drop), draw.randint(100, 9999)
            sewn, status = (
                draw.choice((None, None, None, pieces // 3)),
                draw.choice(("Active",) * 9 + ("Shipped",)),
            )
            what = (buyer, f"45{number:06}", style.code, colour, pieces, sewn, style.minutes, price)
            rows.append((*what, due - dt.timedelta(35), due, status))
    write_sheets([Sheet("orders", header, rows[:count])], path)


def _order(number: int, factory: Factory, draw: random.Random) -> tuple[object, ...]:
    customer, sold = draw.choice(factory.customers), draw.choice(factory.products)
    return f"SO-{number:07}", customer.code, sold.style, sold.material, draw.randint(1, 9999)


def write_the_rest(path: Path, only: str) -> None:
    sheets = [sheet for sheet in factory_sheets(_factory()) if sheet.name != "orders"]
    write_sheets([sheet for sheet in sheets if only in ("", sheet.name)], path)


def run_import(path: Path, home: Path) -> tuple[float, float, float]:
    """Seconds by the clock, seconds of CPU, and megabytes."""
    environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    started = time.perf_counter()
    command = [sys.executable, "-m", "seamplan", "import", str(path)]
    process = subprocess.Popen(
        command, env=environment | {"SEAMPLAN_HOME": str(home)}, stdout=subprocess.DEVNULL
    )
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"The import of {path.name} failed.")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, megabytes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[25_000, 50_000, AT_ROWS, 200_000])
    counts, is_over = parser.parse_args().rows, False
    print(f"{'rows':>8} {'sheet':6} {'file':5} {'import':7} {'seconds':>8} {'CPU s':>6} {'MB':>5}")
    # Files are made in another process: a child's peak memory starts at that of its parent.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as maker:
        for count, kind in product(counts, ("orders", "flat")):
            rest = Path(folder, kind)
            maker.submit(write_the_rest, rest, "lines" if kind == "flat" else "").result()
            for ending in ("csv", "xlsx"):
                home, path = Path(folder, f"{count}-{kind}-{ending}"), Path(folder, f"orders.{ending}")
                maker.submit(write_flat_sheet if kind == "flat" else write_orders, count, path).result()
                run_import(rest, home)
                for attempt in ("first", "again"):
                    seconds, cpu, megabytes = run_import(path, home)
                    print(
                        f"{count:8} {kind:6} {ending:5} {attempt:7}",
                        f"{seconds:8.1f} {cpu:6.1f} {megabytes:5.0f}",
                        flush=True,
                    )
                    is_over |= count <= AT_ROWS and (seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES)
    if is_over:
        print(f"Over the aim of {MOST_SECONDS} s and {MOST_MEGABYTES} MB for {AT_ROWS:,} rows.")
    return int(is_over)


if __name__ == "__main__":
    sys.exit(main())
