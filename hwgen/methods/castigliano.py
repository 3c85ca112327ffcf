"""Castigliano's second theorem, and least work for redundants."""

from collections.abc import Mapping, Sequence

from hwgen.beam.layout import Station
from hwgen.exact.curves import depends_on_x
from hwgen.exact.formula import ONE, ZERO, Scalar, total
from hwgen.exact.integrals import integral_between
from hwgen.exact.polynomial import NOTHING, Polynomial
from hwgen.methods.forms import KNOWN, Form, combine, curve_form_latex, resolve, summed
from hwgen.methods.method import Method, ShapeKind, stiffness_symbol
from hwgen.methods.narration import narrated
from hwgen.methods.steps import Table
from hwgen.notation.latex import joined

Piece = tuple[int, Scalar, Scalar, Polynomial]
"""A segment, the ends of a stretch in it, and the derivative of the moment there."""


class Castigliano(Method):
    name, title = "castigliano", "Castigliano's theorem"

    @narrated
    def _energy(self) -> None:
        self.equilibrium()
        self.state_changing_rigidity()
        restraints = [restraint for _, restraint in self.layout.restraints]
        terms = [r"\int \frac{M^2}{2EI}\,dx"]
        terms += [rf"\frac{{{self.statics.names[r]}^2}}{{2{stiffness_symbol(r)}}}" for r in restraints if r.flexibility]
        terms += [
            rf"{self.statics.names[r]}\,\Delta_{{{self.letters[node]}}}"
            for node, r in self.layout.restraints
            if r.settlement
        ]
        settles = " A reaction that settles adds its work, $R\\,\\Delta$." * any(r.settlement for r in restraints)
        self.say(
            f"Write the strain energy.{settles} Its derivative with respect to a load is the movement along that load.",
            f"U = {joined(terms)}",
        )

    def _differentiate(
        self,
        by: str,
        pieces: Sequence[Piece],
        moments: Sequence[Mapping[str, Polynomial]],
        rates: Form,
        reactions: Mapping[str, Form],
    ) -> list[Form]:
        """The terms of EI times dU/d`by`. `rates` are the derivatives of the reactions."""
        terms, rows = [], []
        for segment, start, end, rate in pieces:
            stiffness = self.stiffness[segment]
            terms.append(
                combine(
                    ({n: integral_between(m * rate, stiffness, start, end) for n, m in moments[segment].items()}, 1)
                )
            )
            general = depends_on_x(start) or depends_on_x(end)
            stretch = rf"{self.printer.value(start)} \text{{ to }} {self.printer.value(end)}"
            if not general:
                rows.append(
                    (
                        stretch,
                        curve_form_latex(moments[segment], self.printer),
                        self.printer.curve(rate),
                        self.form(terms[-1]),
                    )
                )
        for node, restraint in self.layout.restraints:
            name = self.statics.names[restraint]
            give = combine((reactions[name], restraint.flexibility), ({KNOWN: restraint.settlement}, 1))
            if give and rates.get(name):
                self.state_yielding(node, restraint)
                terms.append(combine((give, rates[name] * self.EI)))
                rows.append(
                    (
                        rf"\text{{support }} {name[2:]}",
                        f"{name} = {self.form(reactions[name])}",
                        self.printer.value(rates[name]),
                        self.form(terms[-1]),
                    )
                )
        if len(rows) >= len(pieces):
            headings = ("$x$", "$M$", rf"$\partial M/\partial {by}$", rf"${self.ei}\,\partial U/\partial {by}$")
            self.say(
                rf"Integrate $\frac{{M}}{{EI}}\frac{{\partial M}}{{\partial {by}}}$ over each stretch.",
                table=Table(headings, tuple(rows)),
            )
        return terms

    @narrated
    def redundant_values(self) -> Form:
        self._energy()
        statics, segments = self.statics, self.layout.segments
        moments = [statics.moment(index) for index in range(len(segments))]
        conditions: list[tuple[str, Form, Form]] = []
        for name in statics.redundants:
            pieces = [(index, s.start, s.end, moments[index][name]) for index, s in enumerate(segments)]
            rates = {reaction: form.get(name, ZERO) for reaction, form in statics.reactions.items()}
            terms = self._differentiate(name, pieces, moments, rates, statics.reactions)
            conditions.append((rf"\partial U/\partial {name} = 0", summed(terms), {}))
        return self.solve_conditions(
            "By the principle of least work, each redundant makes $U$ stationary.", conditions, statics.redundants
        )

    @narrated
    def shape(self, kind: ShapeKind, station: Station) -> Scalar:
        reactions = self.reactions()
        self._energy()
        # A downward force, or a couple that turns the way in which slope is positive.
        unit = Polynomial([-ONE * self.sign]) if kind == "slope" else Polynomial([station.x, -ONE])
        name = "M_Q" if kind == "slope" else "Q"
        self.say(self._dummy_load(kind, station, name))
        rates = self.statics.reactions_to(unit, station.segment)
        pieces: list[Piece] = []
        for index, segment in enumerate(self.layout.segments):
            held = self.statics.held(index, rates)
            if index == station.segment:
                pieces += ((index, segment.start, station.x, held), (index, station.x, segment.end, held + unit))
            else:
                pieces.append(
                    (index, segment.start, segment.end, held + (unit if index > station.segment else NOTHING))
                )
        moments = [{KNOWN: self.moment(index)} for index in range(len(self.layout.segments))]
        known = {reaction: {KNOWN: value} for reaction, value in reactions.items()}
        forms = self._differentiate(name, [piece for piece in pieces if piece[1] != piece[2]], moments, rates, known)
        along = 1 if kind == "slope" else -self.sign
        terms = [resolve(form, {}) * along for form in forms]
        self.say(
            (
                "Add these up."
                + (" The load points down and deflection is positive upward, so the sign changes." if along < 0 else "")
                if not depends_on_x(station.x)
                else f"Integrate on both sides of the load, for ${self.span(station.segment)}$."
            ),
            rf"{self.at_place(kind, station.x)} = {'-' * (along < 0)}\frac{{\partial U}}{{\partial {name}}}",
            self.result(kind, station, map(self.printer.value, terms), total(terms)),
        )
        return total(terms)

    def _dummy_load(self, kind: ShapeKind, station: Station, name: str) -> str:
        layout, place = self.layout, self.place(station.x)
        what = (
            "downward force"
            if kind == "deflection"
            else f"{'counter-clockwise' if self.sign > 0 else 'clockwise'} couple"
        )
        real = (
            (layout.couples if kind == "slope" else layout.forces)[layout.node(station.x)]
            if station.x in layout.nodes
            else ZERO
        )
        released = " The redundants are known, so it may be carried by the released beam." * bool(
            self.statics.redundants
        )
        if real:
            value = self.printer.value(real * (self.sign if kind == "slope" else 1))
            return (
                f"Let ${name}$ be the {what} that acts at {place}, differentiate, and then put ${name} ="
                f" {value}$.{released}"
            )
        return f"Apply a dummy {what} ${name}$ at {place}, differentiate, and then put ${name} = 0$.{released}"
