"""The mistakes that explain a wrong equation."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq

from hwgen.beam.model import DistributedLoad
from hwgen.beam.response import Response
from hwgen.errors import InputError
from hwgen.exact.formula import ONE
from hwgen.exact.numeric import approximate
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.grading.equation_answers import EquationAnswer
from hwgen.grading.mistakes import unit_slips
from hwgen.methods.rigidity import TIMES_EI
from hwgen.notation.syntax import Node

REPEATABLE = ("origin", "wrong-end", "half-omitted", "round-brackets", "ei-omitted")
"""Habits, which spoil every equation of a problem in the same way and are charged once."""
_Misread = Callable[[], Iterable[tuple[str, Response]]]


def slip_in(answer: EquationAnswer, misread_beams: _Misread) -> str:
    """The likeliest one. Empty if none fits."""
    key = answer.target.key
    for name, meant in _as_meant(answer):
        with suppress(InputError, ZeroDivisionError):
            if meant.fits(key):
                return name
    for name, values in _mistaken_curves(answer, misread_beams):
        if any(values) and answer.fits(values):
            return name
    return ""


def _as_meant(answer: EquationAnswer) -> Iterator[tuple[str, EquationAnswer]]:
    """The student's equation with each mistake undone."""
    target, size = answer.target, max(map(abs, answer.target.key))
    if not size or not any(answer.values):
        return
    yield "sign", answer.times(-ONE)
    if target.kind in TIMES_EI and target.rigidity:
        consistent = approximate(target.units.factor(target.unit.dimension) / target.unit.factor)
        yield "ei-omitted", replace(answer, factor=consistent / target.rigidity)
    for factor in unit_slips(target.unit, answer.given_unit, max(map(abs, answer.values)) / size):
        yield "unit", answer.times(1 / factor)
    for origin in dict.fromkeys([target.start, *(x for x in target.nodes if x < target.start)]):
        if origin:
            yield "origin", replace(answer, own_x=partial(_measured, origin, 1))
    for origin in dict.fromkeys([target.nodes[-1], target.end]):
        mirrored = replace(answer, own_x=partial(_measured, origin, -1))
        yield "wrong-end", mirrored
        if target.kind in ("shear", "slope"):  # A derivative changes its sign with the direction of x.
            yield "wrong-end", mirrored.times(-ONE)
    if len(target.segments) > 1:
        yield "round-brackets", replace(answer, tree=_with_macaulay_brackets(answer.tree))
    for halved in _with_one_term_halved(answer.tree):
        yield "half-omitted", replace(answer, tree=halved)


def _measured(origin: fmpq, way: int, x: fmpq) -> fmpq:
    return (x - origin) * way


def _with_macaulay_brackets(node: Node) -> Node:
    inner = node.children[0] if node.kind == "group" else None
    if inner and inner.kind == "-" and inner.children[0] == Node("name", value="x"):
        return Node("bracket", node.children)
    return node._replace(children=tuple(map(_with_macaulay_brackets, node.children)))


def _with_one_term_halved(node: Node) -> Iterator[Node]:
    """Each term that has a square in it, such as 9x^2 or 9(x - 2)(x - 2)."""
    inner = node.children[0] if node.kind in ("/", "neg", "group") else None
    if node.kind in ("+", "-") or (inner and "x" not in {n for child in node.children[1:] for n in child.names()}):
        for index, child in enumerate(node.children):
            for halved in _with_one_term_halved(child):
                yield node._replace(children=(*node.children[:index], halved, *node.children[index + 1 :]))
    elif _degree(node) == 2:
        yield Node("/", (node, Node("number", value=fmpq(2))))


def _degree(node: Node) -> fmpq:
    if node.kind == "^" and (power := _plain_number(node.children[1])) is not None:
        return _degree(node.children[0]) * power
    degrees = [fmpq(int(node == Node("name", value="x"))), *map(_degree, node.children)]
    return sum(degrees, fmpq(0)) if node.kind == "*" else max(degrees)


def _plain_number(node: Node) -> fmpq | None:
    return _plain_number(node.children[0]) if node.kind == "group" else node.value if node.kind == "number" else None


def _mistaken_curves(answer: EquationAnswer, misread_beams: _Misread) -> Iterator[tuple[str, list[fmpq]]]:
    target = answer.target
    if target.kind not in TIMES_EI:
        for doubled in _doubled_loads(answer):
            yield "half-omitted", [value + extra for value, extra in zip(target.key, doubled, strict=True)]
        if len(target.segments) == 1 and target.segments.start:
            # The equation of the stretch before, without the term for what acts where this one begins.
            before = target.posed.solution.curve(target.kind, target.segments.start - 1)
            yield "load-omitted", [approximate(before(x * target.metres)) / target.size_of_unit for x in target.xs]
    for name, response in misread_beams():
        with suppress(InputError, ZeroDivisionError):
            yield name, target.values_of(response)


def _doubled_loads(answer: EquationAnswer) -> Iterator[list[fmpq]]:
    """What each distributed load adds if it counts twice: by an arm of x for x/2, or a triangle without its half."""
    target = answer.target
    for load in target.layout.beam.loads:
        if not isinstance(load, DistributedLoad) or (target.kind == "shear" and not load.intensity.degree):
            continue
        (start, on_load), (end, after_load) = load.moments()
        pieces: list[Polynomial] = [NOTHING, on_load, on_load + after_load]
        for beyond in NOTHING, pieces[-1]:  # From the left end, and from the right.
            values = []
            for x in (each * target.metres for each in target.xs):
                moment = pieces[(x > approximate(start)) + (x > approximate(end))] - beyond
                values.append(approximate((moment if target.kind == "moment" else moment.derivative())(x)))
            yield [value / target.size_of_unit for value in values]
