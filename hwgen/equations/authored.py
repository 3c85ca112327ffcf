"""An author's expression as a tree of the working, in the order in which it was written."""

from collections.abc import Callable

from hwgen.equations.tree import Call, Expr, Negative, Number, Power, Product, Quotient, Symbol, WithUnit, add
from hwgen.exact.functions import PI
from hwgen.notation.latex import name_latex
from hwgen.notation.syntax import Node


def authored_tree(node: Node, leaves: Callable[[Node], Expr | None]) -> Expr:
    """`leaves` may write any part of it in its own way."""
    if (own := leaves(node)) is not None:
        return own
    parts = [authored_tree(child, leaves) for child in node.children]
    match node.kind:
        case "number":
            return Number(node.value, None)
        case "name":
            return Symbol(r"\pi", PI) if node.value == "pi" else Symbol(name_latex(node.value).strip())
        case "unit":
            return WithUnit(parts[0], node.value)
        case "neg":
            return -parts[0]
        case "+":
            return add(*parts)
        case "-":
            return add(parts[0], Negative(parts[1]))
        case "*":
            return Product((*(parts[0].factors if isinstance(parts[0], Product) else parts[:1]), *parts[1:]))
        case "/":
            return Quotient(parts[0], parts[1])
        case "^":
            return Power(parts[0], parts[1])
        case "call":
            return Call({"Abs": "abs", "log": "ln"}.get(node.value, node.value), tuple(parts))
    return parts[0]
