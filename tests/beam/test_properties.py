"""What must hold on any beam, on seeded random ones."""

import random
from fractions import Fraction

import pytest
import sympy

import hwgen
from tests.support import exact, point, random_beam, random_loads, read

pytestmark = pytest.mark.parametrize("seed", range(25))
X = sympy.Symbol("x", positive=True)
PROBES = ["deflection(1/3)", "slope(16/3)", "moment(22/3)", "shear(35/3)", "reaction(A)", "reaction_moment(A)"]


def unsettled(beam):
    return {**beam, "supports": [{k: v for k, v in s.items() if k != "settlement"} for s in beam["supports"]]}


def test_reactions_balance_the_loads(seed):
    beam = random_beam(seed)
    force = moment = 0
    for support in beam["supports"]:
        up, turn = exact(beam, f"reaction({support['name']})", f"reaction_moment({support['name']})")
        force, moment = force + up, moment + turn + up * support["at"]
    for load in beam["loads"]:
        if load["type"] == "couple":
            moment += load["value"]
        elif load["type"] == "point":
            force, moment = force - load["value"], moment - load["value"] * load["at"]
        else:
            start, end, q = load.get("from", 0), load.get("to", 12), read(str(load["value"]))
            q += (load.get("end_value", q) - q) * (X - start) / (end - start)
            force -= sympy.integrate(q, (X, start, end))
            moment -= sympy.integrate(q * X, (X, start, end))
    assert force == moment == 0


def test_supports_and_hinges_get_their_conditions(seed):
    beam = random_beam(seed)
    for support in beam["supports"]:
        name, at, kind = support["name"], support["at"], support["type"]
        v, R, M = exact(beam, f"deflection({at})", f"reaction({name})", f"reaction_moment({name})")
        if kind == "guided":
            assert R == 0
        else:
            assert v == -Fraction(support.get("settlement", 0)) - (R / support["k"] if "k" in support else 0)
        if kind in ("fixed", "guided") or "k_rot" in support:
            assert exact(beam, f"slope({at})") == (-M / support["k_rot"] if "k_rot" in support else 0)
    assert all(exact(beam, f"moment({at})") == 0 for at in beam["hinges"])


def test_the_curve_is_continuous_and_bends_with_the_moment(seed):
    beam = random_beam(seed)
    for at in range(1, 12):
        for kind in ["deflection"] + ["slope"] * (at not in beam["hinges"]):
            left, right = exact(beam, f"{kind}({at}, left)", f"{kind}({at}, right)")
            assert left == right
    v, M = (read(r.exact) for r in hwgen.solve(beam, ["deflection_curve(5, 6)", "moment_curve(5, 6)"]).results.values())
    EI = next((s["EI"] for s in beam["sections"] if s["from"] <= 5 < s["to"]), beam["EI"])
    assert sympy.expand(EI * v.diff(X, 2) - M) == 0


def test_loads_superpose(seed):
    beam = unsettled(random_beam(seed))
    more = random_loads(random.Random(seed + 100), beam["hinges"])
    first, second = exact(beam, *PROBES), exact({**beam, "loads": more}, *PROBES)
    assert exact({**beam, "loads": beam["loads"] + more}, *PROBES) == [
        a + b for a, b in zip(first, second, strict=True)
    ]


def test_deflections_are_reciprocal(seed):
    beam = unsettled(random_beam(seed))
    p, q = random.Random(seed).sample(range(13), 2)
    assert exact({**beam, "loads": [point(p, 1)]}, f"deflection({q})") == exact(
        {**beam, "loads": [point(q, 1)]}, f"deflection({p})"
    )


def test_a_mirror_image_bends_as_a_mirror_image(seed):
    beam = random_beam(seed, curved=False)

    def mirrored(item):
        item = dict(item)
        if "at" in item:
            item["at"] = 12 - item["at"]
        if "from" in item:
            item["from"], item["to"] = 12 - item["to"], 12 - item["from"]
        if "end_value" in item:
            item["value"], item["end_value"] = item["end_value"], item["value"]
        return item | ({"value": -item["value"]} if item.get("type") == "couple" else {})

    image = beam | {key: [mirrored(item) for item in beam[key]] for key in ("supports", "loads", "sections")}
    image["hinges"] = [12 - at for at in beam["hinges"]]
    v, slope, M = exact(beam, "deflection(7/2)", "slope(7/2)", "moment(7/2)")
    assert exact(image, "deflection(17/2)", "slope(17/2)", "moment(17/2)") == [v, -slope, M]


def test_symbols_agree_with_numbers(seed):
    beam = random_beam(seed)
    solved = hwgen.solve({**beam, "EI": "B", "loads": [*beam["loads"], point("a", "P")], "order": [3, "a", 4]}, PROBES)
    numbers = exact({**beam, "loads": [*beam["loads"], point("7/2", 5)]}, *PROBES)
    values = {read("B"): 900, read("a"): sympy.Rational(7, 2), read("P"): 5}
    assert [read(solved[find].exact).subs(values) for find in PROBES] == numbers


def test_no_point_beats_the_extreme(seed):
    beam = random_beam(seed)
    for kind in "shear", "moment", "slope", "deflection":
        result = hwgen.solve(beam, [f"max_{kind}"])[f"max_{kind}"]
        samples = hwgen.solve(
            beam, [f"{kind}({n + offset})" for n in range(12) for offset in (1e-6, 0.2, 0.4, 0.6, 0.8, 0.999999)]
        )
        largest = max(abs(sample.value) for sample in samples.results.values())
        assert largest <= abs(result.value) <= largest * 1.05 + 1e-12
        assert float(read(result.exact).evalf(30)) == pytest.approx(result.value)
