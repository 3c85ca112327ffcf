"""The same three beams for hwgen, SymPy's Beam and PyCBA. `n` varies the numbers, so that no cache can help."""

from fractions import Fraction

EI = 20_000
NAMES = ("offset load", "propped cantilever", "three spans")


def hwgen_file(case, n):
    length, size = 6 + n % 7, 10 + n
    if case == 0:
        held, loads = [("pin", 0), ("roller", length)], [{"type": "point", "at": 2, "value": size}]
    else:
        loads = [{"type": "distributed", "value": size}]
        held = (
            [("fixed", 0), ("roller", length)]
            if case == 1
            else [("pin", 0), *(("roller", at) for at in (length, 2 * length + 1, 3 * length))]
        )
    supports = [{"name": name, "type": kind, "at": at} for name, (kind, at) in zip("ABCD", held, strict=False)]
    find = [f"reaction({support['name']})" for support in supports] + ["reaction_moment(A)"] * (case == 1)
    return {
        "find": [*find, "deflection(3)", "max_deflection"],
        "beam": {"length": held[-1][1], "EI": EI, "supports": supports, "loads": loads},
    }


def by_sympy(case, n):
    """Reactions and one deflection, but no maximum. Returns the deflection."""
    from sympy.physics.continuum_mechanics.beam import Beam

    spec = hwgen_file(case, n)["beam"]
    beam, load, reactions = Beam(spec["length"], EI, 1), spec["loads"][0], []
    for support in spec["supports"]:
        unknowns = beam.apply_support(support["at"], support["type"])
        reactions += unknowns if isinstance(unknowns, tuple) else [unknowns]
    beam.apply_load(-load["value"], load.get("at", 0), -1 if case == 0 else 0)
    beam.solve_for_reaction_loads(*reactions)
    return float(Fraction(str(beam.deflection().subs(beam.variable, 3))))


def by_pycba(case, n):
    """Reactions, one deflection and the largest on its grid. Returns the deflection."""
    import numpy
    import pycba

    spec = hwgen_file(case, n)["beam"]
    places, size = [support["at"] for support in spec["supports"]], spec["loads"][0]["value"]
    restraints = [held for support in spec["supports"] for held in (-1, -(support["type"] == "fixed"))]
    loads = [[1, 2, size, 2, 0]] if case == 0 else [[span, 1, size, 0, 0] for span in range(1, len(places))]
    analysis = pycba.BeamAnalysis(numpy.diff(places).tolist(), EI, restraints, loads)
    analysis.analyze()
    results = analysis.beam_results.results
    abs(results.D).max()
    return float(numpy.interp(3, results.x, results.D))
