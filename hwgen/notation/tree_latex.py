"""An expression tree as LaTeX, in the order in which it was written."""

from collections.abc import Callable

from hwgen.notation.latex import name_latex, wrapped
from hwgen.notation.numbers import datum_latex
from hwgen.notation.printer import with_unit
from hwgen.notation.syntax import Node

Leaves = Callable[[Node], str | None]
"""May write a name or a call in its own way."""


def tree_latex(node: Node, leaves: Leaves = lambda node: None) -> str:
    if node.kind in ("name", "call") and (own := leaves(node)) is not None:
        return own
    if node.kind == "/":  # The bar of a fraction groups its two sides.
        node = node._replace(
            children=tuple(each.children[0] if each.kind == "group" else each for each in node.children)
        )
    parts = [tree_latex(child, leaves) for child in node.children]

    def grouped(index: int, loose: tuple[str, ...] = ("+", "-", "neg")) -> str:
        return wrapped(parts[index]) if node.children[index].kind in loose else parts[index]

    match node.kind, node.value:
        case "number", value:
            return datum_latex(value)
        case "name", name:
            return name_latex(name)
        case "unit", unit:
            return wrapped(with_unit(parts[0], unit))
        case "group", _:
            return wrapped(parts[0])
        case "neg", _:
            return "-" + grouped(0)
        case "+" | "-", _:
            return f"{parts[0]} {node.kind} {grouped(1)}"
        case "*", _:
            factors = [grouped(index) for index in range(len(parts))]
            return factors[0] + "".join((r"\cdot " if f[0].isdigit() else r"\,") + f for f in factors[1:])
        case "/", _:
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "^", _:
            return f"{{{grouped(0, ('+', '-', 'neg', '*', '/', '^'))}}}^{{{parts[1]}}}"
        case "bracket", _:
            return rf"\langle {parts[0]}\rangle "
        case "call", "sqrt":
            return rf"\sqrt{{{parts[0]}}}"
        case "call", "abs" | "Abs":
            return f"|{parts[0]}|"
    return rf"\mathrm{{{node.value}}}" + wrapped(", ".join(parts))
