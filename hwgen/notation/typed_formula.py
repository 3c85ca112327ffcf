"""A formula as a student types it."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping

from hwgen.errors import InputError, listing
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.latex import GREEK
from hwgen.notation.syntax import NUMBER, Node, is_numeral
from hwgen.notation.typed_number import Direction, refuse_spreadsheet_damage, without_direction
from hwgen.notation.typed_remarks import split_label, without_range
from hwgen.notation.typed_text import (
    DecimalMark,
    UnreadableError,
    normalised,
    parse_typed,
    with_plain_numbers,
)
from hwgen.notation.units import Dimension

_FUNCTIONS = (
    "SingularityFunction",
    "sqrt",
    "sinh",
    "cosh",
    "atan",
    "sin",
    "cos",
    "tan",
    "exp",
    "log",
    "ln",
    "abs",
    "Abs",
)
_WORD = re.compile(rf"({NUMBER})|([^\W\d]\w*)")
_PLACE = re.compile(r",? \(?(?:at|@) x ?= ?[\w./]+\)?$")
_LAST_WORD = re.compile(r"(?:,? [(\[]?(?:up|ccw|(?:counter |anti )?[A-Za-z-]{3,})[)\]]?| \(cw\)| ?[←-⇿⟲⟳⬆⬇])\.?$")
_Cut = Callable[[Node, tuple[Node, ...]], int]
"""Given a numerator and the run of factors after its `/`: how many of them are the denominator."""


def without_remarks(typed: str, *, is_curve: bool) -> tuple[str, Direction | None]:
    """The formula alone, from `5wL^4/384EI down at x = L/2`. Outside a curve, a lone x is a times sign."""
    text = normalised(typed)
    if not is_curve:
        text = re.sub(r"(?<=[\w)]) [xX] (?=[\w(])", "*", _PLACE.sub("", text))
    # Only a word of its own is a direction: `cw/2` may be c times w.
    if remark := _LAST_WORD.search(text):
        rest, direction = without_direction(remark[0])
        if not rest or rest in ("rad", "radians"):
            return text[: remark.start()], direction
    return text, None


def read_formula(typed: str, names: Mapping[str, Measure], wanted: Dimension | None, mark: DecimalMark = None) -> Node:
    """`names` are the symbols allowed, with any values; only their dimensions are used.

    Where a `/` can be read in more than one way, the usual reading is taken unless it has the wrong dimension and
    another has the right one. The key is never consulted.
    """
    text = normalised(typed)
    refuse_spreadsheet_damage(text)
    label, text = split_label(without_range(text))
    if re.match(r"E ?\*? ?I(?![_\d])", label):
        text = f"({text})/(EI)"
    if "EI" in names and not {"E", "I"} & names.keys():
        text = re.sub(r"E ?\*? ?I", "EI", text)
    if {"E", "I"} <= names.keys() and "l" not in names:
        # In many fonts the two look the same.
        text = re.sub(r"El(?![a-z])", "EI", text)
    text = re.sub(r"(?<=\d) ?[xX] ?(?=10 ?\^)", "*", text)
    text = re.sub(r"(?<=[\w)])\.(?=[A-Za-z(])(?![eE][-+]?\d)", " ", text)
    text = re.sub(r"\|([^|]*)\|", r"abs(\1)", text).replace("[", "(").replace("]", ")").rstrip(".; ")
    if "SingularityFunction" not in text:
        text = with_plain_numbers(text, mark)
    text = re.sub(r"(sqrt|ln|log) ?([\d.]+)", r"\1(\2)", text)
    tree = parse_typed(_WORD.sub(lambda word: word[1] or f" {' '.join(_split(word[2], names))} ", text))
    readings = [_divided(tree, cut) for cut in (_usual, _before_any_group, _first_only, _whole_run)]
    return next((each for each in dict.fromkeys(readings) if _has_dimension(each, names, wanted)), readings[0])


def _has_dimension(tree: Node, names: Mapping[str, Measure], wanted: Dimension | None) -> bool:
    try:
        dimension = Scope(names, rounding=True).evaluate(tree).dimension
    except InputError:
        return False
    return wanted is None or dimension is None or dimension.matches(wanted)


def _spellings(names: Collection[str]) -> dict[str, str]:
    spellings = {"pi": "pi"} | {function: f"@{function}" for function in _FUNCTIONS}
    spellings |= {"ω" + name[1:]: name for name in names if re.fullmatch(r"w(?:_?\d)?", name)}
    for name in names:
        stem, subscript = re.findall(r"^([^\W\d_]*)_?(.*)", name)[0]
        for letters in stem, GREEK.get(stem, stem):
            spellings |= {letters + subscript: name, f"{letters}_{subscript}": name}
    return spellings | {name: name for name in names}


def _split(word: str, names: Collection[str]) -> list[str]:
    """`wL` as w and L. Case is forgiven only if no exact reading exists, and only one name fits."""
    spellings = _spellings(names)
    lowered = [spelling.lower() for spelling in spellings]
    forgiving = {spelling.lower(): name for spelling, name in spellings.items() if lowered.count(spelling.lower()) == 1}
    for loose in {}, forgiving:
        # The best split of each tail, from the shortest tail up.
        tails: dict[int, list[str]] = {len(word): []}
        for start in reversed(range(len(word))):
            for end in range(min(len(word), start + 24), start, -1):
                name = spellings.get(word[start:end]) or loose.get(word[start:end].lower())
                if name and end in tails:
                    tails[start] = [name, *tails[end]]
                    break
        if 0 in tails:
            return tails[0]
    raise UnreadableError(f"`{word[:30]}` is not made of this problem's symbols, which are {listing(names)}")


def _divided(node: Node, cut: _Cut) -> Node:
    node = node._replace(children=tuple(_divided(child, cut) for child in node.children))
    if node.kind != "/" or node.children[1].value != "run" or node.children[1].kind != "*":
        return node
    numerator, factors = node.children[0], node.children[1].children
    count = max(1, cut(numerator, factors))
    return Node("*", (Node("/", (numerator, Node("*", factors[:count]))), *factors[count:]))


def _stops(factors: tuple[Node, ...], stop: Callable[[Node], bool]) -> Iterator[int]:
    yield from (index for index, factor in enumerate(factors) if stop(factor))
    yield len(factors)


def _usual(numerator: Node, factors: tuple[Node, ...]) -> int:
    """5wL^4/384EI has EI underneath. 3/8 wL and w/(24EI)(...) begin with a coefficient, and x is never underneath."""
    if factors[0].kind == "group" or (is_numeral(numerator) and factors[0].kind == "number"):
        return 1
    return _whole_run(numerator, factors)


def _whole_run(numerator: Node, factors: tuple[Node, ...]) -> int:
    return next(_stops(factors, lambda factor: "x" in factor.names()))


def _before_any_group(numerator: Node, factors: tuple[Node, ...]) -> int:
    """Pa^2/6EI (3L - a), as tables print it."""
    return next(_stops(factors, lambda factor: any(node.kind in ("+", "-") for node in factor.walk())))


def _first_only(numerator: Node, factors: tuple[Node, ...]) -> int:
    return 1
