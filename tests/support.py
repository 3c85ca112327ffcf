"""What many tests share: the published cases, SymPy as an outside witness, and random beams."""

import json
import random
import re
from fractions import Fraction
from pathlib import Path

import sympy

import hwgen

DATA = Path(__file__).parent / "data"
CLOSED_FORMS = json.loads((DATA / "cases/closed-forms.json").read_text())
PUBLISHED = json.loads((DATA / "cases/published-beams.json").read_text())
_SYMPY_NAMES = {
    "sqrt",
    "log",
    "pi",
    "CRootOf",
    "SingularityFunction",
    "atan",
    "sin",
    "cos",
    "Abs",
    "Integral",
    "exp",
}


def read(text):
    names = set(re.findall(r"[A-Za-z_]\w*", text)) - _SYMPY_NAMES
    return sympy.sympify(text, locals={name: sympy.Symbol(name, positive=True) for name in names})


def same(first, second):
    """Equal at several points, with L > a > L/2 as the cases assume."""
    one, other = read(str(first)), read(str(second))
    generator = random.Random(1)
    for _ in range(3):
        point = {
            s: sympy.Rational(generator.randint(50, 99), 10)
            for s in sorted((one - other).free_symbols, key=str)
        }
        point |= {s: value + 5 for s, value in point.items() if s.name == "L"}
        point |= {s: value + 3 for s, value in point.items() if s.name == "a" and value < 7}
        gap, size = (sympy.N(e.subs(point), 40) for e in (one - other, other.subs(point)))
        if gap != 0 and not abs(gap) <= abs(size.subs(dict.fromkeys(size.free_symbols, 7))) * 1e-25:
            return False
    return True


def exact(beam, *finds, **options):
    """The results as fractions; one alone if one was asked for."""
    solved = hwgen.solve(beam, finds, **options)
    values = [Fraction(solved[find].exact) for find in finds]
    return values[0] if len(values) == 1 else values


def supports(*specs):
    return [{"name": name, "type": kind, "at": at} for name, (kind, at) in zip("ABCDEF", specs, strict=False)]


def simple_span(*loads, length=6, EI=1000, **more):
    return {
        "length": length,
        "EI": EI,
        "supports": supports(("pin", 0), ("roller", length)),
        "loads": list(loads),
        **more,
    }


def cantilever(*loads, length="L", EI="E*I", **more):
    return {"length": length, "EI": EI, "supports": supports(("fixed", 0)), "loads": list(loads), **more}


def point(at, value):
    return {"type": "point", "at": at, "value": value}


def couple(at, value):
    return {"type": "couple", "at": at, "value": value}


def spread(value, start=None, end=None, end_value=None):
    keys = {"from": start, "to": end, "end_value": end_value}
    return {"type": "distributed", "value": value} | {key: v for key, v in keys.items() if v is not None}


def random_loads(generator, hinges=(), curved=True):
    loads = []
    for _ in range(generator.randint(1, 4)):
        start, end = sorted(generator.sample(range(13), 2))
        size = generator.choice([-1, 1, 1]) * generator.randint(1, 20)
        options = [
            point(generator.choice([start, end]), size),
            couple(generator.choice([x for x in range(13) if x not in hinges]), size),
            spread(size, start, end),
            spread(size, start, end, generator.choice([0, 7, -3])),
            spread(0, start, end, size),
            spread(size),
        ]
        loads.append(generator.choice(options + [spread(f"{size} - x^2/8", start, end)] * curved))
    return loads


def random_beam(seed, *, plain=False, curved=True):
    """A stable beam of length 12. A plain one has only pins, rollers and fixed supports, and one EI."""
    generator = random.Random(seed)
    while True:
        places = generator.sample([0, 0, 0, 12, 12, 12, *range(13)], generator.randint(1, 4))
        kinds = ["pin", "roller", "fixed"] + ([] if plain else ["guided", "spring"])
        beam = {
            "length": 12,
            "EI": 900,
            "supports": supports(*((generator.choice(kinds), at) for at in set(places))),
        }
        if not plain:
            for support in beam["supports"]:
                if support["type"] == "spring":
                    support["k"] = generator.randint(5, 90)
                if support["type"] in ("pin", "spring") and generator.random() < 0.25:
                    support["k_rot"] = generator.randint(50, 900)
                if support["type"] != "guided" and generator.random() < 0.25:
                    support["settlement"] = "1/50"
            beam["hinges"] = generator.sample(range(1, 12), generator.choice([0, 0, 1, 2]))
            start, end = sorted(generator.sample(range(13), 2))
            beam["sections"] = [{"from": start, "to": end, "EI": 2100}] * generator.randint(0, 1)
        beam["loads"] = random_loads(generator, beam.get("hinges", ()), curved)
        try:
            hwgen.solve(beam, ["indeterminacy"])
        except hwgen.InputError:
            continue
        return beam
