from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory.records import Ban, Pin, Product
from factory.synthetic import demo, generate
from planning.engine.why.doubts import doubts
from tests.builders import quarter_with, small_factory

FACTORY = small_factory()


def first_changed(rows, **changes):
    return [replace(rows[0], **changes), *rows[1:]]


def test_sound_data_raises_no_doubt():
    for factory in (FACTORY, generate("paper", 1), demo(date(2027, 5, 20))):
        assert doubts(factory.for_quarter()) == []


THIRD_OFFICE = Product("OFFICE", "TWL", Decimal(11), Decimal(2))


@pytest.mark.parametrize(
    ("changes", "table", "words"),
    [
        (
            {"rates": first_changed(FACTORY.rates, minutes=Decimal("2.7"))},
            "rates",
            "2.7 minutes for Office shirt, whose norm is 30",
        ),
        (
            {"supplies": first_changed(FACTORY.supplies, date=date(2027, 4, 1))},
            "supplies",
            "9,300 m of Linen, but none arrives",
        ),
        (
            {"supplies": first_changed(FACTORY.supplies, quantity=Decimal(9000))},
            "supplies",
            "only 9,000 m arrives",
        ),
        ({"bans": [Ban("T1", "TWL")]}, "rates", "Chinos in Twill is ordered, but no line"),
        ({"funds": FACTORY.funds[1:]}, "funds", "Line 1 has no hours in January"),
        (
            {"funds": [f for f in FACTORY.funds if f.month != "2027-03"]},
            "funds",
            "No line has any hours in March",
        ),
        (
            {"funds": first_changed(FACTORY.funds, hours=Decimal(9000))},
            "funds",
            "9,000 h in January, far more",
        ),
        (
            {"funds": [replace(f, hours=Decimal(400)) for f in FACTORY.funds]},
            "funds",
            "shirts: The orders need at least 2,660 h, but the lines have 2,400 h",
        ),
        ({"pins": [Pin("2027-01", "CHINO", "TWL", 601)]}, "pins", "than the 600 ordered"),
        ({"products": first_changed(FACTORY.products, price=Decimal(0))}, "products", "has no price"),
        ({"products": first_changed(FACTORY.products, usage=Decimal(0))}, "products", "takes no cloth"),
        (
            {"products": [*first_changed(FACTORY.products, price=Decimal(1200)), THIRD_OFFICE]},
            "products",
            "price of 1,200",
        ),
    ],
)
def test_each_slip_raises_one_doubt(changes, table, words):
    (doubt,) = doubts(quarter_with(**changes))
    assert doubt.table == table
    assert words in doubt.message


def test_norms_in_another_unit_are_one_doubt_and_not_one_for_each_rate():
    quarter = generate("small").for_quarter()
    styles = tuple(replace(style, minutes=style.minutes / 60) for style in quarter.styles)
    (doubt,) = doubts(replace(quarter, styles=styles))
    assert doubt.message.startswith(f"{len(quarter.rates)} of {len(quarter.rates)} rates are far")
