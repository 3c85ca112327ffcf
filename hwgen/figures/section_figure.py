"""The figure of a cross-section with its dimensions, a table of steel shapes, and both beside a beam."""

from collections.abc import Callable, Sequence

from hwgen.exact.numeric import Sample
from hwgen.figures import glyphs
from hwgen.figures.section_drawing import SectionDrawing
from hwgen.figures.shapes import GREY, Canvas, Figure, Place, Style, label_box, label_width, shifted, stacked
from hwgen.section.cross_section import CrossSection, Dimensioning, Size

_THIN = Style(GREY, width=0.4)
_ROOM_FOR_ARROWS, _ROW, _COLUMN_GAP = 11, 13, 12
_WIDEST_PAIR = 490
"""In points. A page would shrink anything wider by more than a twentieth."""


def section_figure(section: CrossSection, sample: Sample, caption: Callable[[Size], str], note: str = "") -> Figure:
    """`note` is LaTeX to stand underneath."""
    drawing = SectionDrawing(section, sample)
    drawing.body()
    widths = [each for each in section.dimensions if each.place == "across"]
    on_faces = [each for each in widths if each.level in (0, section.depth)]
    diameters = [(p.centroid, p.h) for p in section.pieces if p.kind == "circle" and p.name.startswith("hole")]
    for each in (each for each in widths if each not in on_faces):
        is_diameter = (each.level, each.size.value) in diameters
        _inner_width(drawing, each, caption(each.size) + (r"\text{ dia.}" if is_diameter else ""))
    drawing.figure_box()
    for each in on_faces:
        _width_on_face(drawing, each, caption(each.size))
    for place, side in ("left", -1), ("right", 1):
        heights = [each for each in section.dimensions if each.place == place]
        for column in _columns(drawing, heights):
            _heights(drawing, [(each, caption(each.size)) for each in column], side)
    for piece in section.pieces if section.has_two_materials else ():
        if not piece.is_hole:
            _name_layer(drawing, drawing.at(piece.centroid), piece.name)
    drawing.reserve(0, drawing.height, 0, drawing.height + 4)
    if note:
        drawing.label(note, [(0, min(box.bottom for box in drawing.taken) - 11, "centre")], -5)
    return drawing.figure()


def _name_layer(drawing: SectionDrawing, y: float, name: str) -> None:
    x = -drawing.half_width - 12
    places: list[Place] = [(x - gap, y - 2.5, "right") for gap in range(0, 90, 10)]
    if label := drawing.label(rf"\text{{{name}}}", places, 2):
        ends = (label.x + 1, label.y + 2.5), (drawing.edges(y)[0] + 2, y)
        drawing.draw(_THIN, *([] if drawing.strikes_label(*ends) else [ends]))


def _dimension_line(drawing: SectionDrawing, start: float, end: float, level: float, upright: bool) -> None:
    """Where there is no room between the ends, the arrows come from outside."""

    def point(along: float) -> tuple[float, float]:
        return (level, along) if upright else (along, level)

    is_narrow = end - start < _ROOM_FOR_ARROWS
    reach = 7 if is_narrow else 0
    drawing.draw(_THIN, [point(start - reach), point(end + reach)])
    for along, degrees in (start, 180), (end, 0):
        head = glyphs.arrowhead((degrees + 180 * is_narrow + 90 * upright) % 360, 4, GREY)
        drawing.stamp(head, *point(along), reserve=False)
    (left, bottom), (right, top) = point(start - reach), point(end + reach)
    drawing.reserve(
        left - 1.2 * upright, bottom - 1.2 * (not upright), right + 1.2 * upright, top + 1.2 * (not upright)
    )


def _inner_width(drawing: SectionDrawing, dimension: Dimensioning, latex: str) -> None:
    start, y = drawing.at(dimension.start), drawing.at(dimension.level)
    end = start + drawing.at(dimension.size.value)
    _dimension_line(drawing, start, end, y, False)
    if end - start > label_width(latex) and drawing.label(latex, [((start + end) / 2, y + 3.6, "centre")], 0):
        return
    left, right = drawing.edges(y)
    gaps = range(9, 70, 6)
    places: list[Place] = [(right + gap, y - 2.5, "left") for gap in gaps]
    on_the_left: list[Place] = [(left - gap, y - 2.5, "right") for gap in gaps]
    label = drawing.label(latex, places if start + end > 0.01 or latex.endswith("dia.}") else on_the_left)
    if label:
        box = label_box(label)
        drawing.draw(_THIN, [(end, y), (box.left, y)] if box.left > end else [(box.right, y), (start, y)])


