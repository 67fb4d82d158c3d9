"""The demo, read in French: whatever is not the plant's own data has left English behind."""

import io
import json
import re
from collections import deque
from html.parser import HTMLParser
from urllib.parse import parse_qs, urljoin, urlsplit

import openpyxl
import polib
from django.apps import apps
from django.urls import resolve

from maintenance_app.overview import demo
from tests.languages.catalogue import FRENCH, forms
from tests.support.plant import run_jobs

ENGLISH_WORDS = re.compile(r"\b(the|of|and|is|are|with|from|for|at|by|to \d|not|over|under|days|years|hours)\b", re.I)
# Numbers in these are read by the browser, which takes no decimal comma.
FOR_MACHINES = re.compile(r"(value|id|style|min|max|step|width|height|[cr]?[xy][12]?|r|d|points|viewbox|transform)")
# Each of their records is drawn in its own way.
EVERY_RECORD = {"risk:study", "risk:results", "workbench:study"}


def strings_in(value):
    if isinstance(value, dict | list | tuple):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from strings_in(inner)
    elif isinstance(value, str):
        yield value


def labels_in(figure):
    for name, value in figure.items() if isinstance(figure, dict) else enumerate(figure):
        if name in ("text", "name", "x", "y", "theta"):
            yield from strings_in(value)
        elif isinstance(value, dict | list):
            yield from labels_in(value)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.links, self.texts, self.commas, self.tag = [], [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tag, given = tag, {name: value for name, value in attributes if value}
        self.links += [given[name] for name in ("href", "hx-get") if name in given]
        self.texts += [given[name] for name in ("title", "aria-label", "placeholder", "data-confirm") if name in given]
        self.texts += labels_in(json.loads(given.get("data-figure", "{}")))
        self.commas += [f"{n}={v}" for n, v in given.items() if FOR_MACHINES.fullmatch(n) and re.search(r"\d,\d", v)]

    def handle_data(self, data):
        # A drawing breaks the plant's own text into lines.
        self.texts += [] if self.tag in ("tspan", "text") else [data]


def crawl(client):
    """The texts of one page for each route, and the sheet titles and headers of each workbook."""
    waiting, seen = deque(["/", "/search/?q=pump"]), set()
    while waiting:
        url = urlsplit(waiting.popleft())
        if url.netloc or url.scheme or url.path.startswith(("/static/", "/api/")):
            continue
        route, query = resolve(url.path), parse_qs(url.query)
        which = url.path if route.view_name in EVERY_RECORD else route.kwargs.get("name")
        kind = (route.view_name, which, *query.get("view", []), *query.get("export", []))
        if kind in seen or "csv" in kind:
            continue
        seen.add(kind)
        reply = client.get(url.geturl(), headers={"Accept-Language": "fr"}, follow=True)
        assert reply.status_code == 200, url.geturl()
        if "spreadsheetml" in reply["Content-Type"]:
            book = openpyxl.load_workbook(io.BytesIO(reply.getvalue()), read_only=True)
            yield url.path, strings_in([(sheet.title, next(sheet.values)) for sheet in book])
        elif "html" in reply["Content-Type"]:
            page = Page(reply.text)
            assert page.commas == [], url.path
            waiting += [urljoin(url.path, link) for link in page.links]
            yield url.path, page.texts


def typed_by_people():
    labels = ("core", "accounts", "plant", "history", "planning", "workbench", "risk")
    rows = [list(m._base_manager.values_list()) for m in apps.get_models() if m._meta.app_label in labels]
    return sorted({" ".join(text.split()) for text in strings_in(rows) if len(text) > 2}, key=len, reverse=True)


def test_no_english_is_left_and_no_decimal_comma_reaches_a_machine(client_as):
    demo.fill()
    run_jobs()
    catalogue = polib.pofile(FRENCH)
    french = {text.casefold() for entry in catalogue for text in forms(entry)}
    english = {entry.msgid.casefold() for entry in catalogue} - french
    typed = typed_by_people()

    def is_english(text):
        if text.casefold() in english:
            return text not in typed
        if text.casefold() in french or not ENGLISH_WORDS.search(text):
            return False
        if any(text.removesuffix("…").strip() in whole for whole in typed):
            return False
        for whole in typed:
            text = text.replace(whole, "") if not whole.isalpha() else text
        return bool(ENGLISH_WORDS.search(text))

    found = {" ".join(text.split()): path for path, texts in crawl(client_as("admin")) for text in texts}
    assert {"Bons de travail", "Taux de défaillance λ(t)", "Arbre de défaillances"} <= found.keys()
    assert {text: path for text, path in found.items() if text and is_english(text)} == {}
