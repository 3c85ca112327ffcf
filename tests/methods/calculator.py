"""A pocket calculator that reads a printed line of LaTeX. It knows the names in the line, and nothing of its tree."""

import math
import re
from dataclasses import dataclass, field

from hwgen.exact.numeric import approximate
from hwgen.notation.units import parse_unit

_NUMBER = re.compile(r"(\d+(?:\.\d+)?)(?:\\times 10\^\{(-?\d+)\})?")
_UNIT = re.compile(r"\\,((?:\\mathrm\{(?:[^{}]|\{[^{}]*\})*\}(?:\{\\cdot\})?)+)")
_DIFFERENTIAL = re.compile(r"\\,d([a-z](?:_\{\d+\})?|\\[a-z]+)(?![a-z])")
_SIZES = re.compile(r"\\[bB]ig[lr]|\\allowbreak(?= [=+-] )|\\allowbreak ?|\\(?:no)?break")
_FUNCTIONS = {name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "sinh", "cosh")}
_FUNCTIONS |= {"ln": math.log, "arctan": math.atan, "arcsin": math.asin}
# Gauss-Legendre with five points, on eight panels.
_NODES = [(0, 128 / 225), *((s * 0.5384693101056831, 0.4786286704993665) for s in (-1, 1))]
_NODES += [(s * 0.906179845938664, 0.2369268850561891) for s in (-1, 1)]
UNITS = "units"
"""Set in the values of the names if amounts are to be taken in newtons and metres."""
SIZE = "size"
"""Set there if terms are to be added without their signs, which tells how much rounding can do."""


@dataclass
class Side:
    """One side of an equation."""

    text: str
    value: object = None
    """A function of the values of the names."""
    names: set = field(default_factory=set)
    has_units: bool = False

    @property
    def last_place(self):
        """If it is one number: a unit of its last figure, which for a result is at least the fourth."""
        found = _NUMBER.fullmatch(_UNIT.sub("", self.text).removeprefix("-"))
        if not found or not float(found[1]):
            return None
        figures = len(found[1].replace(".", "").strip("0"))
        return 10.0 ** (math.floor(math.log10(float(found[1]))) + int(found[2] or 0) + 1 - max(figures, 4))


def clauses(latex, names):
    """The equations of a printed line, each as its sides, and whether it follows from the one before."""
    plain = sorted({_SIZES.sub("", name) for name in names}, key=len, reverse=True)
    text = _SIZES.sub("", latex.rpartition(r"\mathpunct{:}\quad\allowbreak ")[2]).partition(r"\qquad\text{(")[0]
    reader = _Reader(plain)
    for group in text.split(r",\quad"):
        for number, equation in enumerate(group.split(r"\quad\Rightarrow\quad")):
            yield [reader.side(each.strip()) for each in re.split(r" = | \\approx ", equation)], number > 0


def read(latex, names):
    """One side by itself."""
    return next(clauses(latex, names))[0][0]


class _Reader:
    def __init__(self, names):
        self.known, self.variables = names, set()

    def side(self, text):
        self.text, self.at, self.own, self.integrals = text, 0, Side(text), 0
        self.own.value = self.sum()
        assert self.at == len(text), f"cannot read {text[self.at :]!r} in {text!r}"
        return self.own

    def take(self, *options):
        for option in options:
            if self.text.startswith(option, self.at):
                self.at += len(option)
                return option
        return None

    def until(self, closing):
        inner = self.sum()
        assert self.take(closing), f"{closing} is missing at {self.text[self.at :]!r} in {self.text!r}"
        return inner

    def sum(self):
        terms = [(-1 if self.take("-", "{-}") else 1, self.product())]
        while sign := self.take(" + ", " - "):
            terms.append((1 if sign == " + " else -1, self.product()))
        return lambda at: sum(abs(term(at)) if SIZE in at else sign * term(at) for sign, term in terms)

    def product(self):
        factors = [self.power()]
        while True:
            if unit := _UNIT.match(self.text, self.at):
                self.at, self.own.has_units = unit.end(), True
                name = re.sub(r"\\mathrm|[{}]", "", unit[1].replace(r"{\cdot}", "*").replace(r"\mu ", "u"))
                size = float(approximate(parse_unit(name).factor))
                factors.append(lambda at, size=size: size if UNITS in at else 1)
            elif self.integrals and _DIFFERENTIAL.match(self.text, self.at):
                break
            elif self.take(r"\big/"):
                factors.append(lambda at, bottom=self.power(): 1 / bottom(_signed(at)))  # noqa: B008
            elif self.take(r"\,") or self.text.startswith(("(", "I"), self.at):
                factors.append(self.power())
            else:
                break
        return lambda at: math.prod(factor(at) for factor in factors)

    def power(self):
        is_bracket, base = self.text.startswith(r"\langle", self.at), self.atom()
        exponent = self.until("}") if self.take("^{") else lambda at: 1
        if is_bracket:
            return lambda at: base(at) ** exponent(_signed(at)) if base(_signed(at)) > 0 else 0
        return lambda at: base(at) ** exponent(_signed(at))

    def atom(self):
        if name := self.take(*self.known):
            self.own.names.add(name)
            return (lambda at: math.pi) if name == r"\pi" else lambda at: at[name]
        if number := _NUMBER.match(self.text, self.at):
            self.at = number.end()
            return lambda at: float(f"{number[1]}e{number[2] or 0}")
        if self.take(r"\frac{", r"\tfrac{"):
            top, bottom = self.until("}{"), self.until("}")
            return lambda at: top(at) / bottom(_signed(at))
        if opening := self.take("(", "{", r"\langle "):
            return self.until(
                {"(": ")", "{": "}"}.get(opening, r"\rangle " if r"\rangle " in self.text[self.at :] else r"\rangle")
            )
        if opening := self.take(r"\sqrt{", "|"):
            inner = self.until("|" if opening == "|" else "}")
            return lambda at: (abs if opening == "|" else math.sqrt)(inner(_signed(at)))
        if name := self.take(*(f"\\{name} (" for name in _FUNCTIONS)):
            inner = self.until(")")
            return lambda at: _FUNCTIONS[name[1:-2]](inner(_signed(at)))
        return self.integral() if self.take(r"\int_{") else self.square_brackets()

    def integral(self):
        lower, upper, outside = self.until("}^{"), self.until("} "), set(self.own.names)
        self.integrals += 1
        body = self.product()
        self.integrals -= 1
        differential = _DIFFERENTIAL.match(self.text, self.at)
        self.at = differential.end()
        self.variables.add(differential[1])
        self.own.names -= {differential[1]} - outside

        def value(at):
            start, width = lower(_signed(at)), (upper(_signed(at)) - lower(_signed(at))) / 8
            points = ((start + width * (n + (1 + x) / 2), weight) for n in range(8) for x, weight in _NODES)
            return sum(weight * body(at | {differential[1]: x}) for x, weight in points) * width / 2

        return value

    def square_brackets(self):
        assert self.take("["), f"cannot read {self.text[self.at :]!r} in {self.text!r}"
        body = self.until("]")
        if not self.take("_{"):
            return body
        self.own.names -= self.variables
        limits = self.until("}^{"), self.until("}")

        def value(at):
            first, last = (body(at | dict.fromkeys(self.variables, limit(_signed(at)))) for limit in limits)
            return abs(last) + abs(first) if SIZE in at else last - first

        return value


def _signed(at):
    return {name: value for name, value in at.items() if name != SIZE} if SIZE in at else at
