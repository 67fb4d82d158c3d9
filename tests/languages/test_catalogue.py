"""Every marked string has a translation that can stand in its place."""

import ast
import re
from collections import Counter

import polib
import pytest

from tests.languages.catalogue import CATALOGUES, FRENCH, extract, forms, key, sources, update
from tests.support.machine import program

PLACEHOLDER = re.compile(r"%\(\w+\)[-.\d]*[a-z]|%%|%[sd]")
MARKER = re.compile(r"_|n?p?gettext\w*")
TAG = re.compile(r"</?[a-z][^>]*>")
every_catalogue = pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.parts[-3])


def fits(entry):
    """The last form has all the placeholders and markup of the English. A singular may leave its count unsaid."""
    source, translations = entry.msgid_plural or entry.msgid, forms(entry)
    wanted, needed = (set(PLACEHOLDER.findall(text)) for text in (source, entry.msgid))
    stray = wanted and any("%" in PLACEHOLDER.sub("", text) for text in translations)
    return (
        not stray
        and set(PLACEHOLDER.findall(translations[-1])) == wanted
        and all(needed <= set(PLACEHOLDER.findall(text)) <= wanted | needed for text in translations)
        and all(Counter(TAG.findall(text)) == Counter(TAG.findall(source)) for text in translations)
    )


@pytest.fixture(scope="module")
def marked():
    program("xgettext")
    return extract()


@every_catalogue
def test_it_holds_just_the_strings_of_the_source(path, marked):
    held = {key(entry) for entry in polib.pofile(path)}
    assert held ^ {key(entry) for entry in marked} == set(), "run scripts/translations"


def test_extraction_reads_each_string_as_python_does(marked):
    """xgettext has its own idea of escapes and of calls inside f-strings, and a string it misreads stays English."""
    trees = [ast.parse(path.read_text("utf-8")) for path in sources() if path.suffix == ".py"]
    calls = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)]
    given = [part for call in calls if MARKER.fullmatch(getattr(call.func, "id", "")) for part in call.args]
    literals = {part.value for part in given if isinstance(part, ast.Constant) and isinstance(part.value, str)}
    assert "Enter a finite number." in literals
    # A lazy plural names the placeholder that holds its count.
    counts = {name for text in literals for name in re.findall(r"%\((\w+)\)", text)}
    assert literals - counts - {text for entry in marked for text in key(entry)} == set()
    assert [ast.unparse(part) for part in given if isinstance(part, ast.JoinedStr)] == []


@every_catalogue
def test_nothing_is_untranslated_or_fuzzy(path):
    assert [entry.msgid for entry in polib.pofile(path) if not entry.translated()] == []


@every_catalogue
def test_placeholders_and_markup_are_kept(path):
    assert [entry.msgid for entry in polib.pofile(path).translated_entries() if not fits(entry)] == []


@every_catalogue
def test_the_compiled_file_is_in_step(path):
    assert path.with_suffix(".mo").read_bytes() == polib.pofile(path).to_binary(), "run scripts/translations"


def test_french_punctuation_has_its_no_break_spaces_and_curly_apostrophes():
    """A straight quote could also close an attribute, as Django does not escape a translation."""
    slip = re.compile(r"""['"“”]| [:;?!»]|« |«\w|\w[;?!»]""")
    texts = [TAG.sub("", text) for entry in polib.pofile(FRENCH) for text in forms(entry)]
    assert [text for text in texts if slip.search(text)] == []


@pytest.mark.parametrize("translation", ["<b>%(nom)s</b>", "<b>nom</b>", "%(name)s", "<b>%(name)s</b> 5 %"])
def test_a_translation_that_would_break_a_page_is_noticed(translation):
    assert fits(polib.POEntry(msgid="<b>%(name)s</b>", msgstr="<b>%(name)s</b> seul"))
    assert not fits(polib.POEntry(msgid="<b>%(name)s</b>", msgstr=translation))


def test_updating_keeps_translations_drops_the_unused_and_lists_the_gaps(tmp_path):
    program("xgettext")
    for name, text in {"maintenance_app/a.py": '_("Save")', "templates/a.txt": '{% translate "Unheard of" %}'}.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    path = tmp_path / "django.po"
    path.write_bytes(FRENCH.read_bytes())
    assert [entry.msgid for entry in update(path, extract(tmp_path))] == ["Unheard of"]
    assert {entry.msgid: entry.msgstr for entry in polib.pofile(path)} == {"Save": "Enregistrer", "Unheard of": ""}
    assert [entry.msgstr for entry in polib.mofile(path.with_suffix(".mo"))] == ["Enregistrer"]
