"""The daily e-mail of due work."""

import smtplib
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from maintenance_app.accounts.models import User
from maintenance_app.core.access import Role, has_role
from maintenance_app.core.tables import when
from maintenance_app.planning.adoption import drifted
from maintenance_app.planning.models import Subscription, WorkOrder

FROM_HOUR = 6
AHEAD = timedelta(days=7)
MOST_LINES = 50


def set_daily_mail(user: User, wanted: bool, language: str) -> None:
    if wanted and not settings.EMAIL_ENABLED:
        raise ValidationError({"daily_mail": _("This server has not been set up to send e-mail.")})
    if wanted and not user.email:
        raise ValidationError({"daily_mail": _("Your account has no e-mail address.")})
    Subscription.objects.update_or_create(user=user, defaults={"daily_mail": wanted, "language": language})


def _message_for(user: User) -> EmailMessage | None:
    """Plain text only, so that nothing a user typed can become markup. None on a day with nothing to say."""
    today = timezone.localdate()
    orders = WorkOrder.objects.open_to(user.pk).filter(due_on__lte=today + AHEAD).select_related("asset")
    plans = list(drifted().select_related("asset")[:MOST_LINES]) if has_role(user, Role.ENGINEER) else []
    count = orders.count()
    if not count and not plans:
        return None
    context = {"orders": orders[:MOST_LINES], "more": max(count - MOST_LINES, 0), "plans": plans}
    body = render_to_string("planning/daily_mail.txt", context | {"site": settings.WEAROUT_URL})
    return EmailMessage(_("Maintenance work due, %(date)s") % {"date": when(today)}, body, to=[user.email])


def send_daily_mail() -> None:
    """Each person's day is claimed before sending, and given back if the server refuses, so nobody gets it twice."""
    now = timezone.localtime()
    if not settings.EMAIL_ENABLED or now.hour < FROM_HOUR:
        return
    waiting = Subscription.objects.filter(daily_mail=True).exclude(mailed_on__gte=now.date())
    failure = None
    for person in waiting.filter(user__is_active=True).exclude(user__email="").select_related("user"):
        if not waiting.filter(pk=person.pk).update(mailed_on=now.date()):
            continue
        try:
            with translation.override(person.reading_language):
                if message := _message_for(person.user):
                    message.send()
        except (OSError, smtplib.SMTPException) as error:
            Subscription.objects.filter(pk=person.pk).update(mailed_on=person.mailed_on)
            failure = error
    if failure:
        raise failure
