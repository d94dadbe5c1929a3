"""Making accounts and letting their owners in. The pages and the `user` command share these."""

import secrets
from itertools import chain, count

from axes.utils import reset
from django.db import transaction
from django.urls import reverse

from accounts.models import SignInLink, User
from accounts.roles import Role


def add(name: str, role: str) -> User:
    """An account with no password. Raises `ValidationError`."""
    user = User(username=name, role=role)
    user.set_unusable_password()
    user.full_clean()
    user.save()
    return user


def new_password(user: User) -> str:
    password = secrets.token_hex(10)
    user.set_password(password)
    user.save()
    unlock(user)
    return password


def unlock(user: User) -> None:
    """Forgets failed sign-ins, and any link that is now needless."""
    reset(username=user.username)
    SignInLink.objects.filter(user=user).delete()


def sign_in_path(user: User) -> str:
    return reverse("accounts:link", args=[SignInLink.issue(user)])


@transaction.atomic
def first_admin() -> User | None:
    """The admin who needs a sign-in link, for as long as no admin has a password."""
    admins = User.objects.filter(role=Role.ADMIN, is_active=True).order_by("pk")
    if any(admin.has_usable_password() for admin in admins):
        return None
    taken = set(User.objects.values_list("username", flat=True))
    names = chain(["admin"], (f"admin{n}" for n in count(2)))
    return admins.first() or add(next(name for name in names if name not in taken), Role.ADMIN)
