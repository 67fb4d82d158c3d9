"""The plant's tables as some set of migrations left them, which may not be today's models."""

from collections.abc import Iterable

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from maintenance_app.history import text_index
from maintenance_app.overview.backup.manifest import BackupError

Migration = tuple[str, str]
# It describes the machines, not the plant.
LEFT_OUT = "jobs.heartbeat"


def applied() -> list[Migration]:
    return sorted(key for key in MigrationRecorder(connection).applied_migrations() if key[0] in settings.WEAROUT_APPS)


def models_at(migrations: list[Migration]) -> dict[str, type[Model]]:
    loader = MigrationLoader(None)
    if unknown := sorted(set(migrations) - set(loader.graph.nodes)):
        raise BackupError(f"These data come from a later release ({'.'.join(unknown[0])}). Upgrade Wearout first.")
    models = loader.project_state(migrations).apps.get_models(include_auto_created=True)
    return {
        model._meta.label_lower: model
        for model in models
        if model._meta.app_label in settings.WEAROUT_APPS and model._meta.label_lower != LEFT_OUT
    }


def tables_of(app_labels: Iterable[str]) -> list[str]:
    """Found by name, so that those of a later release are among them."""
    prefixes = tuple(f"{label}_" for label in app_labels)
    return [table for table in connection.introspection.table_names() if table.startswith(prefixes)]


def rebuild_at(migrations: list[Migration]) -> None:
    """Drop the plant's tables, and make them again as these migrations had them."""
    on_postgresql = connection.vendor == "postgresql"
    text_index.drop()
    with connection.cursor() as cursor:
        for table in tables_of(["django", *(config.label for config in apps.get_app_configs())]):
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} {'CASCADE' if on_postgresql else ''}")
        # Only each app's last: Django would go back to an earlier one that another app's had already brought in.
        MigrationExecutor(connection).migrate(list(dict(sorted(migrations)).items()))
        if on_postgresql:
            # A migration that adds a foreign key leaves it immediate, and tables refer to each other in circles.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
