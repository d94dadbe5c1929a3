import io
import re
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest
from django import forms
from django.template import Context, Template
from django.template.loader import render_to_string
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from factory import formats
from factory.downloads import workbook_response
from factory.listing import PAGE_SIZE, Cell, Column, Table
from factory.records import Line

COLUMNS = [Column("Line", "named"), Column("Day", "day"), Column("Hours", "hours", total=True)]
ROWS = [
    (Line("007", "Õmblus"), date(2027, 1, 5), Fraction(1, 3)),
    (Line("B", "beta"), None, Cell(Decimal("1200.5"), "/x", "over", "bad")),
    (Line("=1+1", "<b>Alpha</b>"), date(2027, 1, 4), Fraction(1, 3)),
]


def browsed(rf, rows=ROWS, **query):
    return Table("Lines", COLUMNS, rows).browse(rf.get("/", query))


def sheet_of(table):
    return openpyxl.load_workbook(io.BytesIO(workbook_response("lines", table).content)).active


@pytest.mark.parametrize(
    ("source", "value", "text"),
    [
        ("number", 1234567, "1,234,567"),
        ("number", None, "–"),
        ("number:1", Decimal("13.75"), "13.8"),
        ("hours", 4251, "4,251.00"),
        ("hours", -0.001, "0.00"),
        ("signed", 40, "+40"),
        ("signed", 0.2, "0"),
        ("money:'EUR'", Fraction(5, 2), "2.50\N{NO-BREAK SPACE}EUR"),
        ("percent:1", 9.5, "9.5%"),
        ("month", "2027-05", "May 2027"),
        ("period", ("2027-01", "2027-03"), "January – March 2027"),
        ("period", ("2026-12", "2027-02"), "December 2026 – February 2027"),
        ("day", date(2027, 5, 3), "Mon 3 May"),
    ],
)
def test_filters(source, value, text):
    assert Template("{% load pages %}{{ value|" + source + " }}").render(Context({"value": value})) == text


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.fractions(-(10**9), 10**9, max_denominator=6000))
def test_hours_read_the_same_on_the_page_in_a_workbook_and_in_the_summary(value):
    shown = float(formats.hours(value).replace(",", ""))
    assert [shown] == Column("", "hours").plain(value) == [round(float(value), 2)]


def test_a_workbook_has_real_numbers_and_dates_and_codes_as_text(rf):
    sheet = sheet_of(browsed(rf))
    rows = list(sheet.values)
    assert rows[0] == ("Line", "Line name", "Day", "Hours")
    assert (rows[1][0], rows[1][2].date(), rows[1][3]) == ("007", date(2027, 1, 5), 0.33)
    assert rows[2] == ("B", "beta", None, 1200.5)
    assert (sheet["A4"].value, sheet["A4"].data_type) == ("=1+1", "s")


def test_a_time_is_the_factorys():
    column, moment = Column("When", "time"), datetime(2027, 1, 4, 22, 30, tzinfo=UTC)
    with timezone.override("Europe/Tallinn"):
        assert (column.text(moment), column.plain(moment)) == ("5 Jan 2027, 00:30", ["2027-01-05 00:30"])


def test_the_total_is_the_sum_of_the_figures_shown(rf):
    assert "1,201.16" in browsed(rf).foot


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ({"q": "õMB 007"}, ["007"]),
        ({"q": "nothing"}, []),
        ({"sort": "1"}, ["=1+1", "B", "007"]),
        ({"sort": "2"}, ["B", "=1+1", "007"]),
        ({"sort": "-3"}, ["B", "007", "=1+1"]),
        ({"sort": "9", "page": "x"}, ["007", "B", "=1+1"]),
    ],
)
def test_search_and_sort(rf, query, codes):
    assert [row[0].code for row in browsed(rf, **query).rows] == codes


def test_totals_and_workbooks_cover_every_page(rf):
    table = browsed(rf, [(ROWS[0][0], None, 2)] * (PAGE_SIZE + 1), page="2")
    assert len(table.body()) == 1
    assert formats.hours(2 * PAGE_SIZE + 2) in table.foot
    assert sheet_of(table).max_row == PAGE_SIZE + 2


def test_names_stay_text_and_links_keep_the_search(rf):
    request = rf.get("/", {"q": "alpha", "sort": "3"})
    table = Table("Lines", COLUMNS, ROWS).browse(request)
    html = render_to_string("parts/table.html", {"table": table}, request)
    assert "&lt;b&gt;Alpha" in html
    assert "<b>" not in html
    assert 'href="?q=alpha&amp;sort=-3"' in html


def test_a_field_is_tied_to_its_help_and_its_error():
    class Hours(forms.Form):
        hours = forms.IntegerField(help_text="A month's")

    html = render_to_string("parts/form.html", {"form": Hours({"hours": "many"})})
    described = re.search('aria-describedby="(.*?)"', html)[1].split()
    assert [f' id="{name}"' in html for name in described] == [True, True]
    assert "Enter a whole number." in html
