import pytest

from tests.factory.stored import store_full_factory


@pytest.fixture
def filled(db):
    store_full_factory()
