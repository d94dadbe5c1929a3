from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import records as r
from factory.synthetic import generate_dated
from factory.tables.write import write_factory
from planning.engine.core.keys import product_key
from planning.engine.core.plan import totals
from planning.engine.method import Options
from planning.engine.offer.model import best_offer
from seamplan.cli import main
from tests.planning.schedules import START, dated_factory

REPEATABLY = Options(iterations=1)


def with_market(*market):
    """The first quarter has 64 working days, so each of the two lines has 5,120 hours."""
    usual = dated_factory()
    return dated_factory(
        market=market,
        products=[replace(p, profit=Decimal(n)) for p, n in zip(usual.products, (2, 1), strict=True)],
        supplies=[r.Supply(code, date(2027, 1, 1), Decimal(50_000)) for code in ("OXF", "LIN", "RIB")],
    )


def test_the_offer_leaves_time_for_changeovers_and_learning():
    """Each line loses 20 hours to its changeover, and 40 to its first day."""
    offer = best_offer(with_market(r.Market("CAMP", "OXF", 0, 20_000)).for_quarter(), REPEATABLY)
    assert 0.99 * 2 * 5060 < offer.rows[0].quantity <= 2 * 5060
    assert offer.bound == pytest.approx(2 * 2 * 5120, abs=1)
    assert "allows for changeovers" in offer.notes[0]
    assert "keeps no due date" in offer.notes[1]


def test_the_lost_hours_do_not_come_out_of_the_markets_least():
    market = r.Market("CAMP", "OXF", 0, 20_000), r.Market("POLO", "LIN", 1200, 20_000)
    offer = best_offer(with_market(*market).for_quarter(), REPEATABLY)
    assert offer.rows[1].quantity == 1200
    assert offer.rows[0].quantity > 0.97 * (2 * 5060 - 1200)


@pytest.mark.parametrize("seed", range(3))
def test_the_offer_of_a_synthetic_factory_is_sewn_within_its_quarter(seed):
    factory = generate_dated("tiny", seed, START)
    market = tuple(r.Market(p.style, p.material, 100, 50_000) for p in factory.products)
    supplies = tuple(r.Supply(material.code, START, Decimal(10**6)) for material in factory.materials)
    quarter = replace(factory, market=market, supplies=supplies).for_quarter()
    offer = best_offer(quarter, REPEATABLY)
    assert {product_key(row): row.quantity for row in offer.rows if row.quantity} == totals(
        offer.plan.days, product_key
    )
    assert offer.plan.days[-1].date <= quarter.horizon.last
    assert offer.figures()["under_least"] == 0
    assert 0.7 * offer.bound < offer.figures()["profit"] <= offer.bound


def test_the_command_takes_a_later_quarter_and_names_the_orders_before_it(tmp_path, capsys):
    write_factory(with_market(r.Market("CAMP", "OXF", 0, 3000)), tmp_path / "in")
    arguments = ["offer", str(tmp_path / "in"), "--out", str(tmp_path / "offer.csv")]
    assert main([*arguments, "--quarter", "2027-Q3"]) == 0
    said = capsys.readouterr().out
    assert "The offer for 2027-Q3: 3,000 pieces" in said
    assert "earlier quarters may still need some of these hours and cloth: 4." in said
    write_factory(dated_factory(), tmp_path / "in2")
    assert main(["offer", str(tmp_path / "in2"), *arguments[2:]]) == 2
    assert "market" in capsys.readouterr().err
