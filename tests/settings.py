"""The real settings, in a throw-away data folder, less what only costs time."""

import atexit
import os
import shutil
import tempfile

os.environ["WEAROUT_HOME"] = tempfile.mkdtemp(prefix="wearout-tests-")
atexit.register(shutil.rmtree, os.environ["WEAROUT_HOME"], ignore_errors=True)
for name in ("DATABASE_URL", "REDIS_URL", "WEAROUT_TIME_ZONE"):
    os.environ.pop(name, None)
# Playwright keeps an event loop in the thread that the tests run in.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from maintenance_app.settings import *  # noqa: E402, F403
from maintenance_app.settings import DATABASES, STATIC_ROOT, STORAGES, WEAROUT_HOME  # noqa: E402

# A file rather than memory, so that threads and the live server each have a connection of their own.
DATABASES["default"]["TEST"] = {"NAME": str(WEAROUT_HOME / "test.sqlite3")}
DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
STORAGES["staticfiles"] = {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"}
STATIC_ROOT.mkdir()
WHITENOISE_USE_FINDERS = WHITENOISE_AUTOREFRESH = True
