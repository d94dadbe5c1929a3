import io
import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from factory import store
from factory.records import Factory, Fund, Line, Material, Order, Output, Product, Settings, Style, Supply
from planning import plans
from planning.engine.editing.edits import MoveBatch, SetQuantity
from planning.engine.quarter import optimal
from planning.engine.replan.settle import from_date
from planning.jobs import result_url
from planning.models import Job, PlanKind, StoredPlan
from tests.builders import small_factory
from tests.planning.engine.editing.by_hand import FEB, JAN, MAR, pieces
from tests.planning.plans.stored import fresh, store_by_hand

pytestmark = pytest.mark.django_db
HTMX = {"HX-Request": "true"}
PAGES = ("months", "lines", "pins", "history", "approval", "input", "notices")
TOP_UP = {"do": "move", "month": JAN, "style": "CAMP", "to": MAR, "quantity": "300"}


@pytest.fixture
def stored(planner):
    return store_by_hand(planner)


def url(name, stored):
    return reverse(f"planning:{name}", args=[stored.pk])


def styles_on(response):
    return re.findall(r'<tr class="style" data-style="(.*?)"', response.text)


def test_generate_leads_through_its_job_to_the_plan(planner_client, run_jobs):
    assert "nothing to plan yet" in planner_client.get("/plans/generate/").text
    assert "No plans yet" in planner_client.get("/plans/").text
    store.save_factory(small_factory())
    assert "2027-Q1 (January – March 2027)" in planner_client.get("/plans/generate/").text
    form = {"quarter": "2027-Q1", "method": "optimal", "time_limit": 0}
    assert "greater than or equal to 1" in planner_client.post("/plans/generate/", form).text
    answer = planner_client.post("/plans/generate/", form | {"time_limit": 5})
    assert answer.url == Job.objects.get().get_absolute_url()
    assert "Being made" in planner_client.get("/plans/").text
    assert planner_client.get(url("months", StoredPlan.with_unfinished.get())).status_code == 404
    run_jobs()
    assert StoredPlan.objects.get().get_absolute_url() in planner_client.get("/plans/").text


@pytest.mark.parametrize(
    ("query", "styles"),
    [
        ({}, ["CAMP", "CHINO", "OFFICE"]),
        ({"show": "small"}, ["CAMP"]),
        ({"show": "pinned"}, ["CHINO"]),
        ({"show": "uneven"}, ["CHINO"]),
        ({"q": "OXFORD shirt"}, ["OFFICE"]),
        ({"shop": "shirts", "customer": "OUN"}, ["CAMP"]),
        ({"q": "none", "style": "OFFICE", "page": "x"}, ["OFFICE"]),
    ],
)
def test_filters(viewer_client, stored, query, styles):
    plans.edit(stored, [SetQuantity(FEB, "CHINO", "", 0)], None)
    assert styles_on(viewer_client.get(url("months", stored), query)) == styles


def test_the_workbook_holds_the_grid(viewer_client, stored):
    answer = viewer_client.get(url("months", stored), {"download": "xlsx", "q": "office"})
    book = openpyxl.load_workbook(io.BytesIO(answer.content))
    assert list(book["Styles"].values)[1:] == [("OFFICE", "Office shirt", 1500, 1500, 1200, 4200, 4200)]
    assert [row[2:7] for row in book["Materials"].values][2] == ("OXF", "Oxford", 0, 0, 1200)
    for address in ("/plans/", *(url(name, stored) for name in ("lines", "pins", "history", "input"))):
        assert viewer_client.get(address, {"download": "xlsx"}).content.startswith(b"PK")


def test_an_edit_answers_with_the_verdict_and_keeps_its_row_in_view(planner_client, stored):
    answer = planner_client.post(
        url("months", stored) + "?show=small", TOP_UP | {"revision": 1}, headers=HTMX
    )
    assert "Every rule and goal is met" in answer.text
    assert styles_on(answer) == ["CAMP"]


