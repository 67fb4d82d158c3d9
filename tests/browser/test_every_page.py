"""Every page of the demo, in English at a desk and in French on a phone."""

import json
from collections import Counter
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve, reverse
from plotly.graph_objects import Figure

from tests.browser.conftest import PHONE
from tests.support.furnished import furnish
from tests.support.pages import other_addresses, page_routes, plain_addresses
from tests.support.plant import person

SETTLED = """() => !document.querySelector(
    ".plot:not(.drawn), .htmx-request, .htmx-settling, main progress:not([value], .htmx-indicator, .htmx-indicator *)"
) && (!document.querySelector("#swagger-ui") || document.querySelector(".opblock-tag"))"""
# The later rows of a table repeat the first, and a chart is a labelled image.
AXE_CONTEXT = {"exclude": [["tbody tr:nth-child(n + 13)"], [".plot > *"]]}
# Two frames let the charts follow a change of width.
OVERHANG = """async () => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    return document.documentElement.scrollWidth - document.documentElement.clientWidth;
}"""


class Inspector:
    """Opens addresses in one tab and says what is wrong with each. The content security policy stays in force."""

    def __init__(self, page):
        self.page, self.size, self.heard, self.figures = page, page.viewport_size, [], set()
        host = urlsplit(page.url).netloc
        page.on("pageerror", lambda error: self.heard.append(f"script: {error}"))
        page.on("console", lambda said: said.type == "error" and self.heard.append(f"console: {said.text}"))
        page.on("request", lambda sent: self._is_local(sent.url, host) or self.heard.append(f"other host: {sent.url}"))

    @staticmethod
    def _is_local(url, host):
        return url.startswith(("data:", "blob:")) or urlsplit(url).netloc == host

    def open(self, address):
        self.heard.clear()
        self.page.set_viewport_size(self.size)
        self.page.goto(address)
        # `wait_for_function` evaluates text in the page, which the policy forbids.
        for _ in range(1200):
            if self.page.evaluate(SETTLED):
                return
            self.page.wait_for_timeout(50)
        self.heard.append("never finished loading")

    def faults(self):
        self.figures |= set(self.page.locator(".plot").evaluate_all("all => all.map(plot => plot.dataset.figure)"))
        found = [
            f"axe {rule['id']}: {node['html'][:160]}"
            for rule in Axe().run(self.page, AXE_CONTEXT).response["violations"]
            for node in rule["nodes"][:2]
            if node["impact"] in ("serious", "critical")
        ]
        self.page.set_viewport_size(PHONE)
        if overhang := self.page.evaluate(OVERHANG):
            found.append(f"scrolls sideways by {overhang} px")
        return self.heard + found


def look_of(trace):
    """What is left of a trace's style on a monochrome printer."""
    line, marker = trace.get("line", {}), trace.get("marker", {})
    shapes = (line.get("dash", "solid"), marker.get("symbol", "circle"), marker.get("pattern", {}).get("shape", ""))
    return str((trace["type"], trace.get("mode"), trace.get("fill"), line.get("width", 2) >= 4, *shapes))


def faults_of_figure(text):
    figure = json.loads(text)
    try:
        Figure(figure)
    except ValueError as error:
        return [f"not in Plotly's schema: {str(error)[:200]}"]
    named = [trace for trace in figure["data"] if trace.get("name") and trace.get("showlegend", True)]
    looks = Counter(map(look_of, named))
    return [f"only colour marks out {trace['name']}" for trace in named if looks[look_of(trace)] > 1]


def test_every_page_is_sound_in_both_languages(visit, client_as):
    # Made first, so that it has the tests' password rather than the demo's.
    person("admin")
    furnish()
    client = client_as("admin")
    pages = [address for address in plain_addresses() if client.get(address).status_code != 405] + other_addresses()
    visited = {resolve(urlsplit(address).path).view_name for address in pages}
    for name, route in page_routes().items():
        if name not in visited:
            reply = client.get(reverse(name, args=[987654] * len(route.pattern.converters)))
            assert reply.status_code == 405, f"{name} needs an address in tests/support/pages.py"

    faults = []
    english, french = Inspector(visit("admin")), Inspector(visit("admin", phone=True, language="fr-FR"))
    for language, inspector in {"en-gb": english, "fr": french}.items():
        for address in pages:
            inspector.open(address)
            faults += [f"{language} {address}: {fault}" for fault in inspector.faults()]
        assert inspector.page.get_attribute("html", "lang") == language
    faults += [fault for figure in english.figures for fault in faults_of_figure(figure)]
    assert not faults, "\n".join(faults)
    assert len(english.figures) > 40


def test_the_inspector_sees_each_kind_of_fault(visit):
    inspector = Inspector(visit())
    inspector.open(reverse("core:glossary"))
    inspector.page.evaluate("""() => {
        document.querySelector("main").innerHTML = '<button style="width: 500px"></button>';
        document.body.append(Object.assign(document.createElement("script"), { text: "document.title = 'ran'" }));
    }""")
    found = "\n".join(inspector.faults())
    assert all(fault in found for fault in ("axe button-name", "scrolls sideways", "Content Security Policy"))
    assert inspector.page.title() != "ran"


@pytest.mark.parametrize(
    ("traces", "fault"),
    [([{"type": "bar", "colour": "red"}], "schema"), ([{"type": "bar", "name": name} for name in "AB"], "only colour")],
)
def test_a_bad_figure_is_seen(traces, fault):
    assert fault in faults_of_figure(json.dumps({"data": traces}))[0]
