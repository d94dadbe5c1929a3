"""Colours and sizes, shared out over a plan's months and days."""

import io
import random
from collections import Counter
from dataclasses import replace
from datetime import date
from itertools import pairwise

import openpyxl
import pytest
from django.urls import reverse

from factory import periods, store
from factory.records import Factory, Order, OrderSize, Settings
from planning import plans
from planning.engine.core.plan import Completion, Delivery, Plan, RunRow, Task
from planning.export import order_sheets, write_plan
from tests.builders import small_factory

MAY, JUNE = date(2027, 5, 3), date(2027, 6, 1)


def book(**sizes):
    orders = (
        Order("7", "", "T", "J", sum(sizes.values()), item="Navy", colour="Navy"),
        Order("7", "", "T", "J", 60, item="Red", colour="Red"),
    )
    rows = tuple(OrderSize("7", "Navy", "T", "J", size, pieces) for size, pieces in sizes.items())
    return Factory(Settings(MAY), orders=orders, sizes=rows)


def sums(sheet, *columns):
    found = Counter()
    for row in sheet.rows:
        cells = dict(zip(sheet.columns, row, strict=True))
        assert cells["quantity"] > 0
        found[*map(cells.get, columns)] += cells["quantity"]
    return found


def test_a_quarter_plans_days_are_given_to_its_orders_before_its_extras():
    plan = Plan(
        deliveries=(
            Delivery("2027-05", "7", "", "T", "J", 150, "Navy"),
            Delivery("2027-05", "7", "", "T", "J", 60, "Red"),
        ),
        runs=(RunRow("2027-05", "L1", "T", "J", 210),),
        days=(
            Task(MAY, "L1", "T", "J", 90),
            Task(MAY, "L2", "T", "J", 500),
            Task(MAY.replace(day=4), "L1", "T", "J", 140),
        ),
    )
    _deliveries, days = order_sheets(book(S=50, M=100), plan, ())
    assert [(row[0].day, row[1], *row[-3:]) for row in days.rows] == [
        *((3, "L1", "Navy", "S", 30), (3, "L1", "Navy", "M", 60)),
        *((4, "L1", "Navy", "S", 20), (4, "L1", "Navy", "M", 40), (4, "L1", "Red", "", 60)),
    ]


@pytest.mark.parametrize("seed", range(20))
def test_a_schedules_sizes_add_up_both_ways(seed):
    draw = random.Random(seed)
    sizes = {size: draw.randint(1, 40) for size in ("S", "M", "L", "XL")}
    total = sum(sizes.values()) + draw.choice([0, 0, 7, -3])  # with an allowance, or a part sewn
    cuts = sorted({0, total, *(draw.randrange(total) for _ in range(9))})
    days = [
        Task((MAY, JUNE)[n > 3].replace(day=n + 1), draw.choice("AB"), "T", "J", high - low, "7", "Navy")
        for n, (low, high) in enumerate(pairwise(cuts))
    ]
    months = Counter()
    for task in days:
        months[task.month] += task.quantity
    plan = Plan(
        deliveries=tuple(
            Delivery(month, "7", "", "T", "J", pieces, "Navy") for month, pieces in months.items()
        ),
        days=(*days, Task(JUNE, "A", "T", "J", 99)),
        completions=(Completion("7", "Navy", "", "T", "J", total, JUNE, JUNE, 0),),
    )
    deliveries, by_day = order_sheets(book(**sizes), plan, ())
    assert sums(deliveries, "month") == {(month,): pieces for month, pieces in months.items()}
    assert sums(by_day, "date") == {(task.date,): task.quantity for task in days}
    assert sums(by_day, "size") == sums(deliveries, "size")
    for size, pieces in sizes.items():
        assert abs(sums(by_day, "size")[size,] - pieces * total / sum(sizes.values())) < 1


def test_an_earlier_plans_sizes_do_not_stay_in_the_folder(tmp_path):
    plan = Plan(deliveries=(Delivery("2027-05", "7", "", "T", "J", 5, "Navy"),))
    write_plan(plan, (), {}, tmp_path, more=order_sheets(book(S=5), plan, ()))
    assert "Navy,S,5" in (tmp_path / "delivery_sizes.csv").read_text()
    plain = replace(book(S=5), sizes=(), orders=())
    write_plan(plan, (), {}, tmp_path, more=order_sheets(plain, plan, ()))
    assert "Navy" not in (tmp_path / "delivery_sizes.csv").read_text()


def test_a_quarter_plans_printed_week_has_colours_and_sizes(planner_client, planner, run_jobs):
    factory = small_factory()
    navy, red = (Order("7", "042", "CHINO", "TWL", 20, item=name, colour=name) for name in ("Navy", "Red"))
    sizes = (OrderSize("7", "Navy", "CHINO", "TWL", "M", 15), OrderSize("7", "Navy", "CHINO", "TWL", "L", 5))
    store.save_factory(replace(factory, orders=(navy, red), sizes=sizes, demand=()))
    stored, _job = plans.generate("2027-Q1", planner, method="1968")
    run_jobs()
    stored.refresh_from_db()
    week = periods.week_of(stored.tables().days[0].date, "Mon")
    page = planner_client.get(reverse("review:print_week", args=[stored.pk]), {"week": week}).text
    assert "Navy 20, Red 20" in page
    assert "Navy: M 15, L 5" in page
    book = openpyxl.load_workbook(
        io.BytesIO(planner_client.get(reverse("review:workbook", args=[stored.pk])).content)
    )
    assert [row[-3:] for row in book["day_sizes"].values][1:] == [
        ("Navy", "M", 15),
        ("Navy", "L", 5),
        ("Red", None, 20),
    ]
