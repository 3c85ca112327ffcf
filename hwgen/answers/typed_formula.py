"""A formula as a student types it."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from hwgen.answers.directions import Direction, without_direction
from hwgen.answers.left_sides import with_plain_label
from hwgen.answers.typed_grammar import parse_typed
from hwgen.answers.typed_number import read_number
from hwgen.answers.typed_remarks import members_of, split_afterthought, without_doubt, without_place, without_range
from hwgen.answers.typed_text import (
    DecimalMark,
    UnreadableError,
    normalised,
    refuse_spreadsheet_damage,
    with_functions_for_bars,
    with_plain_numbers,
)
from hwgen.answers.typed_units import typed_unit
from hwgen.errors import InputError, listing
from hwgen.notation.evaluate import Measure, Scope
from hwgen.notation.latex import GREEK
from hwgen.notation.syntax import NUMBER, Node, is_numeral
from hwgen.notation.units import Dimension, Unit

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
_LETTERS = r"[^\W\d_]+(?:\^\(?\d\)?)?"
_UNIT_AFTER = re.compile(rf""" ?\*? ?{_LETTERS}(?:[-*/. ]{_LETTERS}){{0,2}}|['"]""")
_BEFORE_A_UNIT = re.compile(r" [(\[]?|(?<=\))")
_NUMBER_OR_WORD = re.compile(rf"({NUMBER})|([^\W\d]\w*)")
_LAST_WORD = re.compile(r"(?:,? [(\[]?(?:up|ccw|(?:counter |anti )?[A-Za-z-]{3,})[)\]]?| \(cw\)| ?[←-⇿⟲⟳⬆⬇])\.?$")
_EL_BESIDE_E = re.compile(r"(?<=E)([ *./]*)l(?![a-z^])|(?<![a-z])l(?=[ *.]*E)")
_Cut = Callable[[Node, tuple[Node, ...]], int]
"""Given a numerator and the run of factors after its `/`: how many of them are the denominator."""


class TypedFormula(NamedTuple):
    """A formula, and the direction that was named after it."""

    tree: Node
    direction: Direction | None


def read_formula(
    typed: str,
    names: Mapping[str, Measure],
    wanted: Dimension | None,
    mark: DecimalMark = None,
    *,
    has_numbers: bool = False,
    unit: Unit | None = None,
) -> TypedFormula:
    """`names` are the symbols allowed, with any values; only their dimensions are used. Only a curve has x among them.

    Where the text can be read in more than one way, the usual reading is taken unless it has the wrong dimension and
    another has the right one. `has_numbers` says that the problem gives some data as numbers, which hide dimensions.
    `unit` is that of the whole formula on the sheet, which may stand after it.
    """
    text = without_doubt(normalised(typed))
    refuse_spreadsheet_damage(text)
    text, direction = _without_remarks(text, is_curve="x" in names)
    members = [_without_direction(member) for member in members_of(without_range(text))]
    direction = direction or next((named for _, named in members if named), None)
    sides = with_plain_label([member for member, _ in members], names)
    text = _without_value(_formula_among(sides, names, mark), names, mark, has_numbers)
    if unit and not unit.is_us and "k" not in names and (thousands := re.search(r"([\d.]+) ?k\b(?! ?N)", text)):
        raise UnreadableError(f"with its k, {thousands[0]} could be {thousands[1]} or a thousand times that")
    if lowered := re.search(r"\)([2-5])(?![\d.\w])", text):
        raise UnreadableError(f"the {lowered[1]} after a bracket could be a power or a factor")
    try:
        readings = list(_readings(text, names, mark))
    except UnreadableError:
        text = _without_unit(text, unit)
        readings = list(_readings(text, names, mark))
    formula, value = split_afterthought(text)
    if _is_value(value, mark, needs_unit=True) and f"{formula} (" in text:
        readings += _readings(formula, names, mark)
    fitting = (each for each in dict.fromkeys(readings) if _has_dimension(each, names, wanted, has_numbers))
    likeliest = next(_readings(text, names, mark, [_as_tables_print])) if has_numbers and "E" in text else readings[0]
    return TypedFormula(next(fitting, likeliest), direction)


def _without_value(text: str, names: Mapping[str, Measure], mark: DecimalMark, has_numbers: bool) -> str:
    """`wL/2 (20)` as `wL/2`. Where the sheet gives some data as numbers, the 20 may be one of them."""
    found = re.fullmatch(r"(.*[\w)]) \((-?[\d.,]+)\)", text)
    if not found or not _symbols(found[1], names, mark):
        return text
    if has_numbers:
        raise UnreadableError(f"{found[2]} could be a factor of the formula, or its value")
    return found[1]


def _without_remarks(text: str, *, is_curve: bool) -> tuple[str, Direction | None]:
    """The formula alone, from `5wL^4/384EI down at x = L/2`. Outside a curve, a lone x is a times sign."""
    if not is_curve:
        text = re.sub(r"(?<=[\w)]) [xX] (?=[\w(])", "*", without_place(text, of_formula=True)[0])
    return _without_direction(text)


def _without_direction(text: str) -> tuple[str, Direction | None]:
    # Only a word of its own is a direction: `cw/2` may be c times w.
    if remark := _LAST_WORD.search(text):
        rest, direction = without_direction(remark[0])
        if not rest or rest in ("rad", "radians"):
            return text[: remark.start()], direction
    return text, None


def _without_unit(text: str, unit: Unit | None) -> str:
    for found in _BEFORE_A_UNIT.finditer(text) if unit else ():
        typed = typed_unit(text[found.end() :].rstrip(")]. "))
        if unit and typed and (typed.dimension, typed.factor) == (unit.dimension, unit.factor):
            return text[: found.start()]
    return text


def _formula_among(members: list[str], names: Mapping[str, Measure], mark: DecimalMark) -> str:
    """The last member, unless that is one before it with numbers put in, as in `R = wL/2 = 8L/2 = 20 kN`."""
    index = len(members) - 1
    if index and ((kept := _symbols(members[index], names, mark)) or _is_value(members[index], mark)):
        for earlier in reversed(range(index)):
            if (symbols := _symbols(members[earlier], names, mark)) > kept and not _is_label(members, earlier):
                index, kept = earlier, symbols
    is_times_ei = index and re.match(r"E ?\*? ?[Il](?![_\d])", members[0])
    return f"({members[index]})/(EI)" if is_times_ei else members[index]


def _is_label(members: list[str], index: int) -> bool:
    """Such as `x` in `x = 2`, or `M(x)`, which may be made of the problem's symbols all the same."""
    return index == 0 and bool(re.fullmatch(r"x|\w+ ?\(\w+\)|E ?\*? ?I.*", members[0]))


def _symbols(text: str, names: Mapping[str, Measure], mark: DecimalMark) -> set[str]:
    with suppress(UnreadableError):
        return set(next(_readings(text, names, mark)).names()) - {"pi"}
    return set()


def _is_value(text: str, mark: DecimalMark, *, needs_unit: bool = False) -> bool:
    with suppress(UnreadableError):
        return bool(read_number(text, mark or "point").unit or not needs_unit)
    return False


def _readings(text: str, names: Mapping[str, Measure], mark: DecimalMark, cuts: Sequence[_Cut] = ()) -> Iterator[Node]:
    """The likeliest first."""
    texts = [text]
    if ({"E", "I"} <= names.keys() or "EI" in names) and "l" not in names:
        # In many fonts I and l look the same. Anywhere else, l is taken for L.
        texts = [re.sub(r"El(?![a-zI])", "EI", text)]
        if "I" not in texts[0] and _EL_BESIDE_E.search(text):
            texts.insert(0, _EL_BESIDE_E.sub(lambda found: f"{found[1] or ''}I", text))
    trees = []
    for each in texts:
        try:
            trees.append(_parsed(each, names, mark))
        except UnreadableError:
            if each is texts[-1] and not trees:
                raise
    cuts = cuts or (_usual, _before_any_group, _first_only, _whole_run)
    return (_divided(tree, cut) for tree in trees for cut in cuts)


def _parsed(text: str, names: Mapping[str, Measure], mark: DecimalMark) -> Node:
    if "EI" in names and not {"E", "I"} & names.keys():
        text = re.sub(r"E ?\*? ?I", "EI", text)
    text = re.sub(r"(?<=\d) ?[xX] ?(?=10(?: ?\^|[eE][-+]?\d|[2-9]\b))", "*", text)
    text = re.sub(r"(?<=[\w)])\.(?=[A-Za-z(])(?![eE][-+]?\d)", " ", text)
    text = (
        with_functions_for_bars(text)
        .replace("[", "(")
        .replace("]", ")")
        .replace("{", "(")
        .replace("}", ")")
        .rstrip(".; ")
    )
    if "SingularityFunction" not in text:
        text = with_plain_numbers(text, mark)
    # As one numeral, 2*10^4 can take a unit.
    text = re.sub(r"(?<![\^/\d.])([\d.]+) ?\* ?10 ?\^ ?(?:\((-?\d+)\)|(-?\d+))(?![\d.^])", r"\1e\2\3", text)
    text = re.sub(r"(sqrt|ln|log) ?([\d.]+)", r"\1(\2)", text)
    pieces, position = [], 0
    while token := _NUMBER_OR_WORD.search(text, position):
        pieces.append(text[position : token.start()])
        position = token.end()
        if token[2]:
            pieces.append(f" {' '.join(_split(token[2], names))} ")
        elif text[: token.start()].rstrip(" (-").endswith("^"):
            pieces.append(token[1])
        else:
            unit, position = _unit_at(text, position, names)
            pieces.append(token[1] + unit)
    return parse_typed("".join([*pieces, text[position:]]))


def _unit_at(text: str, position: int, names: Collection[str]) -> tuple[str, int]:
    """The unit after a number, marked for the grammar, and where it ends. A symbol that is spelt alike wins."""
    found = _UNIT_AFTER.match(text, position)
    for end in range(found.end(), position, -1) if found else ():
        candidate = text[position:end].strip(" *")
        is_whole_word = not re.match(r"\w", text[end : end + 1]) or (text[end] == "x" and candidate[-1:].isalpha())
        if is_whole_word and not any(_is_made_of(word, names) for word in re.findall(r"[^\W\d_]+", candidate)):
            with suppress(UnreadableError):
                if (
                    candidate[-1:] not in "-./"
                    and candidate.count("(") == candidate.count(")")
                    and (unit := typed_unit(candidate))
                ):
                    return f"{{{unit.name}}}", end
    return "", position


def _is_made_of(word: str, names: Collection[str]) -> bool:
    return _split_by(word, _spellings(names), {}) is not None


def _has_dimension(tree: Node, names: Mapping[str, Measure], wanted: Dimension | None, has_numbers: bool) -> bool:
    try:
        dimension = Scope(names, rounding=True).evaluate(_with_open_terms(tree) if has_numbers else tree).dimension
    except InputError:
        return False
    return wanted is None or dimension is None or dimension.matches(wanted)


def _with_open_terms(node: Node) -> Node:
    """In x - 10, the 10 has whatever dimension x has."""
    children = tuple(
        Node("known", value=child.value)
        if node.kind in ("+", "-") and child.kind == "number"
        else _with_open_terms(child)
        for child in node.children
    )
    return node._replace(children=children)


def _spellings(names: Collection[str]) -> dict[str, str]:
    spellings = {"pi": "pi"} | {function: f"@{function}" for function in _FUNCTIONS}
    spellings |= {"ω" + name[1:]: name for name in names if re.fullmatch(r"w(?:_?\d)?", name)}
    for name in names:
        stem, subscript = re.findall(r"^([^\W\d_]*)_?(.*)", name)[0]
        for letters in stem, GREEK.get(stem, stem):
            for mark in (subscript, "o") if subscript == "0" else (subscript,):
                spellings |= {letters + mark: name, f"{letters}_{mark}": name}
    return spellings | {name: name for name in names}


def _split(word: str, names: Collection[str]) -> list[str]:
    """`wL` as w and L. Case is forgiven only if no exact reading exists, and only one name fits."""
    spellings = _spellings(names)
    lowered = [spelling.lower() for spelling in spellings]
    forgiving = {spelling.lower(): name for spelling, name in spellings.items() if lowered.count(spelling.lower()) == 1}
    if found := _split_by(word, spellings, {}) or _split_by(word, spellings, forgiving):
        return found
    raise UnreadableError(f"`{word[:30]}` is not made of this problem's symbols, which are {listing(names)}")


def _split_by(word: str, spellings: Mapping[str, str], in_any_case: Mapping[str, str]) -> list[str] | None:
    # The best split of each tail, from the shortest tail up.
    tails: dict[int, list[str]] = {len(word): []}
    for start in reversed(range(len(word))):
        for end in range(min(len(word), start + 24), start, -1):
            name = spellings.get(word[start:end]) or in_any_case.get(word[start:end].lower())
            if name and end in tails:
                tails[start] = [name, *tails[end]]
                break
    return tails.get(0)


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


def _as_tables_print(numerator: Node, factors: tuple[Node, ...]) -> int:
    """For where no dimension can decide: a fraction of numbers takes only EI underneath, and a sum is a factor."""
    if is_numeral(numerator) and factors[0].kind == "number":
        return next(_stops(factors, lambda factor: not factor.names() <= {"E", "I", "EI"} or factor.kind == "group"))
    return _before_any_group(numerator, factors)


def _first_only(numerator: Node, factors: tuple[Node, ...]) -> int:
    return 1
