"""Who may do what. Every view declares the ability it needs; a view that declares none is closed to all."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeVar

from django.db import models
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

View = TypeVar("View")


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    PLANNER = "planner", _("Planner")
    ERP = "erp", _("ERP")
    ADMIN = "admin", _("Admin")


class Ability(Enum):
    READ = "read"
    WRITE_DATA = "write_data"
    GENERATE = "generate"
    EDIT = "edit"
    APPROVE = "approve"
    ADMINISTER = "administer"


ABILITIES: dict[str, set[Ability]] = {
    Role.VIEWER: {Ability.READ},
    Role.ERP: {Ability.READ, Ability.WRITE_DATA, Ability.GENERATE},
    Role.PLANNER: set(Ability) - {Ability.ADMINISTER},
    Role.ADMIN: set(Ability),
}


def can(user: object, ability: Ability) -> bool:
    return getattr(user, "is_active", False) and ability in ABILITIES.get(getattr(user, "role", ""), ())


@dataclass(frozen=True)
class Access:
    """What a view asks of those who look and of those who change something. None asks nothing."""

    look: Ability | None
    change: Ability | None

    def needed(self, method: str | None) -> Ability | None:
        return self.look if method in ("GET", "HEAD", "OPTIONS") else self.change

    def allows(self, user: object, method: str | None) -> bool:
        ability = self.needed(method)
        return ability is None or can(user, ability)

    def __call__(self, view: View) -> View:
        view.access = self  # type: ignore[attr-defined]
        return view


def needs(ability: Ability, *, write: Ability | None = None) -> Access:
    """Decorates a view function, a view class or one of its handlers. `write` is for POST and the like."""
    return Access(ability, write or ability)


public = Access(None, None)


def declared_access(view: Callable[..., Any], method: str | None) -> Access | None:
    """What a routed view declares for this HTTP method. A handler's word wins over its class's."""
    view_class = getattr(view, "cls", None) or getattr(view, "view_class", None)
    name = "get" if method == "HEAD" else (method or "").lower()
    actions = getattr(view, "actions", None) or {}
    handler = getattr(view_class, actions.get(name, name), None)
    for owner in (handler, view, view_class):
        if isinstance(access := getattr(owner, "access", None), Access):
            return access
    return None


def template_context(request: HttpRequest) -> dict[str, Any]:
    """`{% if can.edit %}`. Lazy, so that an error page can be shown without the database."""
    return {
        "can": lambda: {ability.value: can(getattr(request, "user", None), ability) for ability in Ability}
    }
