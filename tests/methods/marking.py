"""Goes through a printed solution with a calculator, as a student would."""

import re

from hwgen.equations.tree import Symbol, walk
from hwgen.notation.latex import name_latex
from tests.methods.calculator import SIZE, UNITS, clauses

# These mean another thing in each segment, so no one line gives their value.
_FUNCTIONS = re.compile(
    r"(.*\\,)?([MVvyxusz]|\\theta)'*|.*(partial|\(x\)|[{/]x[}/]|x,).*|d.*|[qwp]\(.*|U|W|\\Pi|.text.*"
)
_SHARE = 6e-4
"""How far a line with named values may be out, as a share of its terms: those values have four figures or more."""


def _names(line):
    own = {each.latex for side in line.sides for each in walk(side) if isinstance(each, Symbol)}
    return own.union(*(_names(other) for other in (line.then, line.beside) if other))


class Marking:
    """`sample` gives numbers to the symbols of a solution that is in symbols.

    A section is worked in other units than its beam, so there a name has two values and only numbers are checked.
    """

    def __init__(self, steps, sample=None, x=1.0, one_unit_a_name=True):
        self.one_unit_a_name = one_unit_a_name
        self.given = {name_latex(name).strip(): float(value) for name, value in (sample or {}).items()}
        self.given |= {"x": x, r"\pi": None}
        self.lines = [
            (text, list(clauses(text, _names(line))))
            for step in steps
            for line, text in zip(step.lines, step.math, strict=False)
        ]
        cells = (cell for step in steps if step.table for row in step.table.rows for cell in row if " = " in cell)
        self.lines += [(cell, list(clauses(cell, {r"\pi", *self.given}))) for cell in cells]
        self.meanings = {}
        for number, (_, equations) in enumerate(self.lines):
            for sides, _ in equations:
                for name in (side.text for side in sides[:-1] if side.names == {side.text}):
                    if name not in self.given and not _FUNCTIONS.fullmatch(name):
                        result = next((side for side in sides if side.last_place), sides[-1])
                        self.meanings.setdefault(name, []).append((number, result))
        self.checked, self.faults = 0, []

    def values(self, names, number, within=()):
        """What the solution prints for these names, nearest to a line. None if it prints nothing for one."""
        found = dict(self.given)
        for name in names - found.keys():
            meanings = [each for each in self.meanings.get(name, ()) if "x" not in each[1].names]
            if not meanings or name in within:
                return None
            line, side = min(meanings, key=lambda each: (len(each[1].names - found.keys()), abs(each[0] - number)))
            if (inner := self.values(side.names, line, (*within, name))) is None:
                return None
            found[name] = side.value(inner)
        return found

    def mark(self):
        for number, (text, equations) in enumerate(self.lines):
            last, follows = equations[-1]
            root = {}
            if follows and last[0].text == "x" and (at := self.values(last[-1].names, number)):
                root = {"x": next((side for side in last if side.last_place), last[-1]).value(at)}
            for index, (sides, follows) in enumerate(equations):
                self._numbers(text, sides)
                if self.one_unit_a_name:
                    self._with_names(text, sides, number, root)
                if follows:
                    self._solved(text, equations[index - 1][0], sides)
            self._integrated(number)
        return self

    def _record(self, text, value, shown, allowed):
        self.checked += 1
        if not abs(value - shown) <= allowed:
            self.faults.append(f"{text}\n  gives {value!r}, not {shown!r}")

    def _numbers(self, text, sides):
        """A side of plain numbers must give the next result to within one unit of its last figure."""
        for index, side in enumerate(sides):
            result = next((each for each in sides[index + 1 :] if each.last_place), None)
            if result and side.names <= {r"\pi"}:
                at = {UNITS: True} if side.has_units and result.has_units else {}
                scale = result.value(at) / result.value({})
                self._record(text, side.value(at) / scale, result.value({}), result.last_place * (1 + 1e-9))

    def _with_names(self, text, sides, number, root):
        if any(side.has_units and not side.last_place for side in sides):
            return  # Its names are in other units than its result.
        first_result = next((n for n, side in enumerate(sides) if side.last_place), len(sides))
        known = [(side, at | root) for side in sides[: first_result + 1] if (at := self.values(side.names, number))]
        for side, at in known[:-1]:
            other, there = known[-1]
            size = abs(side.value(at | {SIZE: True})) + abs(other.value(there | {SIZE: True}))
            self._record(
                text, side.value(at), other.value(there), size * (_SHARE if len(self.given) == 2 else 1e-7) + 1e-12
            )

    def _solved(self, text, equation, solution):
        """An equation in one unknown must give it to within one unit of its last figure."""
        result = next((side for side in solution if side.last_place), None)
        if len(equation) == 2 and result and equation[0].names | equation[1].names == {name := solution[0].text}:
            x = result.value({})
            here, there = (
                equation[0].value({name: each}) - equation[1].value({name: each}) for each in (x, x * 1.0001)
            )
            self._record(text, x - here * x * 0.0001 / (there - here), x, result.last_place * (1 + 1e-9))

    def _integrated(self, number):
        """Of two lines such as EI v' = ... and EI v = ..., the first must be the derivative of the second."""
        before, after = (self.lines[n][1][0][0] for n in (number - 1, number))
        if (
            number
            and before[0].text == after[0].text + "'"
            and (at := self.values(before[-1].names | after[-1].names, number))
        ):
            x, step = at["x"], at["x"] * 1e-5
            rate = (after[-1].value(at | {"x": x + step}) - after[-1].value(at | {"x": x - step})) / (2 * step)
            size = abs(before[-1].value(at | {SIZE: True})) + abs(after[-1].value(at | {SIZE: True})) / x
            self._record(self.lines[number][0], rate, before[-1].value(at), size * _SHARE)
