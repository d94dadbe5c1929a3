"""Each rule and goal, on a plan made by hand and then spoiled in one way."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from factory.records import Credit, Fund, Order, Output, Pin, Settled, Supply
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import Delivery, Plan, RunRow, Task, months_of
from tests.builders import MONTHS, quarter_with, small_factory

JAN, FEB, MAR = MONTHS
RUNS = (
    *(RunRow(month, "L1", "OFFICE", "LIN", 1000) for month in MONTHS),
    RunRow(JAN, "L2", "CAMP", "LIN", 1100),
    RunRow(FEB, "L2", "CAMP", "LIN", 1100),
    RunRow(MAR, "L1", "OFFICE", "OXF", 1000),
    RunRow(FEB, "L1", "OFFICE", "OXF", 200),
    RunRow(JAN, "T1", "CHINO", "TWL", 600),
)


def plan_of(runs=RUNS, quarter=None, **tables):
    """Delivers each product's pieces order by order."""
    left = {order: order.quantity for order in (quarter or quarter_with()).orders}
    deliveries = []
    for row in months_of(runs):
        pieces = row.quantity
        for order in left:
            if (order.style, order.material) == (row.style, row.material) and (n := min(pieces, left[order])):
                deliveries.append(
                    Delivery(row.month, order.reference, order.customer, row.style, row.material, n)
                )
                left[order] -= n
                pieces -= n
    return replace(Plan(months_of(runs), tuple(deliveries), tuple(runs)), **tables)


def changed(index, **changes):
    return tuple(replace(row, **changes) if n == index else row for n, row in enumerate(RUNS))


def told(plan, quarter=None):
    return [(problem.kind, problem.message) for problem in check(quarter or quarter_with(), plan).problems]


def test_a_good_plan_has_no_problems_and_its_score():
    verdict = check(quarter_with(), plan_of(extras=(RunRow(JAN, "T1", "CHINO", "TWL", 10),)))
    assert verdict.problems == ()
    assert verdict.score.sewing_hours == 4200 * Fraction(27, 60) + 2200 * Fraction(21, 60) + 420
    assert verdict.score.figures() == {
        "unplanned_pieces": 0,
        **{
            "unplanned_value": 0,
            "late_value": 0,
            "missed_milestones": 0,
            "small_batches": 0,
            "small_runs": 0,
        },
        **{"batch_spread": 1, "cost_hours": 3128, "sewing_hours": 3080, "runs": 6, "extra_profit": 25},
    }


def test_a_fund_may_be_used_to_the_last_minute_and_not_beyond():
    def with_march(hours):
        funds = [
            Fund(f.line, MAR, Decimal(hours)) if (f.line, f.month) == ("L1", MAR) else f
            for f in small_factory().funds
        ]
        return told(plan_of(), quarter_with(funds=funds))

    assert with_march("900") == []
    assert with_march("780") == [(Kind.OVER_FUND, "Line 1 is 120 h over in March")]
    assert with_march("899.999999") == [(Kind.OVER_FUND, "Line 1 is 0.000001 h over in March")]


@pytest.mark.parametrize(
    ("plan", "kind", "message"),
    [
        (
            plan_of(changed(5, line="L2")),
            Kind.CANNOT_SEW,
            "Oxford is banned on Line 2, which sews it in March",
        ),
        (
            plan_of(changed(7, line="L2")),
            Kind.CANNOT_SEW,
            "Line 2 has no rate for Chinos, but sews it in January",
        ),
        (plan_of(changed(6, month=JAN)), Kind.CLOTH_SHORT, "Oxford is 400 m short in January"),
        (
            plan_of(extras=(RunRow(JAN, "L2", "CAMP", "LIN", 401),)),
            Kind.OVER_DEMAND,
            "The extras hold 1 more Camp shirt in Linen than can be sold",
        ),
        (
            plan_of(extras=(RunRow(FEB, "T1", "CHINO", "TWL", 499),)),
            Kind.SMALL_EXTRA,
            "Extra Chinos start a run of only 499 on Trouser line in February",
        ),
        (
            replace(plan_of(), runs=changed(7, quantity=599)),
            Kind.MISMATCH,
            "600 Chinos in Twill in January, but 599 on lines",
        ),
        (
            plan_of(extras=(RunRow("2027-04", "T1", "CHINO", "TWL", 500),)),
            Kind.BAD_ROW,
            "Chinos in Twill is planned for 2027-04, which is outside the quarter",
        ),
        (
            plan_of(extras=(RunRow(JAN, "T1", "CHINO", "TWL", -5),)),
            Kind.BAD_ROW,
            "Chinos in Twill in January: -5 is not a whole number of pieces above zero",
        ),
    ],
)
def test_each_broken_rule_is_told_in_words(plan, kind, message):
    assert [(p.kind, p.message) for p in check(quarter_with(), plan).broken] == [(kind, message)]


def test_no_order_gets_more_than_it_asked_for():
    plan = plan_of(changed(7, quantity=650))
    assert (Kind.OVER_ORDER, "50 more Chinos in Twill are planned than are ordered") in told(plan)
    more = tuple(replace(d, quantity=650) if d.style == "CHINO" else d for d in plan.deliveries)
    assert told(replace(plan, deliveries=more)) == [
        (Kind.OVER_ORDER, "Order SO-4 gets 50 more Chinos in Twill than it asked for")
    ]


