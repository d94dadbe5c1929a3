"""Asking, booking and applying through the API. What is stored must be what was said."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from factory import records as r
from factory import store
from planning import plans
from planning.models import StoredPlan
from tests.planning.schedules import START, dated_factory, store_schedule

API = "/api/v1/"


@pytest.fixture
def api(api_as):
    return api_as("planner")


@pytest.fixture
def ask(api, run_jobs):
    def ask(route, **body):
        started = api.post(API + route, body, format="json")
        assert started.status_code == 202, started.json()
        run_jobs()
        return api.get(f"{API}{route.split('/')[-2]}/{started.json()['job']}/").json()

    return ask


def applied(api, proposal):
    answer = api.post(f"{API}proposals/{proposal['id']}/apply/")
    assert answer.status_code == 201, answer.json()
    made = StoredPlan.objects.get(pk=answer.json()["plan"])
    assert not made.broken_count
    assert plans.input_changes(made) == []
    return made


def ready(stored):
    return {row.reference + row.item: str(row.ready) for row in stored.tables().completions}


def test_a_booked_promise_is_in_the_data_and_holds_against_the_next(schedule, api, ask):
    first = ask("promises/", style="polo", material="lin", quantity=300, cloth="2027-01-11")
    # 300 pieces at 80 a day, with a first day at half pace: four and a quarter days from Monday.
    assert first["promised"] == first["earliest_possible"] == "2027-01-15"
    assert first["proposals"][0]["nine_in_ten"] > first["promised"]
    made = applied(api, first["proposals"][0])
    order = next(row for row in store.load_table("orders") if row.reference == "ENQ-1")
    assert (order.status, order.due, order.quantity) == ("provisional", date(2027, 1, 15), 300)
    cloth = {row.material: row.quantity for row in store.load_table("supplies") if row.reference == "ENQ-1"}
    assert cloth == {"LIN": 600, "RIB": 30}
    assert api.post(f"{API}proposals/{first['proposals'][0]['id']}/apply/").status_code == 409

    second = ask("promises/", minutes=60, quantity=900)
    assert (second["based_on"], second["order"]["style"]) == (made.pk, "ENQ-2")
    dates = ready(applied(api, second["proposals"][0]))
    assert (dates["ENQ-1"], dates["ENQ-2"]) == ("2027-01-15", second["promised"])
    weeks = api.get(f"{API}plans/{made.pk}/free-capacity/").json()
    assert sum(week["provisional"] for week in weeks) == 20 + 40 + 300


def test_a_promise_in_the_second_week_keeps_the_frozen_days(schedule, api, ask, planner, monkeypatch):
    plans.approve(schedule, [], planner, comment="Agreed")
    today = START + timedelta(7)
    monkeypatch.setattr(store, "today", lambda: today)
    found = ask("promises/", style="CAMP", quantity=30)
    assert found["promised"] == "2027-01-14"
    assert any("frozen" in note for note in found["notes"])
    made = applied(api, found["proposals"][0])
    assert made.records().horizon.first == today
    assert store.load_table("calendar") == ()


def test_an_answer_from_older_data_is_refused_and_changes_nothing(schedule, api, ask):
    found = ask("promises/", style="CAMP", quantity=100)
    store.upsert({"holidays": [r.Holiday(date(2027, 1, 5))]})
    answer = api.post(f"{API}proposals/{found['proposals'][0]['id']}/apply/")
    assert (answer.status_code, len(store.load_table("orders"))) == (409, 4)


def test_cloth_sooner_moves_the_delivery(schedule, api, ask):
    (cause,) = api.get(f"{API}plans/{schedule.pk}/causes/").json()
    assert (cause["reference"], cause["kind"], cause["in_any_plan"]) == ("PO-2", "cloth", True)
    found = {row["kind"]: row for row in ask(f"plans/{schedule.pk}/remedies/", reference="po-2")["proposals"]}
    assert found["sooner"]["words"] == ["Get 240 m of Linen by 28 Jan 2027 instead of 1 Feb 2027"]
    assert found["later_date"]["due"] == "2027-02-02"
    assert ready(applied(api, found["sooner"]))["PO-2"] == "2027-01-29"
    linen = [(row.date, row.quantity) for row in store.load_table("supplies") if row.material == "LIN"]
    assert linen == [(date(2027, 1, 28), 240)]


@pytest.mark.parametrize("kind", ["overtime", "another_line", "later_date"])
def test_a_remedy_reaches_its_table(db, planner, api, ask, monkeypatch, kind):
    monkeypatch.setattr(store, "today", lambda: START)
    order = r.Order("PO-9", "042", "CAMP", "OXF", 380, due=date(2027, 1, 8), weight=Decimal(2))
    factory = dated_factory(orders=[order], sizes=[], bans=[r.Ban("L2", "OXF")])
    store.save_factory(replace(factory, settings=replace(factory.settings, max_lines=2)))
    stored = store_schedule(planner, store.load_factory())
    (remedy,) = (
        p for p in ask(f"plans/{stored.pk}/remedies/", reference="PO-9")["proposals"] if p["kind"] == kind
    )
    made = applied(api, remedy)
    assert (made.summary["late_orders"], ready(made)["PO-9"]) == (0, remedy["ready"])
    assert store.load_table("orders")[0] == replace(order, due=date.fromisoformat(remedy["due"]))


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"style": "CAMPP", "quantity": 5}, "style"),
        ({"quantity": 5}, "style"),
        ({"style": "CAMP", "quantity": 0}, "quantity"),
        ({"style": "CAMP", "quantity": 5, "minutes": 9}, "minutes"),
        ({"style": "CAMP", "quantity": 5, "wanted": "2026-01-01"}, "wanted"),
        ({"style": "CAMP", "quantity": 5, "reference": "po-2"}, "reference"),
    ],
)
def test_a_bad_enquiry_names_its_field(schedule, api, body, field):
    answer = api.post(f"{API}promises/", body, format="json")
    assert answer.status_code == 400
    assert f'"{field}"' in answer.content.decode()
