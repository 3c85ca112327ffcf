"""The grammar of the expression language. Text becomes a tree; nothing is ever run as code."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.numeric import from_decimal
from hwgen.notation.units import UNIT_PATTERN, Unit, parse_unit

LONGEST_EXPRESSION = 2000
DEEPEST_TREE = 120
LARGEST_DECIMAL_EXPONENT = 100
NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"


class Node(NamedTuple):
    kind: str
    """`number`, `name`, `call`, `unit`, `neg`, `group`, `bracket`, `known` (put in by hwgen), or an operator."""
    children: tuple[Node, ...] = ()
    value: Any = None
    """The rational of a number, the text of a name or of a called function, the Unit of a unit."""

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()

    def names(self) -> set[str]:
        return {node.value for node in self.walk() if node.kind == "name"}

    def units(self) -> list[Unit]:
        return [node.value for node in self.walk() if node.kind == "unit"]


# Authors write every `*`. Students' text arrives with names already split and functions marked with @;
# for them a run of factors binds tighter than `/`, so that 5wL^4/384EI has EI underneath.
_GRAMMAR = rf"""
?authored: conjunction | authored "or" conjunction -> either
?conjunction: comparison | conjunction "and" comparison -> both
?comparison: sum | sum (COMPARE sum)+
?sum: product | sum ADD product -> binary
?product: signed | product MULTIPLY signed -> binary
?signed: power | ADD signed -> sign
?power: atom | atom POWER signed -> binary
?atom: NUMBER -> number | MEASURE -> measure | NAME -> name | "(" authored ")"
     | NAME "(" authored ("," authored)* ")" -> call

?typed: typed_product | typed ADD typed_product -> binary
?typed_product: typed_signed | typed_product MULTIPLY typed_signed -> binary
?typed_signed: run | ADD typed_signed -> sign
?run: typed_power | run typed_power -> juxtaposed
?typed_power: typed_atom | typed_atom POWER exponent -> binary
?exponent: typed_power | ADD exponent -> sign
?typed_atom: NUMBER -> number | NAME -> name | "(" typed ")" -> group | "<" typed ">" -> bracket
     | "@" NAME "(" typed ("," typed)* ")" -> call

COMPARE: "<=" | ">=" | "==" | "!=" | "<" | ">"
ADD: "+" | "-"
POWER.2: "^" | "**"
MULTIPLY: "*" | "/"
MEASURE.3: /{NUMBER} +UNIT_PATTERN/
NUMBER: /{NUMBER}/
NAME: /[^\W\d]\w*/
%ignore /\s+/
"""


def number(text: str) -> Node:
    exponent = text.lower().partition("e")[2]
    if exponent and (len(exponent) > 5 or abs(int(exponent)) > LARGEST_DECIMAL_EXPONENT):
        raise InputError(f"a power of ten may be at most {LARGEST_DECIMAL_EXPONENT}")
    return Node("number", value=fmpq(int(text)) if text.isdigit() else from_decimal(text))


def is_numeral(node: Node) -> bool:
    return node.kind == "number" or (node.kind == "neg" and is_numeral(node.children[0]))


class _Builder:
    """Lark calls the method named in the grammar with the rule's children."""

    def number(self, items: list[Any]) -> Node:
        return number(str(items[0]))

    def measure(self, items: list[Any]) -> Node:
        digits, unit = str(items[0]).split(None, 1)
        return Node("unit", (number(digits),), parse_unit(unit))

    def name(self, items: list[Any]) -> Node:
        return Node("name", value=str(items[0]))

    def call(self, items: list[Any]) -> Node:
        return Node("call", tuple(items[1:]), str(items[0]))

    def sign(self, items: list[Any]) -> Node:
        operand: Node = items[1]
        if items[0] == "+":
            return operand
        if operand.kind == "unit":
            return Node("unit", (Node("neg", operand.children),), operand.value)
        return Node("neg", (operand,))

    def binary(self, items: list[Any]) -> Node:
        left, operator, right = items[0], str(items[1]).replace("**", "^"), items[2]
        # In `19/2 m` and `10^6 mm` the unit belongs to the whole number.
        if right.kind == "unit" and operator in "/^" and is_numeral(left):
            return Node("unit", (Node(operator, (left, right.children[0])),), right.value)
        return Node(operator, (left, right))

    def juxtaposed(self, items: list[Any]) -> Node:
        left, right = items
        factors = left.children if left.kind == "*" and left.value == "run" else (left,)
        if right.kind == "number" and factors[-1].kind == "number":
            raise InputError("two numbers stand side by side")
        return Node("*", (*factors, right), "run")

    def group(self, items: list[Any]) -> Node:
        inner: Node = items[0]
        return Node("group", (inner,))

    def bracket(self, items: list[Any]) -> Node:
        return Node("bracket", tuple(items))

    def comparison(self, items: list[Any]) -> Node:
        links = [Node(str(items[i]), (items[i - 1], items[i + 1])) for i in range(1, len(items), 2)]
        return links[0] if len(links) == 1 else Node("and", tuple(links))

    def both(self, items: list[Any]) -> Node:
        return Node("and", tuple(items))

    def either(self, items: list[Any]) -> Node:
        return Node("or", tuple(items))


@cache
def _parser(start: str) -> Any:
    from lark import Lark

    builder: Any = _Builder()
    grammar = _GRAMMAR.replace("UNIT_PATTERN", UNIT_PATTERN.replace("/", r"\/"))
    return Lark(grammar, parser="lalr", start=start, transformer=builder)


def parse(text: str, start: str) -> Node:
    from lark import UnexpectedInput

    try:
        tree: Node = _parser(start).parse(text)
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        rest = text[error.pos_in_stream or 0 :].strip()
        raise InputError(
            "it ends too soon, or a bracket is not closed" if ended else f"`{rest[:20]}` is not expected there"
        ) from None
    level = [tree]
    for _ in range(DEEPEST_TREE):
        if not (level := [child for node in level for child in node.children]):
            return tree
    raise InputError(f"it is nested more than {DEEPEST_TREE} deep")


_PLAIN = re.compile(rf"(-?)({NUMBER})(?:/(\d+))?")
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "\u00a0": " ", "\u202f": " ", "²": "^2", "³": "^3", "⁴": "^4", "π": "pi"}
)


@lru_cache(maxsize=8192)
def parse_authored(text: str) -> Node:
    """A value, a `find` or a requirement, as written in a beam file or a template."""
    if len(text) > LONGEST_EXPRESSION:
        raise InputError(f"an expression may have at most {LONGEST_EXPRESSION} characters")
    if plain := _PLAIN.fullmatch(text):
        node = Node("/", (number(plain[2]), number(plain[3]))) if plain[3] else number(plain[2])
        return Node("neg", (node,)) if plain[1] else node
    try:
        return parse(text.translate(_TYPOGRAPHY), "authored")
    except InputError as error:
        raise InputError(
            f"cannot read `{text}`: {error}; write products with *, decimals with a point, "
            'and a known unit after a space, as in "2*L" or "3.5 kN/m"'
        ) from None
