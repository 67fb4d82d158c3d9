import hashlib
import secrets

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.utils.crypto import salted_hmac

from maintenance_app.accounts.models import Token, User
from maintenance_app.core.access import Role


def digest_of(secret: str) -> str:
    """A fast hash is enough for a secret that was drawn at random."""
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(user: User, name: str = "") -> str:
    """Make a token and return it; it cannot be read again."""
    secret = secrets.token_hex(24)
    Token.objects.create(user=user, name=name, prefix=secret[:8], digest=digest_of(secret))
    return secret


def needs_first_admin() -> bool:
    admins = User.objects.filter(role=Role.ADMIN, is_active=True)
    return not admins.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()


def setup_code() -> str:
    """What proves that the maker of the first administrator can read the server's console."""
    return salted_hmac("first administrator", "", settings.SECRET_KEY, algorithm="sha256").hexdigest()[:24]
