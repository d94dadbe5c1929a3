import pytest
from django.db import OperationalError
from rest_framework.test import APIClient

from factory import store
from factory.api import base, tables
from tests.factory.stored import full_factory


def assert_error(response, status, code):
    body = response.json()
    assert (response.status_code, body["code"]) == (status, code)
    assert list(body) == ["code", "message", "errors"]
    assert list(body["errors"][0]) == ["row", "column", "message"]
    assert body["errors"][0]["message"] in body["message"]
    return body["errors"][0]


def send(client, body, address="customers/bulk/", content_type="application/json"):
    return client.generic("POST", f"/api/v1/{address}", body, content_type)


@pytest.mark.parametrize(
    "body",
    [
        *(b"", b"{", b"\xff\xfe\xfd", b"null", b"{}", b"[1]", b"[[]]"),
        pytest.param(b"[" * 100_000, id="deep"),
        pytest.param(b'[{"code": ' + b"9" * 5000 + b"}]", id="long number"),
        *(b'[{"code": NaN}]', b'[{"code": 1e999}]', b'[{"code": {}}]'),
        *(rb'[{"code": "a\u0000"}]', rb'[{"code": "\ud800"}]', rb'[{"code": "A", "\ud800": 1}]'),
    ],
)
def test_a_malformed_body_is_refused(erp, body):
    for address in ("customers/bulk/", "customers/"):
        assert_error(send(erp, body, address), 400, "invalid")
    assert store.load_factory() == full_factory()


def test_a_bad_parameter_is_named(erp):
    bad = ["changed_since=yesterday", "changed_since=0001-01-01T00:00%2B01:00", "cursor=1", "page_size=0"]
    for query in [*bad, "quarter=2027", "style=%00", "refrence=SO-1", "quantity=5", "page=2"]:
        error = assert_error(erp.get(f"/api/v1/orders/?{query}"), 400, "invalid")
        assert error["column"] == query.partition("=")[0]


def test_wrong_addresses_and_methods(erp):
    for address in (
        "v1/ordres/",
        "v1/orders",
        "v1/orders/x/",
        "v2/orders/",
        f"v1/orders/{10**30}/",
        "v1/jobs/0/",
    ):
        assert_error(erp.get(f"/api/{address}"), 404, "not_found")
    assert_error(APIClient(enforce_csrf_checks=True).post("/api/v1/nothing/"), 404, "not_found")
    assert_error(erp.delete(f"/api/v1/orders/{10**30}/"), 404, "not_found")
    assert_error(erp.delete("/api/v1/orders/"), 405, "method_not_allowed")
    assert_error(send(erp, "code\nA", content_type="text/csv"), 415, "not_json")
    assert_error(erp.get("/api/v1/orders/?" + "a&" * 20_000), 400, "invalid")


def test_tokens_and_roles(filled, api_as):
    assert_error(APIClient().get("/api/v1/orders/"), 401, "unauthenticated")
    assert_error(
        APIClient(headers={"Authorization": "Token x"}).get("/api/v1/orders/"), 401, "unauthenticated"
    )
    assert_error(send(api_as("viewer"), "[]"), 403, "forbidden")


def test_size_limits(erp, monkeypatch):
    assert send(erp, b" " * 5_000_000 + b"[]").status_code == 200  # past Django's own limit on forms
    monkeypatch.setattr(base, "MOST_BYTES", 100)
    monkeypatch.setattr(tables, "MOST_ROWS", 2)
    assert_error(send(erp, b" " * 99 + b"[]"), 413, "too_large")
    assert_error(send(erp, b"[{}, {}, {}]"), 413, "too_large")


def test_each_token_has_a_rate_limit_of_its_own(api_as, monkeypatch):
    monkeypatch.setattr(base.TokenThrottle, "THROTTLE_RATES", {"token": "2/hour"})
    base.TokenThrottle.cache.clear()
    busy = api_as("erp")
    *allowed, refused = (busy.get("/api/v1/lines/") for _ in range(3))
    assert [response.status_code for response in allowed] == [200, 200]
    assert_error(refused, 429, "too_many_requests")
    assert int(refused.headers["Retry-After"]) > 0
    assert api_as("erp").get("/api/v1/lines/").status_code == 200


@pytest.mark.parametrize(
    ("error", "status", "code"), [(OperationalError, 503, "unavailable"), (KeyError, 500, "server_error")]
)
def test_a_fault_of_the_server_is_logged_and_not_shown(erp, monkeypatch, caplog, error, status, code):
    def fail(*_):
        raise error("a detail")

    monkeypatch.setattr(tables, "page", fail)
    erp.raise_request_exception = False
    response = erp.get("/api/v1/lines/")
    assert_error(response, status, code)
    assert "a detail" not in response.text
    assert "a detail" in caplog.text
