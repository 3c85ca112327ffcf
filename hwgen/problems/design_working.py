"""The working of a design: each limit with the unknown as a symbol, and then the comparison."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from flint import fmpq

from hwgen.beam.quantities import quantities_in
from hwgen.equations.line import Line, line
from hwgen.equations.tree import Call, Expr, Number, Power, Symbol, fraction, grouped, put, walk, whole
from hwgen.equations.writing import latex
from hwgen.errors import InputError
from hwgen.exact.formula import ONE, ZERO, Formula, Scalar, substitute, symbol, symbols_in
from hwgen.exact.numeric import approximate, to_decimal, to_figures
from hwgen.exact.ordering import NUMBERS
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.beam_figure import curve_symbol
from hwgen.figures.description import in_words
from hwgen.methods.desk import once
from hwgen.methods.section_parts import product
from hwgen.methods.steps import DraftTable
from hwgen.notation.latex import name_latex
from hwgen.notation.numbers import ANSWER_DIGITS, WORKING_DIGITS
from hwgen.notation.syntax import Node
from hwgen.problems.design import Limit
from hwgen.problems.design_search import Bound
from hwgen.problems.given_data import amount_in
from hwgen.problems.section_names import bound_symbol, with_subscript
from hwgen.problems.section_quantities import BOUNDS, ROUNDINGS, marked_name, word_in
from hwgen.problems.section_values import equally_right, limit_in
from hwgen.problems.section_wording import limit_words
from hwgen.problems.shape_working import tell_lightest

if TYPE_CHECKING:
    from hwgen.problems.section_workbook import SectionWorkbook


def _figures_apart(value: Scalar) -> int:
    """Those of an answer, or one more if 121.05 would otherwise pass for 121."""
    shown, shorter = to_figures(value, ANSWER_DIGITS), to_figures(value, ANSWER_DIGITS - 1)
    return ANSWER_DIGITS + (approximate(value) != shown == shorter)


def _figures_left(value: Scalar, difference: Scalar) -> int:
    """Of a difference that ends at the same decimal place as the value, but three at least."""
    places = [to_decimal(approximate(each), 10).adjusted() for each in (value, difference)]
    return min(max(WORKING_DIGITS - places[0] + places[1], 3), WORKING_DIGITS)


class DesignWorking:
    """Its values are in the units of the section, like the workbook's. The unknown is shown in its own."""

    def __init__(self, book: SectionWorkbook) -> None:
        self.book, self.posed, self.desk, self.pen = book, book.posed, book.desk, book.pen

    def tell(self, node: Node) -> Scalar:
        name, posed = marked_name(node), self.posed
        if name in ROUNDINGS:
            return self._rounded(node)
        if name in BOUNDS:
            bound = posed.search.bound(name, limit_in(node))
            if limit_in(node) is None:
                self._under_all(name)
            else:
                self._under_one(bound)
        elif posed.shape_names:
            self.lightest()
            if name == "governing":
                self._nearest_limit()
        else:
            self._compare(word_in(node) or posed.search.direction())
            if not self.desk.drafts:
                self.desk.say(
                    f"The comparison above shows that limit {equally_right(posed, node)[0]} governs.", topic="limits"
                )
        return self.book.in_section_units(node).value

    def lightest(self) -> None:
        if self.desk.is_new("lightest"):
            tell_lightest(self.book)

    def _nearest_limit(self) -> None:
        assert self.posed.design
        lines = []
        for number, limit in enumerate(self.posed.design.limits, 1):
            used, allowed = self.book.tell_as(limit.checked), self.book.tell_as(limit.allowed)
            if limit.is_floor and approximate(allowed) > 0:
                used, allowed = allowed, used
            if allowed:
                share = self.pen.measure(used / allowed, None, ANSWER_DIGITS)
                label = rf"\text{{limit {number}}}"
                lines.append(line(self.pen.decimal(used) / self.pen.decimal(allowed), share, label=label))
        self.desk.say(
            "For that shape, find the share of each limit that is used.",
            *self.book.take_waiting(),
            *lines,
            topic="limits",
        )

    @property
    def _name(self) -> str:
        assert self.book.unknown
        return self.book.unknown.name

    def _value(self, bound: Bound) -> Scalar:
        """In the unit of the unknown."""
        return self.posed.search.exact(bound) / self.book.unknown_size

    def _shown(self, value: Scalar, figures: int = ANSWER_DIGITS) -> Expr:
        unit = self.book.unknown_unit
        return self.pen.value(value) if symbols_in(value) else amount_in(value * unit.factor, unit, figures)

    def _symbol(self, bound: Bound) -> str:
        assert self.posed.design
        return bound_symbol(self._name, bound.name, bound.limit if len(self.posed.design.limits) > 1 else None)

    def _quoted(self, bound: Bound) -> str:
        """With its value, if that is a number."""
        return self._symbol(bound) + (f" = {latex(self._shown(self._value(bound)))}" if self.book.in_numbers else "")

    def _allowed_name(self, limit: Limit) -> str:
        quantity = next(iter(quantities_in(limit.checked)), None)
        if quantity is None or quantity.kind not in ("slope", "deflection"):
            return ""
        return with_subscript(curve_symbol(quantity.kind, self.posed.convention), r"\mathrm{allow}")

    def _lead(self, index: int) -> str:
        assert self.posed.design
        limits = self.posed.design.limits
        words = limit_words(self.book.namer, limits[index])
        return rf"\textbf{{Limit {index + 1}:}} {words}." if len(limits) > 1 else ""

    def _holds_near(self, bound: Bound) -> bool:
        """Whether the formulas of the working, which are for places in one order, hold at this bound too."""
        search = self.posed.search
        try:
            gap = search.gap(bound.limit, self.posed)
            there = search.gap(bound.limit, search.posed_near(bound.near))
        except InputError:
            return False
        return gap == there

    @once
    def _under_one(self, bound: Bound) -> None:
        assert self.posed.design
        book, n, limit = self.book, self.pen.decimal, self.posed.design.limits[bound.limit]
        if lead := self._lead(bound.limit):
            self.desk.say_next(lead)
        if not self._holds_near(bound):
            self._by_trial_beams(bound)
            return
        book.state_unit_of_unknown()
        actual, allowed = book.tell_as(limit.checked), book.tell_as(limit.allowed, self._allowed_name(limit))
        equation = line(self.pen.decimal(actual), self.pen.decimal(allowed))
        letter, is_least = name_latex(self._name), bound.name == "least"
        subject = "its size" if limit.checked.value in ("abs", "Abs") else "that"
        text = (
            f"Set {subject} equal to what is allowed. A {'smaller' if is_least else 'larger'} ${letter}$ would"
            " break the limit."
        )
        value, name = self._value(bound), self._symbol(bound)
        if not book.in_numbers:
            equation.then = line(name, self._shown(value))
        elif (solved := self._solved(actual, allowed)) is not None:
            equation.then = line(name, solved, self._shown(value))
        elif (quadratic := self._quadratic(actual - allowed, value)) is not None:
            equation.then = quadratic[0]
            self.desk.say(
                text, *book.take_waiting(), equation, line(name, quadratic[1], self._shown(value)), topic="limits"
            )
            return
        else:
            self.desk.say(text, *book.take_waiting(), equation, topic="limits")
            first = min(self._trials(bound))
            trial, there = n(first), substitute(actual, {self._name: first})
            checked = book.measure(there, book.dimension_of(limit.checked))
            self.desk.say(
                f"That has no simple solution, so work by trial. Begin with round values of ${letter}$, such as"
                f" ${latex(trial)}$:",
                line(book.namer.symbol(limit.checked), self._with_unknown(actual, trial), checked),
            )
            self._interpolate(
                bound, "Go on until two trials lie close on either side of the limit.", with_rough_trials=True
            )
            return
        self.desk.say(text, *book.take_waiting(), equation, topic="limits")

    def _with_unknown(self, formula: Scalar, number: Expr) -> Expr:
        return put(self.pen.tree(formula), dict.fromkeys((self._name, name_latex(self._name).strip()), number))

    def _power_law(self, value: Scalar) -> tuple[Scalar, int] | None:
        """The coefficient and the power, if it is one power of the unknown."""
        unknown = symbol(self._name)
        return next(((c, n) for n in range(-8, 9) if not symbols_in(c := value / unknown**n)), None)

    def _solved(self, lesser: Scalar, greater: Scalar) -> Expr | None:
        n = self.pen.decimal
        first, second = self._power_law(lesser), self._power_law(greater)
        if first and second:
            power = first[1] - second[1]
            above, below = (second[0], first[0]) if power > 0 else (first[0], second[0])
            is_plain_fraction = isinstance(above, fmpq) and above.p == 1 and 1 < above.q <= 1000
            ratio = whole(1) / product(n(1 / above), n(below)) if is_plain_fraction else n(above) / n(below)
            power = abs(power)
            return ratio if power == 1 else Call("sqrt", (ratio,)) if power == 2 else Power(ratio, fraction(1, power))
        straight = Polynomial.of(lesser, symbol(self._name))
        if straight and straight.degree == 1 and not symbols_in(greater):
            return (n(greater) - n(straight[0])) / n(straight[1])
        return None

    def _quadratic(self, gap: Scalar, root: Scalar) -> tuple[Line, Expr] | None:
        """The equation in its standard form, and the formula for its root."""
        polynomial = Polynomial.of(gap.part(gap.numerator), symbol(self._name)) if isinstance(gap, Formula) else None
        if polynomial is None or polynomial.degree != 2:
            return None
        c, b, n = polynomial[0] / polynomial[2], polynomial[1] / polynomial[2], self.pen.decimal
        standard = line(self.pen.value(symbol(self._name) ** 2 + b * symbol(self._name) + c), whole(0))
        radical = Call("sqrt", (n(b) ** 2 - whole(4) * n(c),))
        return standard, (n(-b) + radical.signed(1 if approximate(2 * root + b) > 0 else -1)) / whole(2)

    def _trials(self, bound: Bound) -> list[fmpq]:
        """Round values, and last two neighbours of the root, close enough for a straight line to give four figures."""
        value = approximate(self._value(bound))
        step = fmpq(10) ** (to_decimal(value, 10).adjusted() - 2)
        close = [(value / step).floor() * step + extra for extra in (ZERO, step)]
        rough = [(value / step / 10).floor() * step * 10 + extra for extra in (ZERO, step * 10)]
        return [*(each for each in rough if each not in close), *close]

    def _interpolate(self, bound: Bound, text: str, with_rough_trials: bool = False) -> None:
        assert self.posed.design
        book, n, limit = self.book, self.pen.decimal, self.posed.design.limits[bound.limit]
        trials = self._trials(bound)[0 if with_rough_trials else -2 :]
        close = trials[-2:]
        dimension = book.dimension_of(limit.checked)
        factor = self.posed.held_in.factor(dimension) / book.own.held_in.factor(dimension)
        sides = [self.posed.search.sides(bound.limit, approximate(each * book.unknown_size)) for each in trials]
        if not all(sides):
            self.desk.say(text, line(self._symbol(bound), self._shown(self._value(bound))), topic="limits")
            return
        pairs = [limit.as_checked(each[0] * factor, each[1] * factor) for each in sides if each]
        gaps = [actual - allowed for actual, allowed in pairs]
        rows: list[list[Line | str]] = [
            [
                line(n(trial)),
                line(n(actual)),
                line(n(allowed)),
                line(n(actual) - n(allowed), self.pen.measure(gap, None, _figures_left(actual, gap))),
            ]
            for trial, (actual, allowed), gap in zip(trials, pairs, gaps, strict=True)
        ]
        units = [f" (${unit.latex}$)" if unit.powers else "" for unit in (book.unknown_unit, book.unit(dimension))]
        headings = [
            f"${name_latex(self._name)}${units[0]}",
            f"${book.namer.symbol(limit.checked)}${units[1]}",
            f"allowed{units[1]}",
            f"excess{units[1]}",
        ]
        value = self._value(bound)
        figures = _figures_apart(value)
        root, looks_round = self._shown(value, figures), figures > ANSWER_DIGITS
        for number in (each for each in walk(root) if type(each) is Number):
            number.is_final |= looks_round
        first, second = (
            self.pen.measure(gap * self.pen.sign(gap), None, _figures_left(actual, gap))
            for (actual, _), gap in zip(pairs[-2:], gaps[-2:], strict=True)
        )
        between = n(close[0]) + product(grouped(n(close[1]) - n(close[0])), first / (first + second))
        self.desk.say(
            f"{text} The excess over what is allowed changes sign between the last two in the table, so interpolate.",
            line(self._symbol(bound), between, root),
            topic="limits",
            table=DraftTable(headings, rows, [3]),
        )
        nearest = min(close, key=lambda each: abs(each - approximate(value)))
        if looks_round and (nearest < approximate(value)) == (bound.name == "least"):
            self.desk.remark(f"That is rounded: exactly ${latex(self._shown(nearest))}$ would just break the limit.")

    def _by_trial_beams(self, bound: Bound) -> None:
        """Where no one formula holds: the beam at a trial value in full, and then the trials that bracket the root."""
        assert self.posed.design
        trial, letter = self._trials(bound)[-2], name_latex(self._name)
        self.desk.say(
            f"The place of the largest value moves as ${letter}$ changes, so work by trial. Try",
            line(letter, self._shown(trial, 5)),
            topic="limits",
        )
        self._work_at(approximate(trial * self.book.unknown_size), self.posed.design.limits[bound.limit].checked)
        self._interpolate(bound, f"Work the beam again in the same way for the next value of ${letter}$.")

    def _work_at(self, value: fmpq, node: Node) -> None:
        numbers = replace(self.posed.substituted({self._name: value}, NUMBERS), design=None)
        book = type(self.book)(numbers, self.book.source, [node])
        book.tell(node)
        self.desk.drafts += book.desk.take_drafts()

    @once
    def _under_all(self, name: str) -> None:
        assert self.posed.design
        governing = self.posed.search.bound(name)
        self._compare(name)
        if len(self.posed.design.limits) > 1:
            own, shown = Symbol(self._symbol(governing)), self._shown(self._value(governing))
            text = f"So the {name} ${name_latex(self._name)}$ that meets every limit is ${own.latex}$."
            self.desk.say(text, line(bound_symbol(self._name, name, None), own, shown), topic="limits")

    @once
    def _compare(self, name: str) -> None:
        """Finds which limit governs."""
        assert self.posed.design
        search, limits = self.posed.search, self.posed.design.limits
        governing, bounds, others = search.bound(name), list[Bound](), list[int]()
        for index in range(len(limits)):
            try:
                bounds.append(governing if index == governing.limit else search.bound(name, index))
            except InputError:
                others.append(index)
        for bound in bounds:
            self._under_one(bound)
        value, letter = self._value(governing), name_latex(self._name)
        if len(limits) > 1:
            names = in_words([f"${self._quoted(each)}$" for each in bounds])
            which = ("larger", "largest") if name == "least" else ("smaller", "smallest")
            if len(bounds) == 1:
                text = f"Only limit {governing.limit + 1} sets a {name} ${letter}$, so it governs."
            elif self.book.in_numbers or len(self.posed.beam.ordering.samples) > 1:
                text = (
                    f"Every limit must hold, so take the {which[len(bounds) > 2]} of {names}. Limit"
                    f" {governing.limit + 1} governs."
                )
            else:
                text = (
                    f"Every limit must hold, so take the {which[len(bounds) > 2]} of {names}. For data like these,"
                    f" that is from limit {governing.limit + 1}."
                )
            self.desk.say(text, topic="limits")
        for index in others if self.book.in_numbers else ():
            self._check(index, value)

    def _check(self, index: int, value: Scalar) -> None:
        """A limit that does not bound the unknown from that side, within its range."""
        assert self.posed.design
        book, limit, n = self.book, self.posed.design.limits[index], self.pen.decimal
        self.desk.say_next(self._lead(index))
        try:
            self.posed.search.gap(index, self.posed)
        except InputError:
            near = to_figures(value, ANSWER_DIGITS)
            self.desk.say("Work the beam at the value that was found.", line(name_latex(self._name), self._shown(near)))
            self._work_at(approximate(near * book.unknown_size), limit.checked)
            self.desk.say("That is within the limit.", topic="limits")
            return
        sides = [book.tell_as(each) for each in (limit.checked, limit.allowed)]
        dimension = book.dimension_of(limit.checked)
        there = [substitute(each, {self._name: approximate(value)}) for each in sides]
        numbers = self._with_unknown(sides[0], n(value))
        lines = [line(book.namer.symbol(limit.checked), numbers, book.measure(there[0], dimension, ANSWER_DIGITS))]
        allowed = latex(book.measure(there[1], dimension, ANSWER_DIGITS))
        self.desk.say(
            f"At the value that was found, this meets the limit of ${allowed}$.",
            *book.take_waiting(),
            *lines,
            topic="limits",
        )

    def _rounded(self, node: Node) -> Scalar:
        book, name, inner = self.book, marked_name(node), node.children[0]
        before = book.tell(inner)
        value, dimension = book.in_section_units(node)
        unit = book.unknown_unit if marked_name(inner) in BOUNDS else book.unit(dimension)
        size = book.own.held_in.factor(dimension) if book.units else ONE
        exact = before * size / unit.factor
        is_unsafe = not symbols_in(exact) and (to_figures(exact, ANSWER_DIGITS) > approximate(exact)) == (
            name == "round_down"
        )
        amount = latex(amount_in(before * size, unit, _figures_apart(exact) if is_unsafe else ANSWER_DIGITS))
        text = {
            "round_up": f"Anything less than ${amount}$ would not be enough, so round up.",
            "round_down": f"Anything more than ${amount}$ would be too much, so round down.",
            "next_size": f"Anything less than ${amount}$ would not be enough, so take the next size up.",
        }[name]
        self.desk.say(text, line(book.namer.symbol(node), amount_in(value * size, unit)), topic="limits")
        return value
