from typing import cast

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.deprecation import MiddlewareMixin

from accounts.models import User
from planning.models import QuarterOnly, StoredPlan


def plan_or_404(pk: int) -> StoredPlan:
    """In one query, so that its revision and its tables belong together."""
    return get_object_or_404(StoredPlan.objects.defer(None), pk=pk)


def signed_in(request: HttpRequest) -> User:
    """`@needs` lets nobody else reach a view."""
    return cast(User, request.user)


class QuarterOnlyPages(MiddlewareMixin):
    """A page that only a quarter plan has says so when it is opened for a schedule."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, QuarterOnly):
            return None
        status = 200 if request.method in ("GET", "HEAD") else 422
        return render(request, "planning/quarter_only.html", {"plan": error.plan}, status=status)
