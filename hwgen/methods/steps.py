"""A worked solution as data, which LaTeX and HTML both render."""

from collections.abc import Callable
from dataclasses import dataclass

from hwgen.figures.shapes import Figure


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    """Prose."""
    rows: tuple[tuple[str, ...], ...]
    """Maths."""


@dataclass(frozen=True)
class Step:
    text: str
    """Prose: a sentence or two, with maths between dollar signs."""
    math: tuple[str, ...] = ()
    """Lines of LaTeX, each of which may be broken at its operators."""
    sketch: Callable[[], Figure] | None = None
    """Drawn only if the step is shown."""
    table: Table | None = None

    def as_json(self) -> dict[str, str]:
        lines = list(self.math)
        if self.table:
            rows = [[rf"\text{{{heading}}}" for heading in self.table.headings], *self.table.rows]
            body = r" \\ ".join(" & ".join(row) for row in rows)
            lines.insert(0, rf"\begin{{array}}{{{'l' * len(rows[0])}}}{body}\end{{array}}")
        math = r" \\ ".join(lines)
        return {"text": self.text, "math": rf"\begin{{gathered}}{math}\end{{gathered}}" if len(lines) > 1 else math}
