"""What happens around every request."""

import logging
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.encoding import escape_uri_path

from factory import store

logger = logging.getLogger("seamplan.requests")
Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def factory_time_zone(get_response: Handler) -> Handler:
    """Pages show times as the factory's clocks do."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with timezone.override(store.time_zone() if request.user.is_authenticated else None):
            return get_response(request)

    return middleware


def log_requests(get_response: Handler) -> Handler:
    """Who changed something, and what was slow or failed. Quick reads would drown these."""

    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        seconds = time.monotonic() - started
        if request.method not in ("GET", "HEAD") or response.status_code >= 400 or seconds > 1:
            who = (
                getattr(request, "user", None) if response.status_code < 500 else None
            )  # may need the database
            facts = (request.method, escape_uri_path(request.path), response.status_code, seconds)
            name = who.get_username() if who else ""
            logger.info("%s %s %s %.2fs %s %s", *facts, request.META.get("REMOTE_ADDR"), name or "-")
        return response

    return middleware
