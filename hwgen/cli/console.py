"""Options that commands share, and what they print along the way."""

import os
import shlex
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from hwgen.workflows.progress import Progress

EngineOption = Annotated[
    str | None, typer.Option(help="A system pdflatex, xelatex or lualatex, in place of the embedded one.")
]
PaperOption = Annotated[str, typer.Option(help="a4 or letter.")]
EncodingOption = Annotated[str | None, typer.Option(help="Of tables that are not UTF-8, UTF-16 or cp1252.")]
JobsOption = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, help="Worker processes; by default one for each core.")
]
NoPdfOption = Annotated[bool, typer.Option("--no-pdf", help="Skip typesetting.")]
MethodOption = Annotated[str | None, typer.Option(help="A hand method, such as macaulay or moment-area.")]


def workers(jobs: int | None) -> int:
    from hwgen.workflows.workers import available_cores

    return jobs or available_cores()


def quoted(path: object) -> str:
    """As it must be typed in a command."""
    return subprocess.list2cmdline([str(path)]) if os.name == "nt" else shlex.quote(str(path))


def printable(text: str) -> str:
    """Students choose their answers and file names, and must not be able to steer the terminal with them."""
    return "".join(character if character.isprintable() else " " for character in text)


def show_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(printable(notice if notice.startswith("warning") else f"note: {notice}"), file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, a line for each stage."""
    tasks: dict[str, Any] = {}
    bar, last_drawn = None, 0.0
    if sys.stderr.isatty():
        from rich import console, progress

        bar = progress.Progress(console=console.Console(stderr=True), auto_refresh=False, transient=True)
        bar.start()

    def report(task: str, done: int, total: int) -> None:
        nonlocal last_drawn
        if task not in tasks:
            tasks[task] = bar.add_task(task) if bar else print(f"{task}...", file=sys.stderr, flush=True)
        if bar and (done in (0, total) or time.monotonic() - last_drawn > 0.1):
            bar.update(tasks[task], completed=done, total=total, refresh=True)
            last_drawn = time.monotonic()

    try:
        yield report
    except KeyboardInterrupt:
        print("hwgen: interrupted. Earlier results are unharmed; run the same command again to finish", file=sys.stderr)
        raise typer.Exit(130) from None
    finally:
        if bar:
            bar.stop()
