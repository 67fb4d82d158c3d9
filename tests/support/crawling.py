"""Following the application's own links, without a browser."""

import html
import re
from collections import deque
from urllib.parse import parse_qs, urljoin, urlsplit

from django.urls import resolve

LINK = re.compile(r'\s(?:href|hx-get|src)="([^"]+)"')
# Each of their records is drawn in its own way.
ALL_OF = {"risk:study", "risk:results", "risk:export", "workbench:study"}


def strings_in(value):
    if isinstance(value, dict | list | tuple):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from strings_in(inner)
    elif isinstance(value, str):
        yield value


def is_markup(reply):
    return any(markup in reply["Content-Type"] for markup in ("html", "svg"))


def follow_links(client, *starts, downloads=True, headers=None):
    """The address, route and reply of one link for each route and set of parameters."""
    waiting, seen = deque(starts), set()
    while waiting:
        url = urlsplit(waiting.popleft())
        if url.netloc or url.scheme or url.path.startswith(("/static/", "/api/")):
            continue
        match, query = resolve(url.path), parse_qs(url.query)
        which = url.path if match.view_name in ALL_OF else match.kwargs.get("name")
        kind = (match.view_name, which, *query.get("export", []), *query.get("view", []), "row" in query)
        if kind in seen or ("export" in query and not downloads):
            continue
        seen.add(kind)
        reply = client.get(f"{url.path}?{url.query}", headers=headers, follow=True)
        if reply.status_code < 400 and is_markup(reply):
            waiting += [urljoin(url.path, html.unescape(link)) for link in LINK.findall(reply.text)]
        yield url.geturl(), match.view_name, reply
