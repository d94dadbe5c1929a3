from dataclasses import replace
from decimal import Decimal
from itertools import product

import pytest

from factory.records import Fund, Market, Product, Supply
from factory.synthetic import generate
from factory.tables.write import write_factory
from planning.engine.check.checker import check
from planning.engine.core.plan import totals
from planning.engine.method import Cancelled, Options, Watch
from planning.engine.offer.model import as_orders, best_offer
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.quarter.lots import Lot, Stages
from planning.engine.quarter.optimal import solve
from seamplan.cli import main
from tests.builders import quarter_with, small_factory

AMPLE = Options(time_limit=60)
MARKET = (
    Market("OFFICE", "LIN", 500, 6000),
    Market("OFFICE", "OXF", 0, 3000),
    Market("CAMP", "LIN", 0, 4000),
    Market("CHINO", "TWL", 0, 5000),
)


def pieces_of(offer):
    return {(row.style, row.material): row.quantity for row in offer.rows}


def test_the_offer_spends_scarce_cloth_on_what_earns_most_and_says_what_to_push():
    offer = best_offer(quarter_with(market=MARKET), AMPLE)
    # A metre of linen earns 1 in office shirts and 0.67 in camp shirts. Twill for 1,600 chinos is too
    # little for two batches, and one month's hours sew 1,428.
    best = {("OFFICE", "LIN"): 5000, ("OFFICE", "OXF"): 1500, ("CAMP", "LIN"): 0, ("CHINO", "TWL"): 1428}
    assert pieces_of(offer) == pytest.approx(best, abs=10)
    assert [row.advice for row in offer.rows] == ["push", "push", "drop", "push"]
    figures = offer.figures()
    assert (figures["bound"], figures["order_book_profit"]) == (16250, 11500)
    assert 15780 < figures["profit"] <= 15820


@pytest.mark.parametrize("hours", [3, 6, 9, 12])
def test_a_tiny_offer_is_near_the_best_of_all_offers(hours):
    """One line and month: camp shirts take 24 minutes and earn 1; office shirts take 27 and earn 2."""
    market = [Market("OFFICE", "LIN", 0, 11), Market("CAMP", "LIN", 0, 20)]
    quarter = quarter_with(
        market=market, funds=[Fund("L1", "2027-01", Decimal(hours))], min_batch=10, min_run=0
    )
    offers = list(product((0, 10, 11), (0, *range(10, 21))))

    def best(minutes):
        return max(2 * office + camp for office, camp in offers if 27 * office + 24 * camp <= minutes)

    offer = best_offer(quarter, AMPLE)
    assert (pieces_of(offer)["OFFICE", "LIN"], pieces_of(offer)["CAMP", "LIN"]) in offers
    assert best(60 * hours - 2 * 27) <= offer.figures()["profit"] <= best(60 * hours)  # two pieces' reserve


def test_a_loss_maker_is_offered_only_as_far_as_the_least_and_a_full_batch_require():
    products = (*small_factory().products[:3], Product("CHINO", "TWL", Decimal(14), Decimal(1), Decimal(-1)))
    for least, offered in ((0, 0), (200, 1000), (1200, 1200)):
        quarter = quarter_with(products=products, market=[Market("CHINO", "TWL", least, 1800)])
        assert pieces_of(best_offer(quarter, AMPLE))["CHINO", "TWL"] == offered


def test_a_least_that_cannot_be_sewn_is_approached_and_counted():
    supplies = [Supply("TWL", quarter_with().settings.quarter_start, Decimal(500))]
    offer = best_offer(
        quarter_with(supplies=supplies, market=[Market("CHINO", "TWL", 600, 900), MARKET[0]]), AMPLE
    )
    assert {key: pieces for key, pieces in pieces_of(offer).items() if pieces} == {("CHINO", "TWL"): 400}
    assert offer.figures()["under_least"] == 2


def test_the_offer_is_near_its_bound_and_plans_as_orders_with_nothing_missed():
    quarter = generate("small", 1).for_quarter()
    offer = best_offer(quarter, AMPLE)
    assert all(row.least <= row.quantity <= row.most for row in offer.rows)
    assert 0.97 * offer.bound <= offer.figures()["profit"] <= offer.bound
    most = totals((replace(row, quantity=row.most) for row in offer.rows), lambda row: row.style)
    for style, pieces in totals(offer.rows, lambda row: row.style).items():
        assert pieces >= min(quarter.settings.min_batch, most[style])
    score = solve(as_orders(quarter, pieces_of(offer)), replace(AMPLE, gap=0.1)).verdict.score
    assert (score.unplanned_value, score.small_batches) == (0, 0)


def test_a_lot_may_wait_for_a_delivery_that_the_offer_turns_out_not_to_need():
    offered = QuarterFacts(as_orders(quarter_with(), {("CHINO", "TWL"): 100}))
    lot = Lot("2027-03", "T1", "CHINO", "TWL", 12)
    assert Stages(offered, offered.to_sew).on_own_days({lot: 100}) == {lot._replace(day=0): 100}


def test_with_no_time_the_offer_can_still_be_sewn():
    quarter = quarter_with(market=MARKET)
    offer = best_offer(quarter, Options(time_limit=0))
    assert pieces_of(offer)["OFFICE", "LIN"] >= 500
    assert not check(as_orders(quarter, pieces_of(offer)), offer.plan).broken


def test_an_empty_market_offers_nothing_and_cancelling_stops():
    assert not any(pieces_of(best_offer(quarter_with(), AMPLE)).values())
    with pytest.raises(Cancelled):
        best_offer(quarter_with(market=MARKET), AMPLE, Watch(cancelled=lambda: True))


def test_the_command_needs_no_orders_and_writes_whole_pieces(tmp_path, capsys):
    write_factory(replace(small_factory(), market=MARKET), tmp_path / "factory")
    for table in ("orders", "customers"):
        (tmp_path / "factory" / f"{table}.csv").unlink()
    arguments = [
        "offer",
        str(tmp_path / "factory"),
        "--out",
        str(tmp_path / "offer.csv"),
        "--time-limit",
        "60",
    ]
    (tmp_path / "offer.csv").write_text("an earlier offer")
    assert main(arguments) == 0
    head, *rows = (line.split(",") for line in (tmp_path / "offer.csv").read_text("utf-8-sig").splitlines())
    assert head == ["style", "material", "quantity"]
    assert [(style, int(pieces) > 1000) for style, _, pieces in rows] == [("OFFICE", True)] * 2 + [
        ("CHINO", True)
    ]
    assert "no offer earns more than 16,250 EUR" in capsys.readouterr().out

    (tmp_path / "factory" / "market.csv").unlink()
    assert main(arguments) == 2
    assert "market" in capsys.readouterr().err
