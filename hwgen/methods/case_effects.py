"""What one case of superposition does to its own member: the table's formula, the numbers put in, and the result."""

from collections.abc import Mapping

from hwgen.beam.layout import Station
from hwgen.beam.response import CurveKind
from hwgen.equations.line import Line, line
from hwgen.equations.linear import KNOWN, Form, combine, form_of, value_of
from hwgen.equations.tree import Between, Expr, Integral, Symbol, add, put, walk, whole
from hwgen.equations.writing import latex
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, ZERO, Scalar, substitute, symbol, total
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.description import in_words
from hwgen.methods.desk import Desk
from hwgen.methods.load_cases import Case
from hwgen.methods.load_table import TABLE, Lookup, table_formula, table_tree
from hwgen.methods.loading import Spread
from hwgen.methods.rigidity import TIMES_EI
from hwgen.notation.latex import name_latex
from hwgen.notation.units import FORCE, INTENSITY, LENGTH, MOMENT

_ELEMENT = symbol("_a")
"""The position of an element of load; no beam can use this name."""
# For each letter of the table: its dimension, how an author's own name for it may begin, and other letters to use.
_LETTERS = {
    "P": (FORCE, "PWF", ("F", "Q", "P_t")),
    "M0": (MOMENT, "M", ("M_t", "T")),
    "w": (INTENSITY, "wqp", ("q", "p", "w_t")),
    "L": (LENGTH, "Ll", ("l", "S", "L_t")),
    "a": (LENGTH, "", ("c", "e", "a_t")),
    "b": (LENGTH, "", ("d", "f", "b_t")),
    "x": (LENGTH, "", ("s", "z", "x_t")),
}


