"""Serving a site that has been opened."""

import gc
import signal
import socket
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.db import connections
from django.urls import resolve
from waitress.server import create_server
from whitenoise import WhiteNoise

from hwgen.version import __version__
from hwgen.web.accounts import setup_path
from hwgen.web.demo import demo_paths
from hwgen.web.jobs.queue import enqueue, start_runners
from hwgen.web.middleware import LARGEST_UPLOAD
from hwgen.web.models import Assignment, Setting, Sheet
from hwgen.web.pages import STATIC_FOLDER, url
from hwgen.web.processes import listening_socket, start_others
from hwgen.workflows.progress import Progress

# Marking is bound by the processor, so more threads would only slow each other.
_THREADS, _MOST_CONNECTIONS = 3, 900
_YEAR = 365 * 24 * 3600


def application() -> Any:
    files = WhiteNoise(WSGIHandler(), root=STATIC_FOLDER, prefix="/static/", max_age=_YEAR)
    # MathML needs a font of its own kind, which phones and Linux often lack. That package has STIX Two Math.
    if (package := find_spec("ziamath")) and package.origin:
        files.add_files(Path(package.origin).parent / "fonts", prefix="/static/fonts/")
    return files


class Server(NamedTuple):
    """A site that is listening, and ready to run."""

    listener: socket.socket
    address: str
    paths: dict[str, str]
    """Links to print, by what each is for."""

    def run(self, processes: int) -> None:
        """Until it is interrupted or told to stop."""
        answer = partial(_answer, self.listener, application())
        connections.close_all()
        gc.freeze()
        start_others(processes - 1, answer)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        start_runners()
        answer()


def prepare(host: str, port: int, progress: Progress) -> Server:
    listener = listening_socket(host, port)
    local = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = settings.PUBLIC_URL or f"http://{local}:{listener.getsockname()[1]}"
    Setting.objects.update_or_create(name="url", defaults={"value": address})
    paths = demo_paths(progress) if settings.IS_DEMO else {}
    if setup := setup_path():
        paths = {"Set up the first instructor": setup} | paths
    _mark_again_after_upgrade()
    resolve("/health")  # It imports every view, which the first student should not have to wait for.
    return Server(listener, address, paths)


def _answer(listener: socket.socket, site: Any) -> None:
    # Only a proxy on this machine is believed about who the client is, and only if the site has a public address.
    proxy: dict[str, Any] = {}
    if settings.PUBLIC_URL:
        proxy = {"trusted_proxy": "127.0.0.1", "trusted_proxy_headers": {"x-forwarded-for"}}
        proxy["url_scheme"] = settings.PUBLIC_URL.partition(":")[0]
    create_server(
        site,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_MOST_CONNECTIONS if sys.platform != "win32" else 400,
        asyncore_use_poll=True,
        channel_timeout=30,
        cleanup_interval=5,
        max_request_body_size=LARGEST_UPLOAD,
        ident="hwgen",
        **proxy,
    ).run()


def _mark_again_after_upgrade() -> None:
    stale = Sheet.objects.exclude(marks="").exclude(marked_under__endswith=f" {__version__}")
    for assignment in Assignment.objects.filter(pk__in=stale.values("assignment")):
        title = f"Marking {assignment.title} again after an upgrade"
        enqueue(assignment.course, "mark-again", title, {"assignment": assignment.pk}, url("report", assignment.pk))
