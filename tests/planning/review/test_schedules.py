"""A schedule on the pages. `tests/planning/schedules.py` has the figures."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest
from django.urls import get_resolver, reverse

from factory import store
from factory.records import Order
from planning.models import Job
from planning.review.problems import place_of
from tests.planning.schedules import dated_factory, store_schedule


@pytest.fixture
def schedule(planner):
    made = store_schedule(planner)
    assert [problem.kind for problem in made.problems()] == ["late"]
    return made


def test_the_overview_leads_with_the_orders_on_time(schedule, read):
    text = read("overview", schedule)
    assert "Decide on a late order" in text
    assert "Orders on time 3 of 4, or 75.0%" in text
    assert "Late orders 1 120 pieces, at worst 4 days late" in text
    assert "Hours of the lines 820 with learning and 2 changeovers" in text  # 700 + 2 x (20 + 40)
    assert "May 2027 Draft 1 0 80" in text


def test_the_overview_says_what_takes_no_time_for_want_of_data(schedule, read):
    assert "allows no time for: holidays, finishing." in read("overview", schedule)
    factory = dated_factory(curves=(), supplies=(), products=(), components=())
    bare = replace(factory.settings, setup_hours=Decimal(0), curve="", finishing_days=1)
    stored = store_schedule(None, replace(factory, settings=bare, orders=factory.orders[:3]))
    assert "for: changeovers, learning a new style, holidays, waiting for cloth." in read("overview", stored)


def test_a_short_strip_on_the_wall_board_keeps_its_order_number(read):
    first, second, *rest = dated_factory().orders
    orders = [first, replace(second, reference="ORDER-NUMBER-77", quantity=60), *rest]
    assert " 77/20 " in read("print_board", store_schedule(None, dated_factory(orders=orders)), weeks=2)


@pytest.mark.parametrize(
    ("late", "bounds", "words"),
    [
        (True, {}, "Not known a longer search"),
        (True, {"bound_late_piece_days": 360.0}, "at most 25% of the lateness could be avoided"),
        (True, {"bound_late_piece_days": 480.0}, "proven that no schedule is less late"),
        (True, {"bound_late_orders": 1}, "1 order is late, and it would be in any plan. Add hours"),
        (False, {"bound_line_hours": 779.0}, "Within 5.0% at most 41 of its 820 hours could be saved"),
    ],
)
def test_the_distance_from_the_best_is_that_of_the_highest_goal_missed(db, read, late, bounds, words):
    orders = (order if late else replace(order, due=date(2027, 6, 1)) for order in dated_factory().orders)
    assert words in read("overview", store_schedule(None, dated_factory(orders=orders), **bounds))


def test_orders_come_late_first_with_their_slack_and_can_be_narrowed(schedule, read, download, viewer_client):
    rows = download("orders", schedule)["Orders"]
    assert [(row[0], *row[6:9]) for row in rows[:4]] == [
        ("PO-2", datetime(2027, 2, 2), datetime(2027, 1, 29), -4),
        ("PO-1/10", datetime(2027, 1, 8), datetime(2027, 1, 15), 7),
        ("PO-1/20", datetime(2027, 1, 12), datetime(2027, 1, 29), 17),
        ("PO-3", datetime(2027, 5, 3), datetime(2027, 5, 31), 28),
    ]

    def shown(text):
        return [name for name in ("PO-1/10", "PO-2", "PO-3") if name in text]

    assert shown(read("orders", schedule, show="late")) == ["PO-2"]
    assert shown(read("orders", schedule, due="2027-05")) == ["PO-3"]
    assert shown(read("orders", schedule, q="oxford")) == ["PO-1/10"]
    assert shown(viewer_client.get(place_of(schedule, schedule.problems()[0])).text) == ["PO-2"]


def test_an_order_without_cloth_is_not_counted_as_on_time(db, read):
    short = store_schedule(None, dated_factory(supplies=dated_factory().supplies[:2]))
    assert "Orders on time 3 of 4" in read("overview", short)
    assert "Pieces not planned 120 of 1 order" in read("overview", short)
    assert "120 29 Jan 2027 never ready" in read("orders", short, show="unplanned")


def test_pieces_that_are_done_or_allowed_for_explain_the_months(db, read):
    first, *rest = dated_factory().orders
    stored = store_schedule(None, dated_factory(orders=[replace(first, done=100), *rest]))
    assert "Oxford OXF 240 L1" in read("orders", stored)
    assert "340 240 240" in read("deliveries", stored)


def test_a_long_schedule_prints_three_months_to_a_sheet_and_is_approved_at_once(schedule, planner_client):
    form = {"all": "", "comment": "Agreed", "revision": schedule.revision}
    planner_client.post(reverse("planning:approval", args=[schedule.pk]), form)
    papers = planner_client.get(reverse("review:print", args=[schedule.pk])).context["papers"]
    assert [(paper.subtitle, paper.standing, paper.table.rows[0][-1]) for paper in papers] == [
        ("January – March 2027", "Approved", 500),
        ("April – May 2027", "Approved", 80),
    ]


def test_load_counts_learning_and_changeovers_and_a_changeover_may_be_in_the_month_before(db, download):
    """Line 2 changes over in January, while it waits for the linen, and then sews all February."""
    factory = dated_factory()
    orders = [*factory.orders[:2], replace(factory.orders[2], quantity=1560)]
    supplies = [replace(supply, quantity=Decimal(4000)) for supply in factory.supplies]
    rows = download("load", store_schedule(None, dated_factory(orders=orders, supplies=supplies)))["Load"]
    assert [(row[0], row[3], row[4]) for row in rows[:4]] == [
        ("L1", 1600, 560),
        ("L1", 1600, 0),
        ("L2", 1600, 20),
        ("L2", 1600, 1600),
    ]


def test_stock_follows_components_too(schedule, read):
    assert "Rib RIB 20 kg in, 12 used, 8 left" in read("stock", schedule)


def test_a_lines_week_names_the_order_with_its_colour_and_sizes(schedule, read):
    text = read("print_week", schedule, week="2027-01-04")
    assert "Mon 4 Jan 2027 PO-1/10 Camp shirt CAMP Oxford OXF Navy S 4, M 26 30 80.00" in text


def test_weeks_begin_on_the_day_that_is_set(db, download):
    factory = dated_factory()
    saturdays = replace(factory, settings=replace(factory.settings, week_starts="Sat"))
    stored = store_schedule(None, saturdays)
    assert download("days", stored, week="2027-01-09")["Days"][0][-6:] == (80, 80, None, None, None, 160)
    assert download("workbook", stored)["weeks"][0][0] == datetime(2027, 1, 2)


def test_two_schedules_are_compared_by_their_ready_dates_and_two_kinds_by_what_they_share(
    schedule, stored, read
):
    supplies = [replace(supply, date=date(2027, 1, 4)) for supply in dated_factory().supplies]
    hurried = store_schedule(None, dated_factory(supplies=supplies))
    text = read("compare", a=schedule.pk, b=hurried.pk)
    assert "Late orders 1 0 better -1" in text
    assert "PO-2 Polo POLO 29 Jan 2027 2 Feb 2027 late 6 Jan 2027 -27" in text
    for cells in ("months", "runs", "days", "deliveries", "extras"):
        assert "those are not compared" in read("compare", a=schedule.pk, b=stored.pk, cells=cells)


def routes_of_a_plan():
    for space, (_prefix, resolver) in get_resolver().namespace_dict.items():
        if space in ("planning", "review", "advice", "actuals"):
            for name in (name for name in resolver.reverse_dict if isinstance(name, str)):
                if resolver.reverse_dict[name][0][0][1] == ["pk"]:
                    yield f"{space}:{name}"


NOTHING_FITS = {"rates": [], "orders": [Order("<i>", "", "POLO", "LIN", 5)], "supplies": []}


@pytest.mark.parametrize("changes", [{}, NOTHING_FITS], ids=["usual", "empty"])
def test_no_page_of_a_plan_fails_on_a_schedule(planner_client, changes):
    store.save_factory(dated_factory())
    stored = store_schedule(None, dated_factory(**changes))
    routes = set(routes_of_a_plan())
    assert {"review:milestones", "advice:what_if", "planning:months"} < routes
    for route in routes - {"planning:delete", "planning:copy", "planning:regenerate"}:
        url = reverse(route, args=[stored.pk])
        page = planner_client.get(url)
        assert page.status_code < 500 and b"<i>" not in page.content, route  # noqa: PT018
        assert planner_client.get(url, {"download": "xlsx", "month": "\0"}).status_code < 500, route
        assert planner_client.post(url, {"step": "days"}).status_code < 500, route
    assert "is for quarter plans" in planner_client.get(reverse("review:milestones", args=[stored.pk])).text
    assert not Job.objects.filter(kind__startswith="step").exists()