def test_a_milestone_counts_for_the_customer_the_style_and_the_product():
    verdict = check(quarter_with(min_batch=0), plan_of((replace(RUNS[0], quantity=999), *RUNS[1:])))
    assert (verdict.score.unplanned_value, verdict.score.late_value) == (12, 6 * 12)
    assert verdict.score.missed_milestones == 6
    assert "Harbour Stores is 12 EUR short of the 12,000 EUR due by the end of January" in [
        problem.message for problem in verdict.missed
    ]


def test_pieces_sewn_for_one_customer_do_not_meet_anothers_milestone():
    orders = [Order("A", "MILL", "OFFICE", "LIN", 1000), Order("B", "042", "OFFICE", "LIN", 2000)]
    quarter = quarter_with(orders=orders)
    runs = [RunRow(FEB, "L1", "OFFICE", "LIN", 1500), RunRow(MAR, "L1", "OFFICE", "LIN", 1500)]
    assert check(quarter, plan_of(runs, quarter)).score.late_value == 3 * 500 * 12


def test_small_means_under_the_minimum_unless_it_is_all_there_is():
    runs = (*changed(3, quantity=800), RunRow(FEB, "L1", "CAMP", "LIN", 300))
    assert told(plan_of(runs)) == [
        (Kind.SMALL_BATCH, "Camp shirt in January is a small batch: 800 pieces, under 1,000"),
        (Kind.SMALL_RUN, "Camp shirt on Line 1 in February is a small run: 300 pieces, under 500"),
    ]


def test_the_spread_is_counted_within_each_shop_and_pins_are_named():
    quarter = quarter_with(max_batch_spread=0, pins=[Pin(JAN, "CHINO", "TWL", 0)])
    assert told(plan_of(), quarter) == [
        (Kind.PIN, "Chinos in Twill in January is pinned at 0, but planned at 600"),
        (Kind.BATCH_SPREAD, "shirts: The months have 2, 2, 1 batches; they should differ by at most 0"),
        (Kind.BATCH_SPREAD, "trousers: The months have 1, 0, 0 batches; they should differ by at most 0"),
    ]


def chino_days(*days, supplies=None):
    """The trouser line has 50 h a day in January, which is 71.4 pieces."""
    orders = [Order("SO-4", "OUN", "CHINO", "TWL", sum(pieces for _, pieces in days))]
    quarter = quarter_with(orders=orders, supplies=supplies or small_factory().supplies)
    tasks = tuple(Task(date(2027, 1, day), "T1", "CHINO", "TWL", pieces) for day, pieces in days)
    return told(
        plan_of([RunRow(JAN, "T1", "CHINO", "TWL", orders[0].quantity)], quarter, days=tasks), quarter
    )


def test_a_day_holds_its_share_and_one_piece_but_the_total_never_leads():
    assert chino_days((4, 71), (5, 71), (6, 72)) == []
    assert chino_days((4, 72)) == [(Kind.DAY_OVERLOAD, "Trouser line is 0.4 h over on 2027-01-04")]
    assert chino_days((20, 73)) == [(Kind.DAY_OVERLOAD, "Trouser line is 1.1 h over on 2027-01-20")]


@pytest.mark.parametrize("day", [1, 9])
def test_nothing_is_sewn_on_a_holiday_or_a_weekend(day):
    assert [kind for kind, _ in chino_days((day, 10))] == [Kind.DAY_OFF]


def test_cloth_is_usable_from_its_date():
    supplies = [Supply("TWL", date(2027, 1, 12), Decimal(100))]
    assert chino_days((12, 40), supplies=supplies) == []
    assert chino_days((11, 40), supplies=supplies) == [
        (Kind.CLOTH_SHORT, "Twill is 50 m short on 2027-01-11")
    ]


def test_settled_work_has_used_its_hours_and_cloth_and_counts_towards_its_batch():
    settled = Settled(
        before=date(2027, 1, 18),
        work=(Output(date(2027, 1, 5), "T1", "CHINO", "TWL", 1000),),
        credits=(Credit(JAN, "SO-4", "CHINO", "TWL", 1000),),
    )

    def with_open(pieces):
        quarter = replace(
            quarter_with(
                orders=[Order("SO-4", "OUN", "CHINO", "TWL", 1000 + pieces)],
                half_threshold=Decimal(10**6),
                thirds_threshold=Decimal(10**6),
            ),
            settled=settled,
        )
        return told(plan_of([RunRow(JAN, "T1", "CHINO", "TWL", pieces)], quarter), quarter)

    assert with_open(100) == []
    assert with_open(800) == [
        (Kind.OVER_FUND, "Trouser line is 60 h over in January"),
        (Kind.CLOTH_SHORT, "Twill is 250 m short in January"),
    ]


def test_settled_extras_make_no_batch():
    work = tuple(Output(date(2027, 1, 5), "L1", style, "LIN", 500) for style in ("CAMP", "OFFICE"))
    settled = Settled(date(2027, 2, 1), work=work, credits=(Credit(JAN, "SO-3", "CAMP", "LIN", 500),))
    assert check(replace(quarter_with(), settled=settled), Plan()).score.batch_spread == 1


def test_money_has_two_places_or_none():
    products = [replace(product, price=Decimal("0.0175")) for product in small_factory().products]
    messages = " ".join(message for _, message in told(Plan(), quarter_with(products=products)))
    assert "52.50 EUR" in messages
    assert "21 EUR" in messages
