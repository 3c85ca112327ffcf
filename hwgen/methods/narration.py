"""Steps are told once, and only if something that was asked depends on them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from hwgen.figures.shapes import Figure
from hwgen.methods.steps import Step, Table

_P = ParamSpec("_P")
_R = TypeVar("_R")
_N = TypeVar("_N", bound="Narrator")


class _Passage(list["Step | _Passage"]):
    """The steps of one calculation, with the passages of those it rests on."""

    told = False
    result: Any = None


class Narrator:
    def __init__(self) -> None:
        self._passage = _Passage()
        self._calculations: dict[tuple[object, ...], _Passage] = {}

    def say(
        self, text: str, *math: str, sketch: Callable[[], Figure] | None = None, table: Table | None = None
    ) -> None:
        self._passage.append(Step(text, math, sketch, table))

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Calculate without telling. The steps are kept in case they are needed later."""
        outer, self._passage = self._passage, _Passage()
        try:
            yield
        finally:
            self._passage = outer

    def new_steps(self) -> list[Step]:
        """What has been said since the last call."""
        passage, self._passage = self._passage, _Passage()
        return list(_untold(passage))


def _untold(passage: _Passage) -> Iterator[Step]:
    passage.told = True
    for item in passage:
        if isinstance(item, Step):
            yield item
        elif not item.told:
            yield from _untold(item)


def narrated(calculation: Callable[Concatenate[_N, _P], _R]) -> Callable[Concatenate[_N, _P], _R]:
    """Remember a calculation's result together with what it said."""

    @wraps(calculation)
    def remembered(self: _N, /, *arguments: _P.args, **keywords: _P.kwargs) -> _R:
        key = (calculation, *arguments)
        if (passage := self._calculations.get(key)) is None:
            with self.quietly():
                passage = self._passage
                passage.result = calculation(self, *arguments, **keywords)
            self._calculations[key] = passage
        self._passage.append(passage)
        result: _R = passage.result
        return result

    return remembered
