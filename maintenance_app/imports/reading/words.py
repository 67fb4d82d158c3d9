"""Text reduced to what matters when it is compared with a list of words."""

import re
import unicodedata

ARABIC_FIGURES = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹٫٬−–’", "01234567890123456789.'--'")
PLACEHOLDERS = frozenset(
    ["", "-", "--", "---", "—", "/", "?", "??", "#", "#n/a", "n/a", "n.a.", "na", "nan", "nat", "null", "none", "\\n"]
) | {"nc", "n/c", "nd", "n/d", "n.d.", "inconnu", "inconnue", "unknown", "neant", "en cours", "tbd", "00.00.0000"}


def plain(text: str) -> str:
    """Lower case, single spaces and Western figures, with no accents or invisible marks."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(ARABIC_FIGURES))
        text = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    return " ".join(text.lower().replace("œ", "oe").split())


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


def is_unknown(text: str) -> bool:
    """Whether a cell is empty, or is a way of writing that nobody knows."""
    return len(text) < 12 and plain(text) in PLACEHOLDERS