class Effect:
    """One case at one station, as EI times a slope or deflection in the convention in force."""

    def __init__(self, desk: Desk, case: Case, kind: CurveKind, station: Station) -> None:
        self.desk, self.pen, self.case, self.kind, self.station = desk, desk.pen, case, kind, station
        member, layout = case.member, desk.layout
        self.length, a, self.x = (
            member.local(layout, x) for x in (layout.nodes[member.far], layout.nodes[case.node], station.x)
        )
        self.lengths = {"L": self.length, "a": a, "b": self.length - a, "x": self.x}
        self.sign = -desk.sign * case.sign * (member.direction if kind == "slope" else 1)

    def _special(self, x: Scalar, *more: str) -> str | None:
        places = {"0": ZERO, "L": self.length, **{name: self.lengths[name] for name in more}}
        places |= {"L/2": self.length / 2} if self.case.member.structure == "span" else {}
        return next((name for name, place in places.items() if place == x), None)

    def _letter(self, letter: str, value: Expr) -> str:
        """The table's letter, unless the problem has its own name for that value, or uses the letter for another."""
        if isinstance(value, Symbol) or any(form_of(value)):
            return value.latex if isinstance(value, Symbol) else self.desk.names.free(letter, *_LETTERS[letter][2])
        names, scalar, (_, initials, others) = self.desk.names, value_of(value), _LETTERS[letter]
        if letter == "x":
            return "x" if scalar == self.station.x else names.free(*others)
        if self.pen.symbolic and isinstance(spelt := self.pen.tree(scalar), Symbol):
            return spelt.latex
        own = (
            letter
            if names.can_mean(letter, scalar) and not names.own_name(scalar, initials)
            else names.own_name(scalar, initials)
        )
        return name_latex(own).strip() if own else names.free(*others)

    def _meaning(self, letter: str) -> str:
        """The stretch that one of the table's lengths measures, with an equals sign after it."""
        member, letters = self.case.member, self.desk.names.letters
        ends = {"a": (member.origin, self.case.node), "b": (self.case.node, member.far)}.get(letter)
        return f"{letters[min(ends)]}{letters[max(ends)]} = " if ends else ""

    def _in_letters(self, tree: Expr, data: Mapping[str, Expr]) -> tuple[Expr, Expr, str]:
        """The formula, the same with the data put in, and prose that gives the data."""
        used = {each.latex for each in walk(tree) if isinstance(each, Symbol)}
        letters, given = {}, []
        for letter, value in data.items():
            if (key := name_latex(letter)) in used:
                letters[key] = Symbol(name := self._letter(letter, value))
                shown = latex(value if any(form_of(value)) else self.pen.measure(value_of(value), _LETTERS[letter][0]))
                meaning = self._meaning(letter) if self.desk.is_new((self.case.name, self.case.node, letter)) else ""
                given += [f"${name} = {meaning}{shown}$"] if shown != name else []
        numbers = put(tree, {name_latex(letter): value for letter, value in data.items()})
        return put(tree, letters), numbers, in_words(given)

    def from_table(self, name: str, known: Mapping[str, Expr]) -> tuple[list[Line], Form, str]:
        """`known` has any redundants that have been found by now."""
        case, member = self.case, self.case.member
        special_a = self._special(self.lengths["a"])
        lookup = Lookup(
            member.structure,
            case.name,
            member.passed(case.node, self.station),
            self.kind == "slope",
            special_a,
            self._special(self.x, "a"),
        )
        size = TABLE[member.structure, case.name].size
        data = {size: case.size} | {letter: self.pen.value(value) for letter, value in self.lengths.items()}
        if self.desk.names.is_root(self.x):
            data["x"] = self.desk.names.position(self.x)
        formula, numbers, given = self._in_letters(table_tree(lookup), data)
        numbers, load = put(numbers, known), put(case.size, known)
        form = combine((form_of(load), substitute(table_formula(lookup), {**self.lengths, size: ONE}) * self.sign))
        sides = [each.signed(self.sign) for each in (formula, numbers)] if form else []
        # The formula for a redundant, in the problem's own symbols, is its result.
        is_done = self.pen.symbolic and any(form) and not given
        return (
            [line(name, *(sides[:1] if is_done else (*sides, *self.pen.result(form, TIMES_EI[self.kind]))))],
            form,
            given,
        )

    def by_integration(self, name: str) -> tuple[list[Line], Form, str]:
        """The formula for a point load, summed over the elements of the load on each side of the station."""
        pen, member, layout, load = self.pen, self.case.member, self.desk.layout, self.case.drawn
        assert isinstance(load, Spread)
        near, far = (int(place.rank) for place in load.ends(member.direction))
        start, end = (member.local(layout, layout.nodes[node]) for node in (near, far))
        middle = end if member.passed(far, self.station) else self.x if member.passed(near, self.station) else start
        q, element = (
            load.intensity.composed(layout.nodes[member.origin], ONE * member.direction),
            element_name(self.desk),
        )
        lines, integrals, expanded, antiderivatives, shares = [], [], [], [], []
        for beyond, lower, upper in (True, start, middle), (False, middle, end):
            if lower == upper:
                continue
            lookup = Lookup(member.structure, "point", beyond, self.kind == "slope", None, self._special(self.x))
            tree = put(table_tree(lookup), {"b": Symbol("L") - Symbol("a")})
            data = {"P": Symbol("dP"), "a": element, "L": pen.value(self.length), "x": pen.value(self.x)}
            formula, numbers, given = self._in_letters(tree, data)
            label = rf"{self.desk.names.compact(lower)} \le {element.latex} \le {self.desk.names.compact(upper)}"
            lines.append(line(f"d({name})", formula.signed(self.sign), label=label))
            kernel = Polynomial.of(
                substitute(table_formula(lookup), {"a": _ELEMENT, "P": ONE, "x": self.x, "L": self.length}), _ELEMENT
            )
            assert kernel is not None
            antiderivative, limits = (kernel * q).integral() * (ONE * self.sign), (pen.value(lower), pen.value(upper))
            integrand = kernel * q * (ONE * self.sign)
            expanded.append(Integral(pen.curve(integrand, element), element.latex, *limits))
            body = pen.curve(q, element) * put(numbers, {"dP": whole(1)})
            integrals.append(Integral(body, element.latex, *limits).signed(self.sign))
            antiderivatives.append(Between(pen.antiderivative({KNOWN: integrand}, element), element.latex, *limits))
            shares.append(antiderivative(upper) - antiderivative(lower))
        form = combine(({KNOWN: total(shares)}, 1))
        sides = [add(*integrals)] if depends_on_x(self.x) else [add(*integrals), add(*expanded), add(*antiderivatives)]
        return [*lines, line(name, *sides, *pen.result(form, TIMES_EI[self.kind]))], form, given


def element_name(desk: Desk) -> Symbol:
    """For the distance of an element of load from the origin of its member."""
    return Symbol(desk.names.free("a", "z", "xi"))
