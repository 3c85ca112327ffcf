"""Opening a site: Django is set up, and the database is made or brought up to date."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

import django
from django.conf import settings
from django.db import DatabaseError, connection
from filelock import FileLock

from hwgen.errors import InputError
from hwgen.web.database import SQLITE_NAME, database_settings

_MIGRATION_LOCK = 0x687767656E


def checked_url(url: str) -> str:
    """Without a slash at its end."""
    try:
        parts = urlsplit(url)
        is_root = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and parts.path in ("", "/")
    except ValueError:
        is_root = False
    if not is_root or parts.query or parts.fragment or parts.username:
        raise InputError(f"--url: `{url}` is not the root of a site; write one such as https://homework.example.edu")
    return f"{parts.scheme}://{parts.netloc.lower()}"


def open_site(folder: Path, *, create: bool = True, url: str = "", is_demo: bool = False) -> list[str]:
    """Once in a process, before anything that uses the database is imported. Returns notices."""
    database_url = os.environ.get("HWGEN_DATABASE_URL", "")
    database_settings(folder, database_url)
    if not database_url:
        if not create and not (folder / SQLITE_NAME).is_file():
            raise InputError(f"{folder}: there is no site here; name the folder that `hwgen serve --site` uses")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    os.environ.update(HWGEN_SITE=str(folder.resolve()), HWGEN_URL=url, HWGEN_DEMO="yes" if is_demo else "")
    try:
        start_django()
        with _alone(folder):
            notices = _migrate(folder)
            load_secret()
    except DatabaseError as error:
        cause = " ".join(str(error).split())[:300]
        if database_url:
            raise InputError(f"HWGEN_DATABASE_URL: {cause}; check that PostgreSQL runs and has that database") from None
        raise InputError(
            f"{folder / SQLITE_NAME}: {cause}; check the disk, or restore the file from a backup"
        ) from None
    return notices


def start_django() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "hwgen.web.settings"
    django.setup()


def load_secret() -> None:
    from hwgen.web.models import Setting

    secret, _ = Setting.objects.get_or_create(name="secret", defaults={"value": secrets.token_urlsafe(48)})
    settings.SECRET_KEY = secret.value


@contextmanager
def _alone(folder: Path) -> Iterator[None]:
    """Several processes may start at once, and only one of them may migrate."""
    if connection.vendor == "sqlite":
        with FileLock(folder / ".migrating"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])


def _migrate(folder: Path) -> list[str]:
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    applied = set(executor.loader.applied_migrations)
    if any(app == "web" for app, _ in applied - set(executor.loader.disk_migrations)):
        raise InputError(f"{folder}: this site is from a newer release of hwgen; upgrade hwgen to open it")
    targets = executor.loader.graph.leaf_nodes()
    if not executor.migration_plan(targets):
        return []
    has_backup = bool(applied) and connection.vendor == "sqlite"
    notices = [f"the site was upgraded, and is kept as it was in {_back_up(folder)}"] if has_backup else []
    executor.migrate(targets)
    return notices


def _back_up(folder: Path) -> Path:
    path = folder / "backups" / f"site-{datetime.now(UTC):%Y%m%d-%H%M%S}.sqlite3"
    partial = path.with_suffix(".partial")
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(folder / SQLITE_NAME)) as source, closing(sqlite3.connect(partial)) as copy:
        source.backup(copy)
    return partial.replace(path)
