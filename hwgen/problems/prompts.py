"""What a `find` is called, in symbols and in words."""

from collections.abc import Mapping

from hwgen.beam.layout import midspan_words
from hwgen.beam.model import Convention
from hwgen.beam.quantities import quantities_in, quantity_of
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.figures.beam_figure import curve_symbol, deflection_symbol
from hwgen.methods.symmetry import parity
from hwgen.notation.latex import name_latex
from hwgen.notation.printer import datum
from hwgen.notation.syntax import Node
from hwgen.notation.tree_latex import tree_latex
from hwgen.notation.units import LENGTH, NO_UNIT
from hwgen.problems.posed import Posed

_NOUNS = {"shear": "shear force", "moment": "bending moment", "slope": "slope", "deflection": "deflection"}
_COUNTS = {
    "indeterminacy": (r"\text{degree}", "the degree of static indeterminacy, leaving axial forces out"),
    "segments": (r"\text{segments}", "the number of segments that double integration needs"),
    "boundary_conditions": (
        r"\text{boundary conditions}",
        "the number of conditions on deflection and slope at the supports, one for each reaction",
    ),
    "continuity_conditions": (
        r"\text{continuity conditions}",
        "the number of continuity conditions on deflection and slope between segments",
    ),
}
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth"]


class Namer:
    """`symbols` are the author's own, by the quantity that each stands for."""

    def __init__(self, posed: Posed, symbols: Mapping[Node, str] | None = None) -> None:
        self.posed, self.layout, self.symbols = posed, posed.solution.layout, symbols or {}
        # Naming needs no answers, so a quantity inside an argument is given any value.
        self.finder = posed.finder(posed.solution).answering(lambda request: ONE)

    def symbol(self, find: Node, magnitude: bool = False) -> str:
        latex = tree_latex(find, lambda node: self._name(node)[0] if quantity_of(node) else None)
        return f"|{latex}|" if magnitude else latex

    def prompt(self, find: Node, magnitude: bool, is_formula: bool, own_symbol: str = "") -> str:
        verb = "Estimate" if self.posed.is_estimate else "Find"
        lead = f"{verb} {'a formula for ' * is_formula}{'the magnitude of ' * magnitude}"
        if quantity := quantity_of(find):
            symbol, words = self._name(find)
            if quantity.form == "max" and not magnitude:
                words += " in size, with its sign"
            return (
                f"{lead}{words}."
                if quantity.form == "count"
                else f"{lead}{words}, ${own_symbol or (f'|{symbol}|' if magnitude else symbol)}$."
            )
        names = dict(self._name(node) for node in find.walk() if quantity_of(node))
        meanings = " and ".join(f"${symbol}$ is {words}" for symbol, words in names.items())
        formula = f"{own_symbol} = {self.symbol(find)}" if own_symbol else self.symbol(find)
        return f"{lead}${formula}${f', where {meanings}' if meanings else ''}."

    def words(self, quantity: Node) -> str:
        return self._name(quantity)[1]

    def position(self, x: Scalar) -> str:
        unit = self.posed.system.unit(LENGTH) if self.posed.system and not symbols_in(x) else NO_UNIT
        return datum(self.posed.as_asked(x, unit, False), unit)

    def _place(self, argument: Node, x: Scalar) -> tuple[str, str]:
        """A position as a subscript or argument, and in words."""
        if quantities_in(argument):
            # Its value would give away the answer to another question.
            latex = self.symbol(argument)
            meaning = f" ({self._name(argument)[1]})" if quantity_of(argument) else ""
            return f"({latex})", f"$x = {latex}${meaning}"
        if letter := self.layout.letter_at(x):
            return f"_{{{name_latex(letter)}}}", f"${name_latex(letter)}$"
        latex = self.position(x)
        middle = midspan_words(self.layout, x)
        return f"({latex})".replace(r"\frac", r"\tfrac"), f"{middle} ($x = {latex}$)" if middle else f"$x = {latex}$"

    def _name(self, node: Node) -> tuple[str, str]:
        """A quantity's symbol, and its description."""
        symbol, words = self._usual_name(node)
        return self.symbols.get(node, symbol), words

    def _usual_name(self, node: Node) -> tuple[str, str]:
        request = self.finder.request(node)
        form, _, _, kind = request.quantity
        places = [self._place(*pair) for pair in zip(node.children, request.places, strict=False)]
        symbol, noun = curve_symbol(kind, self.posed.convention), _NOUNS[kind]
        match form:
            case "reaction":
                support = name_latex(request.support)
                letter, what = ("M", "reaction moment") if kind == "moment" else ("R", "vertical reaction")
                return f"{letter}_{{{support}}}", f"the {what} at ${support}$"
            case "value" | "radius":
                mark, words = places[0]
                where = f"just to the {request.side} of {words}" if request.side else f"at {words}"
                if form == "radius":
                    is_constant = (
                        self.layout.is_uniform
                        and not any(self.posed.solution.curves("shear"))
                        and len(self.layout.segments) == 1
                    )
                    what = "the radius of curvature (positive if sagging)"
                    return (r"\rho", what) if is_constant else (rf"\rho{mark}", f"{what} {where}")
                if kind == "moment" and mark[0] == "_":
                    side = {None: "", "left": "^{-}", "right": "^{+}"}[request.side]
                    return f"{symbol}({words.strip('$')}{side})", f"the {noun} {where}"
                return symbol + {None: "", "left": "^{-}", "right": "^{+}"}[request.side] + mark, f"the {noun} {where}"
            case "max":
                return symbol + r"_{\max}", f"the largest {noun}"
            case "max_at":
                return (rf"x_{{{symbol}}}", f"the distance from the left end at which the {noun} is largest in size")
            case "curve":
                what = "elastic curve" if kind == "deflection" else noun
                return f"{symbol}(x)", f"the {what} from {places[0][1]} to {places[1][1]}"
            case "contraflexure":
                number = int(self.layout.beam.ordering.typical(request.places[0]))
                which = _ORDINALS[number - 1] if number <= len(_ORDINALS) else f"{number}th"
                return (f"x_{{{number}}}", f"the distance from the left end to the {which} point of contraflexure")
            case "strain_energy":
                return "U", "the strain energy of bending"
            case "tangential_deviation":
                (p, at), (q, tangent) = places[0], places[1]
                symbol = f"t_{{{p[2:-1]}/{q[2:-1]}}}" if p[0] == q[0] == "_" else "t"
                return symbol, f"the height of the elastic curve at {at} above the tangent drawn at {tangent}"
        symbol, words = _COUNTS[request.name]
        return symbol, words + ", without using symmetry" * (request.name == "segments" and bool(parity(self.layout)))


def convention_prose(convention: Convention, *, is_statics: bool = False) -> str:
    down = convention == "deflection-down"
    of_statics = (
        "$x$ runs from the left end. Reactions are positive upward, and reaction moments counter-clockwise. "
        "Bending moment is positive sagging, and $V = dM/dx$."
    )
    of_bending = (
        f"Deflection ${deflection_symbol(convention)}$ is positive {'downward' if down else 'upward'}, "
        f"and slope $\\theta$ {'clockwise' if down else 'counter-clockwise'}."
    )
    return of_statics if is_statics else f"{of_statics} {of_bending}"
