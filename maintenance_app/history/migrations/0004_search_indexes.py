import contextlib

from django.db import DatabaseError, migrations, models, transaction


def index_texts(apps, editor):
    """On a server that lacks or forbids pg_trgm, searches read the whole log."""
    if editor.connection.vendor == "postgresql":
        with contextlib.suppress(DatabaseError), transaction.atomic(editor.connection.alias):
            editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            editor.execute(
                "CREATE INDEX intervention_by_text ON history_intervention "
                "USING gin (upper(description) gin_trgm_ops, upper(reference) gin_trgm_ops)"
            )


def forget_texts(apps, editor):
    editor.execute("DROP INDEX IF EXISTS intervention_by_text")


class Migration(migrations.Migration):
    dependencies = [("history", "0003_sorting_indexes")]

    operations = [
        migrations.AddIndex(
            model_name="intervention",
            index=models.Index(
                condition=models.Q(("failure_mode__isnull", False)),
                fields=["failure_mode"],
                name="intervention_by_failure_mode",
            ),
        ),
        migrations.RunPython(index_texts, forget_texts),
    ]
