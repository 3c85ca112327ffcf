"""What every part of a hand method works with: the beam, the pen, the names, and the steps so far."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import wraps
from itertools import combinations
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from flint import fmpq

from hwgen.beam.diagram import MomentSide
from hwgen.beam.layout import Layout, load_sizes, load_symbols
from hwgen.beam.model import Convention, deflection_sign
from hwgen.beam.response import Response
from hwgen.equations.line import Line, line
from hwgen.equations.pen import Pen
from hwgen.equations.tree import Expr
from hwgen.exact.formula import Scalar, symbol, symbols_in, total
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.shapes import Figure
from hwgen.methods.names import Names
from hwgen.methods.steps import Draft, DraftTable, Topic
from hwgen.notation.units import Dimension, UnitSystem

_P = ParamSpec("_P")
_R = TypeVar("_R")
_S = TypeVar("_S")


class Derivation(NamedTuple):
    """How a value of the beam follows from the data as the problem gives them."""

    first: Sequence[Line] = ()
    """Lines that must come before, such as I from the sides of a rectangle."""
    sides: Sequence[Expr] = ()
    """The formula and the numbers put in, without the result."""


class Data:
    """The data as the problem gives them. This plain one knows nothing more than the beam does."""

    def values(self) -> Mapping[str, Scalar]:
        """Of the author's names, in the units of the working."""
        return {}

    def conversions(self) -> Sequence[Line]:
        """Of lengths and loads that are given in other units than those of the working."""
        return ()

    def rigidity(self, section: int | None, x: Scalar) -> Derivation:
        """At a place in one of the beam's sections, or outside all of them."""
        return Derivation()

    def rigidity_formula(self, section: int | None, x: Scalar) -> Expr | None:
        """In the author's names."""
        return None

    def support(self, name: str, key: str) -> Derivation:
        """`key` is k, k_rot or settlement."""
        return Derivation()


class Trial(NamedTuple):
    """A trial function of the Rayleigh-Ritz method."""

    value: Scalar
    general: Scalar | None = None
    """The same with the symbol L for the length of the beam, where the length is a number."""
    dimension: Dimension | None = None


@dataclass(frozen=True)
class Setting:
    """How a beam is to be worked."""

    system: UnitSystem | None = None
    symbolic: bool = False
    convention: Convention = "deflection-up"
    trials: Sequence[Trial] = ()
    data: Data = field(default_factory=Data)
    solved: Response | None = None
    """The same beam in any units, for sketches of its shape. No number in the working comes from it."""
    is_statics: bool = False
    """Whether nothing is asked about slope or deflection."""
    in_decimals: bool = False
    """See `Pen`."""
    moment_side: MomentSide = "compression"


def _has_cumbersome_length(layout: Layout) -> bool:
    """Such as l1 + l2, where other places have symbols of their own, so that it would stand in every lever arm."""
    own = symbols_in(layout.beam.length)
    is_sum = len(own) > 1 and layout.beam.length == total([symbol(name) for name in own])
    return is_sum and any(symbols_in(x) - own for x in layout.nodes)


class Resultant(NamedTuple):
    """Of a distributed load, once it has been found."""

    force: Scalar
    x: Scalar | None = None


