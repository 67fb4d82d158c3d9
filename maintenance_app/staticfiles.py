from django.contrib.staticfiles import apps


class StaticFilesConfig(apps.StaticFilesConfig):
    """Collects only the browser files that pages use, out of all that the libraries ship."""

    ignore_patterns = [
        ".*", "datasets", "templates", "widgetbundle.js", "rest_framework", "redoc", "*-es-bundle*", "htmax*", "htmx-4*"
    ]  # fmt: skip
