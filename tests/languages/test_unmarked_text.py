"""Words for users that were never marked for translation, and so could not be missed from a catalogue."""

import ast
import re
from html.parser import HTMLParser

import pytest
from django.template.base import Lexer, TokenType

from tests.languages.catalogue import CHECKOUT, sources

WORD = re.compile(r"[A-Za-z]{2,}")
SAME_IN_EVERY_LANGUAGE = {"Wearout", "API", "CSV", "Excel", "Redis", "Celery"}
READ_OUT = {"alt", "title", "placeholder", "label", "aria-label", "data-confirm", "data-offline", "hx-confirm"}
PROSE = re.compile(r"[A-Z][a-z]+(?:[ ,]+[a-z]+)*[.?!…]?")


class Shown(HTMLParser):
    def __init__(self):
        super().__init__()
        self.texts, self.in_code = [], False

    def handle_starttag(self, tag, attributes):
        self.in_code = tag in ("code", "pre", "script", "style")
        self.texts += [value for name, value in attributes if name in READ_OUT and value]

    def handle_endtag(self, tag):
        self.in_code = False

    def handle_data(self, data):
        self.texts += [] if self.in_code else [data]


def in_template(source):
    """The text outside translating tags, and the prose handed to other tags and filters."""
    page, quoted, skipping = Shown(), [], False
    source = re.sub(r"({% block \w+_attributes %})(.*?)({% endblock %})", r"\1<i \2>\3", source)
    for token in Lexer(source).tokenize():
        name = token.contents.split()[0] if token.token_type == TokenType.BLOCK else ""
        if name.removeprefix("end") in ("blocktranslate", "comment"):
            skipping = not name.startswith("end")
        elif token.token_type == TokenType.TEXT and not skipping:
            page.feed(token.contents)
        elif token.token_type != TokenType.COMMENT and name != "translate" and not skipping:
            unmarked = re.sub(r"""_\((".*?"|'.*?')\)|\|date:(".*?"|'.*?')""", "", token.contents)
            quoted += [text for _mark, text in re.findall(r"""(["'])(.*?)\1""", unmarked) if PROSE.fullmatch(text)]
    page.close()
    return [text.strip() for text in page.texts + quoted if set(WORD.findall(text)) - SAME_IN_EVERY_LANGUAGE]


def in_script(source):
    """A script takes its words from the page, so it holds no sentence and writes no literal to the screen."""
    code = re.sub(r"(?m)(^|\s)//.*|/\*[\s\S]*?\*/", "", source)
    literals = [text for _mark, text in re.findall(r"""(["'`])(.*?)\1""", code)]
    written = re.findall(
        r"""(?:textContent|innerText|title|alert|confirm)\s*[=:(]\s*["'`]([^"'`$]*[a-z]{2}.*?)["'`]""", code
    )
    return sorted({*written, *(text for text in literals if " " in text and PROSE.fullmatch(text))})


def in_python(source):
    """Literals given to a refusal or to a message on the page."""
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    telling = re.compile(r"ValidationError|Refusal|messages\.\w+|\w+\.add_error")
    given = [part for call in calls if telling.fullmatch(ast.unparse(call.func)) for part in call.args]
    given += [value for part in given if isinstance(part, ast.Dict) for value in part.values]
    literals = [ast.unparse(part) for part in given if isinstance(part, ast.Constant | ast.JoinedStr)]
    return [text for text in literals if re.search(r"[a-z] [a-z]", text)]


def test_no_text_is_left_unmarked():
    checks = {".js": in_script, ".py": in_python}
    paths = [*sources(), *CHECKOUT.glob("static/js/*.js")]
    found = {str(path): checks.get(path.suffix, in_template)(path.read_text("utf-8")) for path in paths}
    assert {name: texts for name, texts in found.items() if texts} == {}


@pytest.mark.parametrize(
    ("check", "source"),
    [
        (in_template, "<p>{% translate 'Yes' %} or {{ other }}</p>"),
        (in_template, '<input placeholder="Tag">'),
        (in_template, '{% include "a.html" with label="Try again" %}'),
        (in_template, '{{ name|default:"Nobody" }}'),
        (in_script, 'show("Nothing was saved.");'),
        (in_script, 'row.textContent = "sent";'),
        (in_python, 'raise ValidationError({"tag": f"{tag} is in use."})'),
    ],
)
def test_unmarked_text_is_noticed(check, source):
    assert len(check(source)) == 1
