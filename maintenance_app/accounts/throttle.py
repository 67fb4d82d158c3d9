"""Whose failed sign-ins are counted together: one name, from one address."""

import ipaddress
import unicodedata
from typing import Any

from django.conf import settings
from django.http import HttpRequest


def plain_name(name: str) -> str:
    """One spelling for all those that a directory takes for the same name."""
    return " ".join(unicodedata.normalize("NFKC", name).replace("\0", "").casefold().split())


def name_tried(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return plain_name((credentials or request.POST).get("username") or "")


def client_address(request: HttpRequest) -> str | None:
    """The address that the outermost proxy saw. What stands before it in the header is the client's own claim."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    try:
        return str(ipaddress.ip_address(hops[-1 - settings.PROXIES].strip()))
    except (IndexError, ValueError):
        return request.META.get("REMOTE_ADDR") or None
