"""The steps of a worked solution: as a method drafts them, and as they are printed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, TypeAlias

from hwgen.equations.line import Line
from hwgen.equations.markup import LATEX, MATHML, PLAIN, portable
from hwgen.equations.writing import Figures, Writer, rounded_to
from hwgen.figures.shapes import Figure
from hwgen.notation.plain import plain_math
from hwgen.notation.prose import pieces, plain_prose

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
    "transformed",
    "centroid",
    "second-moment",
    "fibre",
    "first-moment",
    "shear-stress",
    "limits",
    "diagram-areas",
    "diagram-values",
    "diagram-shapes",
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

    def plain_table(self) -> list[str]:
        if not self.table:
            return []
        rows = [list(map(plain_prose, self.table.headings)), *(list(map(plain_math, row)) for row in self.table.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]

    def mathml_lines(self) -> list[str]:
        """Empty unless the step has `lines`."""
        writer = Writer(MATHML, self.figures)
        opening = '<math xmlns="http://www.w3.org/1998/Math/MathML" display="inline">'
        return [f"{opening}<mrow>{writer.line(line)}</mrow></math>" for line in self.lines]

    def as_json(self) -> dict[str, str]:
        lines = list(map(portable, self.math))
        if self.table:
            headings = [
                "".join(
                    piece.text if piece.math else rf"\text{{{piece.text}}}" for piece in pieces(heading) if piece.text
                )
                for heading in self.table.headings
            ]
            rows = [headings, *(list(map(portable, row)) for row in self.table.rows)]
            body = r" \\ ".join(" & ".join(row) for row in rows)
            lines.insert(0, rf"\begin{{array}}{{{'l' * len(rows[0])}}}{body}\end{{array}}")
        math = r" \\ ".join(lines)
        return {"text": self.text, "math": rf"\begin{{gathered}}{math}\end{{gathered}}" if len(lines) > 1 else math}


@dataclass
class DraftTable:
    """A table whose cells are lines of working, or words."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Line | str]]
    results_only: Sequence[int] = ()
    """The columns that show only their last side, since the heading says how it comes from the others."""

    def printed(self, writer: Writer) -> Table:
        def cell(column: int, content: Line | str) -> str:
            if isinstance(content, str):
                return content
            return (column not in self.results_only and writer.line(content)) or writer.write(content.sides[-1])

        return Table(tuple(self.headings), tuple(tuple(cell(*each) for each in enumerate(row)) for row in self.rows))


@dataclass
class Draft:
    """A step whose numbers are not rounded yet, since later lines decide how many figures they need."""

    text: str
    lines: list[Line]
    sketch: Callable[[], Figure] | None = None
    topic: Topic = ""
    table: DraftTable | None = None

    @property
    def all_lines(self) -> list[Line]:
        cells = (cell for row in (self.table.rows if self.table else ()) for cell in row)
        return [*(cell for cell in cells if isinstance(cell, Line)), *self.lines]

    def printed(self, number: int, figures: Figures) -> Step:
        writer = Writer(LATEX, figures)
        shown: Sequence[tuple[Line, str]] = [(line, text) for line in self.lines if (text := writer.line(line))]
        lines, math = tuple(line for line, _ in shown), tuple(text for _, text in shown)
        table = self.table.printed(writer) if self.table else None
        sketch = self.sketch and partial(_drawn, self.sketch, figures)
        return Step(self.text, math, sketch, table, number, self.topic, lines, figures)


def _drawn(sketch: Callable[[], Figure], figures: Figures) -> Figure:
    with rounded_to(figures):
        return sketch()
