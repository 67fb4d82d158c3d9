"""Doing once what a client may send twice."""

import hashlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from maintenance_app.core.models import Submission

if TYPE_CHECKING:
    from maintenance_app.accounts.models import User


class KeyReused(Exception):
    """The key already stands for a different request."""


@transaction.atomic
def once(user: "User", key: str, content: str, action: Callable[[], Any]) -> Any:
    """Run `action` and keep its JSON answer, or give the answer kept for this key.

    The key's row and the action's writes commit together, so a concurrent retry waits on the unique index, and a
    failed attempt leaves the key free.
    """
    if len(key) > 255 or not key.isprintable():
        raise ValidationError({"Idempotency-Key": _("Use up to 255 printable characters.")})
    digest = hashlib.sha256(content.encode(errors="replace")).hexdigest()
    submission, is_new = Submission.objects.get_or_create(user=user, key=key, defaults={"digest": digest})
    if is_new:
        submission.answer = action()
        submission.save(update_fields=["answer"])
    elif submission.digest != digest:
        raise KeyReused(_("This key was already used for a different request."))
    return submission.answer
