"""`seamplan serve`, from a wheel outside the checkout and under signals."""

import os
import re
import signal
import socket
import subprocess
import sys
import zipfile
from contextlib import ExitStack
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from seamplan.cli import main
from tests.deployment.services import until
from tests.deployment.site import ROOT, Site, condition

pytestmark = pytest.mark.processes


def gone(pid):
    return condition(pid) == "gone"


def workers(site):
    return [int(name.rpartition(":")[2]) for (name,) in site.rows("SELECT name FROM planning_worker")]


def test_a_wheel_serves_the_demo_to_whoever_has_the_link(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True, cwd=tmp_path)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed := tmp_path / "installed")
    (installed / "seamplan/static/probe.txt").write_text("from the wheel")

    with Site(tmp_path, settings="seamplan.settings", PYTHONPATH=str(installed)) as site:
        server = site.start("serve", "--demo", "--port", site.port)
        until(lambda: site.health() == "ok")
        assert site.request("/static/probe.txt").read() == b"from the wheel"
        link = re.search(r"http://\S+/link/\S+", site.log())[0]
        first, second = (build_opener(ProxyHandler({}), HTTPCookieProcessor()) for _ in range(2))
        page = first.open(link).read().decode()
        assert "Sign out" in page
        assert {site.request(url).status for url in re.findall(r'"(/static/[^"]+)"', page)} == {200}
        assert "has been used" in second.open(link).read().decode()
        assert site.rows("SELECT count(*) FROM factory_customer") == [(34,)]

        children = workers(site)
        os.killpg(server.pid, signal.SIGINT)  # as Ctrl+C does
        assert server.wait(60) == 0
        assert all(map(gone, children))
        assert "Traceback" not in site.log()


def test_the_server_holds_300_connections_and_its_workers_hand_back_their_job_when_it_dies(tmp_path):
    with Site(tmp_path) as site:
        site.seed()
        server = site.start("serve", "--demo", "--port", site.port)
        until(lambda: site.health() == "ok")
        assert "the demo was not loaded" in site.log()
        with ExitStack() as browsers:
            for _ in range(300):
                browsers.enter_context(socket.create_connection(("127.0.0.1", site.port)))
            assert site.health() == "ok"
        plan = site.generate("hold")
        children = [plan.holder(), *workers(site)]
        server.kill()
        until(lambda: all(map(gone, children)))
        assert plan["state"] == "queued"
        assert "The worker was shut down" in plan["log"]


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", "--port", str(port)]) == 2
    assert capsys.readouterr().err.startswith(f"Cannot serve on 127.0.0.1, port {port}: another program has")


@pytest.mark.parametrize(
    ("number", "said", "shown"),
    [
        (10048, "Only one usage", "another program has"),
        (10013, "No access", "No access."),
    ],
)
def test_the_numbers_of_windows_are_put_into_words(monkeypatch, capsys, number, said, shown):
    def refuse(address, **_):
        raise OSError(number, f"{said} (while attempting to bind on address {address})")

    monkeypatch.setattr(socket, "create_server", refuse)
    assert main(["serve"]) == 2
    assert f"port 8000: {shown}" in capsys.readouterr().err
