"""The pages, where the walk in the browser does not go."""

from django.urls import reverse

from planning.advice.jobs.why import problem_columns
from planning.models import Job, PlanKind, StoredPlan

PROMISE = reverse("promising:index")


def test_without_a_schedule_the_page_says_how_to_begin(planner_client):
    assert "There is no schedule yet" in planner_client.get(PROMISE).text


def test_a_mistyped_style_is_told_beside_its_field_as_text(schedule, planner_client):
    page = planner_client.post(PROMISE, {"style": "<b>CAMP", "quantity": "70"}).text
    assert "“&lt;b&gt;CAMP” is not in the factory’s data" in page
    assert 'value="70"' in page
    assert not Job.objects.exists()


def test_a_viewer_sees_causes_and_free_capacity_but_asks_nothing(schedule, viewer_client):
    assert "Find the date" not in viewer_client.get(PROMISE).text
    for route in ("review:orders", "promising:late"):
        assert "Its Linen comes on 1 Feb 2027" in viewer_client.get(reverse(route, args=[schedule.pk])).text
    for route in ("promising:free", "promising:late"):
        answer = viewer_client.get(reverse(route, args=[schedule.pk]), {"style": "POLO", "download": "xlsx"})
        assert answer.content.startswith(b"PK")
    assert any(cause.startswith("Its Linen comes") for cause, _remedy in problem_columns(schedule))


def test_a_what_if_is_never_promised_against(schedule, planner_client, api_as):
    StoredPlan.objects.update(kind=PlanKind.WHAT_IF)
    assert "There is no schedule yet" in planner_client.get(PROMISE).text
    body = {"plan": schedule.pk, "style": "CAMP", "quantity": 5}
    assert api_as("erp").post("/api/v1/promises/", body, format="json").status_code == 400