def _width_on_face(drawing: SectionDrawing, dimension: Dimensioning, latex: str) -> None:
    start, face = drawing.at(dimension.start), drawing.at(dimension.level)
    end = start + drawing.at(dimension.size.value)
    is_above = face > 0
    y = max(box.top for box in drawing.taken) + 6 if is_above else min(box.bottom for box in drawing.taken) - 6
    is_round = drawing.section.shape in ("circle", "tube")
    foot = drawing.height / 2 - 6 if is_round else face + (1.5 if is_above else -1.5)
    drawing.draw(_THIN, *([(x, foot), (x, y + (2 if is_above else -2))] for x in (start, end)))
    _dimension_line(drawing, start, end, y, False)
    depth = 3.5 if "frac" in latex else 0
    drawing.label(
        latex, [((start + end) / 2, y + 3.6 + depth if is_above else y - 10 - depth, "centre")], 3 if is_above else -3
    )


def _columns(drawing: SectionDrawing, heights: Sequence[Dimensioning]) -> list[list[Dimensioning]]:
    """Heights that do not overlap share a line. The shorter ones stand nearer the section."""

    def span(each: Dimensioning) -> tuple[float, float]:
        return drawing.at(each.start) + 0.01, drawing.at(each.start + each.size.value) - 0.01

    columns: list[list[Dimensioning]] = []
    for each in sorted(heights, key=lambda each: drawing.at(each.size.value)):
        low, high = span(each)
        free = (column for column in columns if all(b < low or high < a for a, b in map(span, column)))
        if (column := next(free, None)) is None:
            columns.append([each])
        else:
            column.append(each)
    return columns


def _heights(drawing: SectionDrawing, column: Sequence[tuple[Dimensioning, str]], side: int) -> None:
    spans = [(drawing.at(each.start), drawing.at(each.start + each.size.value)) for each, _ in column]
    beside = [box for box in drawing.taken if any(box.bottom < end and start < box.top for start, end in spans)]
    x = side * (8 + max(box.right if side > 0 else -box.left for box in beside))
    for y in sorted({y for span in spans for y in span}):
        centres = [
            -drawing.at(p.offset)
            for p in drawing.section.pieces
            if p.is_hole and abs(drawing.at(p.centroid) - y) < 1e-6
        ]
        ends = (centres[0] if centres and side < 0 else drawing.edges(y)[side > 0] + 1.5 * side, y), (x + 2 * side, y)
        drawing.draw(_THIN, [(x - 3 * side, y), ends[1]] if drawing.strikes_label(*ends) else ends)
    for start, end in spans:
        if len(spans) > 1 and end - start < _ROOM_FOR_ARROWS and drawing.section.shape == "stack":
            drawing.draw(_THIN, [(x, start), (x, end)])  # The arrows of its neighbours mark its ends.
        else:
            _dimension_line(drawing, start, end, x, True)
    for (start, end), (_, latex) in sorted(zip(spans, column, strict=True), key=lambda pair: pair[0]):
        drawing.label(latex, [(x + 3 * side, (start + end) / 2 - 2.7, "left" if side > 0 else "right")], 1.5)


def table_figure(rows: Sequence[Sequence[str]], heading_rows: int) -> Figure:
    """Cells of LaTeX. The first column is set to the left, and the others to the right."""
    canvas, x = Canvas(), 0.0
    for number, column in enumerate(zip(*rows, strict=True)):
        width = max(map(label_width, column))
        for row, cell in enumerate(column):
            y = -_ROW * row - (4 if row >= heading_rows else 0)
            if cell:
                canvas.label(cell, [(x + width, y, "right") if number else (x, y, "left")], -1)
        x += width + _COLUMN_GAP
    for y in 11, -_ROW * heading_rows + 7, -_ROW * len(rows) + 4:
        canvas.draw(Style(width=0.4), [(-2, y), (x - _COLUMN_GAP + 2, y)])
        canvas.reserve(-2, y, x - _COLUMN_GAP + 2, y)
    return canvas.figure()


def side_by_side(left: Figure, right: Figure) -> Figure:
    """With their middles level; or one above the other, if the page is too narrow."""
    if left.box.right - left.box.left + right.box.right - right.box.left > _WIDEST_PAIR:
        return centred_under(left, right)
    rise = (left.box.top + left.box.bottom - right.box.top - right.box.bottom) / 2
    moved = shifted(right, left.box.right - right.box.left + 14, rise)
    box = left.box._replace(
        right=moved.box.right, bottom=min(left.box.bottom, moved.box.bottom), top=max(left.box.top, moved.box.top)
    )
    return Figure([*left.shapes, *moved.shapes], box)


def centred_under(upper: Figure, lower: Figure) -> Figure:
    return stacked(upper, shifted(lower, (upper.box.left + upper.box.right - lower.box.left - lower.box.right) / 2, 0))