class Desk:
    """Shared by a method and its helpers."""

    def __init__(self, layout: Layout, setting: Setting) -> None:
        self.layout, self.setting = layout, setting
        self.pen = Pen(setting.system, setting.symbolic, layout.beam.ordering, setting.in_decimals)
        self.pen.loads = load_symbols(layout) if setting.symbolic else ()
        supports = [support.at for _, support in sorted(layout.supports.items())]
        if supports and isinstance(span := supports[-1] - supports[0], fmpq):
            self.pen.span = span
        sizes = [size for size, _ in load_sizes(layout)]
        for datum in (
            (*sizes, *(end - start for start, end in combinations(layout.nodes, 2))) if not setting.symbolic else ()
        ):
            self.pen.keep_fractions([datum])
        self.names = Names(layout, self.pen, setting.convention, setting.data.values)
        if setting.symbolic and not setting.in_decimals and _has_cumbersome_length(layout):
            self.pen.name_length(self.names.free("L", "L_t"), layout.beam.length)
        self.sign = deflection_sign(setting.convention)
        self.minus = "-" if self.sign < 0 else ""
        self.drafts: list[Draft] = []
        self.resultants: dict[tuple[Scalar, Scalar, Polynomial], Resultant] = {}
        """By the start, the end and the intensity of the load."""
        self._said: set[Hashable] = set()
        self._counts = Counter[str]()
        self._waiting: list[str] = []
        self._ending = ""
        self._remarks: list[Draft] = []

    def say(
        self,
        text: str,
        *lines: Line,
        sketch: Callable[[], Figure] | None = None,
        topic: Topic = "",
        table: DraftTable | None = None,
    ) -> None:
        text = " ".join([*self._waiting, text]).strip() + self._ending
        self.drafts.append(Draft(text, list(lines), sketch, topic, table))
        self._waiting, self._ending = [], ""

    def say_last(self, sentence: str) -> None:
        """At the end of the text of whichever step comes next. The sentence has a space before it."""
        self._ending += sentence

    def say_next(self, sentence: str) -> None:
        """At the start of whichever step comes next."""
        self._waiting.append(sentence)

    def say_also(self, sentence: str) -> None:
        """At the end of the text of the last step. The sentence has a space before it."""
        self.drafts[-1].text += sentence

    def remark(self, text: str, *lines: Line) -> None:
        """After the answer to the part in hand."""
        self._remarks.append(Draft(text, list(lines), topic="remark"))

    def has_remarks(self) -> bool:
        return bool(self._remarks)

    def forget_remarks(self) -> None:
        """They were about a value that turns out not to be the answer."""
        self._remarks = []

    def last_line(self) -> Line | None:
        """Of the part in hand."""
        return self.drafts[-1].lines[-1] if self.drafts and self.drafts[-1].lines else None

    def take_drafts(self) -> list[Draft]:
        """What has been said since the last call."""
        if self._waiting:
            self.say(self._waiting.pop())
        drafts, self.drafts, self._remarks = self.drafts + self._remarks, [], []
        return drafts

    def add(self, *lines: Line) -> None:
        """To the last step."""
        self.drafts[-1].lines += lines

    def simplify(self, name: str, written: Expr, simpler: Expr, where: str = "") -> None:
        """On the line that has just found it, or else in a step of its own."""
        if (last := self.last_line()) and last.sides[-1] == written:
            last.sides = (*last.sides, simpler)
        else:
            self.say(f"Write ${name}${where} as a polynomial.", line(name, simpler))

    def is_new(self, what: Hashable) -> bool:
        """True the first time that it is asked."""
        is_new = what not in self._said
        self._said.add(what)
        return is_new

    def has_said(self, what: Hashable) -> bool:
        """Whether `is_new` has been asked about it."""
        return what in self._said

    def next_number(self, what: str) -> int:
        """From 1, for things that the working numbers."""
        self._counts[what] += 1
        return self._counts[what]

    def first_time(self, text: str) -> str:
        """An explanation that is given only once, with a space before it."""
        return f" {text}" if self.is_new(text) else ""


def once(calculation: Callable[Concatenate[_S, _P], _R]) -> Callable[Concatenate[_S, _P], _R]:
    """A calculation is done and told once for the same arguments. After that its result is simply known."""

    @wraps(calculation)
    def remembered(self: _S, /, *arguments: _P.args, **keywords: _P.kwargs) -> _R:
        results: dict[Any, _R] = self.__dict__.setdefault("_results", {})
        key = (calculation, *arguments)
        if key not in results:
            results[key] = calculation(self, *arguments, **keywords)
        return results[key]

    return remembered
