"""The product's settings, made quick. tests/conftest.py has chosen the data folder and the database."""

from seamplan.settings import *  # noqa: F403
from seamplan.settings import DATABASES, HOME

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or every test client would first list all static files

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in use: threads that share a database in memory fail instead of waiting for each other.
    DATABASES["default"]["TEST"] = {"NAME": str(HOME / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"test_{HOME.name}".replace("-", "_")}
DATABASES["default"]["CONN_MAX_AGE"] = 0
