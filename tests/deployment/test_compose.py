"""docker-compose.yml is sound, and its commands work as plain processes. No image is built or run."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml

from tests.deployment import services
from tests.deployment.services import OwnRedis, until
from tests.deployment.site import ROOT, Site

TEXT = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]
OURS = {name: service for name, service in SERVICES.items() if "build" in service}
SECRETS = ("SEAMPLAN_SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD")


def test_every_service_is_checked_restarted_and_not_root():
    assert set(SERVICES) == {"web", "worker", "ural4-worker", "scheduler", "postgres", "redis"}
    image_user = re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)[-1]
    for name, service in SERVICES.items():
        assert service["healthcheck"]["test"]
        assert service["restart"] == "unless-stopped"
        assert (image_user if name in OURS else service["user"]) not in ("root", "0")
        assert ("ports" in service) == (name == "web")
    assert SERVICES["postgres"]["volumes"]


@pytest.mark.parametrize("secret", SECRETS)
def test_no_secret_has_a_default(secret):
    assert set(re.findall(rf"\$\{{{secret}(..)", TEXT)) == {":?"}


def test_docker_accepts_the_file_only_with_its_secrets():
    if (
        not shutil.which("docker")
        or subprocess.run(["docker", "compose", "version"], capture_output=True).returncode
    ):
        pytest.skip("needs the docker compose client (no engine)")

    def config(**secrets):
        command = ["docker", "compose", "--env-file", os.devnull, "config", "--format", "json"]
        env = {**os.environ, "SEAMPLAN_URL": "https://plan.example.com", **secrets}
        return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)

    assert "set it in .env" in config().stderr
    assert set(json.loads(config(**dict.fromkeys(SECRETS, "x")).stdout)["services"]) == set(SERVICES)


@pytest.mark.processes
@pytest.mark.services
def test_the_commands_make_a_plan_and_pass_their_health_checks(tmp_path):
    def here(command):
        words = [word.replace("8000", str(site.port)).replace("0.0.0.0", "127.0.0.1") for word in command]
        return words[1:]

    def healthy(service):
        _, program, *_ = test = service["healthcheck"]["test"]
        command = [sys.executable, *(["-m", program] if program == "seamplan" else []), *here(test[1:])]
        return subprocess.run(command, env=site.env, capture_output=True).returncode == 0

    given = {"SEAMPLAN_URL": "http://localhost", "SEAMPLAN_SECRET_KEY": "0123456789abcdef" * 4}
    needed = {name for name, value in OURS["web"]["environment"].items() if ":?" in value}
    assert needed == {*given, "DATABASE_URL", "REDIS_URL"}
    with (
        services.new_database() as database_url,
        OwnRedis(tmp_path) as broker,
        Site(tmp_path, database_url, broker.url, settings="seamplan.settings", **given) as site,
    ):
        for service in OURS.values():  # all at once on an empty database, as compose starts them
            site.start(*here(service["command"]))
        until(lambda: site.health() == "ok")
        until(lambda: ("scheduler",) in site.rows("SELECT queue FROM planning_worker"))
        assert healthy(OURS["web"])
        assert healthy(OURS["worker"])
        site.seed()
        plan = site.generate()
        plan.assert_one_whole_plan()
        for step in ("months", "lines", "extras", "days"):
            job = site.api(f"plans/{plan.plan}/steps/", {"step": step})["job"]
            until(lambda job=job: site.api(f"jobs/{job}/")["state"] not in ("queued", "running"))
            assert site.api(f"jobs/{job}/")["state"] == "done", site.log()

        for process in site.processes:
            process.terminate()
        assert [process.wait(60) for process in site.processes] == [0] * len(OURS)
        assert not healthy(OURS["worker"])
        assert "Traceback" not in site.log()
