import pytest

from factory import store
from tests.planning.schedules import START, dated_factory, store_schedule


@pytest.fixture
def schedule(db, planner, monkeypatch):
    """PO-2 is four days late: its linen comes after its due date."""
    monkeypatch.setattr(store, "today", lambda: START)
    store.save_factory(dated_factory())
    return store_schedule(planner, store.load_factory())
