"""Django's settings. docs/operations.md lists the environment variables."""

import os
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

from seamplan import home
from seamplan.methods import METHODS

HOME = home.data_folder()
_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DEBUG = bool(os.environ.get("SEAMPLAN_DEBUG"))
SECRET_KEY = os.environ.get("SEAMPLAN_SECRET_KEY") or home.secret_key(HOME)
ROOT_URLCONF = "seamplan.urls"
WSGI_APPLICATION = "seamplan.wsgi.application"

INSTALLED_APPS = [
    "accounts",
    "factory",
    "planning",
    "ural4_sim",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "seamplan.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "accounts.middleware.RoleMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "accounts.roles.template_context",
            ],
        },
    },
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English")]
LOCALE_PATHS = [HOME / "locale"]
TIME_ZONE = "UTC"


def _database(url: str) -> dict[str, Any]:
    if not url:
        database = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(HOME / "seamplan.sqlite3")}
    elif url.startswith(("postgres://", "postgresql://", "sqlite://")):
        database = environ.Env.db_url_config(url)
    else:
        raise ImproperlyConfigured("DATABASE_URL must look like postgresql://user:password@host/database.")
    if database["ENGINE"].endswith("sqlite3"):
        # Without all three, two writers fail at once instead of taking turns.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        options = {"connect_timeout": 5}
    kept = {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
    return kept | database | {"OPTIONS": options | dict(database.get("OPTIONS", {}))}


DATABASES = {"default": _database(os.environ.get("DATABASE_URL", ""))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Accounts

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = LOGIN_URL

# Jobs

PLANNING_METHODS = METHODS
REDIS_URL = os.environ.get("REDIS_URL", "")
JOB_QUEUES = {"planning": 2, "ural4": 1}  # jobs that the embedded worker runs at once
JOB_BEAT_SECONDS = 3.0  # between signs of life, and between looks for lost jobs
JOB_LOST_SECONDS = 25.0  # of silence, after which a worker counts as dead
# The modules that register kinds of job.
JOB_MODULES: list[str] = ["planning.plans"]

# API

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.api.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["accounts.api.HasAbility"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Seamplan API",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}
