"""From a method's curves to the quantity that was asked for, with the last steps told."""

from hwgen.beam.layout import Station
from hwgen.beam.quantities import Finder, Request, count, junctions
from hwgen.beam.response import CurveKind
from hwgen.exact.formula import Scalar
from hwgen.figures.description import in_words
from hwgen.methods.method import Method
from hwgen.methods.narration import narrated
from hwgen.notation.units import LENGTH, MOMENT

_RATES: dict[CurveKind, CurveKind] = {"deflection": "slope", "moment": "shear", "slope": "moment"}


def work_out(method: Method, request: Request) -> Scalar:
    """The method's own value, in the convention in force. Its steps are left with the method."""
    finder = Finder(method, {}, method.setting.convention)
    form, _, _, kind = request.quantity
    layout, printer = method.layout, method.printer
    if form == "value":
        return method.tell_value(kind, finder.station(request))
    if form == "tangential_deviation":
        return method.tell_deviation(*finder.deviation_stations(request))
    with method.quietly():
        value = finder.answer(request)
    match form:
        case "reaction":
            method.reactions()
        case "max" | "max_at":
            station = _tell_place_of_extreme(method, kind)
            if form == "max":
                method.tell_value(kind, station)
        case "curve":
            segments = layout.segments_between(*request.places)
            for segment in segments:
                method.tell_curve(kind, segment)
            if len(segments) > 1:
                method.say("Macaulay brackets join the segments into one formula.")
        case "radius":
            station = finder.station(request)
            moment = method.tell_value("moment", station)
            ratio = rf"\frac{{{printer.value(value * moment)}}}{{{printer.value(moment)}}}"
            method.say(
                "The radius of curvature follows from the moment.",
                rf"\rho = \frac{{EI}}{{M}} = {ratio} = {printer.measure(value, LENGTH)}",
            )
        case "contraflexure":
            stations = layout.stations(value)
            for station in stations:
                method.tell_curve("moment", station.segment)
            how = f"for ${method.span(stations[0].segment)}$ is zero" if len(stations) == 1 else "changes sign"
            method.say(
                f"Counting from the left, point of contraflexure {request.places[0]} is where the moment {how}.",
                f"x = {printer.measure(value, LENGTH)}",
            )
        case "strain_energy":
            for segment in range(len(layout.segments)):
                method.tell_curve("moment", segment)
            method.state_rigidity()
            method.say(
                "Add up the energy of bending over the segments.",
                rf"U = \int \frac{{M^2}}{{2EI}}\,dx = {printer.measure(value, MOMENT)}",
            )
        case "count":
            _tell_count(method, request.name)
    return value


@narrated
def _tell_place_of_extreme(method: Method, kind: CurveKind) -> Station:
    layout, printer = method.layout, method.printer
    station = method.extreme(kind).station
    where = f"x = {printer.measure(station.x, LENGTH)}"
    if station.x in layout.nodes or kind == "shear":
        if kind in ("shear", "moment"):
            for segment in range(len(layout.segments)):
                method.tell_curve(kind, segment)
        method.say(
            f"The {kind} is largest in size at an end, at a jump, or where its derivative vanishes. "
            f"Of these places, {method.place(station.x)} gives the largest.",
            where,
        )
    else:
        rate = _RATES[kind]
        method.tell_curve(rate, station.segment)
        method.say(
            f"The {kind} is largest in size where the {rate} is zero. No end and no other segment gives a larger"
            " value.",
            rf"{method.symbol(rate)} = 0 \quad\Rightarrow\quad {where}",
        )
    return station


def _tell_count(method: Method, name: str) -> None:
    layout = method.layout
    method.draw_free_body()
    reactions, hinges, result = len(layout.restraints), len(layout.hinges), count(layout, name)
    joints = [f"${method.letters[node]}$" for node in junctions(layout)]
    if name == "indeterminacy":
        method.say(
            "Count the reactions, leaving out axial ones. Take away the two equations of equilibrium, and one for each"
            " hinge.",
            f"{reactions} - 2 - {hinges} = {result}",
        )
    elif name == "segments":
        changes = f"changes at {in_words(joints)}" if joints else "is the same all along the beam"
        method.say(f"The expression for $M/EI$ {changes}.", rf"\text{{segments}} = {len(joints)} + 1 = {result}")
    elif name == "boundary_conditions":
        method.say("Each reaction comes with one condition.", *(method.condition(*item) for item in layout.restraints))
    else:
        method.say(
            "Where two segments meet, deflection and slope are continuous; at a hinge, only the deflection is.",
            rf"2 \times {len(joints)} - {hinges} = {result}",
        )
