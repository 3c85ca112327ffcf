"""Which database a site uses."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from hwgen.errors import InputError

SQLITE_NAME = "site.sqlite3"


def database_settings(site: Path, url: str) -> dict[str, Any]:
    """SQLite inside the site, unless there is the URL of a PostgreSQL database."""
    shared = {"CONN_MAX_AGE": None}
    if not url:
        # With SQLite's defaults, simultaneous submissions fail on a locked database. FULL outlasts a power cut.
        pragmas = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON"
        options = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": pragmas}
        return {"ENGINE": "django.db.backends.sqlite3", "NAME": site / SQLITE_NAME, "OPTIONS": options, **shared}
    try:
        parts = urlsplit(url)
        is_postgres, port = parts.scheme in ("postgres", "postgresql") and parts.path.strip("/"), parts.port
    except ValueError:
        is_postgres = False
    if not is_postgres:
        raise InputError("HWGEN_DATABASE_URL is not understood; write postgresql://USER:PASSWORD@HOST:PORT/NAME")
    if not find_spec("psycopg"):
        raise InputError('HWGEN_DATABASE_URL is set, but its driver is missing; run pip install "hwgen[postgres]"')
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": unquote(parts.path.strip("/")),
        "USER": unquote(parts.username or ""),
        "PASSWORD": unquote(parts.password or ""),
        "HOST": unquote(parts.hostname or ""),
        "PORT": port or "",
        "OPTIONS": {"connect_timeout": 10, **dict(parse_qsl(parts.query))},
        "CONN_HEALTH_CHECKS": True,
        **shared,
    }
