"""Sign-in against a real slapd."""

import pytest
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse

from maintenance_app.accounts.directory import DirectoryBackend
from maintenance_app.accounts.models import User
from maintenance_app.accounts.services import issue_token
from tests.support import plant
from tests.support.directory import BASE, PASSWORD, Directory
from tests.support.machine import free_port


@pytest.fixture(scope="module")
def server():
    with Directory() as running:
        yield running


@pytest.fixture(autouse=True)
def ldap(server, settings, db):
    settings.LDAP = settings.LDAP | {
        "url": f"ldap://localhost:{server.port}",
        "ca_file": str(server.certificate),
        "bind_dn": f"cn=reader,{BASE}",
        "bind_password": "reader",
        "base": BASE,
        "technician_group": f"cn=crew,{BASE}",
        "engineer_group": f"cn=methods,{BASE}",
        "admin_group": f"cn=it,{BASE}",
    }
    return settings.LDAP


def sign_in(username, password=PASSWORD):
    """The role gained, or the page that refuses."""
    client = Client()
    reply = client.post("/accounts/login/", {"username": username, "password": password})
    return get_user(client).role if reply.status_code == 302 else reply.text


@pytest.mark.parametrize(("name", "role"), [("fitter", "technician"), ("planner", "engineer"), ("admin", "admin")])
def test_the_highest_group_gives_the_role(name, role):
    assert sign_in(name) == role


def test_ldaps_works_as_starttls_does(ldap, server):
    ldap["url"] = f"ldaps://localhost:{server.tls_port}"
    assert sign_in("fitter") == "technician"


def test_one_account_holds_the_directorys_details_and_no_password():
    sign_in("Fitter")
    sign_in("fitter")
    user = User.objects.get()
    assert (user.username, user.last_name, user.email) == ("fitter", "Shift A", "fitter@plant.test")
    assert not user.has_usable_password()


@pytest.mark.parametrize(
    ("name", "password"),
    [
        ("fitter", "wrong"),
        ("fitter", ""),
        ("nobody", PASSWORD),
        ("fit*", PASSWORD),
        ("fitter)(uid=*", PASSWORD),
        ("\\66itter", PASSWORD),
    ],
)
def test_a_wrong_or_empty_password_or_a_pattern_for_a_name_is_refused(name, password):
    assert DirectoryBackend().authenticate(None, name, password) is None
    assert not User.objects.exists()


def test_someone_in_no_group_is_told_so():
    assert "none of the groups" in sign_in("visitor")
    assert not User.objects.exists()


def test_leaving_a_group_lowers_the_role_and_leaving_all_revokes_tokens(ldap):
    sign_in("planner")
    issue_token(User.objects.get())
    ldap["engineer_group"] = ""
    assert sign_in("planner") == "technician"
    ldap["technician_group"] = ""
    assert "none of the groups" in sign_in("planner")
    assert User.objects.get().tokens.get().revoked_at


def test_a_namesake_does_not_take_over_a_local_account():
    plant.person("admin")
    assert "correct username and password" in sign_in("admin")


def test_an_administrator_can_withdraw_access_but_not_set_the_role_or_password(client_as):
    sign_in("fitter")
    user = User.objects.get()
    client_as("admin").post(reverse("accounts:person", args=[user.pk]), {"role": "admin", "new_password": "x" * 12})
    user.refresh_from_db()
    assert (user.is_active, user.role, user.has_usable_password()) == (False, "technician", False)
    assert "correct username and password" in sign_in("fitter")


@pytest.mark.parametrize("fault", ["unknown authority", "another host's certificate", "away", "search account"])
def test_a_directory_that_cannot_be_trusted_or_reached_admits_only_local_accounts(ldap, server, fault):
    ldap |= {
        "unknown authority": {"ca_file": ""},
        "another host's certificate": {"url": f"ldap://127.0.0.1:{server.port}"},
        "away": {"url": f"ldap://127.0.0.1:{free_port()}"},
        "search account": {"bind_password": "wrong"},
    }[fault]
    plant.person("viewer")
    assert "directory could not be asked" in sign_in("fitter")
    assert sign_in("viewer", plant.PASSWORD) == "viewer"
