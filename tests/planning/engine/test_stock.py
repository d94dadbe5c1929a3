import datetime as dt
import random
from decimal import Decimal

import pytest

from factory.records import Component, Factory, Product, Settings
from planning.engine.core.stock import Needs, Stock

DAYS = [dt.date(2027, 1, 1) + dt.timedelta(n) for n in range(8)]
SHIRT = ("shirt", "cloth")


def free(moves, material, day):
    """The least balance of this day and all later ones."""
    ends = [end for end in DAYS if end >= day]
    return max(min(sum(n for m, on, n in moves if m == material and on <= end) for end in ends), 0)


@pytest.mark.parametrize("seed", range(30))
def test_what_is_free_equals_a_plain_count_after_any_moves(seed):
    draw = random.Random(seed)
    tables = Factory(
        settings=Settings(DAYS[0]),
        products=(Product("shirt", "cloth", usage=Decimal("0.000002"), price=Decimal(1)),),
        components=(Component("shirt", "", "rib", Decimal("0.000001")),),
    )
    stock, moves = Stock(Needs(tables)), []
    for _ in range(25):
        moves.append((draw.choice(["cloth", "rib"]), draw.choice(DAYS), draw.randint(-6, 9)))
        before, twin = stock.arrivals(moves[-1][0]), stock.copy()
        stock.move(*moves[-1])
        assert twin.arrivals(moves[-1][0]) == before
        assert all(stock.free(m, day) == free(moves, m, day) for m in ("cloth", "rib") for day in DAYS)
        arrivals = stock.piece_arrivals(SHIRT, 7, DAYS[2])
        for day in DAYS[2:]:
            pieces = min(free(moves, "cloth", day) // 2, free(moves, "rib", day), 7)
            assert sum(n for on, n in arrivals if on <= day) == pieces
