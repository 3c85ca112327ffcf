"""What the quantities of a cross-section and of a design are called, in symbols and in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hwgen.beam.quantities import quantity_of
from hwgen.errors import InputError
from hwgen.exact.formula import ZERO, Scalar, symbols_in
from hwgen.figures.beam_figure import deflection_symbol
from hwgen.figures.description import in_words
from hwgen.notation.latex import name_latex
from hwgen.notation.printer import datum
from hwgen.notation.syntax import Node
from hwgen.notation.units import LENGTH, NO_UNIT
from hwgen.problems.posed import Posed
from hwgen.problems.section_quantities import BOUNDS, ROUNDINGS, marked_name, marked_names, word_in
from hwgen.problems.section_values import fibre_of, limit_in

if TYPE_CHECKING:
    from hwgen.problems.prompts import Namer

_FIXED = {
    "area": ("A", "the area of the {section}"),
    "centroid": (r"\bar{{{y}}}", "the height of the centroid of the {section} above its base"),
    "top": (r"{y}_{{\mathrm{{top}}}}", "the depth of the cross-section"),
    "bottom": (r"{y}_{{\mathrm{{bottom}}}}", "the height of the base, which is zero"),
    "second_moment": ("I", "the second moment of area of the {section} about its neutral axis"),
    "section_modulus": ("S", "the elastic section modulus of the {section} for its farthest fibre"),
    "max_tension": (r"\sigma_{{t}}", "the largest tensile bending stress{anywhere}"),
    "max_compression": (r"\sigma_{{c}}", "the largest compressive bending stress{anywhere}"),
    "max_bending_stress": (r"\sigma_{{\max}}", "the largest bending stress{anywhere}"),
    "max_shear_stress": (r"\tau_{{\max}}", "the largest shear stress{anywhere}"),
    "max_sagging": (r"M_{{\mathrm{{sag}}}}", "the largest sagging moment"),
    "max_hogging": (r"M_{{\mathrm{{hog}}}}", "the largest hogging moment"),
    "moment": ("M", "the bending moment"),
    "shear": ("V", "the shear force"),
    "lightest": (r"\text{{shape}}", "the lightest shape in the table that meets {limits}"),
}
_AT_A_HEIGHT = {
    "first_moment": ("Q", "the first moment, about the neutral axis, of the area above {height}"),
    "bending_stress": (r"\sigma", "the bending stress {at} {height}"),
    "shear_stress": (r"\tau", "the shear stress {at} {height}"),
    "shear_flow": ("q", "the shear flow {at} {height}"),
}


def height_letter(posed: Posed) -> str:
    """Where deflection is y, a height in the section is z."""
    bends = posed.has_beam and posed.beam.EI is not None
    return "z" if (bends and deflection_symbol(posed.convention) == "y") or "y" in posed.beam.names else "y"


def section_name(namer: Namer, node: Node) -> tuple[str, str]:
    """The symbol and the description of a marked call."""
    name, posed = marked_name(node), namer.posed
    if name in _AT_A_HEIGHT:
        return _at_a_height(namer, node)
    if name in ROUNDINGS:
        return _rounded(namer, node)
    if name in (*BOUNDS, "governing"):
        return _of_design(posed, node)
    is_transformed = posed.section is not None and posed.section.has_two_materials
    fields = {
        "y": height_letter(posed),
        "section": "transformed section" if is_transformed else "cross-section",
        "anywhere": " in that beam" if posed.shape_names else " in the beam" if posed.has_beam else "",
        "limits": _all_limits(posed),
    }
    symbol, words = (text.format(**fields) for text in _FIXED[name])
    if (
        name == "section_modulus"
        and posed.section
        and posed.section.shape in ("rectangle", "circle", "tube", "box", "I", "steel")
    ):
        words = words.removesuffix(" for its farthest fibre")
    return symbol, words


def _all_limits(posed: Posed) -> str:
    count = len(posed.design.limits) if posed.design else 0
    return "the limit" if count == 1 else "both limits" if count == 2 else "all the limits"


def _of_design(posed: Posed, node: Node) -> tuple[str, str]:
    assert posed.design
    name, unknown = marked_name(node), posed.design.unknown
    if name == "governing":
        if unknown is None:
            return r"\text{limit}", "which limit the lightest shape comes nearest to, and give its number"
        bound = f" the {word_in(node)} ${name_latex(unknown.name)}$" if word_in(node) else ""
        return r"\text{limit}", f"which limit governs{bound}, and give its number"
    assert unknown
    limit, letter = limit_in(node), name_latex(unknown.name).strip()
    limits = _all_limits(posed) if limit is None or len(posed.design.limits) == 1 else f"limit {limit + 1} alone"
    return bound_symbol(unknown.name, name, limit), f"the {name} ${letter}$ that meets {limits}"


def bound_symbol(unknown: str, bound: str, limit: int | None) -> str:
    mark = str(limit + 1) if limit is not None else r"\min" if bound == "least" else r"\max"
    return with_subscript(name_latex(unknown).strip(), mark)


def with_subscript(latex: str, mark: str) -> str:
    return f"{latex[:-1]},{mark}}}" if latex.endswith("}") and "_{" in latex else f"{latex}_{{{mark}}}"


def _rounded(namer: Namer, node: Node) -> tuple[str, str]:
    name, (inner, *sizes) = marked_name(node), node.children
    what = namer.words(inner) if marked_name(inner) or quantity_of(inner) else f"${namer.symbol(inner)}$"
    written = [f"${namer.datum(size)}$" for size in sizes]
    if name == "next_size":
        words = f"{what}, rounded up to one of the sizes {in_words(written, 'or')}"
    else:
        words = (
            f"{what}, rounded {name.removeprefix('round_')} to"
            f" {f'a multiple of {written[0]}' if sizes else 'a whole number'}"
        )
    unknown = namer.posed.design and namer.posed.design.unknown
    letter = name_latex(unknown.name).strip() if unknown and marked_name(inner) in BOUNDS else ""
    return (with_subscript(letter, r"\mathrm{use}") if letter else r"\text{rounded value}"), words


def _at_a_height(namer: Namer, node: Node) -> tuple[str, str]:
    name, layer = marked_name(node), word_in(node)
    stem, words = _AT_A_HEIGHT[name]
    if name == "shear_flow" and "q" in namer.posed.beam.names:
        stem = "f"
    height_mark, height, is_step = _height(namer, node)
    words = words.format(at=f"just {layer}" if layer else "at", height=height)
    if is_step and name == "shear_stress":
        words += ", in the web" if height.startswith("the junction") else ", on its narrow side"
    marks = [rf"\mathrm{{{height_mark}}}"] if height_mark.isalpha() else []
    marks += [rf"\mathrm{{{layer}}}"] if layer else []
    arguments = [] if height_mark.isalpha() else [f"{height_letter(namer.posed)}{{=}}{height_mark}"]
    action = node.children[0]
    if (quantity := quantity_of(action)) and name != "first_moment":
        if quantity.form == "max":
            words += f", where {namer.words(action).replace('largest ', '')} is largest"
        else:
            request = namer.finder.request(action)
            mark, place = namer.place(action.children[0], request.places[0])
            sign = {None: "", "left": "^{-}", "right": "^{+}"}[request.side]
            words += f", on the section {f'just to the {request.side} of' if request.side else 'at'} {place}"
            if mark.startswith("_"):
                marks.insert(0, mark[2:-1] + sign)
            else:
                arguments.insert(0, f"x{{=}}{mark[1:-1]}{sign}")
    symbol = f"{stem}_{{{','.join(marks)}}}" if marks else stem
    return symbol + (f"({', '.join(arguments)})" if arguments else ""), words


def _height(namer: Namer, node: Node) -> tuple[str, str, bool]:
    """A word or a value for its symbol, its description, and whether the width steps there."""
    posed, argument = namer.posed, [child for child in node.children if child.kind != "word"][-1]
    properties = posed.properties
    if marked_name(argument) == "centroid":
        return "NA", "the neutral axis", False
    if "centroid" in marked_names(argument):  # Its value would give away another answer.
        return namer.symbol(argument), f"the height ${namer.symbol(argument)}$ above the base", False
    y = fibre_of(posed, posed.finder(), node).y
    if y in (ZERO, properties.section.depth):
        return ("top", "the top fibre", False) if y else ("bottom", "the bottom fibre", False)
    joints = [piece.base for piece in properties.pieces if piece.base and not piece.is_hole]
    text = _length(posed, y)
    if y not in joints:
        return text, f"a height of ${text}$ above the base", False
    try:
        is_step = bool(properties.compare(properties.width_in(y, "above"), properties.width_in(y, "below")))
    except InputError:
        is_step = True
    if properties.section.shape == "stack":
        which = "" if len(joints) == 1 else "upper " if y == joints[-1] else "lower "
        words = f"the {which}joint" if len(joints) < 3 else f"the joint ${text}$ above the base"
    else:
        flange = next(
            piece for piece in properties.pieces if piece.name.endswith("flange") and y in (piece.base, piece.top)
        )
        words = f"the junction of web and {flange.name}"
    return "joint" if len(joints) < 3 and y == joints[-1] else text, words, is_step


def _length(posed: Posed, y: Scalar) -> str:
    unit = NO_UNIT if symbols_in(y) else posed.section_unit(LENGTH)
    return datum(posed.as_asked(y, unit, False), unit)
