"""Putting a backup in place of the plant: all of it, or nothing."""

import contextlib
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import SuspiciousFileOperation, ValidationError
from django.core.files.utils import validate_file_name
from django.core.management import call_command
from django.db import connection, transaction

from maintenance_app.core.page_cache import larger_cache
from maintenance_app.core.statistics import refresh_statistics
from maintenance_app.overview.backup import rows, schema
from maintenance_app.overview.backup.manifest import UPLOADS, BackupError, Manifest

# A plant that has been started and set up, and nothing more, has rows in these.
SET_UP = {"core", "accounts", "jobs"}
DAMAGE = (
    BadZipFile, EOFError, zlib.error, RuntimeError, LookupError, TypeError, ValueError, ValidationError,
    SuspiciousFileOperation,
)  # fmt: skip


def _has_records() -> bool:
    with connection.cursor() as cursor:
        for table in schema.tables_of(set(settings.WEAROUT_APPS) - SET_UP):
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


@contextlib.contextmanager
def _staged_uploads(archive: ZipFile, names: list[str]) -> Iterator[None]:
    """Unpack the uploads aside; they take the place of the present ones only if the block succeeds."""
    root = Path(settings.MEDIA_ROOT)
    root.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".restoring-", dir=root) as folder:
        staged = Path(folder)
        for name in names:
            validate_file_name(name, allow_relative_path=True)
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            with archive.open(UPLOADS + name) as source, (staged / name).open("wb") as target:
                shutil.copyfileobj(source, target)
        yield
        for old in set(root.iterdir()) - {staged}:
            if old.is_dir():
                shutil.rmtree(old)
            else:
                old.unlink()
        for new in list(staged.iterdir()):
            new.rename(root / new.name)


def _load(archive: ZipFile, manifest: Manifest) -> None:
    plant = schema.models_at(manifest.migrations)
    if set(plant) != {table.label for table in manifest.tables}:
        raise ValueError("its tables are not those of its release")
    # SQLite changes a schema inside a transaction only if its checks were put off beforehand.
    with _staged_uploads(archive, manifest.uploads), connection.constraint_checks_disabled(), transaction.atomic():
        schema.rebuild_at(manifest.migrations)
        for table in manifest.tables:
            with archive.open(table.member) as lines:
                if rows.load_table(plant[table.label], table, lines) != table.rows:
                    raise ValueError(f"rows of {table.label} are missing")
        connection.check_constraints()


def restore(path: Path, *, replace: bool = False) -> Manifest:
    try:
        with ZipFile(path) as archive:
            manifest = Manifest.read(archive)
            if damaged := archive.testzip():
                raise ValueError(f"{damaged} fails its checksum")
            if _has_records() and not replace:
                raise BackupError("This plant is not empty. Add --replace to lose all that it holds.")
            with larger_cache(256):
                _load(archive, manifest)
    except DAMAGE as error:
        raise BackupError(f"{path} is damaged, or is not a backup ({error}). Nothing was changed.") from error
    call_command("migrate", verbosity=0, interactive=False)
    refresh_statistics()
    return manifest
