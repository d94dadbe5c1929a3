import csv
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory import store
from factory.records import Output, Style
from factory.tables.write import write_factory
from planning import plans
from planning.actuals import estimating
from planning.engine.quarter.facts import QuarterFacts
from seamplan.cli import main
from tests.builders import small_factory

OUTPUT = tuple(
    Output(date(2027, 1, day), *work, 60, Decimal(minutes + day % 2))
    for day in range(4, 14)
    for *work, minutes in (("L1", "OFFICE", "LIN", 35), ("T1", "CHINO", "TWL", 50))
)


@pytest.fixture
def estimated(factory, api_as, run_jobs):
    def run():
        assert api_as("erp").post("/api/v1/rate-estimates/").status_code == 202
        run_jobs()
        return {
            (r["line"], r["style"]): r
            for r in api_as("viewer").get("/api/v1/rate-estimates/").json()["results"]
        }

    store.upsert({"output": OUTPUT})
    return run


def rates():
    return {(rate.line, rate.style): float(rate.minutes) for rate in store.load_table("rates")}


def accept(api_as, **body):
    return api_as("planner").post("/api/v1/rate-estimates/accept/", body, format="json")


def test_no_rate_changes_until_it_is_accepted(estimated, api_as):
    before = rates()
    row = estimated()["L1", "OFFICE"]
    assert (row["current"], row["days"], row["pieces"], rates()) == (27, 10, 600, before)
    assert row["low"] < 35.5 < row["high"]
    assert accept(api_as, pairs=[{"line": "l1", "style": "office"}]).json() == {"accepted": 1}
    assert rates() == before | {("L1", "OFFICE"): row["minutes"]}


def test_accepting_all_takes_the_pairs_with_output_and_a_line_keeps_its_other_styles(estimated, api_as):
    store.upsert({"styles": [Style("SHORTS", "Shorts", Decimal(20), "trousers")]})
    rows = estimated()
    assert accept(api_as).json() == {"accepted": 2}
    assert (rates()["T1", "CHINO"], rates()["L2", "CAMP"]) == (rows["T1", "CHINO"]["minutes"], 21)
    assert QuarterFacts(plans.current_quarter()).hours_a_piece["T1", "SHORTS"] * 60 == 20


def test_accepted_estimates_do_not_count_their_records_twice(estimated, api_as):
    def figures():
        return {pair: (row["minutes"], row["low"], row["high"]) for pair, row in estimated().items()}

    first = figures()
    for _twice in range(2):
        accept(api_as)
        assert figures() == first


def test_estimates_that_the_planner_has_not_seen_are_not_accepted(estimated, api_as):
    before, seen = rates(), estimated()["L1", "OFFICE"]["job"]
    estimated()
    assert accept(api_as, job=seen).status_code == 409
    pairs = [{"line": "L1", "style": "OFFICE"}, {"line": "L1", "style": "NONE"}]
    assert (accept(api_as, pairs=pairs).status_code, rates()) == (400, before)


def test_the_page_accepts_what_is_ticked_or_all_that_is_listed(estimated, planner_client):
    job = estimated()["L1", "OFFICE"]["job"]

    def in_use():
        return [proposal.pair for proposal in estimating.proposals() if proposal.in_use]

    planner_client.post("/actuals/rates/accept/", {"job": job})
    assert in_use() == []
    planner_client.post("/actuals/rates/accept/", {"job": job, "pair": '["L2", "CAMP"]'})
    planner_client.post("/actuals/rates/accept/?q=chino", {"job": job, "all": ""})
    assert in_use() == [("L2", "CAMP"), ("T1", "CHINO")]
    assert planner_client.get("/actuals/rates/?download=xlsx").content.startswith(b"PK")


def test_without_hours_the_job_says_what_to_record(factory, planner, run_jobs):
    store.upsert({"output": [replace(row, hours=None) for row in OUTPUT]})
    estimating.start(planner)
    [job] = run_jobs()
    assert (job.state, "Record the hours" in job.error) == ("failed", True)


def test_the_command_writes_a_rates_table_for_the_pairs_in_rates_and_output(tmp_path, capsys):
    write_factory(replace(small_factory(), output=OUTPUT), tmp_path / "factory")
    assert main(["rates", str(tmp_path / "factory"), "--out", str(tmp_path / "rates.csv")]) == 0
    head, *rows = csv.reader((tmp_path / "rates.csv").read_text().splitlines())
    minutes = {(line, style): float(value) for line, style, value in rows}
    assert head == ["line", "style", "minutes"]
    assert minutes.keys() == {("T1", "CHINO"), *((rate.line, rate.style) for rate in small_factory().rates)}
    assert minutes["T1", "CHINO"] == pytest.approx(50.5, rel=0.02)
    assert "sew only the styles that it lists" in capsys.readouterr().out
