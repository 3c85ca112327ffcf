"""Page layouts filled into LaTeX bodies, and bodies assembled into documents."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from jinja2 import DictLoader, StrictUndefined, TemplateError, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from hwgen.errors import InputError, suggestion
from hwgen.problems.documents import read_text


@cache
def bundled_layouts() -> dict[str, str]:
    return {path.name: path.read_text("utf-8") for path in sorted((Path(__file__).parent / "layouts").glob("*.tex"))}


def read_layouts(folder: Path) -> dict[str, str]:
    """An instructor's own versions of any of the layouts."""
    paths = sorted(folder.glob("*.tex"))
    if not paths:
        raise InputError(f"{folder}: there are no layouts here; `hwgen init DIR --layouts` writes a set to edit")
    for path in paths:
        if path.name not in bundled_layouts():
            raise InputError(f"{path}: there is no layout of this name; {suggestion(path.name, bundled_layouts())}")
    return {path.name: read_text(path) for path in paths}


@lru_cache(maxsize=8)
def _environment(overrides: tuple[tuple[str, str], ...]) -> ImmutableSandboxedEnvironment:
    return ImmutableSandboxedEnvironment(
        loader=DictLoader(bundled_layouts() | dict(overrides)),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        auto_reload=False,
        undefined=StrictUndefined,
    )


class Layouts:
    def __init__(self, paper: str = "a4", overrides: Mapping[str, str] | None = None) -> None:
        if paper.lower() not in ("a4", "letter"):
            raise InputError(f"`{paper}` is not a paper size; use a4 or letter")
        self.paper, self.sources = paper.lower(), bundled_layouts() | dict(overrides or {})
        self._environment = _environment(tuple(sorted((overrides or {}).items())))

    def body(self, layout: str, **values: Any) -> str:
        try:
            return self._environment.get_template(layout).render(values) + "\n\\hwend\n"
        except TemplateError as error:
            place = f"{layout}, or one that it includes"
            if isinstance(error, TemplateSyntaxError):
                place = f"{error.name or layout}, line {error.lineno}"
            raise InputError(
                f"the layout {place}: {error.message}; compare it with one from `hwgen init DIR --layouts`, then"
                " build again"
            ) from None

    def document(self, bodies: Sequence[str]) -> str:
        """Compiles alone under pdflatex, xelatex or lualatex."""
        opening, closing = _frame(self.paper, self.sources["preamble.tex"])
        return opening + "".join(bodies) + closing


@lru_cache(maxsize=8)
def _frame(paper: str, preamble: str) -> tuple[str, str]:
    from pylatex import Document, NoEscape, Package

    document = Document(
        document_options=["10pt", f"{paper}paper"],
        geometry_options={"hmargin": "22mm", "top": "19mm", "bottom": "23mm"},
        fontenc=None,
        inputenc=None,
        lmodern=True,
        textcomp=False,
        page_numbers=False,
        indent=True,
    )
    for name in "iftex", "amsmath", "xcolor", "array", "longtable", "pgf":
        document.packages.append(Package(name))
    document.preamble.append(NoEscape(r"\ifPDFTeX\usepackage[T1]{fontenc}\else\usepackage{fontspec}\fi"))
    document.preamble.append(NoEscape(preamble))
    # Outside the layouts, since the steps need these whichever preamble an instructor has kept.
    document.preamble.append(NoEscape((Path(__file__).parent / "steps.tex").read_text("utf-8")))
    document.append(NoEscape("BODY"))
    opening, _, closing = str(document.dumps()).replace("\\pagestyle{empty}%\n", "").rpartition("BODY")
    # epstopdf needs a package that the embedded TeX lacks.
    return "\\def\\DoNotLoadEpstopdf{}\n" + opening, closing + "\n"