@pytest.mark.parametrize(
    ("change", "status", "told"),
    [
        ({"revision": 1, "quantity": "3.5"}, 422, "“3.5” is not a whole number"),
        ({"revision": 1, "style": "a\0b"}, 422, "has no style"),
        ({"revision": 7}, 409, "Apply my change"),
        ({"quantity": "9000"}, 409, "no longer fits"),
    ],
)
def test_a_refused_edit_changes_nothing(planner_client, stored, change, status, told):
    answer = planner_client.post(url("months", stored), TOP_UP | change, headers=HTMX)
    assert (answer.status_code, fresh(stored).revision) == (status, 1)
    assert told in answer.text


def test_a_viewer_sees_remedies_but_changes_nothing(viewer_client, stored):
    panel = viewer_client.get(url("cell", stored), {"month": MAR, "style": "CAMP"}).text
    assert "Merge into January" in panel
    assert "<button" not in panel
    for name in (
        "months",
        "lines",
        "pins",
        "history",
        "approval",
        "reopen",
        "step",
        "copy",
        "rename",
        "delete",
    ):
        assert viewer_client.post(url(name, stored), TOP_UP | {"revision": 1}).status_code == 403
    assert (
        viewer_client.get(url("run", stored), {"month": MAR, "style": "CAMP", "line": "?"}).status_code == 404
    )


def test_plain_forms_release_undo_rename_copy_and_delete(planner_client, stored):
    plans.edit(stored, [MoveBatch(JAN, "CAMP", "", MAR, 300)], None)
    release = {"do": "release", "month": JAN, "style": "CAMP", "material": "LIN", "revision": 2}
    assert (
        "Released Camp shirt in Linen" in planner_client.post(url("pins", stored), release, follow=True).text
    )
    assert [pin.month for pin in fresh(stored).pins()] == [MAR]
    planner_client.post(url("history", stored), {"do": "undo", "revision": 3})
    assert len(fresh(stored).pins()) == 2
    planner_client.post(url("rename", stored), {"name": "Spring"})
    planner_client.post(url("copy", stored))
    planner_client.post(url("delete", stored))
    assert [str(plan) for plan in StoredPlan.objects.all()] == ["Copy of Spring"]


@pytest.mark.parametrize("back", ["lines", None])
def test_a_step_returns_only_to_a_page_of_its_plan(planner_client, stored, run_jobs, back):

    plans.edit(stored, [MoveBatch(JAN, "CAMP", "", MAR, 300)], None)
    planner_client.post(
        url("step", stored), {"step": "extras", "back": url(back, stored) if back else "/admin/"}
    )
    assert "A job is working on this plan" in planner_client.get(url("notices", stored)).text
    [job] = run_jobs()
    assert result_url(job) == (url(back, stored) if back else reverse("review:extras", args=[stored.pk]))


def test_approving_and_reopening(planner_client, stored):
    form = {"month": [JAN, MAR], "revision": 1}
    assert "Write a comment" in planner_client.post(url("approval", stored), form).text
    assert "Tick the months" in planner_client.post(url("approval", stored), {"revision": 1}).text
    page = planner_client.post(url("approval", stored), form | {"comment": "Agreed"}, follow=True).text
    assert "Approved January, March: Agreed" in page
    assert planner_client.get(url("months", stored)).text.count("aria-readonly") == 10
    planner_client.post(url("reopen", stored), {"month": MAR})
    assert list(plans.approved_plans("2027-Q1")) == [JAN]


def test_changed_data_is_told_and_can_be_planned_again(planner_client, stored, run_jobs):
    assert planner_client.get(url("notices", stored)).text.strip() == ""
    store.upsert({"orders": [Order("SO-4", "OUN", "CHINO", "TWL", 650)]})
    assert "changed since this plan was made: orders" in planner_client.get(url("notices", stored)).text
    assert "Quantity 600 → 650" in planner_client.get(url("input", stored)).text
    planner_client.post(url("regenerate", stored))
    run_jobs()
    assert sum(pieces(StoredPlan.objects.first().tables(), "CHINO")) == 650


