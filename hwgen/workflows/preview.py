"""One variant of a template with its solution."""

from pathlib import Path

from hwgen.beam.model import Convention
from hwgen.errors import located
from hwgen.files import write_file
from hwgen.problems.documents import encoding_notices
from hwgen.problems.draw import Dealer
from hwgen.problems.ignored_keys import ignored_in_problem
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.render.batch import typeset_one
from hwgen.render.documents import Layouts
from hwgen.render.engine import Engine
from hwgen.render.single import sample_sheet


def preview(
    reference: str,
    output: Path | None = None,
    *,
    seed: str = "preview",
    method: str | None = None,
    convention: Convention = "deflection-up",
    engine: str | None = None,
    paper: str = "a4",
) -> Path:
    template, layouts = load_template(reference), Layouts(paper)
    drawn = Dealer(Problem.of(template, method, convention), seed, 1, set()).deal("preview")
    sheet = sample_sheet(layouts, drawn)
    with located(template.origin):
        pdf = typeset_one(sheet, layouts, Engine.named(engine))
    path = output or Path("output") / f"{template.id}.pdf"
    write_file(path, pdf)
    return path


def preview_notices(reference: str, method: str | None) -> list[str]:
    problem = Problem.of(load_template(reference), method)
    return encoding_notices([Path(reference)]) + [
        f"warning: {reference}: {text}" for text in ignored_in_problem(problem)
    ]
