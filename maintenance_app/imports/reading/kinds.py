"""The words that plants use for the kinds of work."""

import re

from .words import words

# The first pattern that fits wins, so that “remplacement préventif” is a replacement and “unplanned” is not planned.
KIND_PATTERNS = [
    (r"palliati\w*|temporary (?:repair|fix)", "corrective", "palliative"),
    (r"curati\w*", "corrective", "curative"),
    (
        r"correcti\w*|pannes?|depannages?|reparations?|repairs?|break ?downs?|failures?|faults?|defaillances?|avarie"
        r"|emergency|urgence|reactive|unplanned|unscheduled|non (?:planifie|programme|prevu|planned)e?|imprevue?"
        r"|accidentel(?:le)?|fortuite?|^(?:cm|em|bd|mc|cor|corr|cur|dep|emer)$|تصحيحية|علاجية|عطل",
        "corrective",
        "",
    ),
    (r"overhauls?|revisions?|refurbish\w*|rebuild|renovation|remise a neuf|^(?:ovh|rg)$", "overhaul", ""),
    (r"replace\w*|remplacements?|renewal|renouvellement|echange standard", "replacement", ""),
    (r"ameliorati\w*|improvements?|modifications?|upgrade|^(?:amel|mod)$", "improvement", ""),
    (r"inspections?|controles?|visites?|rondes?|checks?|verifications?|^(?:insp|ins)$", "inspection", ""),
    (r"systemati\w*|time based|^tbm$", "preventive", "systematic"),
    (r"conditionnel\w*|conditional|condition based|on condition|^cbm$", "preventive", "condition_based"),
    (r"predicti\w*|previsionnel\w*|^pdm$", "preventive", "predictive"),
    (
        r"preventi\w*|preventative|planned|scheduled|planifiee?|programmee?|routine|graissage|lubrification"
        r"|lubrication|vidange|^(?:pm|ppm|mp|prev|prv|entretien|service|servicing)$|وقائية",
        "preventive",
        "",
    ),
]
COMPILED = [(re.compile(rf"\b(?:{pattern})\b"), kind, subkind) for pattern, kind, subkind in KIND_PATTERNS]
NEGATION = re.compile(r"\b(?:non|not|no|pas|sans|hors)\b(?! (?:planifie|programme|prevu|planned))")
TRADE = re.compile(
    r"mec|mech|elec|hydrau|pneuma|instru|automa|regul|chaudron|soud|weld|plomb|plumb|genie civil|civil|process"
    r"|informati|utilit|therm|frigo|hvac|tuyau|piping"
)
YES = frozenset(["1", "true", "vrai", "yes", "y", "oui", "o", "x", "t", "v"])
NO = frozenset(["0", "false", "faux", "no", "n", "non", "f"])


def recognise_kind(text: str) -> tuple[str, str] | None:
    """The kind and sub-kind that a text names. Codes such as PM01 mean what each site decides, so they name none."""
    text = " ".join(words(text[:100]))
    if NEGATION.search(text):
        return None
    found = [(kind, subkind) for pattern, kind, subkind in COMPILED if pattern.search(text)]
    if not found:
        return None
    if found[0][0] == "corrective" and re.search(r"\bprevent", text):
        return None
    return found[0]


def is_trade(text: str) -> bool:
    return bool(TRADE.match(" ".join(words(text[:100]))))


def yes_or_no(text: str) -> bool | None:
    word = "".join(words(text[:20]))
    return True if word in YES else False if word in NO else None
