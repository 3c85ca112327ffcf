"""A student's diagram on their feedback sheet: drawn over the right one, and box by box."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from flint import fmpq

from hwgen.beam.diagram import Stretch, largest_size
from hwgen.exact.numeric import from_decimal
from hwgen.figures.beam_figure import curve_symbol
from hwgen.figures.pgf import figure_pgf
from hwgen.figures.shapes import Figure, Point
from hwgen.figures.student_diagrams import overlay, sketched
from hwgen.grading.marks import DrawnRow, MarkedDiagram
from hwgen.problems.curve_answers import box_latex
from hwgen.problems.diagram_table import COLUMNS, DiagramKey, box_number
from hwgen.problems.keys import Key
from hwgen.render.diagram_views import headings_of, stretch_words
from hwgen.render.views import View

_STEPS = 24


def feedback_view(marked: MarkedDiagram, key: Key, *, shows_key: bool) -> View:
    diagram = key.diagram
    assert diagram
    rows = [
        {"stretch": stretch_words(diagram, index), "cells": list(_cells(marked, diagram, index, shows_key))}
        for index in range(len(diagram.stretches))
    ]
    figure = overlay_of(marked, key, shows_key=shows_key)
    notes = ["A value in brackets was left empty, and is that of the box next to it."] if marked.implied else []
    notes += ["Red lost marks."] if "wrong" in marked.verdicts.values() else []
    notes += ["Green follows from your earlier values."] if "carried" in marked.verdicts.values() else []
    headings = headings_of(diagram, key)
    return {"picture": figure_pgf(figure), "headings": headings, "rows": rows, "note": " ".join(notes)}


def _cells(marked: MarkedDiagram, diagram: DiagramKey, index: int, shows_key: bool) -> Iterator[View]:
    for holds, own, right in zip(COLUMNS, marked.rows[index], diagram.row(index), strict=True):
        verdict = marked.verdicts.get(box_number(index, holds), "correct")
        written = rf"\text{{{own}}}" if isinstance(own, str) else _number(own)
        yield {
            "number": box_number(index, holds),
            "own": f"({written})" if box_number(index, holds) in marked.implied else written,
            "verdict": verdict,
            "key": (box_latex(right) if right is not None else r"\text{none}")
            if shows_key and verdict != "correct"
            else "",
        }


def _number(value: float | None) -> str:
    return box_latex(None if value is None else from_decimal(repr(value)))


def overlay_of(marked: MarkedDiagram, key: Key, *, shows_key: bool) -> Figure:
    diagram = key.diagram
    assert diagram
    stretches, runs, crosses = diagram.stretches, list[list[Point]](), list[tuple[Point, str]]()
    size = max((abs(v) for row in marked.rows for v in (row[0], row[1], row[4]) if v), default=1.0)
    for index, (row, true) in enumerate(zip(marked.rows, stretches, strict=True)):
        (start, end, _, peak_at, peak), left, right = row, float(true.left), float(true.right)
        inside = peak_at is not None and left <= peak_at <= right
        for holds, x, y in ("start", left, start), ("end", right, end), ("peak", peak_at if inside else None, peak):
            boxes = [box_number(index, each) for each in COLUMNS if each.startswith(holds)]
            is_new = all(point != (x, y) and (holds == "start" or point != (left, y)) for point, _ in crosses)
            if x is not None and y is not None and is_new and "wrong" in map(marked.verdicts.get, boxes):
                crosses.append(((x, y), rf"\text{{box {boxes[-1]}: }}{_number(y)}"))
        if start is None or end is None:
            runs.append([])
            continue
        line = _line(row, true, diagram, size, knows_key=shows_key)
        joins = [(left, 0.0)] if not index else runs[-1][-1:]
        runs.append([*joins, *line])
    if runs[-1] and diagram.has_jump_at_end and "not-closed" not in marked.slips:  # Else it is left hanging.
        runs[-1].append((float(stretches[-1].right), 0.0))
    right_one = [point for each in stretches for point in _trace(each)] if shows_key and largest_size(stretches) else []
    places = [float(each.left) for each in stretches] + [float(stretches[-1].right)]
    title = curve_symbol(diagram.kind, "deflection-up") + (r"\,{\downarrow}" if diagram.is_downward else "")
    title += rf"\ ({key.unit.latex})" if key.unit.powers else ""
    stations = list(zip(places, diagram.letters, strict=True))
    return overlay(title, stations, runs, crosses, right_one, is_downward=diagram.is_downward)


def _trace(stretch: Stretch) -> list[Point]:
    xs = (stretch.left + (stretch.right - stretch.left) * fmpq(n, _STEPS) for n in range(_STEPS + 1))
    return [(float(x), float(stretch.curve(x))) for x in xs]


def _line(row: DrawnRow, true: Stretch, diagram: DiagramKey, size: float, *, knows_key: bool) -> Sequence[Point]:
    """A table says only which way a curve bends. If that and its peak are right, it is bent as the key is."""
    start, end, shape, peak_at, peak = row
    assert start is not None and end is not None
    left, right = float(true.left), float(true.right)
    if knows_key and shape == diagram.as_drawn(true.shape):
        lifts = start - float(true.start), end - float(true.end)
        bent = [(x, y + lifts[0] + (lifts[1] - lifts[0]) * (x - left) / (right - left)) for x, y in _trace(true)]
        if peak is None or peak_at is None:
            is_like = not true.peaks
        else:
            beside = next((a for a, b in pairwise(bent) if a[0] <= peak_at <= b[0]), None)
            is_like = beside is not None and abs(beside[1] - peak) < 0.03 * size
        if is_like:
            return bent
    bulge = {"domed": 1, "cupped": -1}.get(shape or "", 0) * (-1 if diagram.is_downward else 1)
    turn = (peak_at, peak) if peak_at is not None and peak is not None and left < peak_at < right else None
    return sketched((left, start), (right, end), turn, bulge, size, is_wavy=shape == "wavy")
