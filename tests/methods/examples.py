"""The beams that lecturers work in class, each with the method that they use for it."""

from tests.support import cantilever, couple, point, simple_span, spread, supports


def span(*loads, length="L", **more):
    return simple_span(*loads, length=length, **{"EI": "E*I", **more})


def held(*kinds_and_places, loads, length="L", **more):
    return {"length": length, "EI": "E*I", "supports": supports(*kinds_and_places), "loads": loads, **more}


def free_at_the_left(*loads):
    return {**cantilever(*loads), "supports": [{"name": "B", "type": "fixed", "at": "L"}]}


def propped(*loads, **prop):
    beam = held(("fixed", 0), ("roller", "L"), loads=list(loads))
    beam["supports"][1] |= prop
    return beam


_LONGER_ON_THE_LEFT = {"order": [0, "L/2", "a", "L"]}
_ROD = {"name": "C", "type": "spring", "at": "L/2", "k": "E*A_r/L", "rod": True}
_TWO_MATERIALS = {
    "length": "l1 + l2",
    "supports": supports(("pin", 0), ("roller", "l1 + l2")),
    "sections": [{"from": 0, "to": "l1", "EI": "E1*I1"}, {"from": "l1", "to": "l1 + l2", "EI": "E2*I2"}],
    "loads": [point("a", "W1"), point("b", "W2")],
    "order": ["a", "l1", "b"],
}
_GIRDER = simple_span(point("3 m", "120 kN"), point("9.5 m", "80 kN"), length="14 m", EI="210 GPa * 160000 cm^4")
_PATCH = simple_span(spread("20 kN/m", "1 m", "3 m"), point("3 m", "40 kN"), length="4 m", EI="210 GPa * 9600 cm^4")
_CURVE, _TIP = "deflection_curve(0, L)", ["slope(0)", "deflection(0)"]

EXAMPLES = {
    "uniform-span": ("double-integration", span(spread("q")), [_CURVE, "max_deflection", "max_slope"]),
    "offset-load": (
        "double-integration",
        span(point("a", "P"), **_LONGER_ON_THE_LEFT),
        ["deflection_curve(0, a)", "deflection_curve(a, L)", "slope(0)", "max_deflection"],
    ),
    "midspan-couple": ("double-integration", span(couple("L/2", "-M0")), [_CURVE]),
    "counting": (
        "double-integration",
        propped(point("L/3", "P"), point("2*L/3", "P")),
        ["segments", "boundary_conditions", "continuity_conditions"],
    ),
    "circular-bending": (
        "double-integration",
        span(couple(0, "-M0"), couple("L", "M0")),
        ["radius(L/2)", "deflection(L/2)", "slope(L)"],
    ),
    "uniform-cantilever": ("fourth-order", cantilever(spread("q")), [_CURVE, "max_deflection"]),
    "propped-central-load": ("fourth-order", propped(point("L/2", "P")), [_CURVE]),
    "half-triangle": ("superposition", span(spread(0, 0, "L/2", "q0")), ["deflection(L/2)"]),
    "three-loads": (
        "superposition",
        cantilever(spread("-p0"), point("L/2", "P"), couple("L", "M0")),
        ["deflection_curve(0, L/2)", "deflection(L)"],
    ),
    "fixed-ends": (
        "superposition",
        held(("fixed", 0), ("fixed", "L"), loads=[spread("-p0", 0, "L/2")]),
        ["reaction(B)", "reaction_moment(B)", "reaction(A)", "reaction_moment(A)"],
    ),
    "rod": (
        "superposition",
        span(spread("p0"), supports=[*supports(("pin", 0), ("roller", "L")), _ROD]),
        ["reaction(C)", "deflection(L/2)"],
    ),
    "sinking-prop": ("superposition", propped(spread("w"), settlement="delta"), ["reaction(B)"]),
    "outer-half": ("moment-area", cantilever(spread("q", "L/2", "L")), ["slope(L)", "deflection(L)"]),
    "tangents": ("moment-area", span(point("a", "P"), length="a + b"), ["slope(0)", "deflection(a)"]),
    "macaulay-point": (
        "macaulay",
        span(point("a", "W"), length="a + b", order=["b", "a"]),
        ["deflection(a)", "slope(0)", "slope(a + b)", "max_deflection"],
    ),
    "macaulay-uniform": ("macaulay", span(spread("w")), ["max_deflection", "slope(0)"]),
    "macaulay-tip-load": ("macaulay", free_at_the_left(point(0, "W")), _TIP),
    "macaulay-uniform-cantilever": ("macaulay", free_at_the_left(spread("w")), _TIP),
    "macaulay-inner-load": (
        "macaulay",
        free_at_the_left(point("a", "W")),
        ["slope(a)", "deflection(a)", "deflection(0)"],
    ),
    "macaulay-couple": ("macaulay", span(couple("a", "-M0")), ["slope(0)", "slope(a)", "deflection(a)"]),
    "two-materials": ("macaulay", _TWO_MATERIALS, ["slope(0)", "deflection(l1)"]),
    "girder": ("macaulay", _GIRDER, ["deflection(3 m)", "deflection(9.5 m)"]),
    "patch-and-point": ("macaulay", _PATCH, ["deflection(2 m)"]),
}
