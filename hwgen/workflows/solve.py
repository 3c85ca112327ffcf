"""Solving single beams."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from hwgen.beam.quantities import QUANTITIES, Finder, quantity_of
from hwgen.errors import CheckError, InputError, located
from hwgen.exact.formula import Scalar, symbol, symbols_in
from hwgen.exact.lazy import lazy
from hwgen.exact.numeric import nearest_float
from hwgen.exact.text import exact_text
from hwgen.methods.steps import Step
from hwgen.notation.evaluate import Measure
from hwgen.notation.prose import plain_prose
from hwgen.notation.syntax import Node
from hwgen.notation.units import NO_UNIT, Dimension, si_unit
from hwgen.problems.beam_file import BeamFile, load_beam_data, read_beam_file
from hwgen.problems.ignored_keys import ignored_trial
from hwgen.problems.section_quantities import marked_name
from hwgen.problems.section_workbook import workbook_for
from hwgen.problems.typical import with_typical_values
from hwgen.problems.workbook import Ask
from hwgen.problems.working import Worked, agree, printed


class Result:
    """One answer. Where the beam has units it is in newtons, metres and radians."""

    def __init__(self, scalar: Scalar, unit: str | None, name_exactly: Callable[[], Measure] | None = None) -> None:
        """With `name_exactly`, the scalar is only close: a root is not named until its exact form is asked for."""
        self._close, self.unit, self._name_exactly = scalar, unit, name_exactly

    @lazy
    def _scalar(self) -> Scalar:
        return self._name_exactly().value if self._name_exactly else self._close

    @property
    def exact(self) -> str:
        """Text that SymPy reads."""
        return exact_text(self._scalar)

    @property
    def value(self) -> float | None:
        """None where symbols remain."""
        return None if symbols_in(self._close) else nearest_float(self._close)

    def as_sympy(self) -> Any:
        """A SymPy expression, whose symbols are positive."""
        from hwgen.exact.sympy_bridge import to_sympy

        return to_sympy(self._scalar)

    def __repr__(self) -> str:
        return f"Result({self.exact!r}, unit={self.unit!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and (self._scalar, self.unit) == (other._scalar, other.unit)

    def __hash__(self) -> int:
        return hash((self._scalar, self.unit))

    def __reduce__(self) -> tuple[object, ...]:
        return Result, (self._scalar, self.unit)


class ChosenShape(Result):
    """The answer to `lightest`. Its exact form is the shape's name, and it has no value."""

    def __init__(self, name: str) -> None:
        super().__init__(symbol(name), None)
        self.name = name

    @property
    def exact(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[object, ...]:
        return ChosenShape, (self.name,)


@dataclass(frozen=True)
class Solved:
    results: dict[str, Result]
    steps: list[Step] | None = None
    """Only where a method was asked for."""
    warnings: Sequence[str] = ()
    """Of keys that had no effect."""

    def __getitem__(self, find: str) -> Result:
        return self.results[find]

    def __str__(self) -> str:
        lines = []
        for step in self.steps or ():
            working = [*step.plain_table(), *step.plain_lines()]
            lines += [f"  {plain_prose(step.text)}", *(f"      {line}" for line in working)]
        for find, result in self.results.items():
            rounded = "" if result.value is None or result.exact.lstrip("-").isdigit() else f" = {result.value:.6g}"
            lines.append(f"  {find} = {result.exact}{rounded} {result.unit or ''}".rstrip())
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        results = {find: {"exact": r.exact, "value": r.value, "unit": r.unit} for find, r in self.results.items()}
        return {"results": results} | ({} if self.steps is None else {"steps": [step.as_json() for step in self.steps]})


def solve(
    beam: str | os.PathLike[str] | Mapping[str, Any],
    find: Sequence[str] | None = None,
    *,
    method: str | None = None,
    pdf: str | os.PathLike[str] | None = None,
    engine: str | None = None,
    paper: str = "a4",
) -> Solved:
    """Solve a beam file, or a mapping with the structure of one or of its `[beam]` table.

    `find` replaces the file's own list. With `method` the results are that hand method's, with its steps.
    `pdf` names a file to write the solution sheet to.
    """
    if isinstance(beam, Mapping):
        return _solve(
            dict(beam) if beam.keys() & {"beam", "cross_section"} else {"beam": beam}, find, method, pdf, engine, paper
        )
    data = load_beam_data(Path(beam))
    with located(beam):
        return _solve(data, find, method, pdf, engine, paper)


def _solve(
    data: object,
    find: Sequence[str] | None,
    method: str | None,
    pdf: str | os.PathLike[str] | None,
    engine: str | None,
    paper: str,
) -> Solved:
    data = data | {"find": find} if find and isinstance(data, dict) else data
    file = read_beam_file(data, method)
    finder, steps = file.posed.finder(), None
    if file.method:
        worked = _work(file)
        results = {
            text: Result(each.result.value, _unit(finder, each.result.dimension)) for text, each in worked.items()
        }
        steps = [step for each in worked.values() for step in each.told("The answer is")]
    else:
        results = {text: _result(finder, text, node) for text, node in file.finds.items()}
    for text in (text for text, node in file.finds.items() if marked_name(node) == "lightest"):
        results[text] = ChosenShape(file.posed.shape_names[file.posed.choice.lightest[0]])
    if pdf:
        from hwgen.render.single import write_beam_solution

        # Results are in newtons and metres, but on a sheet the numbers beside symbols are in the author's units.
        posed = file.posed
        has_formulas = any(result.value is None for result in results.values()) or posed.is_symbolic
        shown = read_beam_file(data, method, posed.system) if posed.system and has_formulas else file
        beam, relations = with_typical_values(shown.posed.beam)
        shown = shown if beam is shown.posed.beam else replace(shown, posed=shown.posed.with_beam(beam))
        write_beam_solution(shown, _work(shown), relations, Path(pdf), engine, paper)
    return Solved(results, steps, list(ignored_trial(file.posed.trial, file.posed.method)) if file.posed.trial else [])


def _result(finder: Finder, text: str, node: Node) -> Result:
    if node.kind == "name" and quantity_of(node) and (close := finder.peak_value(node.value)):
        return Result(close, _unit(finder, QUANTITIES[node.value].dimension), partial(_measure, finder, text, node))
    value, dimension = _measure(finder, text, node)
    return Result(value, _unit(finder, dimension))


def _unit(finder: Finder, dimension: Dimension | None) -> str | None:
    return si_unit(dimension).name or None if finder.has_units and dimension is not None else None


def _measure(finder: Finder, text: str, node: Node) -> Measure:
    try:
        return finder.find(node)
    except InputError as error:
        raise InputError(f"find `{text}`: {error}") from None


def _work(file: BeamFile) -> dict[str, Worked]:
    exact = {text: _measure(file.posed.finder(), text, node) for text, node in file.finds.items()}
    book = workbook_for(file.posed, file.source, list(file.finds.values()))
    worked = {}
    for text, node in file.finds.items():
        unit = NO_UNIT if symbols_in(exact[text].value) else file.posed.usual_unit(node, exact[text])
        with located(f"find `{text}`"):
            worked[text] = book.work(Ask(node, unit))
            if not agree(worked[text].result.value, exact[text].value, file.posed):
                raise CheckError(
                    f"{file.posed.method} and the solver differ. This is a fault in hwgen; please report it"
                )
    return dict(zip(worked, printed(list(worked.values())), strict=True))
