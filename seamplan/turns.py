"""Keeps quick requests quick while many people change plans.

Changing a plan checks all of it, which takes several times as long as most requests, and holds SQLite's one
write lock. Served in order of arrival, every small write would wait for all the changes ahead of it.
"""

import re
import threading

from django.http import HttpRequest, HttpResponse

from factory.store.turns import LONGEST_WAIT
from seamplan.middleware import Handler

ONE_PLAN = re.compile(r"(/api/v1)?/plans/\d+/")
GIVE_WAY = 0.2  # seconds at most, so that changes always get on


class QuickRequestsFirst:
    """Changes of plans go one at a time. One that had to queue also lets the requests in hand finish."""

    def __init__(self, get_response: Handler) -> None:
        self._respond = get_response
        self._turn = threading.Lock()
        self._others = 0
        self._ended = threading.Condition()

    def __call__(self, request: HttpRequest) -> HttpResponse:
        changes_plan = request.method == "POST" and ONE_PLAN.match(request.path_info)
        return self._in_turn(request) if changes_plan else self._at_once(request)

    def _in_turn(self, request: HttpRequest) -> HttpResponse:
        queued = self._turn.locked()
        if not self._turn.acquire(timeout=LONGEST_WAIT):
            return self._respond(request)
        try:
            if queued:
                with self._ended:
                    self._ended.wait_for(lambda: not self._others, GIVE_WAY)
            return self._respond(request)
        finally:
            self._turn.release()

    def _at_once(self, request: HttpRequest) -> HttpResponse:
        with self._ended:
            self._others += 1
        try:
            return self._respond(request)
        finally:
            with self._ended:
                self._others -= 1
                self._ended.notify()
