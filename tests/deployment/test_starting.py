"""The files in docs/administrator/starting.md, as far as Linux without a running systemd can check them."""

import plistlib
import re
import shutil
import subprocess
import sys

import pytest

from tests.deployment.services import until
from tests.deployment.site import ROOT, Site

FILES = dict(
    re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/administrator/starting.md").read_text("utf-8"), re.DOTALL)
)
PROGRAM, *ARGUMENTS = re.search(r"^ExecStart=(.*)", FILES["ini"], re.MULTILINE)[1].split()
SETTINGS = dict(re.findall(r"^Environment=(\w+)=(.*)", FILES["ini"], re.MULTILINE))


def test_all_three_systems_get_the_same_command_and_settings():
    mac = plistlib.loads(FILES["xml"].encode())
    assert (mac["ProgramArguments"][1:], mac["EnvironmentVariables"].keys()) == (ARGUMENTS, SETTINGS.keys())
    assert f"seamplan {' '.join(ARGUMENTS)} >>" in FILES["bat"]
    assert re.findall(r"^set (\w+)=", FILES["bat"], re.MULTILINE) == list(SETTINGS)


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")
def test_systemd_accepts_the_unit(tmp_path):
    (unit := tmp_path / "seamplan.service").write_text(FILES["ini"].replace(PROGRAM, sys.executable))
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (done.returncode, "seamplan.service" in done.stderr) == (0, False), done.stderr


@pytest.mark.processes
def test_the_units_command_serves_under_its_name_and_stops_cleanly(tmp_path):
    with Site(tmp_path, SEAMPLAN_URL=SETTINGS["SEAMPLAN_URL"]) as site:
        site.seed()
        here = {"0.0.0.0": "127.0.0.1", "8000": site.port}
        server = site.start(*(here.get(word, word) for word in ARGUMENTS))
        until(site.health)
        assert site.request("/api/v1/orders/", Host="planning-pc:8000").status == 200
        server.terminate()
        assert (server.wait(60), "Traceback" in site.log()) == (0, False)
