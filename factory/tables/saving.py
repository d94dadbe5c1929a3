"""Files onto the disk: all of them or none, and never lost. On Windows, Excel locks a file that it shows."""

import datetime as dt
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from factory.tables.faults import BadInput, Fault
from factory.text import gettext as _


class SavedElsewhere(Exception):
    """The files could not go where they were meant to. The message says why, and where they are."""


def refusal(path: Path, reason: object) -> BadInput:
    return BadInput([Fault(_("Cannot be written: %(reason)s.") % {"reason": reason}, sheet=str(path))])


def try_out(folder: Path, names: Iterable[str]) -> None:
    """Raises `BadInput` unless the files can be written now. Only trying shows Windows' locks and rights."""
    paths = [folder / name for name in names]
    with _writing(folder):
        there = [path for path in paths if path.exists()]
        nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        if not nearest.is_dir():
            raise refusal(folder, _("%(path)s is a file, not a folder") % {"path": nearest})
        if not there or there != paths:
            probe = _spare_name(nearest / "probe")
            probe.touch()
            probe.unlink()
    for path in there:
        with _writing(path):
            if path.is_dir():
                raise refusal(path, _("it is a folder"))
            if path.is_file():
                path.open("r+b").close()


def save(folder: Path, files: Mapping[str, bytes]) -> None:
    """If any file cannot be replaced, none is: all go to a new folder, and `SavedElsewhere` is raised."""
    try:
        try_out(folder, files)
        with _writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        _replace_all({folder / name: content for name, content in files.items()})
    except BadInput as fault:
        for parent in (folder, Path(tempfile.gettempdir())):
            if rescued := _save_in_new_folder(parent, files):
                message = _("The earlier files are as they were. The new ones are in %(folder)s")
                raise SavedElsewhere(f"{fault}\n{message % {'folder': rescued}}") from None
        raise


def _replace_all(files: Mapping[Path, bytes]) -> None:
    """Writes each beside its target first, so that a full disk shows before anything is replaced."""
    staged: dict[Path, Path] = {}
    replaced = []
    with ExitStack() as undo:
        for path, content in files.items():
            if _can_be_swapped(path):
                with _writing(path):
                    target = path.resolve()  # a link stays a link
                    draft = staged[target] = _spare_name(target)
                    undo.callback(_discard, draft)
                    draft.write_bytes(content)
        for target, draft in staged.items():
            with _writing(target):
                if target.exists():
                    with suppress(OSError):  # some shared drives have no modes
                        shutil.copymode(target, draft)
                    replaced.append(earlier := target.rename(_spare_name(target)))
                    undo.callback(earlier.replace, target)
                draft.rename(target)
                undo.callback(_discard, target)
        for path in (path for path in files if path.resolve() not in staged):
            with _writing(path):
                path.write_bytes(files[path])
        undo.pop_all()
    for earlier in replaced:
        _discard(earlier)


def _can_be_swapped(path: Path) -> bool:
    """Not a device such as /dev/stdout, nor the one file that we may write in somebody else's folder."""
    if path.absolute().parts[1] == "dev":
        return False
    return not path.exists() or (path.is_file() and os.access(path.resolve().parent, os.W_OK))


def _save_in_new_folder(parent: Path, files: Mapping[str, bytes]) -> Path | None:
    folder = parent / f"seamplan-{dt.datetime.now():%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:4]}"
    try:
        folder.mkdir()
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)
        return None
    return folder


def _spare_name(beside: Path) -> Path:
    return beside.with_name(f".seamplan-{uuid.uuid4().hex[:12]}.tmp")


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:  # Windows reports a locked file in the same way
        raise refusal(path, _("it is open in another program, such as Excel, or is read-only")) from None
    except OSError as error:
        raise refusal(path, error.strerror or error) from None
