import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts import people
from accounts.models import SignInLink, User
from seamplan.cli import main
from tests.conftest import PASSWORD

NEW = {"new_password1": "eleven green bobbins", "new_password2": "eleven green bobbins"}


def attempt(name, password, client=None, **fields):
    return (client or Client()).post("/accounts/login/", {"username": name, "password": password, **fields})


def signed_in(client):
    return client.get("/accounts/").status_code == 200


def test_the_first_admin_has_no_password_and_is_offered_a_link_until_one_is_set(client, db):
    admin = people.first_admin()
    assert (admin.username, admin.role, admin.has_usable_password()) == ("admin", "admin", False)
    assert people.first_admin() == admin
    client.get(people.sign_in_path(admin))
    client.post("/accounts/", NEW)
    assert signed_in(client)
    assert people.first_admin() is None
    assert attempt("admin", NEW["new_password1"]).status_code == 302


def test_the_first_admin_never_takes_over_someones_account(db):
    people.add("admin", "viewer")
    assert people.first_admin().username == "admin2"


def test_a_link_works_once_and_is_stored_hashed(planner):
    path, first, second = people.sign_in_path(planner), Client(), Client()
    assert path.split("/")[-2] not in str(SignInLink.objects.values())
    second.head(path)  # as a link checker does
    first.get(path)
    second.get(path)
    assert (signed_in(first), signed_in(second)) == (True, False)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda user: SignInLink.objects.update(expires=timezone.now()),
        lambda user: User.objects.update(is_active=False),
        people.sign_in_path,
        people.new_password,
    ],
)
def test_a_link_that_expired_or_was_overtaken_signs_nobody_in(client, planner, spoil):
    path = people.sign_in_path(planner)
    spoil(planner)
    assert client.get(path).url == reverse("accounts:login")


def test_changing_a_password_takes_the_old_one_unless_one_came_by_link(planner_client, planner):
    assert "old_password" in planner_client.post("/accounts/", NEW).context["form"].errors
    planner_client.get(people.sign_in_path(planner))
    assert planner_client.post("/accounts/", NEW).status_code == 302
    assert "old_password" in planner_client.post("/accounts/", NEW).context["form"].errors


def test_a_weak_password_is_refused(planner_client):
    weak = {"old_password": PASSWORD, "new_password1": "password123", "new_password2": "password123"}
    assert "too common" in planner_client.post("/accounts/", weak).text


def test_guessing_pauses_that_name_only_and_the_command_lets_its_owner_back_in(user_with, capsys):
    user_with("planner"), user_with("viewer")
    assert [attempt("planner", "guess").status_code for _ in range(5)] == [200] * 4 + [429]
    assert "paused for ten minutes" in attempt("planner", PASSWORD).text
    assert attempt("viewer", PASSWORD).status_code == 302
    assert main(["user", "planner"]) == 0
    assert attempt("planner", capsys.readouterr().out.split()[-1]).status_code == 302


@pytest.mark.parametrize("name", ["a\0b", "x" * 500, ""])
def test_an_impossible_name_is_only_a_wrong_one(db, name):
    assert attempt(name, "guess").status_code == 200


def test_signing_in_returns_to_the_page_asked_for_but_never_to_another_site(planner):
    assert attempt("planner", PASSWORD, next="/jobs/").url == "/jobs/"
    assert attempt("planner", PASSWORD, next="https://elsewhere.example/").url == "/"


def test_an_ended_session_reloads_the_page_instead_of_swapping_in_the_form(client, db):
    assert client.get("/jobs/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"


@pytest.mark.browser
def test_from_the_first_link_to_a_colleagues_account_and_token(page, axe):
    from playwright.sync_api import expect

    page.goto(people.sign_in_path(people.first_admin()))
    page.get_by_role("link", name="Choose a password").click()
    axe()
    for field, value in NEW.items():
        page.fill(f"[name={field}]", value)
    page.get_by_role("button", name="Set the password").click()
    page.get_by_role("button", name="Sign out").click()
    axe()
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill(NEW["new_password1"])
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("link", name="admin", exact=True).click()
    page.get_by_role("link", name="People and API tokens").click()
    axe()
    page.get_by_label("Name").fill("cutting-room")
    page.get_by_role("button", name="Make the account").click()
    page.get_by_role("button", name="Make a token").click()
    expect(page.get_by_label("Copy this token now")).not_to_be_empty()
    axe()
    page.get_by_role("link", name="Django admin").click()
    expect(page.get_by_text("Site administration")).to_be_visible()
