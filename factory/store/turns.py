"""Makes the threads of a process queue for SQLite's write lock.

SQLite's own waiters sleep and try again, the newest most often. So under steady writing one of them can be
overtaken until it times out.
"""

import threading
from collections.abc import Callable
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper

LONGEST_WAIT = 30  # seconds; then SQLite's own timeout decides
_first_in_line = threading.Lock()


def queue_writers(connection: BaseDatabaseWrapper, **_: object) -> None:
    if connection.vendor == "sqlite" and _in_turn not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _in_turn)


def _in_turn(execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]) -> Any:
    """A transaction has the write lock from its BEGIN on, so only that and lone writes ever wait."""
    may_wait = not context["connection"].connection.in_transaction and not sql.startswith("SELECT")
    queued = may_wait and _first_in_line.acquire(timeout=LONGEST_WAIT)
    try:
        return execute(sql, params, many, context)
    finally:
        if queued:
            _first_in_line.release()
