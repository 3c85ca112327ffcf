"""Commands for writing problems. Each imports its workflow when it runs, so that help is instant."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from hwgen.cli.console import EngineOption, MethodOption, NoPdfOption, PaperOption, progress_bar, quoted, show_notices
from hwgen.errors import CheckError, HwgenError, InputError, counted


def list_command(
    as_json: Annotated[bool, typer.Option("--json", help="As JSON.")] = False,
    tags: Annotated[
        list[str] | None,
        typer.Option("--tag", "-t", help="Only those with this tag. Give it again to narrow the list."),
    ] = None,
) -> None:
    """Show the bundled templates."""
    from hwgen.problems.catalogue import list_templates

    templates = list_templates(tags or ())
    if as_json:
        print(json.dumps(templates))
        return
    width = max(len(template["id"]) for template in templates) if templates else 0
    if not templates:
        print("No bundled template has all of those tags.", file=sys.stderr)
    for template in templates:
        print(f"{template['id']:{width}}  {template['title']}  [{', '.join(template['tags'])}]")


def preview_command(
    template: Annotated[str, typer.Argument(help="A bundled id, or a .toml file.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="By default output/ID.pdf.")] = None,
    seed: Annotated[str, typer.Option(help="Another seed gives other numbers.")] = "preview",
    method: MethodOption = None,
    deflection_down: Annotated[bool, typer.Option("--deflection-down", help="Use that sign convention.")] = False,
    engine: EngineOption = None,
    paper: PaperOption = "a4",
) -> None:
    """Typeset one variant of a template, with its solution."""
    from hwgen.workflows.preview import preview, preview_notices

    path = preview(
        template,
        output,
        seed=seed,
        method=method,
        convention="deflection-down" if deflection_down else "deflection-up",
        engine=engine,
        paper=paper,
    )
    show_notices(preview_notices(template, method))
    print(f"Wrote {quoted(path)}")


def solve_command(
    files: Annotated[list[str], typer.Argument(help="Beam files, TOML or JSON.")],
    method: MethodOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="One line of JSON for each file.")] = False,
    pdf: Annotated[Path | None, typer.Option(help="Write the solution sheet of one beam.")] = None,
    engine: EngineOption = None,
    paper: PaperOption = "a4",
) -> None:
    """Solve single beams exactly."""
    from hwgen.problems.documents import encoding_notices
    from hwgen.workflows.solve import solve

    if pdf and len(files) > 1:
        raise InputError("--pdf writes the sheet of one beam; name one file")
    status = 0
    for file in files:
        try:
            solved = solve(file, method=method, pdf=pdf, engine=engine, paper=paper)
            show_notices([*encoding_notices([Path(file)]), *(f"warning: {file}: {text}" for text in solved.warnings)])
            print(json.dumps({"file": file} | solved.as_json()) if as_json else f"{file}\n{solved}")
        except HwgenError as error:
            status = max(status, error.exit_status)
            print(f"hwgen: {error}", file=sys.stderr)
            if as_json:
                print(json.dumps({"file": file, "error": str(error).removeprefix(f"{file}: ")}))
    raise typer.Exit(status)


def check_command(
    templates: Annotated[
        list[str] | None, typer.Argument(help="Ids, template files or assignments; by default all bundled ones.")
    ] = None,
    draws: Annotated[int, typer.Option(min=1, help="Usable variants to try of each.")] = 60,
    no_pdf: NoPdfOption = False,
    engine: EngineOption = None,
) -> None:
    """Test templates over many draws."""
    from hwgen.render.engine import Engine
    from hwgen.workflows.check import check, file_notices

    with progress_bar() as progress:
        reports = check(templates or (), draws, None if no_pdf else Engine.named(engine), progress)
    show_notices(file_notices(templates or ()))
    print(*reports, sep="\n")
    if failed := [report for report in reports if report.failures]:
        raise CheckError("\n".join(f"{report.name} failed its check: {report.failures[0]}" for report in failed))
    print(f"{counted(len(reports), 'template')} passed.")


def gallery_command(
    output: Annotated[Path, typer.Option("--output", "-o", help="A folder.")] = Path("output/gallery"),
) -> None:
    """Write a Markdown page with a picture of every bundled template."""
    from hwgen.workflows.gallery import write_gallery

    print(f"Wrote {write_gallery(output)}")


COMMANDS = (list_command, preview_command, check_command, gallery_command, solve_command)
