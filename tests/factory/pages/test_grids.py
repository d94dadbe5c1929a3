from datetime import date
from decimal import Decimal

from factory import calendars, store
from factory.records import CalendarDay, Factory, Fund, Holiday, Line, Rate, Settings, Style
from planning.engine.core.capacity import Capacity
from tests.factory.stored import full_factory, id_of

FUNDS = "/data/funds/grid/"


def typed(response, changes):
    """The grid's form, with new text in the cells that have these labels."""
    cells = [cell for row in response.context["rows"] for cell in row["cells"]]
    assert changes.keys() <= {cell["label"] for cell in cells}
    return {"seen": response.context["seen"], "cell": [changes.get(c["label"], c["text"]) for c in cells]}


def funds():
    return {(fund.line, fund.month): fund.hours for fund in store.load_table("funds")}


def test_a_grid_adds_changes_and_empties_only_the_cells_typed_in(filled, planner_client):
    expected = funds() | {("L1", "2027-01"): Decimal("950.5"), ("L1", "2027-04"): 0, ("T1", "2027-01"): 7}
    del expected["L2", "2027-02"]
    changes = {"Line 1, January 2027": "950,5", "Line 1, April 2027": "0", "Line 2, February 2027": " "}
    data = typed(planner_client.get(FUNDS), changes)
    store.upsert({"funds": [Fund("T1", "2027-01", 7)], "lines": [Line("A", "Sorts first")]})
    assert "Saved 3 changes" in planner_client.post(FUNDS, data, follow=True).text
    assert funds() == expected


def test_one_bad_cell_saves_nothing_and_loses_nothing(filled, planner_client):
    address, changes = "/data/rates/grid/", {"Camp shirt, Line 1": "0", "Chinos, Trouser line": "40"}
    refused = planner_client.post(address, typed(planner_client.get(address), changes))
    assert "must be more than zero" in refused.text
    assert store.load_factory() == full_factory()
    planner_client.post(address, typed(refused, {"Camp shirt, Line 1": "23"}))
    assert {Rate("L1", "CAMP", 23), Rate("T1", "CHINO", 40)} <= set(store.load_table("rates"))


def test_a_cell_that_someone_else_changed_takes_a_second_save(filled, planner_client):
    data = typed(planner_client.get(FUNDS), {"Line 1, January 2027": "800"})
    store.upsert({"funds": [Fund("L1", "2027-01", 850)]})
    refused = planner_client.post(FUNDS, data)
    assert "Someone changed this to 850" in refused.text
    assert funds()["L1", "2027-01"] == 850
    planner_client.post(FUNDS, typed(refused, {}))
    assert funds()["L1", "2027-01"] == 800


def test_a_form_that_is_not_the_grids_is_refused(filled, planner_client):
    data = typed(planner_client.get(FUNDS), {})
    for change in ({"seen": "x"}, {"cell": ["1"]}):
        assert planner_client.post(FUNDS, data | change).status_code == 400


def test_the_fullest_page_of_rates_can_be_saved(db, planner_client):
    lines, styles = (
        [Line(f"L{n}", f"L{n}") for n in range(30)],
        [Style(f"S{n}", f"S{n}", 9) for n in range(130)],
    )
    store.upsert({"lines": lines, "styles": styles})
    address = "/data/rates/grid/?page=2&lines=2"
    planner_client.post(address, typed(planner_client.get(address), {"S60, L12": "8"}))
    assert store.load_table("rates") == (Rate("L12", "S60", 8),)


def test_funds_from_workers(filled, planner_client):
    """January 2027 has 21 weekdays, and one is a holiday."""
    line = id_of("lines", code="L1")
    data = {
        bound.name: bound.value() or "" for bound in planner_client.get("/data/funds/fill/").context["form"]
    }
    data |= {f"workers-{line}": "30", f"shift-{line}": "7,5", "absence-2027-01": "10", "fill-2027-02": ""}
    before = funds()
    assert "4,050.00" in planner_client.post("/data/funds/fill/", data).text
    assert (
        "beyond the limit" in planner_client.post("/data/funds/fill/", data | {"absence-2027-01": "101"}).text
    )
    assert funds() == before

    planner_client.post("/data/funds/fill/", data | {"save": ""})
    assert funds() == before | {("L1", "2027-01"): 30 * 7.5 * 20 * 9 / 10, ("L1", "2027-03"): 30 * 7.5 * 23}
    later = planner_client.get("/data/funds/fill/?quarter=2027-Q2").context["form"]
    assert (later[f"workers-{line}"].value(), next(iter(later.days))) == ("30", "2027-04")


def test_holidays_from_a_calendar_leave_the_stored_ones(filled, planner_client):
    address = "/data/holidays/fill/?country=EE&year=2027"
    assert "Wed 24 Feb 2027" in planner_client.get(address).text
    planner_client.post(address, {"date": ["2027-01-01", "2027-02-24", "2027-02-25"]})
    assert store.load_table("holidays") == (
        Holiday(date(2027, 1, 1), "New Year"),
        Holiday(date(2027, 2, 24), "Independence Day"),
    )


def test_a_saturday_worked_in_exchange_gives_each_line_its_usual_shift(db, planner_client):
    """In 2024 Hungary worked on 3 August, 7 and 14 December for 19 August, 24 and 27 December."""
    august, december = date(2024, 8, 3), date(2024, 12, 7)
    lines = [Line(f"L{n}", "", "", Decimal(10), Decimal(hours)) for n, hours in enumerate((8, 8, 6, 8, 6))]
    entered = {"holidays": (Holiday(august, "", "L3"),), "calendar": (CalendarDay("L4", august, Decimal(2)),)}
    store.save_factory(Factory(Settings(date(2024, 7, 1)), lines=tuple(lines), **entered))
    address = "/data/holidays/fill/?country=HU&year=2024"
    assert [row[0] for row in planner_client.get(address).context["exchanged"]][:2] == [august, december]
    for _again in range(2):
        planner_client.post(address, {"date": ["2024-08-19"], "worked": ["2024-08-03", "2024-08-10"]})
        capacity = Capacity(store.load_factory().for_quarter())
        assert [capacity.hours_on(line.code, august) for line in lines] == [80, 80, 60, 0, 20]
        assert capacity.hours_on("L0", date(2024, 8, 19)) == 0
        assert {row.date for row in store.load_table("calendar")} == {august}


def test_a_day_worked_for_a_day_off_in_the_next_year_is_found():
    assert date(2011, 12, 31) in calendars.exchanged_days("CN", "", 2011)


def test_a_region_has_holidays_of_its_own():
    epiphany = date(2027, 1, 6)
    assert "BY" in calendars.regions("DE")
    assert [epiphany in calendars.public_holidays("DE", region, 2027, "en") for region in ("", "BY")] == [
        False,
        True,
    ]


def test_an_empty_cell_shows_the_minutes_that_plans_use(db, planner_client):
    store.upsert({"lines": [Line("L1", "One", efficiency=Decimal(60))], "styles": [Style("S", "Shirt", 9)]})
    assert 'placeholder="15" aria-label="Shirt, One"' in planner_client.get("/data/rates/grid/").text
