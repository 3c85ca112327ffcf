"""Solution sheets that belong to no student: of one beam file, or of a sample of templates."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from hwgen.equations.authored import authored_tree
from hwgen.equations.writing import latex
from hwgen.exact.formula import symbols_in
from hwgen.figures.beam_figure import beam_figure
from hwgen.figures.captions import Captions
from hwgen.figures.description import describe_beam, describe_rigidity, in_words
from hwgen.figures.drawing import WIDTH
from hwgen.figures.pgf import figure_pgf
from hwgen.files import write_file
from hwgen.notation.latex import name_latex
from hwgen.notation.syntax import parse_authored
from hwgen.notation.units import STRESS
from hwgen.problems.beam_file import BeamFile
from hwgen.problems.prompts import convention_prose
from hwgen.problems.screening import Accepted
from hwgen.problems.section_wording import NARROW_BEAM, SectionWording
from hwgen.problems.wording import plain_captions, signs_of, units_of_formulas
from hwgen.problems.working import Worked
from hwgen.render.batch import Sheet, typeset_one
from hwgen.render.documents import Layouts
from hwgen.render.engine import Engine
from hwgen.render.escaping import text_latex
from hwgen.render.views import View, method_view, problem_view, solution_view, worked_view


def _sheet(layouts: Layouts, title: str, signs: str, problems: Sequence[View], subtitle: str = "") -> Sheet:
    values = {
        "title": text_latex(title),
        "subtitle": text_latex(subtitle),
        "student": {"name": "", "id": ""},
        "problems": problems,
    }
    return Sheet(layouts.body("solution.tex", convention=signs, **values), subtitle or title)


def sample_sheet(layouts: Layouts, drawn: Accepted) -> Sheet:
    variant, keys = drawn
    tolerances = {f"1{part.letter}": "1%" for part in variant.template.parts}
    view = solution_view(problem_view(1, variant, keys, tolerances), variant, keys)
    signs = signs_of([variant.problem])
    return _sheet(layouts, "Sample", signs, [view], variant.template.id)


def _statement(file: BeamFile, captions: Captions, on_section: str) -> str:
    """The description of the beam, with its data as the file gives them and not multiplied out."""
    beam, layout = file.spec.beam, file.posed.solution.layout
    texts = [
        ("EI", text) for text in (beam.EI, *(each.EI for each in beam.sections)) if text and not layout.lacks_rigidity
    ]
    texts += [("k", support.k) for support in beam.supports if support.k]
    nodes = [(name, parse_authored(text)) for name, text in texts]
    nodes = [
        (name, node)
        for name, node in nodes
        if node.kind in "*/" and (node.units() or node.names() & file.spec.parameters.keys())
    ]
    text, inner = describe_beam(captions) if file.posed.has_beam else "", layout.nodes[1:-1]
    if len(inner) > 1 and any(symbols_in(x / layout.beam.length) for x in inner):
        text += (
            " The points lie in the order shown:"
            f" ${' < '.join(captions.gap(0, node) for node in range(1, len(inner) + 1))}$."
        )
    if layout.is_uniform and nodes[:1] and nodes[0][0] == "EI":
        text, rigidity = text.replace(f" {describe_rigidity(captions)}", ""), nodes[0][1]
        if [child.kind == "unit" and child.value.dimension == STRESS for child in rigidity.children] == [True, False]:
            nodes[:1] = zip("EI", rigidity.children, strict=True)
    nodes += [(name, parse_authored(text)) for name, text in file.spec.parameters.items()]
    sides = [(name_latex(name), latex(authored_tree(node, lambda _: None))) for name, node in nodes]
    given = [f"${name} = {value}$" for name, value in sides if name.strip() != value]
    return " ".join(filter(None, [text, on_section, f"Take {in_words(given)}." if given else ""]))


def write_beam_solution(
    file: BeamFile, worked: Mapping[str, Worked], relations: Sequence[str], path: Path, engine: str | None, paper: str
) -> None:
    posed, layouts = file.posed, Layouts(paper)
    asked = [*file.finds.values(), *(side for limit in file.spec.limits for side in limit[1:])]
    section = SectionWording(posed, file.spec, asked, file.source.units.get, file.spec.parameters.keys())
    captions, namer = plain_captions(posed, section.beam_as_shown), section.namer
    parts = [
        {"label": f"({number})", "prompt": namer.prompt(node, False, False)} | worked_view(worked[text])
        for number, (text, node) in enumerate(file.finds.items(), 1)
    ]
    beam = beam_figure(captions, posed.convention, "", NARROW_BEAM if posed.section else WIDTH)
    figure = figure_pgf(section.figure(beam if posed.has_beam else None))
    statement = _statement(file, captions, f"{section.introduction()}{section.conditions(lambda node: False)}".strip())
    if posed.system and any(symbols_in(each.value) for each in worked.values()):
        statement += f" {units_of_formulas(posed.system)}"
    view = {"number": 1, "title": "", "statement": statement, "figure": figure, "parts": parts}
    signs = convention_prose(
        posed.convention,
        has_beam=posed.has_beam,
        has_stress=bool(posed.section and (posed.has_beam or "moment" in posed.actions)),
        moment_side=posed.moment_side,
    )
    sheet = _sheet(
        layouts,
        file.title or "Beam",
        signs,
        [view | method_view(posed, asked, worked.values(), relations)],
    )
    write_file(path, typeset_one(sheet, layouts, Engine.named(engine)))
