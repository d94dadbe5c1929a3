import io
import re
import zipfile
from pathlib import Path

from accounts.models import Token

MANUAL = Path(__file__).parents[3] / "docs/integrator/api.md"


def test_the_manuals_program_runs(live_server, user_with, run_jobs, monkeypatch):
    monkeypatch.setenv("SEAMPLAN_URL", live_server.url)
    monkeypatch.setenv("SEAMPLAN_TOKEN", Token.issue(user_with("erp")))
    monkeypatch.setenv("no_proxy", "*")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL):
        exec(block, names)
        names["sleep"] = lambda seconds: run_jobs()  # stands in for the worker
    assert "days.csv" in zipfile.ZipFile(io.BytesIO(names["archive"])).namelist()
