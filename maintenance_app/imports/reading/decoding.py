"""Tell a text file's encoding."""

import codecs
import re
from pathlib import Path

import charset_normalizer
from django.utils.translation import gettext as _

from .limits import MEGABYTE, Refusal

# UTF-32 comes first: its little-endian mark begins like that of UTF-16.
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
WESTERN_PAGES = ["cp1252", "cp850", "mac_roman"]
CENTRAL_PAGES = ["cp1252", "cp1250", "cp1254"]
SCRIPT_PAGES = ["cp1256", "cp1251", "cp1253"]
# Almost any pair of bytes is a character in these, so each is known by the codes of its everyday characters: signs,
# kana, hangul and the first level of ideographs. Korean's codes lie within the Chinese ones, so it comes first.
ASIAN_PAGES = {
    "cp949": re.compile(rb"[\xa1-\xa3\xa7\xb0-\xc8][\xa1-\xfe]"),
    "gbk": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1-\xc5].|\xc6[\x40-\x7e]"),
    "cp932": re.compile(rb"[\x81-\x83\x87-\x98]."),
}
ENCODINGS = ["utf-8", "utf-16", *dict.fromkeys([*WESTERN_PAGES, *CENTRAL_PAGES, *SCRIPT_PAGES, *ASIAN_PAGES])]
WESTERN_SIGNS = re.compile(
    r"[éèêëàâçîïôùûüœäößñáíóúãõ°€£µ²ºØ«»\xa0]|(?<![a-z])[ÉÈÊÀÂÇÎÔÛÄÖÜŒ]|(?<=\w)’(?=\w)|(?<= )[–—](?= )"
)
ASIAN_WORD = re.compile(r"(?<![A-Za-z\x80-\uffff])[^\0-\x7f]{2,}+(?![a-z])")
# One byte each, and the same bytes as Cyrillic capitals: no evidence either way.
HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f]")
FEWEST_TELLING = 4
STRAY_BYTES = "wearout.stray_bytes"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Exports glued together leave Windows-1252 lines in a UTF-8 file."""
    if not isinstance(error, UnicodeDecodeError) or not error.encoding.startswith("utf-8"):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


def detect_encoding(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(4096)
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4 and head.count(0) < 1.1 * high_bytes.count(0):
            return encoding
    if len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", head)) > 2 + len(head) / 100:
        raise wrong_type()
    sample = _lines_beyond_ascii(path)
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if broken <= len(text) - len(text.encode("ascii", "ignore")) - broken:
        return "utf-8"
    return _asian_page(sample) or _code_page(sample)


def wrong_type() -> Refusal:
    return Refusal(_("This type of file cannot be read. Save it as CSV, TSV, xlsx, xls or ods."))


def _lines_beyond_ascii(path: Path) -> bytes:
    found = b""
    with path.open("rb") as file:
        while len(found) < 50_000 and (block := file.read(MEGABYTE)):
            if not block.isascii():
                found += b"\n".join(line for line in block.splitlines() if not line.isascii())
    return found[:50_000]


def _asian_page(sample: bytes) -> str | None:
    shares = {page: _everyday_share(sample, page) for page in ASIAN_PAGES}
    page = max(shares, key=shares.__getitem__)
    return page if shares[page] >= 0.85 else None


def _everyday_share(sample: bytes, page: str) -> float:
    """The share of everyday characters among those used, or 0 where the sample could as well be in an alphabet."""
    text = HALF_WIDTH_KANA.sub("", sample.decode(page, "replace"))
    codes = {sign: sign.encode(page, "replace") for sign in set(text) if not sign.isascii()}
    everyday = {sign for sign, code in codes.items() if ASIAN_PAGES[page].fullmatch(code)}
    # An accent and the letter after it also make a character, but within a Latin word.
    in_words = everyday & set("".join(ASIAN_WORD.findall(text)))
    # So do two Arabic, Cyrillic or Greek letters, but hardly any of those lie below C0.
    telling = {byte for sign in in_words for byte in codes[sign] if byte < 0xC0}
    # A word with an odd number of letters leaves half a character. In a long sample, so may the cut at its end.
    if len(telling) < FEWEST_TELLING or text.count("\ufffd") > len(sample) / 2000:
        return 0.0
    return len(everyday) / len(codes)


def _code_page(sample: bytes) -> str:
    """Statistical detection errs on the few accents of a short log, so Western letters are counted first."""
    high = len(re.findall(rb"[\x80-\xff]", sample))
    words = b" ".join(re.findall(rb"[\x80-\xff]{3,}", sample))
    if len(words) > high / 4:
        return _likeliest(words, SCRIPT_PAGES)
    signs = {page: len(WESTERN_SIGNS.findall(sample.decode(page, "replace"))) for page in WESTERN_PAGES}
    page = max(signs, key=signs.__getitem__)
    return page if signs[page] >= 0.75 * high else _likeliest(sample, CENTRAL_PAGES)


def _likeliest(sample: bytes, pages: list[str]) -> str:
    match = charset_normalizer.from_bytes(sample, cp_isolation=pages, threshold=1.0).best()
    return match.encoding if match else pages[0]
