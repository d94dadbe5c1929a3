"""The one shape of every error: `{"code", "message", "errors": [{"row", "column", "message"}]}`."""

import logging
from collections.abc import Iterator, Sequence
from typing import Any

from django.core.exceptions import TooManyFieldsSent
from django.core.signals import got_request_exception
from django.db import InterfaceError, OperationalError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from factory import store
from factory.tables.faults import BadInput, Fault

logger = logging.getLogger("django.request")
MOST_LISTED = 1000
CODES = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    415: "not_json",
    429: "too_many_requests",
    500: "server_error",
    503: "unavailable",
}


class Conflict(exceptions.APIException):
    status_code = 409


class TooLarge(exceptions.APIException):
    status_code = 413


class FaultSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True, help_text="The place in the list you sent, from 1.")
    column = serializers.CharField(allow_blank=True, help_text="The field or query parameter, if any.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.ChoiceField(list(CODES.values()))
    message = serializers.CharField(help_text="The first fault in words, with the number of others.")
    errors = FaultSerializer(many=True, help_text=f"The first {MOST_LISTED} faults.")  # type: ignore[assignment]


def error_body(status: int, faults: Sequence[Fault]) -> dict[str, Any]:
    message = str(faults[0])
    if len(faults) > 1:
        message += " " + _("(Other faults: %(count)s.)") % {"count": len(faults) - 1}
    listed = [{"row": f.row, "column": f.column, "message": f.message} for f in faults[:MOST_LISTED]]
    return {"code": CODES.get(status, CODES[400]), "message": message, "errors": listed}


def handle(error: Exception, context: dict[str, Any]) -> Response:
    from rest_framework.views import exception_handler  # importing it imports the parser, and so this module

    if isinstance(error, BadInput):
        status = 409 if isinstance(error, store.Conflict) else 400
        return Response(error_body(status, error.faults), status)
    if isinstance(error, store.Missing) or (isinstance(error, Http404) and not error.args):
        error = exceptions.NotFound(_("Nothing has this id."))
    elif isinstance(error, TooManyFieldsSent):
        error = exceptions.ParseError(_("There are too many query parameters."))
    elif isinstance(error, RecursionError):  # a value that was shallow enough to parse, but not to quote
        error = exceptions.ParseError(_("The body is nested too deeply."))
    if response := exception_handler(error, context):
        response.data = error_body(response.status_code, list(_faults(response.data)))
        return response
    request = context["request"]._request
    got_request_exception.send(sender=None, request=request)
    logger.error("%s %r failed", request.method, request.path, exc_info=error)
    if isinstance(error, OperationalError | InterfaceError):
        fault = Fault(_("The database is busy or away. Try again."))
        return Response(error_body(503, [fault]), 503, headers={"Retry-After": "5"})
    return Response(error_body(500, [Fault(_("Something went wrong. The server's log has the cause."))]), 500)


def _faults(detail: object, row: int | None = None, column: str = "") -> Iterator[Fault]:
    """Flattens the nested details of DRF's exceptions."""
    if isinstance(detail, list):
        for number, item in enumerate(detail, 1):
            yield from _faults(item, row if isinstance(item, str) else number, column)
    elif isinstance(detail, dict):
        for name, item in detail.items():
            if isinstance(name, int):
                yield from _faults(item, name + 1, column)
            else:
                yield from _faults(item, row, column if name in ("detail", "non_field_errors") else name)
    else:
        yield Fault(str(detail), row=row, column=column)
