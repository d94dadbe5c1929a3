"""Names of time zones, spelt so that every system finds them."""

from functools import cache
from importlib import resources
from zoneinfo import ZoneInfo


@cache
def _by_lower_case() -> dict[str, str]:
    return {name.lower(): name for name in (resources.files("tzdata") / "zones").read_text("utf-8").split()}


def proper_name(name: str) -> str:
    """Empty for an unknown zone. Windows finds a zone's file by spellings that Linux does not know."""
    if proper := _by_lower_case().get(name.lower().replace("\\", "/").rstrip(". ")):
        return proper
    try:
        return ZoneInfo(name).key  # one that only this system has
    except (KeyError, ValueError, OSError):
        return ""
