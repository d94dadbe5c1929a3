"""Enforces what the views declare in `accounts.roles`."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh

from accounts.roles import Ability, declared_access, needs


class RoleMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        in_admin = request.resolver_match and request.resolver_match.app_name == "admin"
        access = needs(Ability.ADMINISTER) if in_admin else declared_access(view, request.method)
        if _checks_tokens(view) or (access and access.allows(request.user, request.method)):
            return None
        if request.user.is_authenticated:
            raise PermissionDenied
        if request.headers.get("HX-Request"):  # or the sign-in page would be swapped into a table cell
            return HttpResponseClientRefresh()
        return redirect_to_login(request.get_full_path())


def _checks_tokens(view: Callable[..., Any]) -> bool:
    """An API view knows its user only once it has read the token, so `HasAbility` asks in our place."""
    from accounts.api import HasAbility

    permissions = getattr(getattr(view, "cls", None), "permission_classes", ())
    return HasAbility in getattr(view, "initkwargs", {}).get("permission_classes", permissions)
