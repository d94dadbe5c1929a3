"""Walks every route that the URL configuration has, as nobody and as each role."""

import re
from collections import defaultdict
from itertools import product

import pytest
from django.db import connection, transaction
from django.http import HttpResponse
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import Resolver404, URLResolver, get_resolver, path, resolve
from django.utils.deprecation import MiddlewareMixin
from django.utils.regex_helper import normalize
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.roles import Ability, declared_access, needs
from factory import store
from planning import plans
from tests.builders import small_factory

# The policy, stated apart from the code that enforces it.
ABILITIES = {
    "nobody": "",
    "viewer": "READ",
    "erp": "READ WRITE_DATA GENERATE",
    "planner": "READ WRITE_DATA GENERATE EDIT APPROVE",
    "admin": "READ WRITE_DATA GENERATE EDIT APPROVE ADMINISTER",
}
PUBLIC = {
    "healthz",
    "icon",
    "accounts:login",
    "accounts:logout",
    "accounts:link",
    "api:schema",
    "api:docs",
    "api:unknown",
}
VIEWERS_MAY_POST = {"accounts:index"}


def routes(patterns=None, regex="", namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        whole = regex + entry.pattern.regex.pattern.removeprefix("^")
        if isinstance(entry, URLResolver):
            yield from routes(
                entry.url_patterns, whole, f"{entry.namespace}:" if entry.namespace else namespace
            )
        else:
            yield f"{namespace}{entry.name}", whole, entry.callback


def example(regex, view, plan):
    """A path that reaches the view, by way of a real plan where it takes an id."""
    fillers = [
        plan.pk,
        "orders",
        "2027-01",
        "2027-Q1",
        "factory",
        "x",
        "00000000-0000-0000-0000-000000000000",
    ]
    template, names = normalize(regex)[0]
    for values in product(fillers, repeat=len(names)):
        given = dict(zip(names, values, strict=True)) | ({"job_id": plan.job_id} if "job_id" in names else {})
        try:
            if resolve(url := "/" + template % given).func is view:
                return url
        except Resolver404:
            continue
    raise AssertionError(f"no filler fits {regex}")


def methods(name, view):
    if hasattr(view, "cls"):
        handlers = getattr(view, "actions", None) or dir(view.cls)
        return [method for method in ("GET", "POST", "PUT", "PATCH", "DELETE") if method.lower() in handlers]
    return ["GET"] if name.startswith("admin:") else ["GET", "POST"]


def needed(name, view, method):
    access = needs(Ability.ADMINISTER) if name.startswith("admin:") else declared_access(view, method)
    assert access, f"{name} declares no ability for {method}"
    return access.needed(method)


def test_every_route_declares_its_ability_and_few_are_public():
    asked = defaultdict(set)
    for name, _, view in routes():
        for method in methods(name, view):
            asked[needed(name, view, method)].add(name)
    assert asked[None] == PUBLIC
    assert set(asked) == {None, *Ability}


class StopAtTheView(MiddlewareMixin):
    """Last in line. A page is made only for the least role that may see it. The others are just admitted."""

    def process_view(self, request, view, *_):
        if request.headers["Admission-Only"] == "True":
            return HttpResponse()
        return None


def roles_with(ability):
    return [role for role, names in ABILITIES.items() if not ability or ability.name in names.split()]


def attempts(name, view, walked):
    """Every role tries the first route of a kind. On the others, the two on either side of the line do."""
    for method in methods(name, view):
        ability = needed(name, view, method)
        kind = (name.rpartition(":")[0], hasattr(view, "cls"), method, ability)
        admitted = roles_with(ability)
        refused = [role for role in ABILITIES if role not in admitted]
        for role in [*refused[-1:], admitted[0]] if kind in walked else ABILITIES:
            yield method, role
        walked.add(kind)


def send(client, method, url, admission_only):
    """The answer, and whether the request wrote anything, which is then undone."""
    client.raise_request_exception = False
    session = {key: morsel.value for key, morsel in client.cookies.items()}
    connection.queries_log.clear()  # it holds 9,000, and once it is full no query looks new
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        answer = client.generic(method, url, headers={"Admission-Only": str(admission_only)})
        transaction.set_rollback(True)
    client.cookies.load(session)  # one of the routes signs out
    return answer, any(
        re.match(r'(INSERT INTO|UPDATE|DELETE FROM) "(?!accounts_token)', q["sql"]) for q in queries
    )


def test_every_route_admits_exactly_the_roles_it_should(
    client_as, api_as, planner, run_jobs, caplog, settings
):
    caplog.set_level("ERROR", "seamplan.requests")
    settings.MIDDLEWARE = [*settings.MIDDLEWARE, f"{__name__}.StopAtTheView"]
    store.save_factory(small_factory())
    plan, _ = plans.generate("2027-Q1", planner)
    run_jobs()
    clients = {
        role: (Client(), Client()) if role == "nobody" else (client_as(role), api_as(role))
        for role in ABILITIES
    }
    wrong, walked = [], set()
    for name, regex, view in routes():
        url = example(regex, view, plan)
        for method, role in attempts(name, view, walked):
            ability, (pages, api) = needed(name, view, method), clients[role]
            client = api if hasattr(view, "cls") else pages
            checks_for_itself = client is api and ability
            admission_only = role != roles_with(ability)[0] and not checks_for_itself
            answer, wrote = send(client, method, url, admission_only)
            if not is_right(answer, wrote, name, method, ability, role):
                wrong.append(f"{method} {url} answered {answer.status_code} to {role}")
            assert "default-src 'self'" in answer["Content-Security-Policy"], url
    assert not wrong, "\n".join(wrong)


def is_right(answer, wrote, name, method, ability, role):
    refused = answer.status_code in (401, 403) or "/login/?next=" in answer.get("Location", "")
    if role not in roles_with(ability):
        return refused
    takes_input = method != "GET" and (name.startswith("api:") or "_post" in vars(answer.wsgi_request))
    if ability and (wrote or takes_input):
        if ability == Ability.READ and name not in VIEWERS_MAY_POST:
            return False
        if ability != Ability.APPROVE and ("approv" in name or "reopen" in name):
            return False
    read_only_in_admin = name.startswith("admin:") and name.endswith(("_add", "_delete", "autocomplete"))
    return answer.status_code < 500 and (not refused or read_only_in_admin)


class Forgetful(APIView):
    def get(self, request):
        return Response()


class Unguarded(Forgetful):
    permission_classes = ()


@pytest.mark.parametrize("view", [lambda request: HttpResponse(), Forgetful.as_view(), Unguarded.as_view()])
def test_a_view_that_declares_nothing_is_closed_even_to_an_admin(view, settings, admin_client, api_as):
    class Urls:
        urlpatterns = [path("forgotten/", view), *get_resolver().url_patterns]

    settings.ROOT_URLCONF = Urls
    assert admin_client.get("/forgotten/").status_code in (401, 403)
    assert api_as("admin").get("/forgotten/").status_code in (302, 403)
