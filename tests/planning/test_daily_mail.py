import pytest
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage

from maintenance_app.planning.mail import send_daily_mail, set_daily_mail
from tests.support.planning import give_law
from tests.support.plant import person


@pytest.fixture
def subscribe(db, settings):
    settings.EMAIL_ENABLED, settings.WEAROUT_URL = True, "https://wearout.example"

    def add(role, language=""):
        user = person(role)
        user.email, user.language = f"{role}@plant.example", language
        user.save()
        set_daily_mail(user, True, "en-gb")

    return add


def test_it_goes_once_a_day_from_six_and_only_with_something_to_say(subscribe, make_plan, now, mailoutbox):
    subscribe("technician")
    order = make_plan(title="Oil <b> & grease").orders.get()
    for moment, sent in [("01-31 12:00", 0), ("02-22 05:00", 0), ("02-22 06:10", 1), ("02-22 18:00", 1), ("02-23", 2)]:
        now(f"2027-{moment}")
        send_daily_mail()
        assert len(mailoutbox) == sent
    assert f"Oil <b> & grease\nhttps://wearout.example/orders/{order.pk}/" in mailoutbox[0].body
    assert mailoutbox[0].content_subtype == "plain"


def test_each_person_reads_their_own_language(subscribe, make_plan, now, mailoutbox):
    subscribe("technician", "fr")
    subscribe("engineer")
    make_plan()
    now("2027-02-22")
    send_daily_mail()
    assert {mail.to[0]: "fév" in mail.subject.lower() for mail in mailoutbox} == {
        "technician@plant.example": True,
        "engineer@plant.example": False,
    }


def test_a_mail_that_the_server_refused_is_sent_later(subscribe, make_plan, now, mailoutbox, monkeypatch):
    subscribe("technician")
    make_plan()
    now("2027-02-22")

    def refuse(message):
        raise ConnectionRefusedError

    with monkeypatch.context() as patch:
        patch.setattr(EmailMessage, "send", refuse)
        with pytest.raises(ConnectionRefusedError):
            send_daily_mail()
    send_daily_mail()
    assert len(mailoutbox) == 1


def test_engineers_hear_of_drift(adopted, subscribe, mailoutbox):
    give_law(adopted.asset, 3000)
    subscribe("engineer")
    subscribe("technician")
    send_daily_mail()
    assert [(mail.to, "has moved" in mail.body) for mail in mailoutbox] == [(["engineer@plant.example"], True)]


def test_nobody_can_subscribe_on_a_server_with_no_mail(db):
    with pytest.raises(ValidationError, match="not been set up"):
        set_daily_mail(person("viewer"), True, "")
