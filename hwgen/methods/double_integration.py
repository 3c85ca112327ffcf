"""Double integration: a cut in each segment, and its bending moment integrated twice."""

from collections.abc import Sequence

from hwgen.equations.line import line
from hwgen.exact.formula import X
from hwgen.exact.polynomial import UNIT
from hwgen.methods.cuts import FROM_FREE_END, internal_sum, segment_body, side_word, triangle_at_cut
from hwgen.methods.from_moment import FromMoment
from hwgen.methods.integration import Piece
from hwgen.methods.loading import LEFT, RIGHT, Body, Loading
from hwgen.methods.series import Series, moment_series
from hwgen.methods.sketches import cut_sketch
from hwgen.methods.symmetry import left_half


class DoubleIntegration(FromMoment):
    """Each segment has its own equation and its own two constants."""

    name, title = "double-integration", "Double integration"

    @property
    def takes_half(self) -> bool:
        return self.statics.parity != 0

    def _bodies(self) -> dict[int, Body]:
        """All from one side, so that neighbouring equations differ only by terms that begin where they meet."""
        layout, loading = self.layout, self.reactions.loading
        segments = left_half(layout) if self.takes_half else range(len(layout.segments))
        if self.desk.setting.is_statics:
            # The shape of an overhang has no bearing on the reactions.
            segments = range(min(layout.supports), min(max(layout.supports), segments.stop))
        side = RIGHT if layout.supports.keys() == {0} else LEFT
        bodies = {segment: segment_body(segment, side) for segment in segments}
        # That is worth less than a short equation where a varying load would have to be extended and cancelled.
        is_simple = len(bodies) == 2 and side == LEFT and not layout.indeterminacy and not self.takes_half
        if is_simple and any(spread.intensity.degree for spread in loading.stops_on(bodies[1])):
            bodies[1] = segment_body(1, RIGHT)
        return bodies

    def write_pieces(self) -> list[Piece]:
        bodies, loading = self._bodies(), self.reactions.loading
        names = [name for body in bodies.values() for name in loading.reactions_on(body, X)]
        self.reactions.find_determinate(dict.fromkeys(names))
        self.rigidity.state_if_changing()
        is_drawn = all(self.desk.has_said(("moment", body)) for body in bodies.values())
        lead = self.reactions.left_unknown(names) if names else "" if is_drawn else FROM_FREE_END
        if self.statics.parity < 0:
            lead += (
                " The load is antisymmetric, so the right half bends as the left does, but the other way. Work"
                " the left half."
            )
        elif self.takes_half and len(self.layout.segments) > 1:
            lead += f" {'It is then' if 'symmetry' in lead else 'By symmetry it is'} enough to work the left half."
        elif len(bodies) < len(self.layout.segments):
            lead += " Only the segments between the supports are needed to find them."
        if lead.count(". ") > 1:
            self.desk.say(lead.strip())
        elif lead:
            self.desk.say_next(lead.strip())
        pieces: list[Piece] = []
        for segment, body in bodies.items():
            pieces.append(self._piece(segment, body, pieces))
        return pieces

    def _piece(self, segment: int, body: Body, earlier: Sequence[Piece]) -> Piece:
        desk, extended = self.desk, self.reactions.loading.extended(body.side)
        moment = moment_series(extended, body).knowing(self.pen, self.reactions.found)
        text = f"Integrate ${self.law()}$ twice"
        text += f" along ${self.names.segment(segment)}$." if len(self.layout.segments) > 1 else "."
        if earlier and earlier[-1].series["moment"] == moment:
            text = f"The same $M$ holds in ${self.names.segment(segment)}$, which needs constants of its own."
        elif desk.is_new(("moment", body)) or self.reactions.loading.stops_on(body):
            self._cut(extended, segment, body, moment)
        series, lines = self.integrate_twice(moment, segment, 2 * len(earlier) + 1)
        if any(term.origin.x or term.side == RIGHT for term in moment.terms if term.power):
            text += desk.first_time("Integrate each bracket whole, without multiplying it out.")
        if any(term.side == RIGHT for term in moment.terms):
            text += desk.first_time("A bracket that holds $-x$ brings a minus sign each time.")
        if any(not term.power and term.origin.x and term.side == LEFT for term in moment.terms):
            text += desk.first_time("Integrate the couple's term from where the couple acts, so that it is zero there.")
        if self.rigidity.ratio(segment) != UNIT:
            text += f" Here $EI$ is not ${self.rigidity.name}$, so $M$ is divided by their ratio."
        desk.say(text, *lines)
        return Piece(range(segment, segment + 1), {"moment": moment, **series})

    def _cut(self, extended: Loading, segment: int, body: Body, moment: Series) -> None:
        where = self.names.within(segment)
        where += f" (${self.names.range_of(range(segment, segment + 1))}$)" if where else ""
        text = (
            f"Cut the beam at $x${where}, keep the part to the {side_word(body.side)}, and take moments about the cut."
        )
        if self.reactions.loading.stops_on(body):
            text += self.desk.first_time(
                "Let the distributed load run on to the cut, and cancel what is added with an equal and opposite load."
            )
        text += triangle_at_cut(self.reactions.loading, body)
        working = line("M", internal_sum(extended, "moment", body), moment.written(self.pen))
        self.desk.say(text, working, sketch=cut_sketch(extended, body), topic="moment")
