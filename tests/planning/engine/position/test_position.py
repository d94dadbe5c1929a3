from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from factory import records as r
from planning.engine.core.facts import Facts
from planning.engine.position import Position, first_day
from planning.engine.position.cautions import assumptions, left_out_of_quarter
from planning.engine.quarter.facts import QuarterFacts
from planning.engine.replan.settle import from_date

TEE = ("TEE", "JER")
START, DAY = date(2027, 4, 1), date(2027, 4, 21)
A, B = (r.Order(name, "C", *TEE, 2000, due=date(2027, month, 15)) for name, month in (("A", 5), ("B", 6)))


def on(day):
    """Of April; 0 and below are days of March."""
    return START + timedelta(day - 1)


def sewn(day, pieces, reference="", item=""):
    return r.Output(on(day), "L1", *TEE, pieces, None, reference, item)


def shipped(day, pieces, reference="A"):
    return r.Shipment(on(day), reference, *TEE, pieces)


def cloth(day, metres):
    return r.Supply("JER", on(day), Decimal(metres))


def works(**tables):
    factory = r.Factory(
        r.Settings(START),
        customers=(r.Customer("C", "C"),),
        materials=(r.Material("JER", "Jersey"),),
        styles=(r.Style("TEE", "Tee", Decimal(6)), r.Style("POLO", "Polo", Decimal(6))),
        products=(r.Product(*TEE, Decimal(2), Decimal(1)),),
        lines=(r.Line("L1", "L1", workers=Decimal(10)),),
        orders=(A, B),
        supplies=(cloth(1, 10_000),),
    )
    return replace(
        factory, **{name: rows if name == "settings" else tuple(rows) for name, rows in tables.items()}
    )


def to_sew(records):
    return list(Facts(records).open_pieces.values())


def both_kinds(factory, day=DAY):
    """The inputs of a schedule and of a quarter's replan."""
    return Position(factory, day).book(), from_date(Position.before_quarter(factory).quarter(), day)


COUNTED = [r.FinishedStock(*TEE, on(10), 300)]
ORDER_CASES = {
    "shipped before the start": ({"shipments": [shipped(-2, 800)]}, [1200, 2000]),
    "and sewn since": ({"shipments": [shipped(-2, 800)], "output": [sewn(5, 300, "A")]}, [900, 2000]),
    "sewn before the start": ({"output": [sewn(-6, 2500)]}, [0, 1500]),
    "a return": (
        {"output": [sewn(9, 2000, "A")], "shipments": [shipped(12, 2000), shipped(20, -600)]},
        [600, 2000],
    ),
    "a return, made good": (
        {
            "output": [sewn(2, 2000), sewn(14, 600)],
            "shipments": [shipped(5, 2000), shipped(7, -600), shipped(15, 600)],
        },
        [0, 2000],
    ),
    "a return before the start": ({"shipments": [shipped(-9, 2000), shipped(-2, -600)]}, [600, 2000]),
    "named output": ({"output": [sewn(5, 2100, "b")]}, [2000, 0]),
    "done is output": ({"orders": [replace(A, done=500), B], "output": [sewn(5, 500)]}, [1500, 2000]),
    "done, then output": (
        {
            "orders": [replace(A, done=500, done_on=on(6)), B],
            "output": [sewn(5, 200, "A"), sewn(6, 300, "A")],
        },
        [1200, 2000],
    ),
    "done was shipped": ({"orders": [replace(A, done=500), B], "shipments": [shipped(5, 400)]}, [1500, 2000]),
    "cancelled": ({"orders": [replace(A, status="cancelled"), B], "output": [sewn(5, 700, "A")]}, [2000]),
    "cancelled, shipped": (
        {
            "orders": [replace(A, status="cancelled"), B],
            "output": [sewn(5, 700)],
            "shipments": [shipped(6, 500)],
        },
        [1800],
    ),
    "closed": ({"orders": [replace(A, status="closed"), B], "output": [sewn(5, 2100)]}, [1900]),
    "deleted": ({"orders": [B], "output": [sewn(5, 700, "A")]}, [2000]),
    "counted": ({"finished": COUNTED, "output": [sewn(5, 900), sewn(10, 50)]}, [1650, 2000]),
    "counted, then shipped": ({"finished": COUNTED, "shipments": [shipped(12, 200, "B")]}, [1900, 1800]),
    "counted beside done": ({"finished": COUNTED, "orders": [replace(A, done=500), B]}, [1200, 2000]),
    "shipped whole": ({"orders": [replace(A, allowance=Decimal(3))], "shipments": [shipped(5, 2000)]}, [0]),
    "items in turn": (
        {
            "orders": [replace(A, item="1"), replace(B, reference="A", item="2")],
            "output": [sewn(5, 2300, "A")],
        },
        [0, 1700],
    ),
}


@pytest.mark.parametrize(("tables", "expected"), ORDER_CASES.values(), ids=ORDER_CASES)
def test_each_piece_counts_once_in_both_kinds_of_plan(tables, expected):
    book, quarter = both_kinds(works(**tables))
    assert to_sew(book) == expected
    assert sum(to_sew(quarter)) == sum(expected)  # a quarter gives free pieces by its milestones


