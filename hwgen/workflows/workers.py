"""Spreading batches over processes. Workers only compute; the parent alone writes files."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

from hwgen.errors import InputError
from hwgen.workflows.memory import collect_less_often

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_LARGEST_BATCH, _SMALLEST_BATCH = 75, 15


def batches(items: Sequence[_Item]) -> list[Sequence[_Item]]:
    """Cut by the number of items alone, so that results do not depend on the number of workers."""
    count = -(-len(items) // _LARGEST_BATCH)
    count += count % 2 if len(items) >= 2 * _SMALLEST_BATCH else 0
    return [items[len(items) * n // count : len(items) * (n + 1) // count] for n in range(count)]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it. Unwinding on SIGTERM takes a running TeX along."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    def stop(number: int, frame: object) -> None:
        threading.Timer(0.3, os._exit, [1]).start()
        raise SystemExit(1)

    collect_less_often()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, stop)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker started in here inherits the hold, so Ctrl-C cannot catch it while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def in_order(work: Callable[[_Item], _Result], items: Sequence[_Item], jobs: int) -> Generator[_Result, None, None]:
    """Like `map`. Workers are spawned on every system, so what works here works on Windows and macOS."""
    jobs = min(jobs, len(items))
    if jobs <= 1:
        yield from map(work, items)
        return
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
    pending: deque[Future[_Result]] = deque()
    try:
        for item in items:
            with _interrupts_held():
                pending.append(pool.submit(work, item))
            if len(pending) > 2 * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        # A worker may have sent half a result. While this end of the pipe is open, the pool would wait for the rest.
        with suppress(AttributeError):
            pool._result_queue._writer.close()  # type: ignore[attr-defined]
        if isinstance(error, BrokenExecutor):
            raise InputError(
                "a worker process was stopped, perhaps for lack of memory; run again with --jobs 1"
            ) from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)
