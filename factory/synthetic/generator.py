import datetime as dt
from random import Random

from factory.records import Factory
from factory.synthetic.book import book
from factory.synthetic.catalogue import catalogue
from factory.synthetic.fitting import Fitted, fit
from factory.synthetic.sizes import SIZES, Size

START = dt.date(2027, 1, 1)


def generate(size: str | Size = "paper", seed: int = 0, start: dt.date = START, load: float = 0.9) -> Factory:
    """One quarter of a factory whose hidden plan takes `load` of every fund.

    Up to a load of 1 some plan has nothing unplanned, late or small; at 1.1 the funds are 10% short.
    """
    return with_hidden_plan(size, seed, start, load).factory


def with_hidden_plan(
    size: str | Size = "paper", seed: int = 0, start: dt.date = START, load: float = 0.9
) -> Fitted:
    size = SIZES[size] if isinstance(size, str) else size
    rng = Random(seed)
    factory = catalogue(size, start, rng)
    return fit(factory, book(factory, size, rng), size, load, rng)
