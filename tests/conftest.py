import pytest
from django.test import Client
from django.utils import translation
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from maintenance_app.accounts.services import issue_token
from tests.support.plant import make_asset, person

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _english():
    """A request in French leaves that language active in the thread."""
    yield
    translation.deactivate()


@pytest.fixture
def client_as(db):
    """`client_as("viewer")` is a browser session signed in with that role."""

    def sign_in(role):
        client = Client()
        client.force_login(person(role), "django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def api_as(db):
    """`api_as("viewer")` is an API client with a token of that role."""
    return lambda role: APIClient(headers={"Authorization": f"Token {issue_token(person(role))}"})


@pytest.fixture
def web(client_as):
    return client_as("engineer")


@pytest.fixture
def api(api_as):
    return api_as("engineer")


@pytest.fixture
def asset(db):
    return make_asset()
