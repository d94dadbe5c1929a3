from dataclasses import replace
from datetime import date
from decimal import Decimal

from factory.records import Supply
from tests.builders import small_factory


def factory_with_a_decision():
    """January has linen for the 1,000 shirts that Harbour Stores must get, and a batch should be 1,100."""
    factory = small_factory()
    linen = Supply("LIN", date(2027, 1, 1), Decimal(2000)), Supply("LIN", date(2027, 2, 1), Decimal(8000))
    settings = replace(factory.settings, min_batch=1100)
    funds = tuple(replace(f, hours=Decimal(2000)) if f.line == "L1" else f for f in factory.funds)
    return replace(factory, settings=settings, funds=funds, supplies=(*linen, *factory.supplies[1:]))
