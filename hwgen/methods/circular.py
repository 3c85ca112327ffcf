"""A span under a constant moment bends into a circle, and its sag follows from the chord."""

from collections.abc import Callable
from functools import partial

from hwgen.beam.layout import Station
from hwgen.equations.line import Line, line
from hwgen.equations.tree import Expr, Symbol, whole
from hwgen.equations.writing import latex
from hwgen.exact.formula import Scalar
from hwgen.exact.polynomial import Polynomial
from hwgen.figures.curve_sketch import ArcLabels, arc_sketch
from hwgen.figures.shapes import Figure
from hwgen.methods.method import Method
from hwgen.methods.supports import gives_way
from hwgen.notation.numbers import ANSWER_DIGITS
from hwgen.notation.units import ANGLE, LENGTH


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
    sags, (span, rho, delta) = pen.sign(radius), _letters(method, radius)
    sag, numbers = length**2 / (8 * radius * sags), pen.value(length) ** 2 / (whole(8) * pen.decimal(radius * sags))
    desk.say(
        "With one radius all along, the beam bends into an arc of a circle. While the deflection is small, the chord is"
        f" as long as the beam. Let the {'sag' if sags > 0 else 'rise'} at midspan be ${delta.latex}$, and apply"
        " Pythagoras to the triangle of the radius and half the chord.",
        line(
            rho**2,
            (rho - delta) ** 2 + (span / whole(2)) ** 2,
            then=line(delta * (whole(2) * rho - delta), (span / whole(2)) ** 2),
        ),
        sketch=_sketch(method, radius),
    )
    value = -sag * sags * desk.sign
    sides = delta, span**2 / (whole(8) * rho), *([] if pen.symbolic else [numbers]), pen.measure(sag, LENGTH)
    desk.say(
        f"Small-deflection theory neglects ${delta.latex}$ beside $2{rho.latex}$.",
        Line(sides, relation="≈"),
        line(name, delta.signed(-sags * desk.sign), pen.measure(value, LENGTH)),
    )
    return value


def tell_end_slope(method: Method, name: str, station: Station, radius: Scalar) -> Scalar:
    desk, pen, length = method.desk, method.pen, method.layout.beam.length
    sags, (span, rho, _), angle = pen.sign(radius), _letters(method, radius), Symbol(r"\phi")
    size, sign = length / (2 * radius * sags), sags * desk.sign * (1 if station.x else -1)
    numbers = pen.value(length) / (whole(2) * pen.decimal(radius * sags))
    text = (
        r"The tangent at an end is square to the radius there, so it meets the chord at the angle $\phi$ that half the"
        rf" arc spans. For a small angle, $\phi \approx \sin\phi = {latex(span / (whole(2) * rho))}$."
        f" At {method.names.place(station.x)} the tangent turns"
        f" {'counter-clockwise' if sign * desk.sign > 0 else 'clockwise'}."
    )
    result = pen.measure(size * sign, ANGLE, ANSWER_DIGITS)
    working = line(
        name,
        angle.signed(sign),
        (span / (whole(2) * rho)).signed(sign),
        *([] if pen.symbolic else [numbers.signed(sign)]),
        result,
    )
    desk.say(text, working, sketch=_sketch(method, radius, 1 if station.x else -1))
    return size * sign


def _letters(method: Method, radius: Scalar) -> tuple[Expr, Symbol, Symbol]:
    """For the span, the radius and the sag."""
    names, pen, length = method.names, method.pen, method.layout.beam.length
    span = pen.value(length) if pen.symbolic else Symbol(names.own_name(length, "Ll") or names.free("L", "l", "S"))
    return span, Symbol(r"\rho" if pen.sign(radius) > 0 else r"|\rho|"), Symbol(names.free("delta", "d", "e"))


def _sketch(method: Method, radius: Scalar, tangent_at: int = 0) -> Callable[[], Figure] | None:
    span, rho, delta = _letters(method, radius)
    labels = ArcLabels(method.names.letters, rho.latex, delta.latex, latex(span / whole(2)))
    return (
        partial(arc_sketch, method.pen.sign(radius) > 0, labels, tangent_at)
        if method.desk.is_new(("arc", bool(tangent_at)))
        else None
    )
