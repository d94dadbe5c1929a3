"""Compiling the search, once for each version of it. Only `compile_ahead` imports numba."""

import hashlib
import os
import sys
import tempfile
import threading
from functools import cache
from importlib import metadata
from pathlib import Path

import platformdirs

_COMPILED = ("arrays", "jit", "timing", "pricing", "changing", "choosing", "moves", "kernel")
_turn = threading.Lock()


@cache
def cache_folder() -> Path:
    """Named after all the compiled source, since numba notices a change only in a function's own file."""
    search = Path(__file__).with_name("search")
    facts = (search, sys.version, metadata.version("numba"), os.environ.get("NUMBA_BOUNDSCHECK"))
    name = hashlib.sha256(repr(facts).encode())
    for module in _COMPILED:
        source = search / f"{module}.py"
        name.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    try:
        base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("seamplan", appauthor=False)
        folder = Path(base, f"search-{name.hexdigest()[:16]}")
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:  # an account without a home compiles at every start
        return Path(tempfile.mkdtemp(prefix="seamplan-"))
    return folder


def is_compiled() -> bool:
    """If not, the next search first takes about half a minute to compile."""
    return (cache_folder() / "done").exists()


def compile_ahead() -> None:
    """Compiles the search, or loads it from disk. Any thread may call it, any number of times."""
    with _turn:
        from planning.engine.schedule.search.annealing import warm_up

        warm_up()
        (cache_folder() / "done").touch()


if __name__ == "__main__":  # for the tests and benchmarks, whose processes would each begin to compile
    compile_ahead()
