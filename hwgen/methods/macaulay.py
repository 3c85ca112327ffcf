"""Macaulay's method: one bending moment for the whole beam, whose brackets are never multiplied out."""

from dataclasses import replace

from hwgen.beam.layout import Layout
from hwgen.equations.line import line
from hwgen.equations.tree import Symbol
from hwgen.exact.formula import X
from hwgen.exact.polynomial import UNIT
from hwgen.methods.cuts import FROM_FREE_END, segment_body
from hwgen.methods.from_moment import FromMoment
from hwgen.methods.integration import Piece
from hwgen.methods.loading import LEFT, node_place
from hwgen.methods.series import Series, Term, moment_series
from hwgen.methods.sketches import cut_sketch
from hwgen.methods.symmetry import left_half


class Macaulay(FromMoment):
    """Each stretch of one EI has two constants."""

    name, title = "macaulay", "Macaulay's method"
    in_brackets = True

    @classmethod
    def obstacle(cls, layout: Layout) -> str | None:
        return "EI that tapers" if any(segment.EI.degree for segment in layout.segments) else None

    @property
    def takes_half(self) -> bool:
        return self.statics.is_symmetric and self.layout.indeterminacy > 0

    def write_pieces(self) -> list[Piece]:
        count = len(left_half(self.layout) if self.takes_half else self.layout.segments)
        moment = self._moment(count - 1)
        self.rigidity.state_if_changing()
        stretches = [
            range(each.start, min(each.stop, count)) for each in self.rigidity.stretches() if each.start < count
        ]
        return [self._piece(moment, stretch, number, len(stretches)) for number, stretch in enumerate(stretches)]

    def _moment(self, last: int) -> Series:
        body, loading = segment_body(last, LEFT), self.reactions.loading
        names, extended = loading.reactions_on(body, X), loading.extended(LEFT)
        found = self.reactions.find_determinate(names)
        general = moment_series(extended, body)
        moment = general.knowing(self.pen, found)
        text = self.reactions.left_unknown(names) if names else FROM_FREE_END
        if last + 1 < len(self.layout.segments):
            text += f" By symmetry the left half is enough. Cut the beam in ${self.names.segment(last)}$,"
        else:
            text += (
                f" Cut the beam in its last segment, ${self.names.segment(last)}$," if last else " Cut the beam at $x$,"
            )
        text += " and take moments about the cut for the part to the left."
        if loading.stops_on(body):
            text += " Extend the distributed load to the cut, and cancel what is added with an equal and opposite load."
        if brackets := [term for term in moment.terms if term.origin.rank > 0]:
            text += (
                r" A bracket $\langle\ \rangle$ counts only where its inside is positive, so this one expression holds"
                f" {'all along the beam' if last + 1 == len(self.layout.segments) else 'for the whole half'}."
            )
        if any(not term.power for term in brackets):
            text += " A couple's bracket has the power zero: it is 1 wherever it counts."
        sides = (
            general.undivided(self.pen).written(self.pen, in_brackets=True)
            if brackets
            else general.as_resultants(self.pen),
            moment.written(self.pen, in_brackets=True),
        )
        self.desk.say(text.strip(), line("M", *sides), sketch=cut_sketch(extended, body), topic="moment")
        return moment

    def _piece(self, whole: Series, stretch: range, number: int, count: int) -> Piece:
        moment = whole.in_segment(stretch[-1])
        series, lines = self.integrate_twice(moment, stretch.start, 2 * number + 1)
        text = "Each stretch has its own $EI$, and its own two constants. " * (count > 1 and not number)
        text += f"Integrate ${self.law()}$ twice"
        if count > 1:
            text += f" along ${self.names.stretch(stretch)}$ (${self.names.range_of(stretch)}$)"
        text += ", keeping each bracket whole." if any(term.origin.rank > 0 for term in moment.terms) else "."
        if count > 1:
            text += self.dropped(whole, stretch[-1])
        if (ratio := self.rigidity.ratio(stretch.start)) != UNIT:
            own, times = self.rigidity.name_at(stretch.start), self.pen.text(ratio[0])
            text += f" Since ${own}$ is ${times}$ times ${self.rigidity.name}$, divide by ${times}$."
        if hinges := [node for node in self.layout.hinges if stretch.start < node < stretch.stop]:
            names = [self.rigidity.times(rf"\Delta\theta_{{{self.names.letters[node]}}}") for node in hinges]
            kinks = [
                Term(Symbol(name), 0, node_place(self.layout, node)) for name, node in zip(names, hinges, strict=True)
            ]
            series["slope"] = replace(series["slope"], extra=(*series["slope"].extra, *kinks))
            turns = (kink.integrated() for kink in kinks)
            series["deflection"] = replace(series["deflection"], extra=(*series["deflection"].extra, *turns))
            lines[-2:] = [
                line(self.curve_name(kind), each.written(self.pen, in_brackets=True)) for kind, each in series.items()
            ]
            text += r" At a hinge the slope jumps by an unknown angle, $\Delta\theta$."
        self.desk.say(text, *lines)
        return Piece(stretch, {"moment": moment, **series})
