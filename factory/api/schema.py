"""What the OpenAPI schema says of every operation."""

from typing import Any

from drf_spectacular import openapi

from factory.api.errors import ErrorSerializer

ERRORS = {
    "400": "The request is not valid; nothing was changed.",
    "401": "The token is missing, unknown or revoked.",
    "403": "The token's role may not do this.",
    "404": "There is no such thing.",
    "429": "Too many requests; see the Retry-After header.",
}
WRITE_ERRORS = {
    "409": "At odds with what is stored; nothing was changed.",
    "413": "The body is too large.",
    "415": "The body is not application/json.",
}


class AutoSchema(openapi.AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            content = {
                "application/json": {"schema": self.resolve_serializer(ErrorSerializer, "response").ref}
            }
            errors = ERRORS | (WRITE_ERRORS if self.method != "GET" else {"409": "It is not ready yet."})
            for status, description in sorted(errors.items()):
                operation["responses"].setdefault(status, {"description": description, "content": content})
        return operation
