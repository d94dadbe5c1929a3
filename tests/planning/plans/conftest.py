import pytest

from tests.planning.plans.stored import store_by_hand


@pytest.fixture
def stored(planner):
    return store_by_hand(planner)
