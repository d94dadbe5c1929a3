"""Tokens and roles for the REST API."""

from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from accounts.models import Token, User
from accounts.roles import declared_access

if TYPE_CHECKING:
    from rest_framework.views import APIView


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, Any]:
        token = Token.find(key)
        if token is None:
            raise exceptions.AuthenticationFailed(_("This token is unknown or has been revoked."))
        token.note_use()
        return token.user, token


class HasAbility(permissions.BasePermission):
    def has_permission(self, request: Request, view: "APIView") -> bool:
        match = request.resolver_match
        access = declared_access(match.func, request.method) if match else None
        return access is not None and access.allows(request.user, request.method)