def test_a_replan_shows_the_work_that_is_left(planner_client):
    store.save_factory(
        replace(small_factory(), output=(Output(date(2027, 1, 4), "L1", "OFFICE", "LIN", 1000),))
    )
    quarter = from_date(plans.current_quarter(), date(2027, 2, 10))
    replan = plans.store_result(quarter, optimal.solve(quarter), None, kind=PlanKind.REPLAN)
    assert plans.locked_months(replan) == (JAN,)
    assert all(planner_client.get(url(name, replan)).status_code == 200 for name in PAGES)
    page = planner_client.get(url("months", replan)).text
    assert "work from Wed 10 Feb on" in page
    assert page.count('<td class="num">3,200</td>') == 2


def test_codes_and_names_stay_text(planner_client):
    odd = '<b>"a/b" & c'
    factory = Factory(
        Settings(date(2027, 1, 1), min_batch=10),
        small_factory().customers,
        (Material(odd, odd), Material("M", odd)),
        (Style(odd, odd + "!", Decimal(6)),),
        tuple(Product(odd, material, Decimal(1), Decimal(1)) for material in (odd, "M")),
        (Line(odd, odd), Line("L", odd)),
        (Fund(odd, JAN, Decimal(100)),),
        tuple(Order(odd, "042", odd, material, 50) for material in (odd, "M")),
        tuple(Supply(material, date(2027, 1, 1), Decimal(50)) for material in (odd, "M")),
    )
    store.save_factory(factory)
    quarter = plans.current_quarter()
    stored = plans.store_result(quarter, optimal.solve(quarter), None, name=odd)
    move = {
        "do": "move",
        "month": JAN,
        "style": odd,
        "material": odd,
        "to": FEB,
        "quantity": 5,
        "revision": 1,
    }
    answers = [planner_client.post(url("months", stored), move, headers=HTMX) for _ in "ab"]
    assert [answer.status_code for answer in answers] == [200, 409]
    where = {"month": FEB, "style": odd, "line": fresh(stored).tables().runs[-1].line}
    answers += [planner_client.get(url(name, stored), where) for name in (*PAGES, "cell", "run")]
    for answer in [*answers, planner_client.get("/plans/")]:
        assert answer.status_code != 404
        assert "<b>" not in answer.text
        assert '"a/b"' not in answer.text


def test_query_counts_do_not_grow(planner_client, stored, planner):
    def counts():
        found = []
        for address in ("/plans/", "/plans/generate/", *(url(name, stored) for name in PAGES)):
            with CaptureQueriesContext(connection) as queries:
                assert planner_client.get(address).status_code == 200
            found.append(len(queries))
        return found

    plans.approve(stored, [JAN], planner)
    plans.edit(stored, [SetQuantity(FEB, "CHINO", "", 600)], planner)
    counts()
    few = counts()
    for style in ("CAMP", "CHINO", "OFFICE"):
        plans.edit(stored, [SetQuantity(MAR, style, "", pieces(stored.tables(), style)[2])], planner)
        plans.copy(stored, planner)
    plans.approve(stored, [FEB], planner)
    store.upsert({"orders": [Order(f"N{n}", "042", "CAMP", "LIN", 1) for n in range(20)]})
    counts()
    assert counts() == few


def test_admin_shows_renames_and_deletes_but_keeps_what_was_approved(admin_client, stored):
    twin = plans.copy(stored, None)
    plans.approve(stored, [JAN], None)
    assert str(twin) in admin_client.get("/admin/planning/storedplan/").text
    change = f"/admin/planning/storedplan/{stored.pk}/change/"
    assert "Approved January" in admin_client.get(change).text
    inlines = {
        f"{name}-{count}_FORMS": 0 for name in ("approvals", "changes") for count in ("TOTAL", "INITIAL")
    }
    admin_client.post(change, {"name": "Spring"} | inlines)
    for plan in (stored, twin):
        admin_client.post(f"/admin/planning/storedplan/{plan.pk}/delete/", {"post": "yes"})
    assert [(str(plan), plan.tables()) for plan in StoredPlan.objects.all()] == [("Spring", stored.tables())]
