"""A span under a constant moment bends into a circle, and its sag follows from the chord."""

from functools import partial

from hwgen.beam.layout import Station
from hwgen.equations.line import Line, line
from hwgen.equations.tree import Symbol, whole
from hwgen.equations.writing import latex
from hwgen.exact.formula import Scalar
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.curve_sketch import arc_sketch
from hwgen.methods.method import Method
from hwgen.methods.supports import gives_way
from hwgen.notation.units import LENGTH


def is_middle_of_arc(method: Method, station: Station) -> bool:
    layout = method.layout
    is_span = len(layout.segments) == 1 and [r.is_moment or gives_way(r) for _, r in layout.restraints] == [
        False,
        False,
    ]
    if not (is_span and layout.is_uniform and 2 * station.x == layout.beam.length):
        return False
    moment = method.curve("moment", 0)
    return isinstance(moment, Polynomial) and moment.degree == 0


def tell_sag(method: Method, name: str, radius: Scalar) -> Scalar:
    """The deflection at midspan, by small-deflection theory."""
    desk, pen, length = method.desk, method.pen, method.layout.beam.length
    sags = pen.sign(radius)
    own = method.names.own_name(length, "Ll")
    span = pen.value(length) if pen.symbolic else Symbol(own or method.names.free("L", "l", "S"))
    rho, delta = Symbol(r"\rho" if sags > 0 else r"|\rho|"), Symbol(method.names.free("delta", "d", "e"))
    sag, numbers = length**2 / (8 * radius * sags), pen.value(length) ** 2 / (whole(8) * pen.value(radius * sags))
    desk.say(
        "The moment, and so the radius, is the same all along: the beam bends into an arc of a circle. Where two chords"
        f" of a circle cross, the products of their parts are equal. Take the span and the diameter through midspan,"
        f" where the {'sag' if sags > 0 else 'rise'} is ${delta.latex}$.",
        line(delta * (whole(2) * rho - delta), (span / whole(2)) ** 2),
        sketch=partial(arc_sketch, sags > 0, rho.latex, delta.latex, latex(span / whole(2))),
    )
    value = -sag * sags * desk.sign
    desk.say(
        f"Small-deflection theory neglects ${delta.latex}$ beside $2{rho.latex}$.",
        Line((delta, span**2 / (whole(8) * rho), numbers, pen.measure(sag, LENGTH)), relation="≈"),
        line(name, delta.signed(-sags * desk.sign), pen.measure(value, LENGTH)),
    )
    return value
