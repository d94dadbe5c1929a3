"""The OpenAPI schema, and that the API keeps to it.

docs/integrator/api.md has the command for a longer search.
"""

import json

import pytest
import schemathesis
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from accounts.models import Token
from factory.api import pages
from factory.models import MODELS
from factory.tables.spec import TABLES
from tests.factory.stored import store_full_factory
from tests.planning.plans.stored import store_by_hand

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
# The input tables share their code, and these have every kind of column between them.
ALIKE = TABLES.keys() - {"settings", "orders", "output"}


@pytest.fixture(scope="module")
def document():
    return json.loads(pages._schema(False))


def test_the_schema_is_valid_and_made_without_warnings(client, document):
    validate_schema(document)
    assert not GENERATOR_STATS
    assert client.get("/api/schema/").json() == document
    assert {f"/api/v1/{name}/bulk/" for name in TABLES} <= document["paths"].keys()


def test_every_table_is_listed_as_the_schema_says(document, erp):
    for name in TABLES:
        listed = erp.get(f"/api/v1/{name}/").json()
        described = document["components"]["schemas"][TABLES[name].record.__name__]["properties"]
        assert listed["results"][0].keys() == described.keys()


@pytest.mark.processes
def test_schemathesis_finds_no_crash_and_no_answer_outside_the_schema(document, live_server, user_with):
    plan = store_by_hand()
    store_full_factory()
    headers = {"Authorization": f"Token {Token.issue(user_with('admin'))}"}
    schema = schemathesis.openapi.from_dict(document)
    operations = [result.ok() for result in schema.get_all_operations()]
    successes = set()
    for operation in sorted(operations, key=lambda operation: operation.method.upper() == "DELETE"):
        name = operation.path.split("/")[3]
        if name in ALIKE:
            continue
        stored = MODELS[name].objects.latest("id") if name in MODELS else plan

        @seed(1)
        @settings(
            max_examples=3,
            phases=[Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(case=operation.as_strategy())
        def call(stored, case):
            if "id" in case.path_parameters:
                case.path_parameters["id"] = stored.id
            response = case.call(base_url=live_server.url, headers=headers, timeout=60)
            case.validate_response(response, checks=CHECKS)
            if response.status_code < 300:
                successes.add(case.operation.label)

        call(stored)
    assert {"GET /api/v1/output/", "GET /api/v1/plans/{id}/days/", "POST /api/v1/plans/"} <= successes


@pytest.mark.browser
def test_the_schema_can_be_browsed_with_nothing_from_outside(page, live_server):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/docs/", timeout=90_000)
    page.locator("h3[data-tag=orders]").click(timeout=90_000)
    page.get_by_text("Add or update up to 100,000 rows").click()
    page.get_by_role("button", name="Try it out").wait_for()
    assert [url for url in asked if not url.startswith((live_server.url, "data:"))] == []
