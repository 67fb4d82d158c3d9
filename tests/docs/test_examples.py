import doctest
import json
import re
from pathlib import Path

import pytest

from tests.support.plant import run_jobs

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
EXCHANGE = re.compile(r"```http\n(.*?)```\s+```json\n(.*?)```", re.DOTALL)


def assert_holds(reply, shown):
    if isinstance(shown, dict):
        for name, value in shown.items():
            assert_holds(reply[name], value)
    else:
        assert reply == (pytest.approx(shown, rel=1e-3) if isinstance(shown, float) else shown)


def test_the_api_examples_give_the_replies_shown(api):
    text = (DOCS / "api.md").read_text()
    exchanges, asset = EXCHANGE.findall(text), None
    assert len(exchanges) == text.count("```http") > 0
    for request, shown in exchanges:
        head, _, body = request.replace("{asset}", str(asset)).partition("\n\n")
        first, *headers = head.splitlines()
        reply = api.generic(*first.split(), body, "application/json", headers=dict(h.split(": ") for h in headers))
        assert_holds(reply.json(), json.loads(shown))
        asset = asset or reply.json()["id"]
        run_jobs()


def test_the_engine_example_runs():
    outcome = doctest.testfile(str(DOCS / "engine.md"), module_relative=False)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
