"""The grammar of what students type, once it is in plain characters."""

import re
from typing import Any

from hwgen.answers.typed_text import UnreadableError
from hwgen.errors import InputError
from hwgen.notation.syntax import DECIMAL, TERMINALS, Grammar, Node, TreeBuilder, number
from hwgen.notation.units import parse_unit

DEEPEST_NESTING = 20
_TIMES_TEN = rf"(?<![*\/^+]){DECIMAL} *\* *10"
_ENDS_THERE = r"(?![\d.eE]| *[-+*\/^])"

# Names arrive already split, functions marked with @, and the unit of a number in braces.
# A run of factors binds tighter than `/`, so that 5wL^4/384EI has EI underneath.
_RULES = rf"""
?start: product | start ADD product -> binary
?product: signed | product MULTIPLY signed -> binary
?signed: run | ADD signed -> sign
?run: power | run power -> juxtaposed
?power: atom | atom POWER exponent -> binary
?exponent: power | ADD exponent -> sign
?atom: numeral | numeral UNIT -> with_unit | NAME -> name | "(" start ")" -> group | "<" start ">" -> bracket
     | "@" NAME "(" start ("," start)* ")" -> call
?numeral: NUMBER -> number | TEN_THEN_E -> ten_then_e | LOWERED -> lowered | E_THEN_TEN -> e_then_ten

TEN_THEN_E.3: /{_TIMES_TEN}[eE][+-]?\d+/
LOWERED.3: /{_TIMES_TEN}(?:[2-9]|12){_ENDS_THERE}/
E_THEN_TEN.3: /{DECIMAL}[eE]10-\d+/
UNIT: /\{{[^{{}}]+\}}/
{TERMINALS}
"""


class _Builder(TreeBuilder):
    """Lark calls the method named in the grammar with the rule's children."""

    def juxtaposed(self, items: list[Any]) -> Node:
        left, right = items
        factors = left.children if left.kind == "*" and left.value == "run" else (left,)
        if right.kind == "number" and factors[-1].kind == "number":
            raise InputError("two numbers stand side by side")
        return Node("*", (*factors, right), "run")

    def group(self, items: list[Any]) -> Node:
        return Node("group", tuple(items))

    def bracket(self, items: list[Any]) -> Node:
        return Node("bracket", tuple(items))

    def with_unit(self, items: list[Any]) -> Node:
        return Node("unit", (items[0],), parse_unit(str(items[1]).strip("{}")))

    def ten_then_e(self, items: list[Any]) -> Node:
        """6.67*10e-3 is scientific notation with the ten said twice. 30*10e3 may well be a product."""
        mantissa, power = re.split(r" *\* *10[eE]", str(items[0]))
        if "." not in mantissa and not power.startswith("-"):
            raise InputError(f"10e{power} could be 10^{int(power)}, or 10^{int(power) + 1} as a calculator takes it")
        return number(f"{mantissa}e{power}")

    def lowered(self, items: list[Any]) -> Node:
        """Pasting from a word processor lowers an exponent to the line. Nobody multiplies by 1, though."""
        mantissa, power = re.split(r" *\* *10", str(items[0]), maxsplit=1)
        if mantissa != "1":
            raise InputError(f"10{power} could be that number, or 10^{power}")
        return number(f"1e{power}")

    def e_then_ten(self, items: list[Any]) -> Node:
        mantissa, power = re.split("[eE]10", str(items[0]))
        raise InputError(f"it could be {mantissa}×10^{power}, or {mantissa}×10^10 less {power[1:]}")


_GRAMMAR = Grammar(_RULES, _Builder())


def parse_typed(text: str) -> Node:
    depth = 0
    for character in text:
        depth += (character in "(<") - (character in ")>")
        if depth > DEEPEST_NESTING:
            raise UnreadableError(f"its brackets are nested more than {DEEPEST_NESTING} deep")
    try:
        return _GRAMMAR.parse(text)
    except InputError as error:
        raise UnreadableError(str(error)) from None
