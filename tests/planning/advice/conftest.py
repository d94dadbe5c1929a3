from dataclasses import replace
from datetime import date

import pytest

from factory import store
from planning import plans
from tests.builders import small_factory
from tests.planning.engine.test_offer import MARKET
from tests.planning.engine.why.test_remedies import FIRST_DAY, planned, supplies


@pytest.fixture
def factory(db, monkeypatch):
    """The small factory with a market, and 400 m too little oxford."""
    monkeypatch.setattr(store, "today", lambda: date(2026, 12, 15))
    data = replace(small_factory(), supplies=tuple(supplies(OXF=[(FIRST_DAY, 2000)])), market=MARKET)
    store.save_factory(data)
    return data


@pytest.fixture
def stored(factory, planner):
    quarter = plans.current_quarter()
    return plans.store_result(quarter, planned(quarter), planner)
