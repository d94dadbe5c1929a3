import pytest
from django import forms
from django.test.html import parse_html

from factory.widgets import Select

CHOICES = [("", "Choose…"), ('{"line": "L1"}', "Line <b>1</b> & co"), ("L2", "Line {2}"), (1000, "Third")]


@pytest.mark.parametrize("value", [None, "", '{"line": "L1"}', "L2", 1000, "1000", "unknown"])
@pytest.mark.parametrize("attrs", [None, {"id": 'a"b', "required": True, "disabled": False}])
def test_a_select_reads_as_djangos_own(value, attrs):
    ours, theirs = (
        widget({"class": "form-select"}, CHOICES).render("line", value, attrs)
        for widget in (Select, forms.Select)
    )
    assert parse_html(ours) == parse_html(theirs)
