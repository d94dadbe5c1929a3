from typing import cast

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from accounts.models import User
from planning.models import StoredPlan


def plan_or_404(pk: int) -> StoredPlan:
    """In one query, so that its revision and its tables belong together."""
    return get_object_or_404(StoredPlan.objects.defer(None), pk=pk)


def signed_in(request: HttpRequest) -> User:
    """`@needs` lets nobody else reach a view."""
    return cast(User, request.user)
