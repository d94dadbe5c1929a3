"""Bringing the database up to date, safely when several processes start at once."""

import logging
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor

from seamplan.exits import Refused

logger = logging.getLogger(__name__)
_LOCK = 1968  # PostgreSQL's advisory locks are named by number


def migrations(database: BaseDatabaseWrapper, name: str) -> tuple[list[Migration], list[Migration]]:
    """Those applied and those to come, in order. Data that a later version has migrated is refused."""
    executor = MigrationExecutor(database)
    loader = executor.loader
    known = {key for m in loader.disk_migrations.values() for key in ((m.app_label, m.name), *m.replaces)}
    if later := [
        key for key in loader.applied_migrations if key not in known and key[0] in loader.migrated_apps
    ]:
        raise Refused(
            f"{name} comes from a later version of Seamplan (it has {'.'.join(later[0])}). Upgrade first."
        )
    every = [
        migration for migration, _ in executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
    ]
    applied = [m for m in every if (m.app_label, m.name) in loader.applied_migrations]
    return applied, [m for m in every if m not in applied]


def upgrade(keep_copy: Callable[[str], Path] | None = None) -> None:
    """`keep_copy` backs up an SQLite database that is about to change."""
    with _alone():
        applied, pending = migrations(connection, "The database")
        if not pending:
            return
        if keep_copy and applied and connection.vendor == "sqlite":
            logger.info(
                "Upgrading the database. Its present state is kept in %s", keep_copy("before-upgrade")
            )
        call_command("migrate", verbosity=0, skip_checks=True)


@contextmanager
def _alone() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_LOCK])
    else:  # an empty SQLite file is a lock that works on every system, and that a crash releases
        with closing(sqlite3.connect(settings.HOME / "upgrade.lock", timeout=600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
