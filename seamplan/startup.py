"""Starting Django from a command."""

import os


def _choose_settings() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "seamplan.settings")


def setup() -> None:
    import django
    from django.apps import apps

    if not apps.ready:
        _choose_settings()
        django.setup()


def open_database() -> None:
    """Starts Django and brings the database up to date. Call it before importing any model."""
    setup()
    from seamplan import backup, database

    database.upgrade(backup.keep_copy)


def manage(arguments: list[str]) -> int:
    from django.core.management import execute_from_command_line

    _choose_settings()
    execute_from_command_line(["seamplan manage", *arguments])
    return 0
