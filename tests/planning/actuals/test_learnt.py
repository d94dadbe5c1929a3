"""Learning the curves on the page, in the API and in the command."""

import csv
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from factory import store
from factory.records import CurvePoint, Output, Rate, Style
from factory.tables.write import write_factory
from planning import plans
from planning.engine.chances import scatter_of
from planning.engine.schedule.facts import ScheduleFacts
from seamplan.cli import main
from tests.planning.schedules import START, dated_factory

PIECES = (20, 35, 45, 50, 50, 50)  # in 80 hours: a curve of 40, 70, 90 and 100, and 96 minutes at full pace


def recorded(curve="New", **changes):
    """Each line has sewn each of four styles for six days. Only line 2 has rates."""
    factory = dated_factory()
    styles = (*factory.styles, Style("TEE", "Tee", Decimal(60)), Style("VEST", "Vest", Decimal(60)))
    output = tuple(
        Output(START - timedelta(30 - 6 * run - day), line, style.code, "", pieces, Decimal(80))
        for line in ("L1", "L2")
        for run, style in enumerate(styles)
        for day, pieces in enumerate(PIECES)
    )
    rates = tuple(Rate("L2", style.code, Decimal(60)) for style in styles)
    settings = replace(factory.settings, curve=curve, setup_hours=Decimal(0))
    return replace(factory, styles=styles, output=output, rates=rates, settings=settings, **changes)


@pytest.fixture
def learn(db, api_as, run_jobs):
    def run(**body):
        assert api_as("planner").post("/api/v1/curve-estimates/", body, format="json").status_code == 202
        run_jobs()
        return api_as("viewer").get("/api/v1/curve-estimates/").json()

    return run


def planned_now():
    return ScheduleFacts(plans.current_book(START))


LONG = tuple(CurvePoint("New", day, Decimal(percent)) for day, percent in ((1, 50), (6, 60), (9, 100)))


@pytest.mark.parametrize(("name", "entered"), [("New", LONG), ("", ())])
def test_accepted_together_they_plan_the_hours_that_were_spent(learn, api_as, name, entered):
    store.save_factory(recorded(name, curves=entered))
    before, found = planned_now().curve("CAMP"), learn()
    assert (found["in_use"], planned_now().curve("CAMP")) == (False, before)
    assert found["efficiencies"] == [{"line": "L1", "current": 100, "efficiency": pytest.approx(62.5, abs=1)}]
    alone = api_as("planner").post("/api/v1/rate-estimates/accept/", {}, format="json")
    assert (alone.status_code, "Accept the curves first" in alone.text) == (400, True)

    for _this_week_and_next in range(2):
        answer = api_as("planner").post(
            "/api/v1/curve-estimates/accept/", {"job": found["job"]}, format="json"
        )
        assert answer.json() == {"accepted": 4}
        assert api_as("viewer").get("/api/v1/curve-estimates/").json()["in_use"]
        facts = planned_now()
        curve = [float(pace) for pace in facts.curve("CAMP")]
        assert [*curve[:3], min(curve[3:])] == pytest.approx([0.4, 0.7, 0.9, 1], abs=0.02)
        assert [float(facts.piece_hours(line, "TEE")) for line in facts.lines] == pytest.approx(
            [1.6] * 2, 0.02
        )
        assert scatter_of(facts).level == pytest.approx(1, abs=0.01)
        assert {rate.line for rate in store.load_table("rates")} == {"L2"}  # line 1 can still sew new styles
        found = learn()


def test_the_planner_may_keep_the_entered_curves(learn, planner_client):
    store.save_factory(recorded())
    found = learn(keep_curves=True)
    stale = planner_client.post(
        "/actuals/rates/accept/", {"job": found["job"] + 1, "together": ""}, follow=True
    )
    assert "estimated again" in stale.text
    planner_client.post("/actuals/rates/accept/", {"job": found["job"], "together": ""})
    facts = planned_now()
    assert (found["curves"], facts.curve("CAMP")) == ([], (0.5, 1))
    assert scatter_of(facts).level == pytest.approx(1, abs=0.02)
    assert planner_client.get("/actuals/rates/?download=xlsx").content.startswith(b"PK")


def test_a_line_that_gets_its_first_rate_keeps_its_efficiency_on_other_styles(learn, api_as):
    first, second = dated_factory().lines
    store.save_factory(recorded(lines=(replace(first, efficiency=Decimal(50)), second)))
    learn(keep_curves=True)
    pairs = [{"line": "L1", "style": "TEE"}]
    assert api_as("planner").post("/api/v1/rate-estimates/accept/", {"pairs": pairs}, format="json").json()
    assert (planned_now().piece_hours("L1", "CAMP"), len(store.load_table("rates"))) == (2, 8)


def test_a_factory_without_due_dates_has_no_use_for_curves(factory, api_as):
    assert api_as("planner").post("/api/v1/curve-estimates/", {}, format="json").status_code == 400
    assert api_as("viewer").get("/api/v1/curve-estimates/").status_code == 404


def test_the_command_writes_the_curves_and_rates_at_full_pace(tmp_path, capsys):
    write_factory(recorded("", curves=()), tmp_path / "factory")
    rates, curves = tmp_path / "rates.csv", tmp_path / "curves.csv"

    def column(path, name):
        return [float(row[name]) for row in csv.DictReader(path.read_text().splitlines())]

    command = ["rates", str(tmp_path / "factory"), "--out", str(rates)]
    assert main(command) == 0
    assert column(rates, "minutes") == pytest.approx([480 * 60 / 250] * 8, rel=0.02)
    assert main([*command, "--curves", str(curves), "--experience", str(tmp_path / "experience.csv")]) == 0
    assert column(rates, "minutes") == pytest.approx([96] * 8, rel=0.02)
    assert column(curves, "percent")[:4] == pytest.approx([40, 70, 90, 100], abs=2)
    assert (tmp_path / "experience.csv").read_text().startswith("line,style,days")
    assert "Give the setting `curve` the value Learnt" in capsys.readouterr().out
    assert main([*command, "--curves", str(rates)]) != 0
