import pytest
from django.urls import reverse

from factory import store
from planning import plans
from planning.engine.check.verdict import Kind
from planning.engine.editing.edits import MoveBatch
from planning.review.problems import KINDS
from tests.builders import small_factory
from tests.planning.review.conftest import FEB, JAN, MAR, WORK


def test_an_empty_database_leads_to_the_set_up(planner_client):
    assert planner_client.get("/").url == reverse("factory:setup")


def test_a_quarter_without_a_plan_leads_to_generate(planner_client, viewer_client):
    store.save_factory(small_factory())
    assert planner_client.get("/").url == reverse("planning:generate") + "?quarter=2027-Q1"
    assert viewer_client.get("/").url == reverse("planning:list") + "?quarter=2027-Q1"


def test_planners_start_at_the_newest_plan_and_viewers_at_the_approved(
    make, planner, planner_client, viewer_client
):
    store.save_factory(small_factory())
    approved = plans.approve(make(), [], planner, comment="Agreed")
    newest = make()
    make(kind="what-if")
    make(method="1968")
    assert planner_client.get("/board/").url == reverse("review:board", args=[newest.pk])
    assert viewer_client.get("/board/").url == reverse("review:board", args=[approved.pk])
    assert planner_client.get("/").context["plan"] == approved


def test_the_key_figures(stored, read):
    text = read("overview", stored)
    assert "Orders planned All worth 72,900.00 EUR" in text
    assert "Late customers None" in text
    assert "Small batches 1 no small runs" in text
    assert "Extra profit 1,750.00 EUR from 700 pieces" in text
    assert "January 2027 Draft 3 3,000 0 30,900.00" in text
    assert "0% 0 of 1,000 h, extras 490 h" in text
    assert "63% 940 of 1,500 h" in text  # 450 h on Line 1 and 490 h on Line 2


def test_lateness_and_its_fine(make, read):
    text = read("overview", make(WORK[1:], fine_percent=2, short=9.5))
    assert "Orders planned 83.5% 1,000 pieces, worth 12,000.00 EUR, are left out" in text
    # A third of 36,000 is missing at two milestones: of the customer, its style and its product
    assert "Late customers 1 72,000.00 EUR short" in text
    assert "Fines at risk 1,440.00 EUR 2% of what is late" in text
    assert "The lines would need 9.5% more hours" in text


def test_many_late_milestones_do_not_hide_a_small_batch(make, get):
    shown = get("overview", make(WORK[1:])).context["problems"]
    assert [problem.kind for problem, _, _ in shown] == ["unplanned", "late", "late", "late", "small_batch"]


def test_one_missing_piece_does_not_read_as_all(make, read):
    assert "Orders planned 99.9%" in read("overview", make([*WORK[:-1], (*WORK[-1][:-2], 9, 1)]))


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        (None, "Not known this plan takes 3,235.00 hours"),
        (3235, "None no plan needs under 3,235.00 hours"),
        (3230, "Within 0.2% at most 5 of its 3,235 hours could be saved"),
        (3300, "Not known"),
    ],
)
def test_the_distance_from_the_best_is_never_flattered(make, read, bound, words):
    assert f"Distance from the best {words}" in read("overview", make(bound=bound))


def test_the_next_step_follows_the_plan(stored, make, planner, get):
    def step(plan):
        return get("overview", plan).context["step"]

    assert step(stored).url == reverse("planning:months", args=[stored.pk]) + f"?style=CAMP&month={FEB}"
    assert step(plans.edit(stored, [MoveBatch(FEB, "CAMP", "", MAR, 1)], planner)).title.endswith("by hand")
    assert "breaks" in step(plans.edit(stored, [MoveBatch(MAR, "OFFICE", "OXF", JAN)], planner)).title
    sound = make(min_batch=500)
    assert step(sound).title == "Ready to approve"
    assert step(plans.approve(sound, [JAN], planner)).title == "Partly approved"
    assert step(plans.approve(sound, [], planner)).title == "Approved"
    plans.approve(make(min_batch=500), [], planner)
    assert step(sound).title == "Superseded"
    trial = make(kind="what-if", parent=sound)
    assert step(trial).url.endswith(f"?a={sound.pk}&b={trial.pk}")


def test_every_kind_of_problem_has_a_name_and_a_page():
    assert set(KINDS) == set(Kind)
