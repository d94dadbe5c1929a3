"""Django's settings. docs/administrator/operations.md lists the environment variables."""

import datetime as dt
import os
from pathlib import Path
from typing import Any

from seamplan import environment, home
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
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "seamplan.middleware.log_requests",
    "seamplan.middleware.content_security_policy",
    "seamplan.turns.QuickRequestsFirst",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "accounts.middleware.RoleMiddleware",
    "seamplan.middleware.factory_time_zone",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "planning.views.access.QuarterOnlyPages",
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
                "seamplan.nightly.views.template_context",
            ],
        },
    },
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LOCALE_PATHS = [HOME / "locale"]
LANGUAGES = environment.languages(HOME / "locale")
TIME_ZONE = environment.time_zone()

DATABASES = {"default": environment.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "seamplan": {"level": "INFO"},
        "planning": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},  # seamplan.requests reports the 4xx, with their user
        "waitress.queue": {"level": "ERROR"},
    },
}

# Security. An https address means that a proxy ends TLS, and that only the proxy can reach us.

_ADDRESS = environment.public_address()
PUBLIC_URL = f"{_ADDRESS.scheme}://{_ADDRESS.netloc.lower()}" if _ADDRESS.scheme else ""
BEHIND_PROXY = _ADDRESS.scheme == "https"
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
if _HOST := _ADDRESS.hostname:
    ALLOWED_HOSTS.append(f"[{_HOST}]" if ":" in _HOST else _HOST)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # a grid posts a field for each cell

# Accounts

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = LOGIN_URL
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = dt.timedelta(minutes=10)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # an office shares one address
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_SENSITIVE_PARAMETERS = ["password"]  # the log may name the account and the address

# Jobs

PLANNING_METHODS = METHODS
REDIS_URL = environment.redis_url()
REDIS_PREFIX = "seamplan:"
JOB_QUEUES = {"planning": 2, "ural4": 1}  # jobs that the embedded worker runs at once
JOB_BEAT_SECONDS = 3.0  # between signs of life, and between looks for lost jobs
JOB_LOST_SECONDS = 25.0  # of silence, after which a worker counts as dead
JOB_TIMETABLE = "seamplan.nightly.timetable.start_due"  # called at every beat
# The modules that register kinds of job.
JOB_MODULES: list[str] = [
    "planning.plans.making",
    "planning.plans.steps",
    "planning.actuals.jobs",
    "planning.advice.jobs",
    "planning.promising.jobs",
    "ural4_sim.jobs",
    "seamplan.nightly.tasks",
]

# Nightly tasks. 0 switches one off.

NIGHT = environment.time_of_day("SEAMPLAN_NIGHT", "02:00")
BACKUP_FOLDER = environment.folder("SEAMPLAN_BACKUP_FOLDER")
BACKUPS_KEPT = environment.whole_number("SEAMPLAN_BACKUPS_KEPT", 14, most=10_000)
HISTORY_DAYS = environment.whole_number("SEAMPLAN_HISTORY_DAYS", 90, most=36_500)
REPLAN_SECONDS = environment.whole_number("SEAMPLAN_REPLAN_SECONDS", 60, most=3600)

# API

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.api.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["accounts.api.HasAbility"],
    "DEFAULT_SCHEMA_CLASS": "factory.api.schema.AutoSchema",
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["factory.api.base.JsonParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "factory.api.base.AlwaysJson",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "factory.api.base.Pages",
    "DEFAULT_THROTTLE_CLASSES": ["factory.api.base.TokenThrottle"],
    "DEFAULT_THROTTLE_RATES": {"token": "6000/minute"},
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "planning.api.errors.handle",
    "COERCE_DECIMAL_TO_STRING": False,
    "UNICODE_JSON": False,  # an error may quote text that UTF-8 cannot hold
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Seamplan API",
    "VERSION": "1",
    "DESCRIPTION": "Keep the input tables in step with an ERP; make, read, edit and approve plans.",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],  # choices stay inline, so two fields of one name cannot clash
}
