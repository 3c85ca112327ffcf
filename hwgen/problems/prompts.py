"""What a `find` is called, in symbols and in words."""

from collections.abc import Callable, Mapping

from hwgen.beam.diagram import MomentSide
from hwgen.beam.extremes import zero_shears
from hwgen.beam.layout import midspan_words
from hwgen.beam.model import Convention, DistributedLoad
from hwgen.beam.quantities import Request, quantities_in, quantity_of, spread_loads
from hwgen.exact.formula import ONE, Scalar, symbols_in
from hwgen.figures.beam_figure import curve_symbol, deflection_symbol
from hwgen.methods.resultants import resultant_symbol
from hwgen.methods.symmetry import parity
from hwgen.notation.latex import formula_latex, name_latex
from hwgen.notation.printer import datum
from hwgen.notation.syntax import Node
from hwgen.notation.tree_latex import tree_latex
from hwgen.notation.units import LENGTH, NO_UNIT, PURE, Unit
from hwgen.problems.posed import Posed
from hwgen.problems.section_names import section_name
from hwgen.problems.section_quantities import ROUNDINGS, marked_name, outermost_quantities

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


def _is_named(node: Node) -> bool:
    return bool(quantity_of(node) or marked_name(node))


def _with_inner_quantities(node: Node) -> list[Node]:
    """A stress says itself where it is, but the place of a beam's quantity may be another quantity."""
    return [node] if marked_name(node) else [each for each in node.walk() if quantity_of(each)]


