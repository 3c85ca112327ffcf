"""Counting reactions, segments and conditions, with the reason for each."""

from collections.abc import Sequence
from itertools import pairwise

from hwgen.beam.quantities import count, junctions
from hwgen.equations.line import Line, line
from hwgen.equations.tree import Symbol, whole
from hwgen.figures.description import in_words
from hwgen.methods.method import Method
from hwgen.methods.rigidity import TIMES_EI

_TO_COMPARE = "segments", "boundary_conditions", "continuity_conditions"


def _reasons(method: Method, node: int) -> str:
    """Why a new segment starts at a node."""
    layout = method.layout
    before, after = layout.segments[node - 1 : node + 1]
    causes = {
        "a reaction": node in layout.supports,
        "a force": bool(layout.forces[node]),
        "a couple": bool(layout.couples[node]),
        "a change in the distributed load": before.q != after.q,
    }
    acting = [cause for cause, applies in causes.items() if applies]
    reasons = [f"{in_words(acting)} {'alters' if len(acting) == 1 else 'alter'} the formula for $M$"] if acting else []
    reasons += ["$EI$ changes"] if before.EI != after.EI else []
    reasons += ["the slope jumps at the hinge"] if node in layout.hinges else []
    return in_words(reasons)


def _segments(method: Method, joints: Sequence[int]) -> str:
    reasons: dict[str, list[str]] = {}
    for node in joints:
        reasons.setdefault(_reasons(method, node), []).append(f"${method.names.letters[node]}$")
    ends = [0, *joints, len(method.layout.segments)]
    segments = in_words([f"${method.names.stretch(range(*pair))}$" for pair in pairwise(ends)])
    causes = " ".join(f"At {in_words(places)} {reason}." for reason, places in reasons.items())
    return f"A new segment starts wherever the equation of the elastic curve changes. {causes} That leaves {segments}."


def _continuity(method: Method, node: int) -> Line:
    at, x = method.names.at, method.layout.nodes[node]
    slope, deflection = (line(at(kind, x, "-"), Symbol(at(kind, x, "+"))) for kind in TIMES_EI)
    deflection.beside = None if node in method.layout.hinges else slope
    return deflection


def tell_count(method: Method, name: str, symbol: str) -> None:
    layout, desk = method.layout, method.desk
    joints, hinges = junctions(layout), whole(len(layout.hinges))
    if name in ("indeterminacy", "boundary_conditions"):
        method.reactions.draw_free_body()
    if name == "indeterminacy":
        desk.is_new("degree")
        reactions = in_words([f"${each}$" for each in method.statics.held])
        text = f"The reactions are {reactions}. Take away the two equations of equilibrium"
        text += ", and one more for each hinge, which carries no moment." if hinges else "."
        desk.say(text, line(symbol, whole(len(layout.restraints)) - whole(2) - hinges, whole(count(layout, name))))
    elif name == "segments":
        desk.say(_segments(method, joints) if joints else "One equation holds all along the beam.")
    elif name == "boundary_conditions":
        conditions = in_words([f"${method.supports.condition(restraint)}$" for _, restraint in layout.restraints])
        desk.say(f"Each reaction comes with one condition: {conditions}.")
    elif joints:
        text = (
            "Where two segments meet, deflection and slope are the same just to the left ($-$) and just to the"
            " right ($+$)"
        )
        text += "; at a hinge only the deflection is." if hinges else "."
        desk.is_new("side marks")
        desk.say(text, *(_continuity(method, node) for node in joints))
    else:
        desk.say("There is only one segment, so no segments meet.")
    if name in _TO_COMPARE and desk.is_new(name) and all(map(desk.has_said, _TO_COMPARE)):
        _compare(method)


def _compare(method: Method) -> None:
    segments, boundary, continuity = (count(method.layout, name) for name in _TO_COMPARE)
    extra = method.layout.indeterminacy
    lead, redundants = "", ""
    if extra:
        lead = "" if method.desk.has_said("degree") else f"{method.reactions.indeterminacy().strip()} "
        redundants = f" and {extra} redundant {'reaction' if extra == 1 else 'reactions'}"
    method.desk.remark(
        f"{lead}As a check, ${boundary} + {continuity} = {boundary + continuity}$ conditions are just enough for"
        f" $2({segments}) = {2 * segments}$ constants of integration{redundants}."
    )
