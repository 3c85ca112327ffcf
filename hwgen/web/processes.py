"""Several processes that answer on one port. Marking is bound by the processor, and a process can use only one core."""

import os
import signal
import socket
import threading
from collections.abc import Callable

from hwgen.errors import InputError


def listening_socket(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "there is no such address"
        raise InputError(
            f"cannot listen on {host}, port {port}: {cause}; choose another with --host or --port"
        ) from None


def start_others(count: int, run: Callable[[], None]) -> None:
    """Before this process has any thread or connection. They end with it, however it ends. Windows has none."""
    if not hasattr(os, "fork"):
        return
    watched, held = os.pipe()
    for _ in range(count):
        if os.fork() == 0:
            try:
                os.close(held)
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                threading.Thread(target=_end_when_closed, args=[watched], daemon=True).start()
                run()
            finally:
                os._exit(1)
    os.close(watched)


def _end_when_closed(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(0)
