"""Reads what the settings take from outside, and refuses what cannot be meant."""

import datetime as dt
import os
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

import environ
import tzlocal
from django.conf.locale import LANG_INFO
from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import to_language


def _address(name: str, schemes: tuple[str, ...], example: str) -> SplitResult:
    """The message never repeats the value, which may hold a password."""
    try:
        address = urlsplit(os.environ.get(name, ""))
        if not address.geturl() or (address.scheme in schemes and address.port != 0):
            return address
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} must look like {example}")


def database(home: Path) -> dict[str, Any]:
    example = "postgresql://user:password@host:5432/database"
    if _address("DATABASE_URL", ("postgres", "postgresql", "sqlite"), example).scheme:
        chosen: dict[str, Any] = environ.Env.db_url_config(os.environ["DATABASE_URL"])
    else:
        chosen = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(home / "seamplan.sqlite3")}
    if chosen["ENGINE"].endswith("sqlite3"):
        pragmas = "PRAGMA cache_size=-32000; PRAGMA journal_mode=WAL; PRAGMA temp_store=MEMORY"
        # Without IMMEDIATE, a timeout and WAL, two writers fail at once instead of taking turns.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": pragmas}
    else:  # a server that vanishes without closing its connections is noticed in seconds, not hours
        options = {"connect_timeout": 5, "keepalives_idle": 10, "tcp_user_timeout": 20_000}
    kept = {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
    return kept | chosen | {"OPTIONS": options | chosen.get("OPTIONS", {})}


def redis_url() -> str:
    """Left to itself, kombu accepts any certificate. What the address itself asks for stands."""
    address = _address("REDIS_URL", ("redis", "rediss"), "redis://:password@host:6379/0")
    if address.scheme != "rediss":
        return address.geturl()
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(address.query))
    check = options["ssl_cert_reqs"] = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    if check not in ("required", "optional", "none"):
        raise ImproperlyConfigured("REDIS_URL must look like rediss://host:6379/0?ssl_cert_reqs=required")
    options.setdefault("ssl_check_hostname", str(check != "none").lower())
    return address._replace(query=urlencode(options)).geturl()


def public_address() -> SplitResult:
    example = "https://plan.example.com, without a path"
    address = _address("SEAMPLAN_URL", ("http", "https"), example)
    if address.scheme and (not address.hostname or address.path.strip("/")):
        raise ImproperlyConfigured(f"SEAMPLAN_URL must look like {example}")
    return address


def whole_number(name: str, default: int, most: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) <= most):
        raise ImproperlyConfigured(f"{name} must be a whole number from 0 to {most}")
    return int(text)


def time_of_day(name: str, default: str) -> dt.time:
    try:
        return dt.datetime.strptime(os.environ.get(name, "").strip() or default, "%H:%M").time()
    except ValueError:
        raise ImproperlyConfigured(f"{name} must look like {default}") from None


def folder(name: str) -> Path | None:
    return Path(chosen).expanduser().resolve() if (chosen := os.environ.get(name)) else None


def languages(folder: Path) -> list[tuple[str, str]]:
    """English, and each language with a catalogue. Offering more would translate only Django's own words."""
    found = {to_language(path.parts[-3]) for path in folder.glob("*/LC_MESSAGES/django.mo")}
    return [(code, LANG_INFO.get(code, {}).get("name", code)) for code in sorted({"en", *found})]


def time_zone() -> str:
    """This computer's, which holds until the factory's settings name one."""
    try:
        return tzlocal.get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"
