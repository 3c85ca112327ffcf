"""The grammar of the expression language. Text becomes a tree; nothing is ever run as code."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from flint import fmpq

from hwgen.errors import InputError
from hwgen.exact.numeric import from_decimal
from hwgen.notation.units import UNIT_PATTERN, Unit, parse_unit

LONGEST_EXPRESSION = 2000
DEEPEST_TREE = 120
LARGEST_DECIMAL_EXPONENT = 100
DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
NUMBER = rf"{DECIMAL}(?:[eE][+-]?\d+)?"


class Node(NamedTuple):
    """An expression, as a tree."""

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


TERMINALS = rf"""
ADD: "+" | "-"
POWER.2: "^" | "**"
MULTIPLY: "*" | "/"
NUMBER: /{NUMBER}/
NAME: /[^\W\d]\w*/
%ignore /\s+/
"""
"""Those that authors' expressions share with students' answers."""
_ESCAPED_UNIT = UNIT_PATTERN.replace("/", r"\/")
_RULES = rf"""
?start: conjunction | start "or" conjunction -> either
?conjunction: comparison | conjunction "and" comparison -> both
?comparison: sum | sum (COMPARE sum)+
?sum: product | sum ADD product -> binary
?product: signed | product MULTIPLY signed -> binary
?signed: power | ADD signed -> sign
?power: atom | atom POWER signed -> binary
?atom: NUMBER -> number | MEASURE -> measure | NAME -> name | "(" start ")"
     | NAME "(" start ("," start)* ")" -> call

COMPARE: "<=" | ">=" | "==" | "!=" | "<" | ">"
MEASURE.3: /{NUMBER} +{_ESCAPED_UNIT}/
{TERMINALS}
"""


def number(text: str) -> Node:
    exponent = text.lower().partition("e")[2]
    if exponent and (len(exponent) > 5 or abs(int(exponent)) > LARGEST_DECIMAL_EXPONENT):
        raise InputError(f"a power of ten may be at most {LARGEST_DECIMAL_EXPONENT}")
    return Node("number", value=fmpq(int(text)) if text.isdigit() else from_decimal(text))


def is_numeral(node: Node) -> bool:
    return node.kind == "number" or (node.kind == "neg" and is_numeral(node.children[0]))


class TreeBuilder:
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

    def comparison(self, items: list[Any]) -> Node:
        links = [Node(str(items[i]), (items[i - 1], items[i + 1])) for i in range(1, len(items), 2)]
        return links[0] if len(links) == 1 else Node("and", tuple(links))

    def both(self, items: list[Any]) -> Node:
        return Node("and", tuple(items))

    def either(self, items: list[Any]) -> Node:
        return Node("or", tuple(items))


class Grammar:
    """Rules for lark, whose parser is made on first use."""

    def __init__(self, rules: str, builder: TreeBuilder) -> None:
        self._rules, self._builder = rules, builder

    @cached_property
    def _parser(self) -> Any:
        from lark import Lark

        builder: Any = self._builder
        return Lark(self._rules, parser="lalr", transformer=builder)

    def parse(self, text: str) -> Node:
        from lark import UnexpectedInput

        try:
            tree: Node = self._parser.parse(text)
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


AUTHORED = Grammar(_RULES, TreeBuilder())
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
        return AUTHORED.parse(text.translate(_TYPOGRAPHY))
    except InputError as error:
        raise InputError(
            f"cannot read `{text}`: {error}; write products with *, decimals with a point, "
            'and a known unit after a space, as in "2*L" or "3.5 kN/m"'
        ) from None
