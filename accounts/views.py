"""Signing in, one's own password, and an admin's pages for accounts and API tokens."""

from typing import Any, cast

from django.contrib import auth, messages
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.core.exceptions import ValidationError
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_GET, require_POST

from accounts import people
from accounts.forms import AccountForm, NewAccountForm, TokenForm
from accounts.models import SignInLink, Token, User
from accounts.roles import Ability, needs, public

CAME_BY_LINK = "came_by_link"  # in the session: this user may set a password without knowing the old one


@public
@never_cache
@require_GET
def follow_link(request: HttpRequest, secret: str) -> HttpResponse:
    user = SignInLink.redeem(secret)
    if user is None:
        if request.user.is_authenticated:
            return redirect("/")
        messages.warning(request, _("That sign-in link has been used or has expired."))
        return redirect("accounts:login")
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    request.session[CAME_BY_LINK] = True
    note = _("You are signed in as %(name)s. That link worked only once.") % {"name": user}
    action = format_html(
        '<a href="{}">{}</a>', reverse("accounts:index"), _("Choose a password for next time")
    )
    messages.info(request, format_html("{} {}", note, action))
    return redirect("/")


@needs(Ability.READ)
@sensitive_post_parameters()
def own_account(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    knows_old = user.has_usable_password() and not request.session.get(CAME_BY_LINK)
    form = (PasswordChangeForm if knows_old else SetPasswordForm)(user, request.POST or None)
    form.fields["new_password1"].help_text = _("At least 10 characters, and not a common password.")
    if form.is_valid():
        form.save()
        people.unlock(user)
        auth.update_session_auth_hash(request, user)
        request.session.pop(CAME_BY_LINK, None)
        messages.success(request, _("Your password is set."))
        return redirect("accounts:index")
    return render(request, "accounts/own.html", {"form": form})


@needs(Ability.ADMINISTER)
def account_list(request: HttpRequest) -> HttpResponse:
    form = NewAccountForm(request.POST or None)
    if form.is_valid():
        try:
            user = people.add(form.cleaned_data["username"], form.cleaned_data["role"])
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("Account made. Give a person a sign-in link, or a program a token."))
            return redirect("accounts:user", user.pk)
    users = User.objects.annotate(valid_tokens=Count("tokens", filter=Q(tokens__revoked=None)))
    return render(request, "accounts/users.html", {"users": users.order_by("username"), "form": form})


@needs(Ability.ADMINISTER)
def account(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    form = AccountForm(request.POST or None, instance=user)
    if form.is_valid():
        if user == request.user and form.has_changed():  # so that there is always an admin
            form.add_error(None, _("Only another admin can change your role or switch your account off."))
        else:
            form.save()
            messages.success(request, _("Saved."))
            return redirect("accounts:users")
    return _account_page(request, user, form=form)


@needs(Ability.ADMINISTER)
@never_cache
@require_POST
def new_link(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    return _account_page(request, user, link=request.build_absolute_uri(people.sign_in_path(user)))


@needs(Ability.ADMINISTER)
@never_cache
@require_POST
def new_token(request: HttpRequest, user_id: int) -> HttpResponse:
    user, form = get_object_or_404(User, pk=user_id), TokenForm(request.POST)
    if form.is_valid():
        return _account_page(request, user, secret=Token.issue(user, form.cleaned_data["name"]))
    return _account_page(request, user, token_form=form)


@needs(Ability.ADMINISTER)
@require_POST
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=token_id)
    Token.objects.filter(pk=token.pk, revoked=None).update(revoked=timezone.now())
    messages.success(request, _("The token %(token)s no longer works.") % {"token": token})
    return redirect("accounts:user", token.user_id)


def _account_page(request: HttpRequest, user: User, **shown: Any) -> HttpResponse:
    forms = {"form": AccountForm(instance=user), "token_form": TokenForm()}
    context = {"account": user, "tokens": user.tokens.order_by("-created"), **forms, **shown}
    return render(request, "accounts/user.html", context)
