from zoneinfo import ZoneInfo

import pytest

from factory import store
from factory.models import MODELS
from factory.tables.faults import BadValue
from factory.tables.spec import SETTINGS
from factory.tables.validate import clean_value
from tests.builders import small_factory


@pytest.mark.parametrize("typed", ["Europe/Tallinn", "europe/tallinn", "EUROPE\\TALLINN", "Europe/Tallinn."])
def test_a_zone_is_kept_in_the_spelling_that_every_system_knows(typed):
    assert clean_value(SETTINGS["time_zone"], typed) == "Europe/Tallinn"


@pytest.mark.parametrize("typed", ["Europe", "Europe/Tartu", "../UTC"])
def test_an_unknown_zone_is_refused(typed):
    with pytest.raises(BadValue, match="not a time zone"):
        clean_value(SETTINGS["time_zone"], typed)


def test_a_zone_that_windows_stored_as_typed_works_everywhere(planner_client):
    store.save_factory(small_factory())
    assert MODELS["settings"].objects.filter(key="time_zone").update(value="asia/dhaka")
    assert (store.time_zone(), store.load_settings().time_zone) == (ZoneInfo("Asia/Dhaka"), "Asia/Dhaka")
    assert planner_client.get("/", follow=True).status_code == 200
