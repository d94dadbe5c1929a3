"""The host's whole part in planning on the Ural-4: punching the cards and reading the printout."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from planning.engine.classic.book import Book, Month, Runs, Split
from ural4_sim.machine.devices import CARD_ROWS, Card


def _cards(numbers: Sequence[int]) -> list[Card]:
    return [numbers[start : start + CARD_ROWS] for start in range(0, len(numbers), CARD_ROWS)]


def punch_book(book: Book) -> list[Card]:
    sizes = len(book.minutes), len(book.stock[0]), len(book.time[0]), len(book.price), len(book.orders)
    return [
        (*sizes, book.min_batch, book.half_threshold, book.thirds_threshold),
        *zip(*book.time, strict=True),
        *((minutes, shop + 1) for minutes, shop in zip(book.minutes, book.shop, strict=True)),
        *zip(*book.stock, strict=True),
        *((i + 1, j + 1, price, book.usage[i, j]) for (i, j), price in book.price.items()),
        *((o.customer + 1, o.style + 1, o.material + 1, o.to_sew, o.ordered, *o.had) for o in book.orders),
    ]


def punch_month(month: Month) -> list[Card]:
    cards = [(month.number + 1, len(month.funds), len(month.lots)), *_cards(month.funds)]
    for lot in month.lots:
        parts = [number for material, pieces in lot.parts for number in (material + 1, pieces)]
        cards += _cards([lot.style + 1, len(lot.parts), *lot.minutes, *parts])
    return cards


def _rows(printout: Iterable[str], keyword: str) -> Iterator[list[int]]:
    for line in printout:
        if line.startswith(keyword + " "):
            yield [int(field) for field in line.split()[1:]]


def read_split(printout: Sequence[str]) -> Split:
    split = Split(Counter(), Counter())
    for month, style, material, pieces in _rows(printout, "PLAN"):
        split.batches[month - 1, style - 1, material - 1] += pieces
    for month, order, pieces in _rows(printout, "SEND"):
        split.deliveries[month - 1, order - 1] += pieces
    return split


def read_runs(printout: Sequence[str]) -> Runs:
    runs: Runs = Counter()
    for _, line, style, material, pieces in _rows(printout, "SEW"):
        runs[line - 1, style - 1, material - 1] += pieces
    return runs
