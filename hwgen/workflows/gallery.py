"""A page that shows every bundled template."""

from pathlib import Path

from hwgen.figures.svg import figure_svg
from hwgen.files import write_file
from hwgen.notation.prose import plain_prose
from hwgen.problems.catalogue import bundled_paths
from hwgen.problems.draw import Dealer
from hwgen.problems.template import load_template
from hwgen.problems.variant import Problem
from hwgen.problems.wording import Wording


def write_gallery(folder: Path) -> Path:
    lines = [
        "# Template gallery",
        "",
        "One variant of each bundled template. `hwgen gallery -o docs/gallery` writes this page.",
    ]
    for name in bundled_paths():
        problem = Problem.of(load_template(name))
        template, wording = (problem.template, Wording(Dealer(problem, "gallery", 1, set()).deal("gallery").variant))
        write_file(folder / f"{name}.svg", figure_svg(wording.figure(described=True)))
        lines += ["", f"## {template.title}", "", f"`{name}` · {problem.method} · {', '.join(template.spec.tags)}", ""]
        lines += [f"![{template.title}]({name}.svg)", "", _markdown(wording.statement), ""]
        lines += [f"{number}. {_markdown(wording.prompt(part))}" for number, part in enumerate(template.parts, 1)]
    write_file(folder / "README.md", "\n".join(lines) + "\n")
    return folder / "README.md"


def _markdown(prose: str) -> str:
    return plain_prose(prose).replace("_", r"\_")