class Namer:
    """`symbols` are the author's own, by the quantity that each stands for."""

    def __init__(
        self,
        posed: Posed,
        symbols: Mapping[Node, str] | None = None,
        unit_of: Callable[[str], Unit | None] = lambda name: None,
    ) -> None:
        self.posed, self.layout, self.symbols, self.unit_of = posed, posed.solution.layout, symbols or {}, unit_of
        # Naming needs no answers, so a quantity inside an argument is given any value.
        self.finder = posed.finder(posed.solution).answering(lambda request: ONE)

    def symbol(self, find: Node, magnitude: bool = False) -> str:
        latex = tree_latex(find, lambda node: self._name(node)[0] if _is_named(node) else None)
        return f"|{latex}|" if magnitude else latex

    def prompt(self, find: Node, magnitude: bool, is_formula: bool, own_symbol: str = "") -> str:
        verb = "Estimate" if self.posed.is_estimate and quantities_in(find) else "Find"
        lead = f"{verb} {'a formula for ' * is_formula}{'the magnitude of ' * magnitude}"
        if not _is_named(find):
            formula = f"{own_symbol} = {self.symbol(find)}" if own_symbol else self.symbol(find)
            return f"{lead}${formula}${self.meanings(find)}."
        (symbol, words), quantity, name = self._name(find), quantity_of(find), marked_name(find)
        if quantity and quantity.form == "diagram":
            return f"Draw {words}."
        if quantity and quantity.form == "resultant" and not magnitude:
            return f"{lead}{words}, ${own_symbol or symbol}$, counting downward as positive."
        if quantity and quantity.form == "max" and not magnitude:
            words += " in size, with its sign"
        elif name in ("max_compression", "max_hogging") and not magnitude:
            words += ", with its sign"
        elif name in ("max_bending_stress", "max_shear_stress") and not magnitude:
            words = words.replace("largest", "size of the largest")
        if (quantity and quantity.form == "count") or name in ("lightest", "governing", *ROUNDINGS):
            return f"{lead}{words}."
        return f"{lead}{words}, ${own_symbol or (f'|{symbol}|' if magnitude else symbol)}$."

    def meanings(self, *finds: Node) -> str:
        """A clause that says what the symbols in these expressions are."""
        nodes = (
            each for find in finds for outer in outermost_quantities(find) for each in _with_inner_quantities(outer)
        )
        meanings = " and ".join(f"${symbol}$ is {words}" for symbol, words in dict(map(self._name, nodes)).items())
        return f", where {meanings}" if meanings else ""

    def datum(self, node: Node) -> str:
        """The value of an expression that holds no quantity, in the unit that its author used."""
        value, dimension = self.finder.scope.evaluate(node)
        if symbols_in(value) or dimension is None:
            has_numbers = bool(node.units()) and node.kind != "name"
            return tree_latex(node) if has_numbers else formula_latex(value)
        units = [*node.units(), *map(self.unit_of, sorted(node.names()))]
        unit = next(
            (each for each in units if each and each.dimension == dimension), self.posed.section_unit(dimension)
        )
        return datum(self.posed.as_asked(value, unit, False), unit)

    def amount(self, node: Node) -> str:
        """Prose for what a limit allows: a value, or a formula such as L/360."""
        is_simple_share = node.kind == "/" and not any(child.children for child in node.children)
        if node.kind == "name" or not (node.names() or (is_simple_share and node.units())):
            return f"${self.datum(node)}$"

        def value_of(leaf: Node) -> str | None:
            known = self.posed.names.get(leaf.value) if leaf.kind == "name" else None
            is_number = known and not symbols_in(known.value) and known.dimension == PURE
            return self.datum(leaf) if is_number else None

        if is_simple_share:
            return f"${'/'.join(tree_latex(child, value_of) for child in node.children)}$"
        return f"${tree_latex(node, value_of)}$"

    def words(self, quantity: Node) -> str:
        return self._name(quantity)[1]

    def position(self, x: Scalar) -> str:
        unit = self.posed.system.unit(LENGTH) if self.posed.system and not symbols_in(x) else NO_UNIT
        return datum(self.posed.as_asked(x, unit, False), unit)

    def place(self, argument: Node, x: Scalar) -> tuple[str, str]:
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
        symbol, words = section_name(self, node) if marked_name(node) else self._usual_name(node)
        return self.symbols.get(node, symbol), words

    def _usual_name(self, node: Node) -> tuple[str, str]:
        request = self.finder.request(node)
        form, _, _, kind = request.quantity
        if form in ("resultant", "resultant_at"):
            return self._resultant(request)
        places = [self.place(*pair) for pair in zip(node.children, request.places, strict=False)]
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
                mark = "m" if kind == "deflection" else symbol
                return (f"x_{{{mark}}}", f"the distance from the left end at which the {noun} is largest in size")
            case "curve":
                what = "elastic curve" if kind == "deflection" else noun
                return f"{symbol}(x)", f"the {what} from {places[0][1]} to {places[1][1]}"
            case "diagram":
                return f"{symbol}(x)", f"the {noun} diagram"
            case "balancing":
                return name_latex(request.support).strip(), self._balancing(request.support)
            case "crossing" if kind == "shear":
                return self._zero_shear(request.number)
            case "crossing":
                which = _ordinal(request.number)
                return (
                    f"x_{{{request.number}}}",
                    f"the distance from the left end to the {which} point of contraflexure",
                )
            case "strain_energy":
                return "U", "the strain energy of bending"
            case "tangential_deviation":
                (p, at), (q, tangent) = places[0], places[1]
                symbol = f"t_{{{p[2:-1]}/{q[2:-1]}}}" if p[0] == q[0] == "_" else "t"
                return symbol, f"the height of the elastic curve at {at} above the tangent drawn at {tangent}"
        symbol, words = _COUNTS[request.name]
        return symbol, words + ", without using symmetry" * (request.name == "segments" and bool(parity(self.layout)))

    def _balancing(self, name: str) -> str:
        """With the place at which the load has that intensity, if it has it at only one."""
        beam = self.posed.beam
        loads = [load for each in beam.balancing if each.name == name for load in beam.unit_loads(each)]
        places = {x for load in loads for x in load.positions if load.intensity(x) in (1, -1)}
        where = ""
        if len(places) == 1:
            (x,) = places
            where = {0: " at the left end", beam.length: " at the right end"}.get(x, f" at $x = {self.position(x)}$")
        return f"the intensity{where} that balances the loads"

    def _zero_shear(self, number: int) -> tuple[str, str]:
        layout, shears = self.layout, self.posed.solution.curves("shear")
        is_one_of_several = len(zero_shears(layout, shears, layout.beam.ordering.samples[0])) > 1
        which = f"{_ordinal(number)} point" if is_one_of_several else "point"
        aside = ", other than a support," if any(0 < node < len(layout.segments) for node in layout.supports) else ""
        how = "passes or jumps" if any(layout.forces[1:-1]) else "passes"
        words = f"the distance from the left end to the {which}{aside} where the shear force {how} through zero"
        return "x_{0}" + "'" * (number - 1), words

    def _resultant(self, request: Request) -> tuple[str, str]:
        layout, loads = self.layout, spread_loads(self.layout.beam, request.number)
        spread = [load for load in layout.beam.loads if isinstance(load, DistributedLoad)]
        what = "the distributed load" if len(loads) == 1 else "all the distributed loads"
        if len(loads) == 1 < len(spread):
            alike = [load for load in spread if load.positions == loads[0].positions]
            start, end = (name_latex(layout.letters[layout.node(x)]) for x in loads[0].positions)
            what = f"the {self._kind_of(loads[0], alike)} load from ${start}$ to ${end}$"
        elif len(loads) < len(spread):
            what = "all the distributed loads that are given"
        symbol = resultant_symbol(request.number, len(spread) > 1)
        if request.quantity.form == "resultant":
            return symbol, f"the resultant of {what}"
        return "x" + symbol[1:], f"the distance from the left end at which the resultant of {what} acts"

    def _kind_of(self, load: DistributedLoad, alike: list[DistributedLoad]) -> str:
        """A word that tells it from the others that cover the same stretch."""
        if len({each.intensity.degree for each in alike}) > 1:
            return {0: "uniform", 1: "linearly varying"}.get(load.intensity.degree, "curved")
        if len({self.layout.beam.ordering.typical(each.resultant) > 0 for each in alike}) > 1:
            return "downward" if self.layout.beam.ordering.typical(load.resultant) > 0 else "upward"
        return "distributed" if len(alike) == 1 else "lower" if load is alike[0] else "upper"


def _ordinal(number: int) -> str:
    return _ORDINALS[number - 1] if 0 < number <= len(_ORDINALS) else f"{number}th"


def convention_prose(
    convention: Convention,
    *,
    is_statics: bool = False,
    has_beam: bool = True,
    has_stress: bool = False,
    moment_side: MomentSide = "compression",
) -> str:
    down = convention == "deflection-down"
    of_statics = (
        "$x$ runs from the left end. Reactions are positive upward, and reaction moments counter-clockwise. "
        "Bending moment is positive sagging, and $V = dM/dx$."
    )
    if moment_side == "tension":
        of_statics += " Moment diagrams are drawn on the tension side, with sagging below the axis."
    of_bending = (
        f"Deflection ${deflection_symbol(convention)}$ is positive {'downward' if down else 'upward'}, "
        f"and slope $\\theta$ {'clockwise' if down else 'counter-clockwise'}."
    )
    if not has_beam:
        of_stress = "Bending moment is positive sagging, and stress is positive in tension."
        return of_stress if has_stress else "Heights are measured upward from the base of the section."
    return " ".join(
        [of_statics, *([] if is_statics else [of_bending]), *(["Stress is positive in tension."] if has_stress else [])]
    )
