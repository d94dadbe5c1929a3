import os
import runpy
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ImproperlyConfigured

from planning.jobs import presence
from seamplan import environment, home
from tests.conftest import PASSWORD
from tests.deployment.site import ROOT, Site

ADDRESS = "https://plan.example.com"


def read_settings():
    return runpy.run_path(str(ROOT / "seamplan/settings.py"))


def test_the_deployment_check_is_clean(tmp_path):
    site = Site(tmp_path, settings="seamplan.settings", SEAMPLAN_URL=ADDRESS)
    done = site.run("manage", "check", "--deploy", "--fail-level", "WARNING")
    assert (done.stdout, done.stderr) == ("System check identified no issues (0 silenced).\n", "")


def test_behind_a_proxy_everything_but_the_health_check_is_https(monkeypatch, settings, client, planner):
    monkeypatch.setenv("SEAMPLAN_URL", ADDRESS)
    for name, value in read_settings().items():
        if name.startswith(("SECURE_", "SESSION_", "CSRF_", "ALLOWED_")):
            setattr(settings, name, value)
    host = {"Host": "plan.example.com"}
    proxied = host | {"X-Forwarded-Proto": "https"}
    assert client.get("/jobs/", headers=host).url == f"{ADDRESS}/jobs/"
    assert client.get("/healthz", headers={"Host": "127.0.0.1"}).status_code == 200
    assert client.get("/jobs/", headers=proxied | {"Host": "other.example.com"}).status_code == 400
    answer = client.post("/accounts/login/", {"username": "planner", "password": PASSWORD}, headers=proxied)
    assert all(answer.cookies[name]["secure"] for name in ("sessionid", "csrftoken"))
    assert "max-age=31536000" in answer["Strict-Transport-Security"]


def test_the_content_security_policy_allows_nothing_inline_or_foreign(client, db):
    rules = client.get("/accounts/login/")["Content-Security-Policy"].split("; ")
    assert {source for rule in rules for source in rule.split()[1:]} == {"'self'", "'none'", "data:"}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@db/x"),
        ("DATABASE_URL", "postgresql://user:hunter2@db:port/x"),
        ("REDIS_URL", "hunter2"),
        ("SEAMPLAN_NIGHT", "25:00"),
        ("SEAMPLAN_URL", "plan.example.com"),
        ("SEAMPLAN_URL", "https://example.com/plan"),
    ],
)
def test_a_malformed_address_is_named_but_not_repeated(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=f"{name} must look like") as refusal:
        read_settings()
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("value", ["-1", "two", "1.5", "²", "99999"])
def test_a_number_of_backups_that_cannot_be_meant_is_refused(monkeypatch, value):
    monkeypatch.setenv("SEAMPLAN_BACKUPS_KEPT", value)
    with pytest.raises(ImproperlyConfigured, match="SEAMPLAN_BACKUPS_KEPT must be a whole number from 0"):
        read_settings()


def test_those_who_start_together_share_one_private_secret_key(tmp_path):
    with ThreadPoolExecutor(8) as starts:
        (key,) = set(starts.map(home.secret_key, [tmp_path] * 8))
    (file,) = tmp_path.iterdir()
    assert len(key) >= 50
    assert os.name != "posix" or file.stat().st_mode & 0o077 == 0


def test_a_language_is_offered_only_with_its_catalogue(tmp_path, client, db):
    assert client.get("/accounts/login/", headers={"Accept-Language": "et"})["Content-Language"] == "en"
    (folder := tmp_path / "pt_BR/LC_MESSAGES").mkdir(parents=True)
    (folder / "django.mo").touch()
    assert [code for code, _ in environment.languages(tmp_path)] == ["en", "pt-br"]


def test_health_tells_which_workers_are_missing(client, db):
    presence.show_life(["planning"])
    assert client.get("/healthz").json() == {"status": "degraded", "missing": ["worker:ural4"]}
    presence.show_life(["ural4"])
    assert client.get("/healthz").json() == {"status": "ok", "missing": []}


def test_the_log_says_who_changed_something(api_as, caplog):
    api_as("erp").post("/api/v1/customers/", {"code": "C1", "name": "One"})
    assert caplog.messages[-1].startswith("POST /api/v1/customers/ 201 ")
    assert caplog.messages[-1].endswith(" 127.0.0.1 erp")
