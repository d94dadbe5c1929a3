"""The data folder: the SQLite file, the secret key and the copies made before an upgrade."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    chosen = os.environ.get("SEAMPLAN_HOME")
    folder = Path(chosen).expanduser().resolve() if chosen else user_data_path("seamplan", appauthor=False)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    """Made on first use. It appears whole or not at all, so processes that start together agree on it."""
    path = folder / "secret-key"
    if not path.exists():
        handle, name = tempfile.mkstemp(dir=folder)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(48))
        draft = Path(name)
        try:
            with suppress(FileExistsError):
                path.hardlink_to(draft)
        except OSError:  # a file system without hard links
            draft.replace(path)
        draft.unlink(missing_ok=True)
    return path.read_text().strip()
