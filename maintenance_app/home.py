"""Where the program's own files are, and where a plant's data go."""

import contextlib
import os
import secrets
import tempfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the templates and static files inside the package; a checkout has them beside it.
INSTALLED = (PACKAGE / "templates").is_dir()
RESOURCES = PACKAGE if INSTALLED else PACKAGE.parent


def default_home(name: str) -> Path:
    return (Path.home() / ".wearout" if INSTALLED else RESOURCES / "data") / name


def stored_secret(path: Path, size: int = 48) -> str:
    """The secret kept in `path`, made on first use. Processes that start together all get the same one."""
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
            draft.write(secrets.token_urlsafe(size))
        try:
            with contextlib.suppress(FileExistsError):
                os.link(draft.name, path)
        finally:
            os.unlink(draft.name)
    return path.read_text().strip()
