"""The steps of a worked solution: as a method drafts them, and as they are printed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from hwgen.equations.line import Line
from hwgen.equations.markup import LATEX, MATHML, PLAIN, portable
from hwgen.equations.writing import Figures, Writer
from hwgen.figures.shapes import Figure
from hwgen.notation.plain import plain_math

Topic: TypeAlias = Literal[
    "",
    "free-body",
    "equilibrium",
    "moment",
    "load-cases",
    "conditions",
    "units",
    "rigidity",
    "divide",
    "largest",
    "remark",
]
"""What a step is about, by which feedback finds the step that a mistake belongs to."""


@dataclass(frozen=True)
class Table:
    """Rows of maths under headings."""

    headings: tuple[str, ...]
    """Prose."""
    rows: tuple[tuple[str, ...], ...]
    """Maths."""


@dataclass(frozen=True)
class Step:
    """A sentence or two, perhaps a sketch, and lines of working."""

    text: str
    """Prose, with maths between dollar signs."""
    math: tuple[str, ...] = ()
    """Lines of LaTeX, each of which may be broken at its operators."""
    sketch: Callable[[], Figure] | None = None
    """Drawn only if the step is shown."""
    table: Table | None = None
    number: int = 0
    """Within its problem. 0 if it has none."""
    topic: Topic = ""
    lines: tuple[Line, ...] = field(default=(), repr=False, compare=False)
    """The equations that `math` was printed from, if it was."""
    figures: Figures = field(default_factory=dict, repr=False, compare=False)

    def plain_lines(self) -> list[str]:
        return list(map(Writer(PLAIN, self.figures).line, self.lines) if self.lines else map(plain_math, self.math))

    def mathml_lines(self) -> list[str]:
        """Empty unless the step has `lines`."""
        writer = Writer(MATHML, self.figures)
        opening = '<math xmlns="http://www.w3.org/1998/Math/MathML" display="inline">'
        return [f"{opening}<mrow>{writer.line(line)}</mrow></math>" for line in self.lines]

    def as_json(self) -> dict[str, str]:
        lines = list(map(portable, self.math))
        if self.table:
            rows = [[rf"\text{{{heading}}}" for heading in self.table.headings], *self.table.rows]
            body = r" \\ ".join(" & ".join(row) for row in rows)
            lines.insert(0, rf"\begin{{array}}{{{'l' * len(rows[0])}}}{body}\end{{array}}")
        math = r" \\ ".join(lines)
        return {"text": self.text, "math": rf"\begin{{gathered}}{math}\end{{gathered}}" if len(lines) > 1 else math}


@dataclass
class Draft:
    """A step whose numbers are not rounded yet, since later lines decide how many figures they need."""

    text: str
    lines: list[Line]
    sketch: Callable[[], Figure] | None = None
    topic: Topic = ""

    def printed(self, number: int, figures: Figures) -> Step:
        writer = Writer(LATEX, figures)
        shown: Sequence[tuple[Line, str]] = [(line, text) for line in self.lines if (text := writer.line(line))]
        lines, math = tuple(line for line, _ in shown), tuple(text for _, text in shown)
        return Step(self.text, math, self.sketch, None, number, self.topic, lines, figures)
