"""Time and memory of importing order rows: `python -m benchmarks.importing [ROWS...]`.

Each import is the whole command, start-up included, into an SQLite database that holds the other tables.
Memory is the peak of its largest process. Needs Linux or macOS.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

from factory.records import Factory, Order
from factory.synthetic import generate
from factory.tables.write import factory_sheets, table_sheet, write_sheets

MOST_SECONDS, MOST_MEGABYTES, AT_ROWS = 15, 500, 100_000


@cache
def _factory() -> Factory:
    return generate("tenfold")


def write_orders(count: int, path: Path) -> None:
    factory, draw = _factory(), random.Random(0)
    orders = [_order(number, factory, draw) for number in range(count)]
    write_sheets([table_sheet("orders", orders)], path)


def _order(number: int, factory: Factory, draw: random.Random) -> Order:
    customer, product = draw.choice(factory.customers), draw.choice(factory.products)
    return Order(f"SO-{number:07}", customer.code, product.style, product.material, draw.randint(1, 9999))


def write_the_rest(path: Path) -> None:
    write_sheets([sheet for sheet in factory_sheets(_factory()) if sheet.name != "orders"], path)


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
    print(f"{'rows':>8} {'file':5} {'import':7} {'seconds':>8} {'CPU s':>6} {'MB':>5}")
    # Files are made in another process: a child's peak memory starts at that of its parent.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as maker:
        rest = Path(folder, "rest")
        maker.submit(write_the_rest, rest).result()
        for count in counts:
            for ending in ("csv", "xlsx"):
                home, path = Path(folder, f"{count}-{ending}"), Path(folder, f"orders.{ending}")
                maker.submit(write_orders, count, path).result()
                run_import(rest, home)
                for attempt in ("first", "again"):
                    seconds, cpu, megabytes = run_import(path, home)
                    print(
                        f"{count:8} {ending:5} {attempt:7} {seconds:8.1f} {cpu:6.1f} {megabytes:5.0f}",
                        flush=True,
                    )
                    is_over |= count <= AT_ROWS and (seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES)
    if is_over:
        print(f"Over the aim of {MOST_SECONDS} s and {MOST_MEGABYTES} MB for {AT_ROWS:,} rows.")
    return int(is_over)


if __name__ == "__main__":
    sys.exit(main())