CLOTH_CASES = {
    "used": ({"output": [sewn(5, 700)]}, 9300),
    "for an order that is gone": (
        {"orders": [B], "supplies": [cloth(-90, 900)], "output": [sewn(-80, 700, "A")]},
        200,
    ),
    "history before the books": ({"output": [sewn(-9, 700)]}, 10_000),
    "a delivery that came early": ({"supplies": [cloth(25, 900)], "output": [sewn(5, 700)]}, 200),
    "shipped with no output": ({"shipments": [shipped(-2, 800), shipped(5, 100)]}, 9900),
    "a count": (
        {
            "counts": [r.StockCount("JER", on(2), Decimal(9)), r.StockCount("JER", on(10), Decimal(4000))],
            "supplies": [cloth(1, 10_000), cloth(10, 50)],
            "output": [sewn(9, 700), sewn(10, 100)],
        },
        3950,
    ),
    "an earlier usage": (
        {"usages": [r.PastUsage(*TEE, "JER", on(6), Decimal(2))], "output": [sewn(5, 700), sewn(6, 100)]},
        8500,
    ),
}


@pytest.mark.parametrize(("tables", "metres"), CLOTH_CASES.values(), ids=CLOTH_CASES)
def test_cloth_is_used_once_in_both_kinds_of_plan(tables, metres):
    assert [Facts(records).stock.free("JER") / 10**6 for records in both_kinds(works(**tables))] == [
        metres
    ] * 2


@pytest.mark.parametrize("seed", range(40))
def test_both_kinds_of_plan_start_from_the_same_totals(seed):
    rng = Random(seed)
    output = {(rng.randint(-20, 30), rng.choice(["", "", "A", "B"])): rng.randint(0, 900) for _ in range(5)}
    factory = works(
        output=[sewn(day, pieces, name) for (day, name), pieces in output.items()],
        shipments=[
            shipped(day, rng.randint(0, 700), rng.choice("AB")) for day in rng.sample(range(-20, 30), 2)
        ],
        supplies=[cloth(day, rng.randint(0, 4000)) for day in rng.sample(range(-30, 40), 3)],
    )
    book, quarter = both_kinds(factory)
    made = sum(row.quantity for row in factory.output if row.date < DAY)
    sent = sum(row.quantity for row in factory.shipments if row.date < DAY)
    assert 4000 - made - sent <= sum(to_sew(book)) <= max(4000 - min(sent, 2000), 0)
    assert sum(to_sew(book)) == sum(to_sew(quarter))
    assert Facts(book).stock.free("JER") == QuarterFacts(quarter).stock.free("JER")


def test_a_carried_order_is_not_scheduled_twice():
    old = r.Order("A", "C", *TEE, 2000, "2027-Q1")
    rest = r.Order("A from 2027-Q1", "C", *TEE, 500, "2027-Q2")
    factory = works(orders=[old, rest], output=[sewn(-9, 1500), sewn(5, 100, "A")])
    assert to_sew(Position(factory, DAY).book()) == [0, 400]


def warnings(factory):
    position = Position.before_quarter(factory)
    return " ".join(left_out_of_quarter(position, position.quarter()))


def test_a_quarter_plan_says_what_it_leaves_out():
    backlog = r.Order("OLD", "C", *TEE, 3000, "2027-Q1")
    assert warnings(works()) == ""
    assert "2,000 pieces open" in warnings(works(orders=[backlog, A], shipments=[shipped(-11, 1000, "OLD")]))
    assert "added to what earlier" in warnings(
        works(orders=[backlog, A], supplies=[cloth(-50, 9), cloth(1, 9)])
    )
    assert "pieces sewn: 70" in warnings(works(output=[sewn(5, 70)]))
    assert "taken to be in store" in warnings(works(output=[sewn(-5, 70)]))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"output": [sewn(5, 70, "TYPO")]}, "not in the book"),
        ({"orders": [replace(A, done=500)], "output": [sewn(5, 70)]}, "only the larger counts"),
        ({"orders": [replace(A, done=500)]}, "not taken off the stock of JER"),
        ({"supplies": [cloth(1, 50)], "output": [sewn(5, 70)]}, "JER (20 m)"),
        ({"finished": COUNTED, "output": [sewn(5, 900)]}, "the count stands in their place"),
    ],
)
def test_what_is_assumed_is_said(tables, words):
    assert words in " ".join(assumptions(Position(works(**tables), DAY)))


def test_a_line_runs_what_it_sewed_last_and_a_pin_loses_what_is_sewn():
    polo = replace(sewn(5, 400), style="POLO")
    output = [replace(polo, date=on(2)), sewn(5, 400), polo, replace(sewn(6, 10), hours=Decimal(80))]
    book = Position(works(output=output, pins=[r.Pin("2027-04", *TEE, 1000)]), DAY).book()
    assert (book.lines[0].running, book.lines[0].running_days) == ("TEE", Decimal("1.5"))
    assert book.pins[0].quantity == 590
    goes_on = [r.Line("L1", "L1", workers=Decimal(10), running="TEE", running_days=Decimal(4))]
    assert Position(works(lines=goes_on, output=[sewn(-3, 9), sewn(5, 800)]), DAY).lines["L1"].days == 5


@pytest.mark.parametrize(
    ("output", "today", "expected"),
    [
        ([], None, START),
        ([sewn(9, 0)], None, on(10)),
        ([sewn(9, 5)], on(21), on(21)),
        ([sewn(21, 5)], on(21), on(22)),
        ([], on(-30), START),
        ([], on(21), on(21)),
        ([], date(2030, 1, 1), START),
    ],
)
def test_the_first_day(output, today, expected):
    assert first_day(works(output=output), today) == expected
