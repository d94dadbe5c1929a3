from datetime import date

from factory import store
from planning import plans
from planning.models import StoredPlan
from seamplan import demo


def test_the_demo_has_followed_its_schedule_and_plans_from_today(api_as, monkeypatch):
    today = date(2026, 12, 21)
    monkeypatch.setattr(store, "today", lambda: today)
    demo.load(today)
    stored = StoredPlan.objects.get()
    assert (stored.broken_count, plans.input_changes(stored)) == (0, [])
    progress = api_as("viewer").get("/api/v1/progress/").json()
    planned, sewn = (sum(row[name] for row in progress["sewing"]) for name in ("planned", "sewn"))
    assert 0.9 * planned < sewn < planned
    book = plans.current_book()
    assert (book.horizon.first, sum(order.done for order in book.orders)) == (today, sewn)
    assert plans.carrying_on().cautions == []
