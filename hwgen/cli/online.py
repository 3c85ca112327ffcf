"""Commands for a site. Django is imported only when one of them runs, so that the others start as quickly."""

from pathlib import Path
from typing import Annotated

import typer

from hwgen.cli.console import JobsOption, NoPdfOption, printable, progress_bar, quoted, show_notices, workers
from hwgen.errors import counted

_USUAL_SITE, _USUAL_MOST_PROCESSES = Path("output/site"), 4
SiteOption = Annotated[Path, typer.Option(help="The site's folder. HWGEN_DATABASE_URL names PostgreSQL in its place.")]
UrlOption = Annotated[str | None, typer.Option(help="The address that students use, if a proxy stands in front.")]


def _open(site: Path, url: str | None, *, create: bool, is_demo: bool = False) -> str:
    """Returns the public address, if one was given."""
    from hwgen.web.site import checked_url, open_site

    address = checked_url(url) if url else ""
    show_notices(open_site(site, create=create, url=address, is_demo=is_demo))
    return address


def serve_command(
    site: SiteOption = _USUAL_SITE,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    url: UrlOption = None,
    demo: Annotated[bool, typer.Option("--demo", help="Add an invented class, with links to try it.")] = False,
    processes: Annotated[int | None, typer.Option(min=1, max=64, help="By default one for each core, up to 4.")] = None,
) -> None:
    """Serve homework online, with instant marks."""
    address = _open(site, url, create=True, is_demo=demo)
    from hwgen.web.server import prepare

    if host not in ("127.0.0.1", "localhost", "::1") and not address.startswith("https:"):
        show_notices(["warning: passwords and links cross the network unencrypted; put a proxy with TLS in front"])
    with progress_bar() as progress:
        server = prepare(host, port, progress)
    print(f"Serving at {server.address}  (Ctrl-C stops it)")
    for purpose, path in server.paths.items():
        print(f"  {purpose}: {server.address}{path}")
    print(end="", flush=True)
    server.run(processes or min(workers(None), _USUAL_MOST_PROCESSES))


def publish_command(
    source: Annotated[Path, typer.Argument(help="An assignment; or a build, whose numbers students keep.")],
    name: Annotated[str, typer.Option(help="By which to collect it, or to publish it again.")],
    site: SiteOption = _USUAL_SITE,
    roster: Annotated[Path | None, typer.Option(help="The class list.")] = None,
    url: UrlOption = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A table of the students' links.")] = None,
    course: Annotated[str | None, typer.Option(help="A course whose students, and their links, it shares.")] = None,
    rekey: Annotated[bool, typer.Option("--rekey", help="Take a corrected template, and mark again.")] = False,
) -> None:
    """Open an assignment to students on a site."""
    address = _open(site, url, create=True)
    from hwgen.web.commands import publish_source

    with progress_bar() as progress:
        published = publish_source(
            source, name, roster=roster, course=course, rekey=rekey, links=output, address=address, progress=progress
        )
    show_notices(published.notices)
    links = f"Their links are in {output}; send each student only their own." if output else "-o writes their links."
    print(printable(f"Published {published.title} as {name}, for {counted(published.students, 'student')}. {links}"))
    print(f"Later: hwgen collect {quoted(name)} --site {quoted(site)} -o BUILD")


def collect_command(
    name: Annotated[str, typer.Argument(help="The name that it was published under, or its title.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The build to write or update.")],
    site: SiteOption = _USUAL_SITE,
    no_pdf: NoPdfOption = False,
    jobs: JobsOption = None,
) -> None:
    """Write a site's answers and marks as an ordinary graded build."""
    _open(site, None, create=False)
    from hwgen.cli.teaching import show_grades
    from hwgen.web.commands import collect_named

    with progress_bar() as progress:
        grades = collect_named(name, output, pdf=not no_pdf, jobs=workers(jobs), progress=progress)
    show_grades(grades, output, not no_pdf)


def reset_password_command(email: str, site: SiteOption = _USUAL_SITE, url: UrlOption = None) -> None:
    """Print a link with which an instructor sets a new password."""
    address = _open(site, url, create=False)
    from hwgen.web.commands import reset_link

    print(reset_link(email, address))


COMMANDS = (serve_command, publish_command, collect_command, reset_password_command)
