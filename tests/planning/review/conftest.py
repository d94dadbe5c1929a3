"""A plan of the small factory that is written out by hand, so that every figure can be checked by hand."""

import io
import re
from dataclasses import replace
from datetime import date
from html import unescape

import openpyxl
import pytest
from django.urls import reverse

from factory import store
from planning import plans
from planning.engine.check.checker import check
from planning.engine.core.plan import Delivery, Plan, RunRow, Task, months_of
from planning.engine.method import Result
from tests.builders import MONTHS, quarter_with

JAN, FEB, MAR = MONTHS
# Month, line, order, style, material, pieces a day, days. February's camp shirts are a small batch.
WORK = (
    (JAN, "L1", "SO-1", "OFFICE", "LIN", 100, 10),
    (JAN, "L2", "SO-3", "CAMP", "LIN", 70, 20),
    (JAN, "T1", "SO-4", "CHINO", "TWL", 60, 10),
    (FEB, "L1", "SO-1", "OFFICE", "LIN", 100, 10),
    (FEB, "L2", "SO-2", "CAMP", "LIN", 80, 10),
    (MAR, "L1", "SO-2", "OFFICE", "OXF", 60, 20),
    (MAR, "L2", "SO-1", "OFFICE", "LIN", 45, 22),
    (MAR, "L1", "SO-1", "OFFICE", "LIN", 10, 1),
)
EXTRA = (FEB, "T1", "", "CHINO", "TWL", 50, 14)


def plan_of(quarter, work):
    customers = {order.reference: order.customer for order in quarter.orders}
    runs, extras, deliveries, days = [], [], [], []
    for month, line, order, style, material, pieces, count in work:
        (runs if order else extras).append(RunRow(month, line, style, material, pieces * count))
        if order:
            deliveries.append(Delivery(month, order, customers[order], style, material, pieces * count))
        days += [Task(day, line, style, material, pieces) for day in quarter.working_days(month)[:count]]
    days.sort(key=lambda task: (task.date, task.line))
    return Plan(months_of(runs), tuple(deliveries), tuple(runs), tuple(extras), tuple(days))


@pytest.fixture(autouse=True)
def _today(monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2026, 12, 15))


@pytest.fixture
def make(planner):
    def store_plan(
        work=(*WORK, EXTRA),
        *,
        bound=None,
        short=0.0,
        days=True,
        kind="plan",
        method="optimal",
        parent=None,
        **changes,
    ):
        quarter = quarter_with(**changes)
        plan = plan_of(quarter, work)
        plan = plan if days else replace(plan, days=())
        result = Result(plan, check(quarter, plan), method, 1.0, bound, short)
        return plans.store_result(quarter, result, planner, kind=kind, parent=parent)

    return store_plan


@pytest.fixture
def stored(make):
    made = make()
    assert [problem.kind for problem in made.problems()] == ["small_batch"]
    return made


@pytest.fixture
def get(viewer_client):
    def page(name, plan=None, **query):
        response = viewer_client.get(reverse(f"review:{name}", args=[plan.pk] if plan else []), query)
        assert response.status_code == 200
        return response

    return page


@pytest.fixture
def read(get):
    """A page's main text, without markup and with single spaces."""

    def text(name, plan=None, **query):
        html = get(name, plan, **query).text.partition("<main")[2]
        return " ".join(unescape(re.sub(r"<select.*?</select>|<[^>]*>", " ", html, flags=re.S)).split())

    return text


@pytest.fixture
def download(get):
    """The rows of each sheet of a page's workbook, without the heads."""

    def sheets(name, plan=None, **query):
        book = openpyxl.load_workbook(io.BytesIO(get(name, plan, download="xlsx", **query).content))
        return {sheet.title: list(sheet.values)[1:] for sheet in book}

    return sheets
