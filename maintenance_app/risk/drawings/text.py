import textwrap


def wrapped(text: object, width: int, lines: int) -> list[str]:
    """SVG does not wrap text by itself."""
    found = textwrap.wrap(str(text), width)
    return found if len(found) <= lines else [*found[: lines - 1], found[lines - 1][: width - 1] + "…"]
