from django.test import Client
from django.urls import reverse

from maintenance_app.accounts.models import Token
from tests.support.plant import PASSWORD, person


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(web):
    shown = web.post(reverse("accounts:token_new"), {"name": "ERP"})
    secret = shown.context["secret"]
    api = Client(headers={"Authorization": f"Token {secret}"})
    assert "no-store" in shown["Cache-Control"]
    assert secret not in str(list(Token.objects.values()))
    assert secret not in web.get(reverse("accounts:profile")).text
    assert api.get("/api/v1/assets/").status_code == 200
    web.post(reverse("accounts:token_revoke", args=[Token.objects.get().pk]))
    assert api.get("/api/v1/assets/").status_code == 401


def test_a_new_password_needs_the_old_one_and_ends_other_sessions(client_as):
    here, elsewhere = client_as("viewer"), client_as("viewer")
    new = {"new_password1": "another long password", "new_password2": "another long password"}
    assert here.post(reverse("accounts:password"), new | {"old_password": "a guess"}).status_code == 200
    assert here.post(reverse("accounts:password"), new | {"old_password": PASSWORD}).status_code == 302
    assert [client.get(reverse("accounts:profile")).status_code for client in (here, elsewhere)] == [200, 302]


def test_ones_own_language_comes_before_the_browsers(client_as):
    web = client_as("viewer")
    web.post(reverse("accounts:profile"), {"language": "fr"})
    assert '<html lang="fr">' in web.get(reverse("accounts:profile"), headers={"Accept-Language": "en"}).text


def test_nobody_raises_their_own_role(client_as):
    client_as("viewer").post(reverse("accounts:profile"), {"first_name": "Night", "role": "admin"})
    assert (person("viewer").first_name, person("viewer").role) == ("Night", "viewer")
