"""Keys that are valid but would have no effect, which is seldom what their author meant."""

from collections.abc import Iterator, Sequence

from hwgen.beam.quantities import free_names
from hwgen.methods.registry import method_named
from hwgen.notation.syntax import parse_authored
from hwgen.problems.parameters import DESIGNATION
from hwgen.problems.template import Part, Template
from hwgen.problems.variant import Problem


def ignored_in_problem(problem: Problem) -> Iterator[str]:
    template, spec = problem.template, problem.template.spec
    yield from ignored_trial(spec.trial, problem.method)
    if spec.beam.order and not template.free_symbols:
        yield '`order` is ignored, since every position has a number; to limit those, write require = ["a < L"]'
    if spec.deflection_limit and not (spec.beam.EI or spec.beam.sections or spec.cross_section):
        yield "`deflection_limit` is ignored, since the beam has no EI"
    if spec.tolerance and all(part.spec.tolerance or part.is_exact for part in template.parts):
        yield "`tolerance` is ignored, since every part has its own or is a count"
    for name in _unused_parameters(template):
        yield f"the parameter `{name}` is ignored, since nothing uses it"
    known = {name.lower(): name for name in (*spec.names, *spec.parameters)}
    for name in sorted(template.free_symbols - spec.names):
        if name.lower() in known:
            yield f"`{name}` is taken for a new symbol, and not for `{known[name.lower()]}`; check its case"
    for part in template.parts:
        yield from (f"part ({part.letter}): {text}" for text in _ignored_in_part(part))


def ignored_trial(trial: Sequence[str], method: str) -> Iterator[str]:
    if trial and not method_named(method).is_estimate:
        yield f"`trial` is ignored, since the method is {method} and not rayleigh-ritz"


def _ignored_in_part(part: Part) -> Iterator[str]:
    if part.is_formula and part.spec.unit:
        yield "`unit` is ignored, since the answer is a formula"
    if part.is_formula and part.spec.form == "number":
        yield '`form = "number"` is ignored, since a curve is always a formula'
    if part.is_diagram and part.spec.symbol:
        yield "`symbol` is ignored, since the answer is a diagram"
    if part.is_count and part.spec.tolerance:
        yield "`tolerance` is ignored, since a count must be exact"
    elif part.is_exact and part.spec.tolerance:
        yield "`tolerance` is ignored, since a choice or a rounded size must be exact"


def _unused_parameters(template: Template) -> list[str]:
    spec, parameters = template.spec, template.parameters
    used = {*spec.names, DESIGNATION}.union(*(free_names(part.find) for part in template.parts))
    for words in template.statement, *(part.prompt for part in template.parts):
        used |= words.names if words else set()
    for text in *spec.require, *spec.trial, spec.deflection_limit or "0":
        used |= parse_authored(text).names()
    for derived in parameters.derived.values():
        used |= derived.definition.names()
    # A derived parameter also serves students' formulas, and the figure's labels.
    return [name for name in parameters.drawn if name not in used]
