"""Accounts, and the secrets that stand in for a password. Only a secret's hash is stored."""

import datetime as dt
import hashlib
import secrets
from typing import Any, ClassVar, Self

from django.contrib.auth import models as auth
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.roles import Role


class UserManager(auth.UserManager):  # type: ignore[type-arg]
    def create_superuser(self, *args: Any, **fields: Any) -> "User":
        admin: User = super().create_superuser(*args, **fields | {"role": Role.ADMIN})
        return admin


class User(auth.AbstractUser):
    role = models.CharField(_("role"), max_length=16, choices=Role, default=Role.VIEWER)

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")

    def save(self, *args: Any, **kwargs: Any) -> None:
        """The role alone decides who may use Django admin."""
        self.is_staff = self.is_superuser = self.role == Role.ADMIN
        if "role" in (kwargs.get("update_fields") or ()):
            kwargs["update_fields"] = {*kwargs["update_fields"], "is_staff", "is_superuser"}
        super().save(*args, **kwargs)


def _digest(secret: str) -> str:
    """A secret is 256 random bits, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Token(models.Model):
    """Lets a program use the API with the role of its account."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens", verbose_name=_("account"))
    name = models.CharField(_("used for"), max_length=100, blank=True)
    prefix = models.CharField(_("begins with"), max_length=8, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    last_used = models.DateTimeField(_("last used"), null=True, editable=False)
    revoked = models.DateTimeField(_("revoked"), null=True, editable=False)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return f"{self.prefix}…"

    @classmethod
    def issue(cls, user: User, name: str = "") -> str:
        secret = secrets.token_hex(32)
        cls.objects.create(user=user, name=name, prefix=secret[:8], digest=_digest(secret))
        return secret

    @classmethod
    def find(cls, secret: str) -> Self | None:
        valid = cls.objects.filter(revoked=None, user__is_active=True)
        return valid.select_related("user").filter(digest=_digest(secret)).first()

    def note_use(self) -> None:
        """To the minute, so that reading through the API seldom waits for the database's write lock."""
        now = timezone.now()
        if self.last_used is None or now - self.last_used > dt.timedelta(minutes=1):
            Token.objects.filter(pk=self.pk).update(last_used=now)


class SignInLink(models.Model):
    """Signs its account in once. A new link replaces the old one."""

    LIFETIME = dt.timedelta(hours=24)

    user = models.OneToOneField(User, models.CASCADE)
    digest = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.user)

    @classmethod
    def issue(cls, user: User) -> str:
        secret = secrets.token_urlsafe(32)
        fields = {"digest": _digest(secret), "expires": timezone.now() + cls.LIFETIME}
        cls.objects.update_or_create(user=user, defaults=fields)
        return secret

    @classmethod
    def redeem(cls, secret: str) -> User | None:
        valid = cls.objects.filter(digest=_digest(secret), expires__gt=timezone.now(), user__is_active=True)
        link = valid.select_related("user").first()
        return link.user if link and valid.delete()[0] else None
