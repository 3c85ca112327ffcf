"""What a hand method must supply, and the helpers that all of them share."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from flint import fmpq

from hwgen.beam.layout import Layout, Station
from hwgen.beam.model import Restraint
from hwgen.beam.response import CurveKind, Response
from hwgen.equations.line import Line, line
from hwgen.equations.linear import form_of
from hwgen.equations.tree import Expr
from hwgen.exact.curves import Curve, curve_of
from hwgen.exact.formula import Scalar, X
from hwgen.exact.lazy import lazy
from hwgen.figures.beam_figure import reaction_symbol
from hwgen.methods.cuts import Cuts
from hwgen.methods.desk import Desk, Setting, once
from hwgen.methods.reactions import Reactions
from hwgen.methods.resultants import Resultants
from hwgen.methods.rigidity import TIMES_EI, Rigidity
from hwgen.methods.statics import Statics
from hwgen.methods.supports import Supports
from hwgen.notation.numbers import terminates


class Equation(NamedTuple):
    """A function of x in one segment."""

    written: Expr
    curve: Curve


class Method(Response):
    """A route to slopes, deflections and redundants, told step by step on its desk.

    What it tells is in the convention in force. As a `Response` it answers like any other, with deflection upward.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    is_estimate: ClassVar[bool] = False
    has_divided = False
    """Whether the last line of `shape` is already the slope or deflection itself."""

    def __init__(self, layout: Layout, setting: Setting) -> None:
        super().__init__(layout)
        self.desk = Desk(layout, setting)
        self.pen, self.names, self.sign = self.desk.pen, self.desk.names, self.desk.sign
        self.statics = Statics(layout)
        if not setting.symbolic and not layout.indeterminacy:
            reactions = self.statics.completed({}).values()
            # Sevenths and the like earn their place only where they come to be integrated.
            if (not setting.is_statics and self.pen.has_whole_span) or all(
                isinstance(each, fmpq) and terminates(3 * each) for each in reactions
            ):
                self.pen.keep_fractions(reactions)
        self.rigidity = Rigidity(self.desk)
        self.supports = Supports(self.desk, self.rigidity)
        self.reactions = Reactions(self.desk, self.statics, self.solve_redundants)
        self.cuts = Cuts(self.desk, self.reactions)
        self.resultants = Resultants(self.desk, self.reactions.loading)

    @classmethod
    def obstacle(cls, layout: Layout) -> str | None:
        """What this beam has that the method is not used for."""
        return None

    @abstractmethod
    def solve_redundants(self) -> Mapping[str, Expr]:
        """Enough reactions of an indeterminate beam for equilibrium to give the rest."""

    @abstractmethod
    def shape(self, kind: CurveKind, station: Station) -> Scalar:
        """EI times the slope or the deflection. The station's x may be the variable x."""

    @once
    def shape_equation(self, kind: CurveKind, segment: int) -> Equation:
        value = self.shape(kind, Station(X, segment))
        return Equation(self.pen.value(value), curve_of(value))

    def prepare_statics(self) -> None:
        """Before the search for the largest shear or moment."""
        self.resultants.balance()
        if len(self.layout.supports) > 1:
            self.reactions.find([min(self.statics.held, key=lambda name: self.statics.held[name][0])])

    def tell_reaction(self, name: str) -> Scalar:
        return self.reactions.tell(name)

    def internal(self, kind: CurveKind, station: Station, name: str) -> Scalar:
        """The shear force or the bending moment."""
        return self.cuts.value(kind, station, name)

    def internal_equation(self, kind: CurveKind, segment: int) -> Equation:
        series = self.cuts.curve(kind, segment)
        return Equation(series.written(self.pen), series.curve())

    def deviation(self, point: Station, tangent: Station, name: str) -> Scalar | None:
        """EI times a tangential deviation, if the method finds one directly."""
        return None

    def shape_name(self, kind: CurveKind, station: Station) -> str:
        side = ""
        if kind == "slope" and station.x in [self.layout.nodes[node] for node in self.layout.hinges]:
            side = "+" if station.x == self.layout.nodes[station.segment] else "-"
        return self.names.at(kind, station.x, side)

    def shape_line(self, kind: CurveKind, station: Station, *sides: Expr) -> Line:
        """Adds up the last of the sides, which give EI times a slope or deflection."""
        name = self.rigidity.times(self.shape_name(kind, station))
        return line(name, *sides, *self.pen.short_result(form_of(sides[-1]), TIMES_EI[kind]))

    def reaction(self, restraint: Restraint) -> Scalar:
        return self.reactions.values()[reaction_symbol(restraint)]

    @lazy
    def _aside(self) -> "Method":
        """The same method on a desk of its own, for looking at the whole beam without telling it."""
        return type(self)(self.layout, self.desk.setting)

    def untold_shape(self, kind: CurveKind, segment: int) -> Curve:
        return self._aside.pen.curve_in_full(self._aside.shape_equation(kind, segment).curve)

    @once
    def curve(self, kind: CurveKind, segment: int) -> Curve:
        if kind in TIMES_EI:
            return self.untold_shape(kind, segment) * (self.sign / self.rigidity.value)
        moment = self.statics.moment(segment, self.reactions.values())
        return moment if kind == "moment" else moment.derivative()
