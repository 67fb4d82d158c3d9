from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from maintenance_app.accounts.models import User
from maintenance_app.accounts.services import issue_token, needs_first_admin, setup_code
from maintenance_app.core.models import Change
from tests.support.plant import PASSWORD, person

pytestmark = pytest.mark.django_db
NEW = "another long password"


def edit(client, user, **changes):
    fields = {"username": user.username, "role": user.role, "is_active": True, "version": user.version} | changes
    return client.post(reverse("accounts:person", args=[user.pk]), fields)


def signs_in(username, password):
    return Client().post("/accounts/login/", {"username": username, "password": password}).status_code == 302


def run(*words):
    output = StringIO()
    call_command(*words, stdout=output, stderr=StringIO())
    return output.getvalue().split()[-1]


def test_the_first_administrator_is_made_once_and_only_with_the_printed_code(client):
    fields = {"username": "first", "password1": NEW, "password2": NEW}
    client.post("/accounts/setup/?code=guess", fields)
    assert needs_first_admin()
    client.post(f"/accounts/setup/?code={setup_code()}", fields)
    Client().post(f"/accounts/setup/?code={setup_code()}", fields | {"username": "second"})
    assert list(User.objects.values_list("username", "role")) == [("first", "admin")]
    assert client.get("/people/").status_code == 200


def test_a_new_person_can_sign_in_and_the_history_holds_no_password(client_as):
    client_as("admin").post("/people/new/", {"username": "fitter", "role": "technician", "new_password": NEW})
    assert signs_in("fitter", NEW)
    change = Change.objects.get(model="accounts.user")
    assert (change.by.username, set(change.differences)) == ("admin", {"username", "role", "is_active"})


@pytest.mark.parametrize(
    ("fields", "refused"),
    [
        ({"new_password": "123"}, "new_password"),
        ({"new_password": ""}, "new_password"),
        ({"username": "ADMIN"}, "username"),
    ],
)
def test_a_weak_password_or_a_name_in_use_is_refused(client_as, fields, refused):
    fields = {"username": "fitter", "role": "viewer", "new_password": NEW} | fields
    assert list(client_as("admin").post("/people/new/", fields).context["form"].errors) == [refused]


def test_a_change_of_role_is_recorded_and_keeps_the_password(client_as):
    edit(client_as("admin"), person("viewer"), role="engineer")
    assert Change.objects.get().differences == {"role": ["viewer", "engineer"]}
    assert signs_in("viewer", PASSWORD)


def test_withdrawing_access_ends_sessions_and_tokens(client_as, api_as):
    session, api = client_as("engineer"), api_as("engineer")
    edit(client_as("admin"), person("engineer"), is_active=False)
    assert (session.get("/accounts/me/").status_code, api.get("/api/v1/assets/").status_code) == (302, 401)


@pytest.mark.parametrize("change", [{"role": "engineer"}, {"is_active": False}])
def test_the_last_administrator_stays_until_another_can_sign_in(client_as, change):
    web = client_as("admin")
    run("create_token", "robot", "--role", "admin")
    assert b"last administrator" in edit(web, person("admin"), **change).content
    edit(web, person("viewer"), role="admin")
    assert edit(web, person("admin"), **change).status_code == 302


def test_making_a_token_does_not_demote_the_last_administrator():
    person("admin")
    with pytest.raises(CommandError, match="last administrator"):
        run("create_token", "admin", "--role", "viewer")


def test_an_administrator_revokes_anyones_token_and_others_only_their_own(client_as):
    issue_token(person("technician"))
    token = person("technician").tokens.get()
    url = reverse("accounts:token_revoke", args=[token.pk])
    assert client_as("engineer").post(url).status_code == 404
    client_as("admin").post(url)
    token.refresh_from_db()
    assert token.revoked_at


def test_the_console_gives_a_way_back_in_to_a_locked_out_administrator():
    person("admin")
    for _ in range(5):
        signs_in("admin", "forgotten")
    assert signs_in("admin", run("reset_password", "admin"))
    assert not signs_in("admin", PASSWORD)


def test_the_console_makes_an_administrator_only_when_told():
    with pytest.raises(CommandError, match="--admin"):
        run("reset_password", "rescue")
    assert signs_in("rescue", run("reset_password", "rescue", "--admin"))
    assert User.objects.get().role == "admin"
