import pytest
from django.urls import reverse

ENGLISH, FRENCH = "<h1>Sign in</h1>", "<h1>Se connecter</h1>"


def asking(language):
    return {"headers": {"Accept-Language": language}}


@pytest.mark.parametrize(
    ("accepted", "heading"),
    [
        ("fr", FRENCH),
        ("fr-CA", FRENCH),
        ("fr-DZ,fr;q=0.9,en;q=0.8", FRENCH),
        ("ar-DZ,ar;q=0.9,fr;q=0.8,en;q=0.7", FRENCH),
        ("en-US,en;q=0.9,fr;q=0.8", ENGLISH),
        ("ar", ENGLISH),
        ("", ENGLISH),
    ],
)
def test_the_browser_gets_the_first_of_its_languages_that_is_offered(client, db, accepted, heading):
    assert heading in client.get(reverse("accounts:login"), **asking(accepted)).text


@pytest.mark.parametrize(("chosen", "browser", "title"), [("fr", "en", "Mon compte"), ("en-gb", "fr", "My account")])
def test_a_persons_choice_follows_them_to_another_browser_until_they_clear_it(client_as, chosen, browser, title):
    url = reverse("accounts:profile")
    client_as("viewer").post(url, {"language": chosen})
    elsewhere = client_as("viewer")
    page = elsewhere.get(url, **asking(browser))
    assert (f"<h1>{title}</h1>" in page.text, page["Content-Language"]) == (True, chosen)
    assert f"<h1>{title}</h1>" not in client_as("engineer").get(url, **asking(browser)).text

    elsewhere.post(url, {"language": ""})
    assert f"<h1>{title}</h1>" not in elsewhere.get(url, **asking(browser)).text


def test_the_api_words_its_refusals_as_asked(api, asset):
    reply = api.post("/api/v1/assets/", {"tag": asset.tag}, **asking("fr"))
    assert reply.json()["tag"][0].startswith("Un autre équipement porte ce repère.")
