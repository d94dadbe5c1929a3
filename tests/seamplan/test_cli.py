import errno
import re

import pytest
from django.db import OperationalError

from factory.tables.saving import SavedElsewhere
from seamplan import cli
from seamplan.commands import user
from tests.deployment.site import ROOT


@pytest.mark.parametrize("name", [name for name in cli.COMMANDS if name != "manage"])
def test_the_manual_has_every_command_and_flag(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main([name, "--help"])
    flags = set(re.findall(r"^  (--[a-z-]+)", capsys.readouterr().out, re.MULTILINE))
    manual = (ROOT / "docs/integrator/commands.md").read_text(encoding="utf-8").split("\n## ")
    (section,) = [part for part in manual if part.startswith(f"{name}\n")]
    reading = (ROOT / "docs/integrator/importing.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`(--[a-z-]+)", manual[0] + section + reading)) >= flags


def test_without_a_command_the_list_of_commands_is_shown(capsys):
    assert cli.main([]) == 2
    assert "restore" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (cli.Refused("Not so."), 2, "Not so.\n"),
        (
            PermissionError(errno.EACCES, "Permission denied", "plan.xlsx"),
            2,
            "plan.xlsx: Permission denied\n",
        ),
        (SavedElsewhere("They are in there."), 1, "They are in there.\n"),
        (OperationalError("no route"), 1, "The database could not be used: no route\n"),
        (KeyError("x"), 1, "Seamplan failed: KeyError: 'x'\nSet SEAMPLAN_DEBUG=1 to see where.\n"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_no_fault_ends_in_a_traceback(monkeypatch, capsys, error, code, message):
    def run(args):
        raise error

    monkeypatch.setattr(user, "run", run)
    assert (cli.main(["user", "x"]), capsys.readouterr().err) == (code, message)


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (["serve", "--port", "70000"], "between 0 and 65535"),
        (["serve", "--host", "127.0.0.2"], "set SEAMPLAN_URL"),
        (["worker", "--concurrency", "0"], "at least 1"),
    ],
)
def test_impossible_flags_are_refused(capsys, arguments, why):
    assert cli.main(arguments) == 2
    assert why in capsys.readouterr().err
