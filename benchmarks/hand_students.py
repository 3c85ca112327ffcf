"""Simulated students who make no mistake, but keep only a few figures. They work in floats, apart from hwgen's marking.

Each takes a beam of one EI under loads that vary at most linearly, in the units of its sheet. From hwgen they get only
true reactions and standard cases, as a student gets them from equations and tables.
"""

import math
from itertools import pairwise

import sympy

import hwgen


def rounded(value, figures):
    return float(f"{value:.{figures}g}")


def in_units(beam, force, length):
    """The beam of a record, with floats for its texts. None if it is not of the kind above."""
    sizes = {
        "at": length,
        "from": length,
        "to": length,
        "settlement": length,
        "k": force / length,
        "k_rot": force * length,
    }
    loads = {"point": force, "couple": force * length, "distributed": force / length}

    def converted(table):
        scale = sizes | dict.fromkeys(("value", "end_value"), loads.get(table["type"]))
        return {key: float(sympy.sympify(text)) / scale[key] if key in scale else text for key, text in table.items()}

    if "sections" in beam or "x" in beam["EI"] or any("x" in load["value"] for load in beam["loads"]):
        return None
    return {
        "length": float(sympy.sympify(beam["length"])) / length,
        "EI": float(sympy.sympify(beam["EI"])) / (force * length**2),
        "supports": [converted(support) for support in beam["supports"]],
        "loads": [converted(load) for load in beam["loads"]],
        "hinges": [float(sympy.sympify(at)) / length for at in beam.get("hinges", ())],
    }


def true(beam, find):
    def tidy(value):
        if isinstance(value, dict):
            return {key: tidy(each) for key, each in value.items()}
        return (
            [*map(tidy, value)] if isinstance(value, list) else f"{value:.12g}" if isinstance(value, float) else value
        )

    return hwgen.solve(tidy(beam), [find])[find].value


def reaction_finds(beam):
    return {
        f"{kind}({support['name']})": support
        for support in beam["supports"]
        for kind in ("reaction", "reaction_moment")
        if kind == "reaction" or support["type"] == "fixed"
    }


def brackets(beam, reactions):
    """The bending moment, as terms c <x - a>^n / n! given by (c, a, n)."""
    terms = [
        (-reactions[find], support["at"], 0) if "moment" in find else (reactions[find], support["at"], 1)
        for find, support in reaction_finds(beam).items()
    ]
    for load in beam["loads"]:
        if load["type"] != "distributed":
            terms.append((-load["value"], load["at"], 1 if load["type"] == "point" else 0))
            continue
        first, last = load["value"], load.get("end_value", load["value"])
        rate = (last - first) / (load["to"] - load["from"])
        terms += [(-first, load["from"], 2), (-rate, load["from"], 3), (last, load["to"], 2), (rate, load["to"], 3)]
    return terms


def summed(terms, x, integrations):
    """Just to the left of x, except at the left end."""
    alive = ((c, a, n + integrations) for c, a, n in terms if a < x - 1e-9 or a == 0)
    return sum(c * max(x - a, 0) ** n / math.factorial(n) for c, a, n in alive if n >= 0)


class Student:
    def smooth(self, kind, x):
        """The curve whose root they solve for."""
        return self.curve(kind, x)


class Macaulay(Student):
    """Rounds the reactions, finds the constants from those and rounds them, and rounds EI."""

    def __init__(self, beam, figures):
        self.beam, self.figures, self.EI = beam, figures, rounded(beam["EI"], figures)
        self.reactions = {find: rounded(true(beam, find), figures) for find in reaction_finds(beam)}
        self.terms = brackets(beam, self.reactions)
        self.terms += self.constants()

    def constants(self):
        """As terms of the moment too: those of powers -1 and -2 begin to count once it is integrated."""
        beam, unknown = self.beam, [(0, -1), (0, -2), *((at, -1) for at in self.beam["hinges"])]
        # A wall first, since it gives both constants at once.
        held = sorted(reaction_finds(beam).items(), key=lambda item: (item[1]["type"] != "fixed", item[1]["at"]))
        rows = []
        for find, support in held[: len(unknown)]:
            times = 1 if "moment" in find else 2
            sinks = support.get("settlement", 0) + self.reactions[find] / support.get("k", math.inf)
            known = summed(self.terms, support["at"], times) + (self.EI * sinks if times == 2 else 0)
            rows.append([*(summed([(1, a, n)], support["at"], times) for a, n in unknown), -known])
        values = sympy.Matrix(rows).rref()[0][:, -1]
        return [(rounded(float(value), self.figures), a, n) for value, (a, n) in zip(values, unknown, strict=True)]

    def curve(self, kind, x):
        times = ("shear", "moment", "slope", "deflection").index(kind) - 1
        return summed(self.terms, x, times) / (self.EI if times > 0 else 1)


