"""Sign-in against LDAP or Active Directory, whose groups give the roles."""

import contextlib
import logging
import ssl
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext as _
from ldap3 import BASE, NONE, Connection, Server, Tls
from ldap3.core.exceptions import LDAPException
from ldap3.utils.conv import escape_filter_chars

from maintenance_app.accounts import services
from maintenance_app.accounts.models import User
from maintenance_app.accounts.throttle import plain_name
from maintenance_app.core.access import Role
from maintenance_app.core.records import save_record

TIMEOUT_SECONDS = 5
DETAILS = {"first_name": "givenName", "last_name": "sn", "email": "mail"}
# Active Directory's rule for membership through nested groups; other servers find no match with it.
IN_CHAIN = "1.2.840.113556.1.4.1941"
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Member:
    role: str | None
    details: dict[str, str]


@contextlib.contextmanager
def _connected(name: str, password: str) -> Iterator[Connection]:
    """A connection not yet bound, and always encrypted: by `ldaps://`, or else by StartTLS."""
    tls = Tls(validate=ssl.CERT_REQUIRED, ca_certs_file=settings.LDAP["ca_file"] or None)
    server = Server(settings.LDAP["url"], tls=tls, get_info=NONE, connect_timeout=TIMEOUT_SECONDS)
    # As bytes, a password is sent as it was typed. A referral would carry it to another server.
    connection = Connection(
        server, name or None, password.encode() or None, auto_referrals=False, receive_timeout=TIMEOUT_SECONDS
    )
    try:
        connection.open()
        if not server.ssl and not connection.start_tls(read_server_info=False):
            raise LDAPException("the server refused StartTLS")
        yield connection
    finally:
        with contextlib.suppress(LDAPException):
            connection.unbind()


def _entries(connection: Connection, base: str, query: str, **options: Any) -> list[dict[str, Any]]:
    connection.search(base, query, **options)
    if connection.result["result"]:
        raise LDAPException(f"searching {base} gave {connection.result['description']}")
    return [entry for entry in connection.response if entry["type"] == "searchResEntry"]


def _texts(entry: dict[str, Any], attribute: str) -> list[str]:
    return [value.decode(errors="replace") for value in entry["raw_attributes"].get(attribute) or []]


def _role(connection: Connection, dn: str, name: str) -> str | None:
    dn, name = escape_filter_chars(dn), escape_filter_chars(name)
    query = f"(|(member={dn})(uniqueMember={dn})(memberUid={name})(member:{IN_CHAIN}:={dn}))"
    for role in reversed(Role.values):
        group = settings.LDAP[f"{role}_group"]
        if group and _entries(connection, group, query, search_scope=BASE):
            return role
    return None


def _look_up(name: str, password: str) -> Member | None:
    """What the directory says of a person, if it accepts their password."""
    attribute = settings.LDAP["name_attribute"] or "uid"
    with _connected(settings.LDAP["bind_dn"], settings.LDAP["bind_password"]) as reader:
        if not reader.bind():
            raise LDAPException(f"the search account was refused: {reader.result['description']}")
        query = f"({attribute}={escape_filter_chars(name)})"
        found = _entries(reader, settings.LDAP["base"], query, attributes=[attribute, *DETAILS.values()])
        if len(found) != 1:
            return None
        entry = found[0]
        # A server ignores more differences than the throttle does, and each would be five more guesses.
        spelling = next((text for text in _texts(entry, attribute) if plain_name(text) == name), None)
        if spelling is None:
            return None
        with _connected(entry["dn"], password) as own:
            if not own.bind():
                return None
        details = {field: next(iter(_texts(entry, source)), "") for field, source in DETAILS.items()}
        return Member(_role(reader, entry["dn"], spelling), details)


def _admit(person: User, member: Member) -> User:
    if member.role is None:
        if person.pk:
            services.revoke(person.tokens.all())
        raise ValidationError(_("Your password is right, but you are in none of the groups that may use Wearout."))
    person.role = member.role
    for field, value in member.details.items():
        # A malformed e-mail address is no reason to keep someone out.
        with contextlib.suppress(ValidationError):
            setattr(person, field, User._meta.get_field(field).clean(value, person))  # type: ignore[union-attr]
    if person.pk is None:
        person.set_unusable_password()
    # Not `save_person`: the directory's word holds even for the last administrator.
    save_record(person, None)
    return person


class DirectoryBackend(ModelBackend):
    def authenticate(
        self, request: HttpRequest | None, username: str | None = None, password: str | None = None, **_others: Any
    ) -> User | None:
        # To a directory, a name with an empty password is a successful anonymous sign-in.
        if not (settings.LDAP["url"] and username and password):
            return None
        name = plain_name(username)
        person = User.objects.filter(username__iexact=name).first() or User(username=name, from_directory=True)
        # A namesake in the directory must not take over a local account.
        if not (person.from_directory and person.is_active):
            return None
        try:
            member = _look_up(name, password)
        except LDAPException as error:
            log.error("The directory could not be used: %s", error)
            message = _("The directory could not be asked about this name. Try again, or tell an administrator.")
            raise ValidationError(message) from error
        return _admit(person, member) if member else None
