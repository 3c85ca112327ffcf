"""Counting reactions, segments and conditions, with the reason for each."""

from hwgen.beam.quantities import count, junctions
from hwgen.equations.line import line
from hwgen.equations.tree import Expr, Symbol, whole
from hwgen.figures.description import in_words
from hwgen.methods.method import Method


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
    return f"At ${method.names.letters[node]}$ {in_words(reasons)}."


def tell_count(method: Method, name: str, symbol: str) -> None:
    layout, desk = method.layout, method.desk
    method.reactions.draw_free_body()
    joints, hinges = junctions(layout), whole(len(layout.hinges))
    working: Expr
    if name == "indeterminacy":
        reactions = in_words([f"${each}$" for each in method.statics.held])
        text = f"The reactions are {reactions}. Take away the two equations of equilibrium"
        text += ", and one more for each hinge, which carries no moment." if hinges else "."
        working = whole(len(layout.restraints)) - whole(2) - hinges
    elif name == "segments" and joints:
        text = "A new segment starts wherever the equation of the elastic curve changes. "
        text += " ".join(_reasons(method, node) for node in joints)
        working = whole(1) + whole(len(joints))
    elif name == "segments":
        text, working = "One equation holds all along the beam.", whole(1)
    elif name == "boundary_conditions":
        conditions = in_words([f"${method.supports.condition(restraint)}$" for _, restraint in layout.restraints])
        text, working = f"Each reaction comes with one condition: {conditions}.", whole(len(layout.restraints))
    elif joints:
        places = in_words([f"${method.names.letters[node]}$" for node in joints])
        text = (
            f"Segments meet at {places}. Each meeting gives two conditions, since both slope and deflection"
            " are continuous"
        )
        text += "; but at a hinge only the deflection is." if hinges else "."
        working = whole(2) * whole(len(joints)) - hinges
    else:
        text, working = "There is only one segment, so no segments meet.", whole(0)
    desk.say(text, line(Symbol(symbol), working, whole(count(layout, name))))
