"""The refusals of `planning.plans`, in the API's one error shape."""

from typing import Any

from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from factory.api import errors
from planning import plans


def handle(error: Exception, context: dict[str, Any]) -> Response:
    if isinstance(error, plans.Conflict):
        error = errors.Conflict(str(error))
    elif isinstance(error, plans.Refused):
        error = ValidationError(str(error))
    return errors.handle(error, context)
