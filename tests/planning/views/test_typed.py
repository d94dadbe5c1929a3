import pytest
from django.http import QueryDict

from planning.engine.core.refusal import Refused
from planning.engine.editing.edits import MoveBatch
from planning.views.typed import edits_from, pieces


@pytest.mark.parametrize(
    ("text", "number"),
    [("1200", 1200), (" 1,200 ", 1200), ("1\u00a0200", 1200), ("=1,000 + 250-50", 1200), ("", 0), ("–", 0)],
)
def test_quantities_read_as_in_a_spreadsheet(text, number):
    assert pieces(text) == number


@pytest.mark.parametrize("text", ["1.200", "12,5", "1e3", "-5", "+5", "12 pcs", "=", "٣", "9" * 5000])
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(Refused, match="not a whole number"):
        pieces(text)


def test_a_form_holds_many_edits():
    form = QueryDict("do=move&month=a&month=b&style=S&style=T&to=c&to=c&quantity=&quantity=5")
    assert list(edits_from(form)) == [MoveBatch("a", "S", "", "c"), MoveBatch("b", "T", "", "c", 5)]


@pytest.mark.parametrize("query", ["", "do=magic", "do=set&month=a&month=b&style=S"])
def test_an_incomplete_form_is_refused(query):
    with pytest.raises(Refused, match="incomplete"):
        list(edits_from(QueryDict(query)))
