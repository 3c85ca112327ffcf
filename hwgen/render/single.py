"""Solution sheets that belong to no student: of one beam file, or of a sample of templates."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from hwgen.equations.authored import authored_tree
from hwgen.equations.writing import latex
from hwgen.exact.formula import symbols_in
from hwgen.figures.beam_figure import beam_figure
from hwgen.figures.description import describe_beam, in_words
from hwgen.figures.pgf import figure_pgf
from hwgen.files import write_file
from hwgen.notation.latex import name_latex
from hwgen.notation.syntax import parse_authored
from hwgen.problems.beam_file import BeamFile
from hwgen.problems.prompts import Namer, convention_prose
from hwgen.problems.screening import Accepted
from hwgen.problems.wording import plain_captions, units_of_formulas
from hwgen.problems.working import Worked
from hwgen.render.batch import Sheet, typeset_one
from hwgen.render.documents import Layouts
from hwgen.render.engine import Engine
from hwgen.render.escaping import text_latex
from hwgen.render.views import View, method_view, problem_view, solution_view, worked_view


def _sheet(layouts: Layouts, title: str, signs: str, problems: Sequence[View]) -> Sheet:
    values = {"title": text_latex(title), "subtitle": "", "student": {"name": "", "id": ""}, "problems": problems}
    return Sheet(layouts.body("solution.tex", convention=signs, **values), title)


def sample_sheet(layouts: Layouts, drawn: Accepted) -> Sheet:
    variant, keys = drawn
    tolerances = {f"1{part.letter}": "1%" for part in variant.template.parts}
    view = solution_view(problem_view(1, variant, keys, tolerances), variant, keys)
    signs = convention_prose(variant.problem.convention, is_statics=variant.template.is_statics)
    return _sheet(layouts, variant.template.id, signs, [view])


def _as_given(file: BeamFile) -> str:
    """Sentences on the data that the description has multiplied out."""
    beam, layout = file.spec.beam, file.posed.solution.layout
    texts = [
        ("EI", text) for text in (beam.EI, *(each.EI for each in beam.sections)) if text and not layout.lacks_rigidity
    ]
    texts += [("k", support.k) for support in beam.supports if support.k]
    nodes = [(name, parse_authored(text)) for name, text in (*texts, *file.spec.parameters.items())]
    is_made_up = [
        node.kind in "*/" and (node.units() or node.names() & file.spec.parameters.keys()) for _, node in nodes
    ]
    given = [
        f"${name_latex(name)} = {latex(authored_tree(node, lambda _: None))}$"
        for (name, node), shown in zip(nodes, is_made_up, strict=True)
        if shown or name in file.spec.parameters
    ]
    return f" The data are {in_words(given)}." if given else ""


def write_beam_solution(
    file: BeamFile, worked: Mapping[str, Worked], relations: Sequence[str], path: Path, engine: str | None, paper: str
) -> None:
    posed, layouts = file.posed, Layouts(paper)
    captions, namer = plain_captions(posed), Namer(posed)
    parts = [
        {"label": f"({number})", "prompt": namer.prompt(node, False, False)} | worked_view(worked[text])
        for number, (text, node) in enumerate(file.finds.items(), 1)
    ]
    figure = figure_pgf(beam_figure(captions, posed.convention))
    statement = describe_beam(captions) + _as_given(file)
    if posed.system and any(symbols_in(each.value) for each in worked.values()):
        statement += f" {units_of_formulas(posed.system)}"
    view = {"number": 1, "title": "", "statement": statement, "figure": figure, "parts": parts}
    signs = convention_prose(posed.convention)
    sheet = _sheet(
        layouts,
        file.title or "Beam",
        signs,
        [view | method_view(posed, file.finds.values(), worked.values(), relations)],
    )
    write_file(path, typeset_one(sheet, layouts, Engine.named(engine)))
