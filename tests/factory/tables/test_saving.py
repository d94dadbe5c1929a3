"""A set of files is replaced whole or not at all, and finished work is never thrown away."""

import errno
import os
import stat
from pathlib import Path

import pytest

from factory.tables.faults import BadInput
from factory.tables.saving import SavedElsewhere, save
from planning.engine.core.plan import Plan
from planning.export import check_plan_writable, write_plan

OLD = {"a.csv": b"old a", "c.csv": b"old c"}
NEW = {"a.csv": b"new a", "b.csv": b"new b", "c.csv": b"new c"}


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def rescued(error):
    return Path(str(error.value).rpartition("are in ")[2])


@pytest.fixture
def open_in_excel(monkeypatch):
    """As on Windows: the file can be read and passes `os.access`, but is neither written nor renamed."""

    def lock(locked):
        real = Path.open

        def guarded(path, mode="r", *more, **options):
            if path == locked and mode not in ("r", "rb"):
                raise PermissionError(errno.EACCES, "Permission denied")
            return real(path, mode, *more, **options)

        monkeypatch.setattr(Path, "open", guarded)

    return lock


@pytest.mark.parametrize(
    ("out", "locked"),
    [("", "days.csv"), ("", "summary.json"), ("plan.xlsx", "plan.xlsx"), ("plan.xlsx", "summary.json")],
)
def test_an_open_file_is_refused_before_the_solve_and_costs_no_plan_after_it(
    tmp_path, open_in_excel, out, locked
):
    write_plan(Plan(), (), {"run": 1}, tmp_path / out)
    before = files_in(tmp_path)
    open_in_excel(tmp_path / locked)
    with pytest.raises(BadInput, match=f"{locked}.*open in another program"):
        check_plan_writable(tmp_path / out)
    with pytest.raises(SavedElsewhere, match=locked) as error:
        write_plan(Plan(), (), {"run": 2}, tmp_path / out)
    assert files_in(tmp_path) == before
    assert files_in(rescued(error)).keys() == before.keys()
    assert b'"run": 2' in files_in(rescued(error))["summary.json"]


def test_an_open_file_that_is_no_part_of_the_plan_is_not_in_the_way(tmp_path, open_in_excel):
    (tmp_path / "orders.csv").touch()
    open_in_excel(tmp_path / "orders.csv")
    check_plan_writable(tmp_path)
    write_plan(Plan(), (), {}, tmp_path)
    assert "days.csv" in files_in(tmp_path)


@pytest.mark.parametrize(
    ("step", "nth"), [*(("write_bytes", n) for n in range(3)), *(("rename", n) for n in range(5))]
)
def test_a_fault_at_any_step_leaves_the_earlier_files(tmp_path, monkeypatch, step, nth):
    save(tmp_path, OLD)
    real, calls = getattr(Path, step), iter(range(99))

    def failing(path, *more):
        if next(calls) == nth:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, *more)

    monkeypatch.setattr(Path, step, failing)
    with pytest.raises(SavedElsewhere, match="No space left") as error:
        save(tmp_path, NEW)
    assert (files_in(tmp_path), files_in(rescued(error))) == (OLD, NEW)


@pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")
def test_links_modes_and_pipes_stay_what_they_are(tmp_path):
    save(tmp_path, {"real": b"", "c.csv": b""})
    (tmp_path / "a.csv").symlink_to("real")
    os.mkfifo(tmp_path / "b.csv")
    (tmp_path / "c.csv").chmod(0o640)
    with os.fdopen(os.open(tmp_path / "b.csv", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        save(tmp_path, NEW)
        assert pipe.read() == b"new b"
    assert files_in(tmp_path) == {"real": b"new a", "a.csv": b"new a", "c.csv": b"new c"}
    assert stat.S_IMODE((tmp_path / "c.csv").stat().st_mode) == 0o640
