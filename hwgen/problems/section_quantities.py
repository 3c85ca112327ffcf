"""The quantities of a cross-section and of a design. Their names mean this only where their table is present.

`resolved` marks each in a `find`, and spells out the beam's quantity that it rests on: `bending_stress(2, top)` becomes
a marked call on `moment(2)` and a height. So all that follows, misreads or rounds a moment does so for the stress too.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from hwgen.beam.quantities import EXTENSION_MARK, is_extension, quantity_of
from hwgen.errors import InputError, counted
from hwgen.notation.syntax import Node
from hwgen.notation.units import AREA, INTENSITY, LENGTH, MODULUS, MOMENT, SECOND_MOMENT, STRESS, Dimension


class SectionQuantity(NamedTuple):
    """What is known of one before any numbers are."""

    dimension: Dimension
    takes_height: bool = False
    action: Literal["", "moment", "shear"] = ""
    is_size: bool = False
    """Whether it has no sign, so that a student's is ignored."""


SECTION_QUANTITIES = {
    "top": SectionQuantity(LENGTH),
    "bottom": SectionQuantity(LENGTH),
    "area": SectionQuantity(AREA),
    "centroid": SectionQuantity(LENGTH),
    "second_moment": SectionQuantity(SECOND_MOMENT),
    "section_modulus": SectionQuantity(MODULUS),
    "first_moment": SectionQuantity(MODULUS, True, is_size=True),
    "bending_stress": SectionQuantity(STRESS, True, "moment"),
    "shear_stress": SectionQuantity(STRESS, True, "shear", is_size=True),
    "shear_flow": SectionQuantity(INTENSITY, True, "shear", is_size=True),
    "max_tension": SectionQuantity(STRESS, False, "moment"),
    "max_compression": SectionQuantity(STRESS, False, "moment"),
    "max_bending_stress": SectionQuantity(STRESS, False, "moment", is_size=True),
    "max_shear_stress": SectionQuantity(STRESS, False, "shear", is_size=True),
    "max_sagging": SectionQuantity(MOMENT, False, "moment"),
    "max_hogging": SectionQuantity(MOMENT, False, "moment"),
}
BOUNDS = ("least", "greatest")
DESIGN_QUANTITIES = (*BOUNDS, "lightest", "governing")
ROUNDINGS = ("round_up", "round_down", "next_size")
_ALONG, _ACROSS = ("left", "right"), ("above", "below")


class Vocabulary(NamedTuple):
    """What a problem has, which decides what the names in it mean."""

    has_beam: bool = True
    has_section: bool = False
    actions: frozenset[str] = frozenset()
    limits: int = 0
    has_unknown: bool = False
    parameters: frozenset[str] = frozenset()
    balancing: frozenset[str] = frozenset()

    @property
    def names(self) -> list[str]:
        names = [*SECTION_QUANTITIES] if self.has_section else []
        names += DESIGN_QUANTITIES if self.limits else ()
        names += ROUNDINGS if names else ()
        return [name for name in names if name not in self.parameters]


def marked_name(node: Node) -> str:
    """Empty unless it is one of these quantities. `moment` and `shear` are those of `[actions]`."""
    return str(node.value).removeprefix(EXTENSION_MARK) if is_extension(node) else ""


def marked_names(find: Node) -> set[str]:
    return {name for node in find.walk() if (name := marked_name(node))}


def has_no_sign(find: Node) -> bool:
    """Whether it is a property or a design's answer, which is positive in any convention."""
    return marked_name(find) in (
        "area",
        "centroid",
        "second_moment",
        "section_modulus",
        "max_tension",
        *DESIGN_QUANTITIES,
        *ROUNDINGS,
    )


def marked(name: str, *children: Node) -> Node:
    return Node("call", children, EXTENSION_MARK + name)


def word_in(node: Node) -> str:
    """The side or the bound that a marked call names, if any."""
    return next((str(child.value) for child in node.children if child.kind == "word"), "")


def height_in(node: Node) -> Node | None:
    """The height that a marked call names, if any."""
    quantity = SECTION_QUANTITIES.get(marked_name(node))
    return (
        [child for child in node.children if child.kind != "word"][-1] if quantity and quantity.takes_height else None
    )


def outermost_quantities(find: Node) -> Iterator[Node]:
    """Of the beam, the section or the design, without those in their arguments."""
    if quantity_of(find) or marked_name(find):
        yield find
        return
    for child in find.children:
        yield from outermost_quantities(child)


