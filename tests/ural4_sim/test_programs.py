"""The machine's programs against the Python versions."""

from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest

from factory.records import Line, Order
from factory.synthetic import generate
from factory.tables.faults import BadInput
from planning.engine import classic
from planning.engine.classic.book import Book, Entry, Month, Parcel, Register
from planning.engine.classic.gabovich import split_quarter
from planning.engine.classic.method import ordered_work
from planning.engine.classic.vogel import assign_lines
from planning.engine.method import Cancelled, Watch
from planning.engine.quarter.facts import QuarterFacts
from tests.builders import quarter_with, small_factory
from tests.planning.engine.classic.books import WORKED, book_of
from ural4_sim.method import MachineWork, solve


def random_book(rng):
    """Small numbers, so that ties, exact fits and empty funds are common."""
    styles, materials = rng.randint(1, 4), rng.randint(1, 4)
    keys = sorted((rng.randrange(3), rng.randrange(styles), rng.randrange(materials)) for _ in range(8))
    orders = []
    for key in keys:
        ordered, had = rng.randint(0, 20), rng.choice([(0, 0), (0, 0), (0, 2), (1, 3)])
        orders.append(Entry(*key, ordered + had[1], ordered, had))
    return Book(
        orders=tuple(orders),
        price={key[1:]: rng.randint(0, 4) for key in keys},
        usage={key[1:]: rng.randint(0, 3) for key in keys},
        minutes=tuple(rng.randint(1, 3) for _ in range(styles)),
        shop=tuple(rng.randrange(2) for _ in range(styles)),
        time=tuple((rng.randint(0, 70), rng.randint(0, 70)) for _ in range(2)),
        stock=tuple(tuple(rng.choice([0, 9, 30, 90]) for _ in range(materials)) for _ in range(2)),
        min_batch=rng.choice([0, 6, 15]),
        half_threshold=rng.choice([0, 20, 40]),
        thirds_threshold=rng.choice([30, 60, 200]),
    )


def random_month(rng):
    lines = rng.randint(1, 5)
    lots = []
    for style in range(rng.randint(1, 7)):
        minutes = [rng.choice([0, 2, 3, 4, 7]) for _ in range(lines)]
        minutes[rng.randrange(lines)] = rng.randint(2, 5)
        parts = tuple((material, rng.randint(1, 12)) for material in range(rng.randint(1, 3)))
        lots.append(Parcel(style, tuple(minutes), parts))
    return Month(rng.randrange(3), tuple(rng.randint(0, 90) for _ in range(lines)), tuple(lots))


def both_plans(quarter):
    register, shift = Register(QuarterFacts(quarter)), MachineWork()
    on_machine = ordered_work(register, shift.split_quarter, shift.assign_lines, Watch())
    exact = ordered_work(register, split_quarter, assign_lines, Watch())
    return on_machine, exact, sum(outcome.chopped for outcome in shift.outcomes)


@pytest.mark.parametrize("case", WORKED)
def test_worked_example(case):
    book, batches = WORKED[case]
    assert MachineWork().split_quarter(book, Watch()).batches == batches


def test_program_b_decides_as_python_does():
    for seed in range(50):
        book = random_book(Random(seed))
        assert MachineWork().split_quarter(book, Watch()) == split_quarter(book, Watch()), seed


def test_program_d_decides_as_python_does():
    for seed in range(60):
        month = random_month(Random(seed))
        assert MachineWork().assign_lines(month, Watch()) == assign_lines(month, Watch()), seed


@pytest.mark.parametrize(("size", "load"), [("small", 0.7), ("small", 1.2), ("paper", 0.95)])
def test_a_generated_factory_gets_the_same_plan(size, load):
    on_machine, exact, chopped = both_plans(generate(size, seed=3, load=load).for_quarter())
    assert (on_machine, chopped) == (exact, 0)


def test_the_mantissa_explains_a_difference():
    """A fund of 2**40 - 1 is read as 2**40 - 256, which is one piece of 2**10 + 1 less."""
    pieces = (2**40 - 1) // 1025
    month = Month(0, (2**40 - 1, 2**50), (Parcel(0, (1025, 2000), ((0, pieces),)),))
    shift = MachineWork()
    assert assign_lines(month, Watch()) == {(0, 0, 0): pieces}
    assert shift.assign_lines(month, Watch()) == {(0, 0, 0): pieces - 1, (1, 0, 0): 1}
    assert shift.outcomes[0].chopped


def test_amounts_longer_than_the_mantissa_still_give_a_plan_that_adds_up():
    rates = [replace(rate, minutes=rate.minutes + Decimal("0.000001")) for rate in small_factory().rates]
    on_machine, exact, chopped = both_plans(quarter_with(rates=rates))
    assert chopped
    assert on_machine == exact


def test_core_holds_60_styles_and_60_materials():
    orders = sorted((n % 35, n, 59 - n, 100 + n) for n in range(60))
    book = book_of(orders, time=(2500, 2500), stock=(tuple(range(100, 160)), (9,) * 60), half=250, thirds=290)
    assert MachineWork().split_quarter(book, Watch()) == split_quarter(book, Watch())


def test_the_method_reports_progress_and_machine_time():
    reports = []
    result = solve(quarter_with(), watch=Watch(report=reports.append))
    assert result.method == "ural4"
    assert result.plan == classic.solve(quarter_with()).plan
    details = result.details["ural4"]
    assert details["machine_seconds"] > details["instructions"] / 5500 > 1
    assert "PLAN" in details["printout"]
    assert "SEW" in details["printout"]
    assert [report.done for report in reports] == sorted(report.done for report in reports)


def test_a_quarter_without_orders():
    assert solve(quarter_with(orders=[])).details["ural4"]["instructions"] == 0


def test_cancelling():
    with pytest.raises(Cancelled):
        MachineWork().split_quarter(book_of([(0, 0, 0, 1)]), Watch(cancelled=lambda: True))


def test_too_many_lines_are_refused_before_the_machine_starts():
    lines = [*small_factory().lines, *(Line(f"X{n}", "", "shirts") for n in range(30))]
    with pytest.raises(BadInput, match="room for 32 lines, and this quarter has 33"):
        solve(quarter_with(lines=lines))


def test_more_pieces_than_the_mantissa_counts_are_refused():
    with pytest.raises(BadInput, match="ordered pieces"):
        solve(quarter_with(orders=[Order(f"SO-{n}", "042", "CAMP", "LIN", 10**8) for n in range(43)]))


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"minutes": (1,) * 61, "shop": (0,) * 61}, "do not fit"),
        ({"orders": book_of([(0, 0, 0, 1)]).orders * 131_070}, "do not fit"),
        ({"price": {(0, 0): 2**62}}, "too large"),
    ],
)
def test_the_program_itself_stops_beyond_its_limits(changes, why):
    with pytest.raises(BadInput, match=why):
        MachineWork().split_quarter(replace(book_of([(0, 0, 0, 900)]), **changes), Watch())
