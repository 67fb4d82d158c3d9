from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from tests.support.plant import PASSWORD, person

pytestmark = pytest.mark.django_db


def attempt(username, password=PASSWORD, **request):
    return Client().post("/accounts/login/", {"username": username, "password": password}, **request)


def lock_out(username, **request):
    person(username)
    # However the name is spelled, its failures count together.
    for spelling in (username, username.upper(), username.title(), f" {username}", username):
        attempt(spelling, "wrong", **request)


def test_five_wrong_passwords_lock_one_name_on_one_device():
    lock_out("technician")
    person("engineer")
    refused = attempt("technician")
    assert refused.status_code == 429
    assert "Too many wrong passwords" in refused.text
    assert attempt("engineer").status_code == 302
    assert attempt("technician", REMOTE_ADDR="127.0.0.2").status_code == 302


def test_the_lock_lifts_after_ten_minutes():
    lock_out("technician")
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=10, seconds=1))
    assert attempt("technician").status_code == 302


def test_a_forwarded_address_is_ignored_with_no_proxy():
    lock_out("technician")
    assert attempt("technician", headers={"X-Forwarded-For": "127.0.0.9"}).status_code == 429


def test_behind_a_proxy_the_address_it_saw_is_the_one_locked(settings):
    settings.PROXIES = 1
    lock_out("technician", headers={"X-Forwarded-For": "127.0.0.2"})
    assert attempt("technician", headers={"X-Forwarded-For": "127.0.0.9, 127.0.0.2"}).status_code == 429
    assert attempt("technician", headers={"X-Forwarded-For": "127.0.0.3"}).status_code == 302


def test_the_language_can_be_chosen_before_signing_in(client):
    page = client.post("/accounts/language/", {"language": "fr", "next": "/accounts/login/"}, follow=True)
    assert '<html lang="fr">' in page.text


def test_pages_allow_only_their_own_scripts(client):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy.split("; ")
    assert "script-src" not in policy