class DoubleIntegration(Macaulay):
    """Solves for all unknowns at once and then rounds each: the reactions, and the two constants of each segment."""

    def constants(self):
        return []

    def curve(self, kind, x):
        if kind in ("shear", "moment"):
            return super().curve(kind, x)
        beam = self.beam
        places = {0, beam["length"], *beam["hinges"], *(a for _, a, _ in self.terms)}
        start, end = next(pair for pair in pairwise(sorted(places)) if x <= pair[1] + 1e-9)
        exact = brackets(beam, {find: true(beam, find) for find in self.reactions})
        middle = (start + end) / 2

        def integrated(terms, at, times):
            """The segment's moment, multiplied out and integrated from x = 0."""
            alive = [(c, a, n) for c, a, n in terms if a < middle]
            powers = (
                (c * (-a) ** (n - k) / math.factorial(n - k), k + times) for c, a, n in alive for k in range(n + 1)
            )
            return sum(c * at**k / math.factorial(k) for c, k in powers)

        first = beam["EI"] * true(beam, f"slope({middle:.12g})") - integrated(exact, middle, 1)
        second = beam["EI"] * true(beam, f"deflection({middle:.12g})") - integrated(exact, middle, 2) - first * middle
        first, second = rounded(first, self.figures), rounded(second, self.figures)
        if kind == "slope":
            return (integrated(self.terms, x, 1) + first) / self.EI
        return (integrated(self.terms, x, 2) + first * x + second) / self.EI


class Superposition(Student):
    """Rounds the redundants, and puts them as loads on the beam without their supports. Rounds the others, and EI."""

    def __init__(self, beam, figures):
        self.beam, self.figures = beam, figures
        walls = [support for support in beam["supports"] if support["type"] == "fixed"]
        kept = beam["supports"] if beam["hinges"] else walls[:1] or [beam["supports"][0], beam["supports"][-1]]
        redundants = {find: support for find, support in reaction_finds(beam).items() if support not in kept}
        self.reactions = {find: rounded(true(beam, find), figures) for find in redundants}
        loads = [
            {"type": "couple", "at": support["at"], "value": self.reactions[find]}
            if "moment" in find
            else {"type": "point", "at": support["at"], "value": -self.reactions[find]}
            for find, support in redundants.items()
        ]
        self.released = beam | {"supports": kept, "loads": beam["loads"] + loads, "EI": rounded(beam["EI"], figures)}
        self.reactions |= {find: rounded(true(self.released, find), figures) for find in reaction_finds(self.released)}

    def curve(self, kind, x):
        return true(self.released, f"{kind}({x:.12g}{', left' if x > 0 else ''})")


class EveryTerm(Macaulay):
    """Also rounds each term of the last sum, which no route of hwgen's does."""

    smooth = Macaulay.curve

    def curve(self, kind, x):
        times = ("shear", "moment", "slope", "deflection").index(kind) - 1
        total = sum(rounded(summed([term], x, times), self.figures) for term in self.terms)
        return total / (self.EI if times > 0 else 1)


STUDENTS = {
    "Macaulay": Macaulay,
    "Double integration": DoubleIntegration,
    "Superposition": Superposition,
    "Macaulay, rounding every term too": EveryTerm,
}


def answer(student, name, place, support):
    """None for a quantity that these students leave to the key."""
    if name.startswith("reaction"):
        return student.reactions[f"{name}({support})"]
    if name in ("shear", "moment", "slope", "deflection"):
        return student.curve(name, place)
    if name not in ("max_moment", "max_deflection", "max_deflection_at", "contraflexure"):
        return None
    kind = "moment" if name in ("max_moment", "contraflexure") else "deflection"
    x = true(student.beam, f"contraflexure({place:g})" if name == "contraflexure" else f"max_{kind}_at")
    vanishing = "moment" if name == "contraflexure" else {"moment": "shear", "deflection": "slope"}[kind]
    nodes = [0, student.beam["length"], *(each.get("at", -1) for each in student.beam["loads"])]
    for _ in range(3 if min(abs(x - node) for node in nodes) > 1e-6 else 0):
        here, step = student.smooth(vanishing, x), 1e-6 * x
        x -= here * step / (student.smooth(vanishing, x + step) - here)
    x = min(rounded(x, student.figures), student.beam["length"]) if min(abs(x - node) for node in nodes) > 1e-6 else x
    return student.curve(kind, x) if name in ("max_moment", "max_deflection") else x
