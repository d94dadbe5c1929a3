"""Backups. Whatever the database, a backup is an SQLite file, so migrations bring an old one up to date."""

import os
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.management.color import no_style
from django.core.management.sql import emit_post_migrate_signal
from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState
from django.db.models import Model
from django.db.utils import ConnectionHandler
from django.utils import timezone

from seamplan import database
from seamplan.exits import Refused

DAILY = "????????-??????-??????-daily.sqlite3"
DRAFT = ".seamplan-backup-"


def write(path: Path) -> None:
    """One moment of the database, while others go on using it. `path` appears whole or not at all."""
    live = connections[DEFAULT_DB_ALIAS]
    if path.is_dir() or not path.parent.is_dir():
        raise Refused(f"{path}: name a file in a folder that exists.")
    if path.resolve() == _sqlite_file():
        raise Refused(f"{path} is the database itself. Name another file.")
    applied, _ = database.migrations(live, "The database")
    if not applied:
        raise Refused(
            "There is no database to back up. Are SEAMPLAN_HOME and DATABASE_URL set as for `serve`?"
        )
    with tempfile.TemporaryDirectory(prefix=DRAFT, dir=path.parent) as folder:
        draft = Path(folder) / "backup"
        draft.touch(mode=0o600)  # it holds password hashes
        if original := _sqlite_file():
            with closing(sqlite3.connect(original)) as source, closing(sqlite3.connect(draft)) as copy:
                source.backup(copy)
                copy.execute("PRAGMA journal_mode=DELETE")  # one file, readable from read-only media
        else:
            with _opened(draft) as file, transaction.atomic():
                live.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                _copy(_migrate(file, applied).apps.get_models(include_auto_created=True), live, file)
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        draft.replace(path)


def keep_copy(occasion: str) -> Path:
    path = _kept_path(occasion)
    write(path)
    return path


def write_daily(folder: Path | None, kept: int) -> Path:
    """Older daily backups go only once the new one is known to be sound. No other file is ever removed."""
    if folder and not folder.is_dir():  # making it could hide a drive that is not connected
        raise Refused(f"The folder for backups, {folder}, is not there.")
    path = _kept_path("daily", folder)
    write(path)
    if not _is_sound(path):
        path.unlink()
        raise Refused("The database is damaged. The earlier backups are kept: restore the latest.")
    earlier = sorted(set(path.parent.glob(DAILY)) - {path}, reverse=True)
    for old in earlier[kept - 1 :]:
        old.unlink(missing_ok=True)
    for draft in path.parent.glob(f"{DRAFT}*"):  # left by a computer that was switched off meanwhile
        if draft.stat().st_mtime < time.time() - 24 * 3600:
            shutil.rmtree(draft, ignore_errors=True)
    return path


def restore(path: Path) -> Path | None:
    """Replaces everything in the database, in one transaction. Returns where its earlier content is kept."""
    live = connections[DEFAULT_DB_ALIAS]
    with tempfile.TemporaryDirectory(dir=settings.HOME) as folder:
        copy = Path(shutil.copyfile(path, Path(folder) / "backup"))
        if not _is_sound(copy):
            raise Refused(f"{path} is not a Seamplan backup, or it is damaged. Nothing was changed.")
        with _opened(copy) as file:
            applied, pending = database.migrations(file, str(path))
            if not any(migration.app_label == "factory" for migration in applied):
                raise Refused(f"{path} is not a Seamplan backup. Nothing was changed.")
            if file.cursor().execute("PRAGMA foreign_key_check").fetchone():
                raise Refused(f"{path} is damaged: some rows refer to missing ones. Nothing was changed.")
            _migrate(file, pending)
            kept = _set_aside()
            database.upgrade()
            _copy(apps.get_models(include_auto_created=True), file, live)
    emit_post_migrate_signal(0, False, live.alias)  # content types and permissions newer than the backup
    return kept


def _set_aside() -> Path | None:
    """A damaged database is the likeliest reason to restore, so it must not stand in the way."""
    file = _sqlite_file()
    if file and file.exists() and not _is_sound(file):
        kept = _kept_path("damaged")
        for suffix in ("", "-wal", "-shm"):
            if Path(f"{file}{suffix}").exists():
                shutil.move(f"{file}{suffix}", f"{kept}{suffix}")
        return kept
    applied, _ = database.migrations(connections[DEFAULT_DB_ALIAS], "The database")
    return keep_copy("before-restore") if applied else None


def _kept_path(occasion: str, folder: Path | None = None) -> Path:
    if folder is None:
        folder = settings.HOME / "backups"
        folder.mkdir(exist_ok=True)
    return folder / f"{timezone.now():%Y%m%d-%H%M%S-%f}-{occasion}.sqlite3"


def _sqlite_file() -> Path | None:
    live = connections[DEFAULT_DB_ALIAS]
    return Path(live.settings_dict["NAME"]).resolve() if live.vendor == "sqlite" else None


def _is_sound(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path, timeout=30)) as file:
            return bool(file.execute("PRAGMA quick_check").fetchone() == ("ok",))
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            return False
        raise


@contextmanager
def _opened(path: Path) -> Iterator[BaseDatabaseWrapper]:
    options = {"init_command": "PRAGMA synchronous=OFF"}  # a scratch file until it is whole
    config = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(path), "OPTIONS": options}
    alias = f"backup-{path.parent.name}"  # restoring has two open at once
    file = connections[alias] = ConnectionHandler({DEFAULT_DB_ALIAS: {}, alias: config}).create_connection(
        alias
    )
    try:
        yield file
    finally:
        file.close()
        del connections[alias]


def _migrate(file: BaseDatabaseWrapper, migrations: list[Migration]) -> ProjectState:
    return MigrationExecutor(file).migrate(None, plan=[(migration, False) for migration in migrations])


def _copy(models: Iterable[type[Model]], source: BaseDatabaseWrapper, target: BaseDatabaseWrapper) -> None:
    """Plain INSERTs, since saving a model would stamp it with the present time and write its history."""
    stored = [model for model in models if model._meta.managed and not model._meta.proxy]
    quote = target.ops.quote_name
    with transaction.atomic(using=target.alias), target.cursor() as cursor:
        for statement in target.ops.sql_flush(no_style(), [model._meta.db_table for model in stored]):
            cursor.execute(statement)
        for model in stored:
            fields = [field for field in model._meta.local_concrete_fields if not field.generated]
            columns, marks = ", ".join(quote(f.column) for f in fields), ", ".join(["%s"] * len(fields))
            insert = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})"
            found = model._base_manager.using(source.alias).order_by("pk")
            rows = found.values_list(*(field.attname for field in fields)).iterator(chunk_size=100)
            while batch := list(islice(rows, 100)):  # few, for a row may be a whole plan
                prepared = [
                    [f.get_db_prep_save(v, target) for f, v in zip(fields, row, strict=True)] for row in batch
                ]
                cursor.executemany(insert, prepared)
        for statement in target.ops.sequence_reset_sql(no_style(), stored):
            cursor.execute(statement)
