"""The `hwgen` command."""

import io
import os
import sys
from typing import Annotated

import typer

from hwgen.cli import authoring, exchange, online, teaching
from hwgen.errors import HwgenError
from hwgen.version import __version__
from hwgen.workflows.memory import collect_less_often

app = typer.Typer(
    help="Personal beam homework: exact keys, worked solutions and fair marks. Start with `hwgen demo`.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (*teaching.COMMANDS, *online.COMMANDS, *exchange.COMMANDS, *authoring.COMMANDS):
    app.command(command.__name__.removesuffix("_command").replace("_", "-"))(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hwgen {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Options of hwgen itself."""


def main() -> None:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Exact keys of large beams have more digits than Python converts by default.
    sys.set_int_max_str_digits(0)
    collect_less_often()
    try:
        app(prog_name="hwgen")
    except HwgenError as error:
        print(f"hwgen: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(
            f"hwgen: {error.filename or 'a file'}: {error.strerror}; check the path and the disk, then run again",
            file=sys.stderr,
        )
        sys.exit(2)
    except MemoryError:
        print("hwgen: out of memory; close other programs or use --jobs 1, then run again", file=sys.stderr)
        sys.exit(2)
