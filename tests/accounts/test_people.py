import pytest
from django.db import connection
from django.urls import reverse
from rest_framework.test import APIClient

from accounts.models import Token, User
from seamplan.cli import main


def status_with(secret):
    return APIClient().get("/api/v1/orders/", headers={"Authorization": f"Token {secret}"}).status_code


def test_an_admin_issues_a_token_that_is_shown_once_stored_hashed_and_revocable(admin_client, user_with):
    erp = user_with("erp")
    secret = admin_client.post(reverse("accounts:new_token", args=[erp.pk]), {"name": "sync"}).context[
        "secret"
    ]
    assert secret not in admin_client.get(reverse("accounts:user", args=[erp.pk])).text
    with connection.cursor() as cursor:
        cursor.execute("SELECT * FROM accounts_token")
        assert secret not in str(cursor.fetchall())
    assert status_with(secret) == 200
    assert Token.objects.get().last_used
    admin_client.post(reverse("accounts:revoke_token", args=[Token.objects.get().pk]))
    assert status_with(secret) == 401


def test_neither_a_tokens_hash_nor_a_session_opens_the_api(planner, planner_client):
    Token.issue(planner)
    assert status_with(Token.objects.get().digest) == 401
    assert planner_client.get("/api/v1/orders/").status_code == 401


def test_switching_an_account_off_ends_its_session_and_tokens(admin_client, planner_client, planner):
    secret = Token.issue(planner)
    admin_client.post(reverse("accounts:user", args=[planner.pk]), {"role": "planner"})
    assert (status_with(secret), planner_client.get("/jobs/").status_code) == (401, 302)


def test_an_admin_cannot_lock_themselves_out(admin_client, user_with):
    url = reverse("accounts:user", args=[user_with("admin").pk])
    assert "Only another admin" in admin_client.post(url, {"role": "viewer", "is_active": "on"}).text
    assert "Only another admin" in admin_client.post(url, {"role": "admin"}).text
    assert User.objects.filter(role="admin", is_active=True).exists()


@pytest.mark.parametrize(("name", "why"), [("admin", "already exists"), ("two words", "valid username")])
def test_a_bad_name_is_refused_on_the_page(admin_client, name, why):
    assert why in admin_client.post("/accounts/users/", {"username": name, "role": "viewer"}).text


def test_django_admin_follows_the_role(db):
    user = User.objects.create_superuser("root")
    assert (user.role, user.is_staff) == ("admin", True)
    user.role = "planner"
    user.save(update_fields=["role"])
    assert not User.objects.get().has_perm("factory.change_order")
    assert not User.objects.get().is_staff


def test_the_command_prints_a_password_or_token_as_its_last_line(db, capsys):
    assert main(["user", "õie", "--role", "planner"]) == 0
    password = capsys.readouterr().out.splitlines()[-1]
    assert main(["user", "õie", "--token"]) == 0
    assert status_with(capsys.readouterr().out.splitlines()[-1]) == 200
    user = User.objects.get()
    assert (user.role, user.check_password(password)) == ("planner", True)


@pytest.mark.parametrize(
    ("arguments", "why"), [(["nobody"], "add --role"), (["two words", "--role", "erp"], "valid username")]
)
def test_the_command_refuses_with_a_reason(db, capsys, arguments, why):
    assert main(["user", *arguments]) == 2
    assert why in capsys.readouterr().err
    assert not User.objects.exists()
