from datetime import date

import pytest

from factory import store
from planning import plans
from planning.models import StoredPlan
from tests.builders import small_factory


@pytest.fixture
def factory(db, monkeypatch):
    """The small factory in the database, on Tuesday 5 January."""
    monkeypatch.setattr(store, "today", lambda: date(2027, 1, 5))
    store.save_factory(small_factory())


@pytest.fixture
def plan(factory, planner, run_jobs):
    stored, _job = plans.generate("2027-Q1", planner, time_limit=120)
    run_jobs()
    return StoredPlan.objects.get(pk=stored.pk)
