"""Commands for dealing with the LMS. Each imports its workflow when it runs, so that help is instant."""

from pathlib import Path
from typing import Annotated

import typer

from hwgen.cli.console import EncodingOption, show_notices
from hwgen.errors import counted

OutputOption = Annotated[Path, typer.Option("--output", "-o", help="The file to write.")]


def export_command(
    source: Annotated[Path, typer.Argument(help="An assignment; or, for gradescope, a build.")],
    to: Annotated[str, typer.Option(help="moodle, canvas, blackboard, qti21, qti30 or gradescope.")],
    output: OutputOption,
    variants: Annotated[int, typer.Option(help="Of each problem.")] = 20,
    layout: Annotated[str | None, typer.Option(help="For canvas: groups (the default) or quizzes.")] = None,
) -> None:
    """Write a question pool for the LMS to deal out and mark, or an autograder."""
    from hwgen.workflows.export import export

    written = export(source, to, output, variants=variants, layout=layout)
    show_notices(written.notices)
    print("Wrote", " and its key, ".join(map(str, written.files)))


def gradebook_command(
    build: Path,
    to: Annotated[str, typer.Option(help="canvas, moodle, blackboard or brightspace.")],
    output: OutputOption,
    into: Annotated[
        Path | None, typer.Option(help="A gradebook downloaded from the LMS, whose column to fill.")
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="The item's name in the LMS, if it is not the assignment's title.")
    ] = None,
    zeros: Annotated[bool, typer.Option("--zeros", help="Give 0 to students who sent nothing.")] = False,
    out_of: Annotated[
        float | None, typer.Option(min=0.01, max=1e6, help="Scale the scores to this many points.")
    ] = None,
    encoding: EncodingOption = None,
) -> None:
    """Write the scores, ready to upload."""
    from hwgen.workflows.returns import gradebook

    returned = gradebook(build, to, output, into=into, column=column, zeros=zeros, out_of=out_of, encoding=encoding)
    show_notices(returned.notices)
    advice = (
        "Read the warning before you upload it"
        if any(n.startswith("warning") for n in returned.notices)
        else "Upload it as it is"
    )
    changed = "" if returned.changed is None else f"; {returned.changed:,} changed from a grade that was there"
    print(f"Wrote {counted(returned.written, 'score')} out of {returned.points} points to {output}{changed}. {advice}.")


def handout_command(
    build: Path,
    to: Annotated[str, typer.Option(help="moodle, for a zip of feedback files; or mail-merge, for a CSV.")],
    output: OutputOption,
    what: Annotated[str, typer.Option(help="worksheets, solutions or feedback.")] = "worksheets",
    into: Annotated[
        Path | None, typer.Option(help="The Moodle assignment's grading worksheet, for its participant ids.")
    ] = None,
) -> None:
    """Pack each student's own PDF for handing out."""
    from hwgen.workflows.returns import handout

    count, notices = handout(build, what, to, output, into=into)
    show_notices(notices)
    print(f"Wrote {output}, for the {what} of {counted(count, 'student')}.")


COMMANDS = (gradebook_command, handout_command, export_command)