def resolved(node: Node, vocabulary: Vocabulary) -> Node:
    names = vocabulary.names

    def resolve(each: Node) -> Node:
        if quantity_of(each) and not vocabulary.has_beam:
            raise InputError(f"`{each.value}` needs a beam; add a [beam] table")
        if each.kind not in ("name", "call") or each.value not in names:
            if each.kind == "call" and each.value in (*SECTION_QUANTITIES, *DESIGN_QUANTITIES):
                raise InputError(missing_table(each.value, vocabulary))
            return each._replace(children=tuple(map(resolve, each.children))) if each.children else each
        if each.value in DESIGN_QUANTITIES:
            return _of_design(each, vocabulary)
        arguments = list(map(resolve, each.children))
        return (
            _rounding(each.value, arguments)
            if each.value in ROUNDINGS
            else _of_section(each.value, arguments, vocabulary)
        )

    result = resolve(node)
    if "lightest" in marked_names(result) and marked_name(result) != "lightest":
        raise InputError("`lightest` is the name of a shape, so it must stand alone")
    return result


def missing_table(name: str, vocabulary: Vocabulary) -> str:
    if name in vocabulary.parameters:
        return f"`{name}` is a parameter here, which hides the quantity of that name; rename the parameter"
    return f"`{name}` needs a [{'cross_section' if name in SECTION_QUANTITIES else 'design'}] table; add one"


def _rounding(name: str, arguments: list[Node]) -> Node:
    if not arguments or (len(arguments) < 2 if name == "next_size" else len(arguments) > 2):
        raise InputError(f"write it as {name}(least, {'50 mm, 75 mm, 100 mm' if name == 'next_size' else '5 mm'})")
    return marked(name, *arguments)


def _of_design(node: Node, vocabulary: Vocabulary) -> Node:
    name, arguments = node.value, node.children
    if name == "lightest" and vocabulary.has_unknown:
        raise InputError("`lightest` chooses among steel shapes, so [design] takes no `unknown`; remove it")
    if name in BOUNDS and not vocabulary.has_unknown:
        raise InputError(f"`{name}` is of an unknown; add `unknown` and `between` to [design], or ask for `lightest`")
    if not arguments:
        return marked(name)
    first = arguments[0]
    if len(arguments) == 1 and name == "governing" and first.value in BOUNDS and vocabulary.has_unknown:
        return marked(name, Node("word", value=first.value))
    if len(arguments) == 1 and name in BOUNDS and first.kind == "number" and first.value.q == 1:
        if not 1 <= first.value <= vocabulary.limits:
            raise InputError(f"there is no limit {first.value}; [design] has {counted(vocabulary.limits, 'limit')}")
        return marked(name, first)
    raise InputError(
        f"write `{name}` alone" + (f", or with the number of a limit: {name}(2)" if name in BOUNDS else "")
    )


def _of_section(name: str, given: list[Node], vocabulary: Vocabulary) -> Node:
    _, takes_height, action, _ = SECTION_QUANTITIES[name]
    words = [each for each in given if each.kind == "name" and each.value in (*_ALONG, *_ACROSS)]
    words = [each for each in words if each.value not in vocabulary.parameters]
    arguments = [each for each in given if each not in words]
    along = [each for each in words if each.value in _ALONG]
    across = [Node("word", value=each.value) for each in words if each.value in _ACROSS]
    takes_x = bool(takes_height and action and vocabulary.has_beam)
    if action and not vocabulary.has_beam and action not in vocabulary.actions:
        raise InputError(f"`{name}` needs a {action}; add `{action}` to [actions], or give a [beam]")
    if len(arguments) != takes_x + takes_height or len(along) > takes_x or len(across) > (name == "bending_stress"):
        usage = (
            f"{name}({'x, y' if takes_x else 'y'}), where y is a height above the base, `top`, `bottom` or `centroid`"
        )
        raise InputError(f"write `{name}` as {usage}" if takes_height else f"write `{name}` with no arguments")
    if not action:
        return marked(name, *arguments)
    return marked(name, *_actions(name, arguments[:takes_x] + along, vocabulary), *arguments[takes_x:], *across)


def _actions(name: str, place: list[Node], vocabulary: Vocabulary) -> list[Node]:
    """The moment or shear force that a stress comes from. The largest tension may come from either of two."""
    action = SECTION_QUANTITIES[name].action
    if not vocabulary.has_beam:
        if name in ("max_sagging", "max_hogging"):
            raise InputError(f"`{name}` needs a beam; add a [beam] table")
        return [marked(action)]
    largest = Node("name", value=f"max_{action}")
    if name in ("max_tension", "max_compression"):
        return [marked("max_sagging", largest), marked("max_hogging", largest)]
    if not place or place == [Node("name", value=f"max_{action}_at")]:
        return [largest]
    return [Node("call", tuple(place), action)]
