"""The constants of the two methods that integrate the bending moment: double integration and Macaulay's."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from hwgen.beam.response import CurveKind
from hwgen.equations.line import line
from hwgen.equations.pen import EX
from hwgen.equations.tree import Expr, Negative, Symbol
from hwgen.equations.writing import latex
from hwgen.exact.formula import Scalar
from hwgen.figures.description import in_words
from hwgen.methods.conditions import Condition, solve_conditions
from hwgen.methods.integration import IntegrationMethod, Piece
from hwgen.methods.rigidity import TIMES_EI
from hwgen.methods.series import Series
from hwgen.methods.supports import clauses, held_kind
from hwgen.methods.symmetry import middle_station
from hwgen.notation.units import LENGTH, Dimension


class FromMoment(IntegrationMethod):
    """Integrates EI v'' = M on each piece, and fits the pieces to each other and to the supports."""

    @property
    @abstractmethod
    def takes_half(self) -> bool:
        """Whether only the left half of a symmetric beam is worked."""

    @abstractmethod
    def write_pieces(self) -> list[Piece]: ...

    def law(self) -> str:
        """The equation of the elastic curve, in LaTeX."""
        return rf"EI\,{self.names.v}'' = {self.desk.minus}M"

    def solve(self) -> tuple[Sequence[Piece], Mapping[str, Expr]]:
        pieces = self._with_shared_constants(self.write_pieces())
        unknowns: dict[str, Dimension | None] = {}
        for piece in pieces:
            for term in piece.series["deflection"].extra:
                assert isinstance(term.size, Symbol)
                unknowns[term.size.latex] = TIMES_EI["slope" if term.power else "deflection"]
        joints = [each for left, right in pairwise(pieces) for each in self._continuity(left, right)]
        own = [*self._at_supports(pieces), *joints]
        used = [name for piece in pieces for name in piece.series["moment"].curves()]
        conditions = self.reactions.completing(own, unknowns, used)
        text = self._sentence()
        unwanted = unknowns.keys() - self.statics.held.keys() if self.desk.setting.is_statics else ()
        return pieces, solve_conditions(self.desk, text, conditions, unknowns, unwanted=unwanted)

    def _sentence(self) -> str:
        last = len(self.layout.segments)
        reasons = self.supports.reasons(
            [r for node, r in self.layout.restraints if not self.takes_half or 2 * node <= last]
        )
        if self.takes_half:
            middle = self._middle()
            reasons.append(
                f"by symmetry the tangent is level at {middle}"
                if self.statics.is_symmetric
                else f"by antisymmetry there is no deflection at {middle}"
            )
        text = f"Apply the conditions: {clauses(reasons)}."
        if self.in_brackets and last > 1 and min(self.layout.supports) < last - 1:
            text += " A bracket that is not positive at a support is dropped there."
        return text

    def _middle(self) -> str:
        """In prose, with its x worked out where it is a number inside one of several segments."""
        length, words = self.layout.beam.length, self.names.middle()
        if length / 2 in self.layout.nodes or self.pen.symbolic or len(self.layout.segments) == 1:
            return words
        return f"{words}, where $x = {self.names.compact(length)}/2 = {self.pen.text(length / 2, LENGTH)}$"

    def _at_supports(self, pieces: Sequence[Piece]) -> Iterable[Condition]:
        layout = self.layout

        def value(kind: CurveKind, x: Scalar, segment: int) -> Expr:
            piece = next(piece for piece in pieces if segment in piece.segments)
            return piece.series[kind].in_segment(segment).at(self.pen, self.pen.value(x))

        for name, (node, restraint) in self.statics.held.items():
            if not self.takes_half or 2 * node <= len(layout.segments):
                kind, x = held_kind(restraint), layout.nodes[node]
                reaction = self.reactions.if_needed(name)
                label = self.supports.condition(restraint, self.at_position(kind, x))
                yield Condition(
                    label,
                    value(kind, x, max(node - 1, pieces[0].segments.start)),
                    self.supports.allowed(restraint, reaction),
                )
        if self.takes_half:
            x, segment = middle_station(layout)
            kind = "slope" if self.statics.is_symmetric else "deflection"
            yield Condition(f"{self.at_position(kind, x)} = 0", value(kind, x, segment))

    def _is_plain_joint(self, left: Piece, right: Piece) -> bool:
        """Whether all that the two pieces do not share vanishes where they meet."""
        node, one, other = right.segments.start, left.series["slope"], right.series["slope"]
        if node in self.layout.hinges or one.tapered or other.tapered or one.ratio != other.ratio:
            return False
        return all(
            term.origin.rank == node for pair in ((one, other), (other, one)) for term in self._differing(*pair).terms
        )

    def _differing(self, series: Series, other: Series) -> Series:
        """Without the terms that would cancel in an equation between the two."""
        if series.ratio != other.ratio:
            return series
        return replace(series, terms=tuple(term for term in series.terms if term not in other.terms))

    def _with_shared_constants(self, pieces: Sequence[Piece]) -> list[Piece]:
        shared, lines, places, brackets = [pieces[0]], [], [], []
        for piece in pieces[1:]:
            if self._is_plain_joint(shared[-1], piece):
                own, earlier = ([term.size for term in each.series["deflection"].extra] for each in (piece, shared[-1]))
                places.append(self.names.letters[piece.segments.start])
                brackets.append(f"$({latex(EX + Negative(self.pen.value(self.layout.nodes[piece.segments.start])))})$")
                lines.append(
                    line(own[0], earlier[0], label=rf"\text{{At }} {places[-1]}", beside=line(own[1], earlier[1]))
                )
                piece = piece.knowing(
                    self,
                    {name.latex: same for name, same in zip(own, earlier, strict=True) if isinstance(name, Symbol)},
                )
            shared.append(piece)
        if lines:
            slopes, deflections = (f"${latex(each.sides[0])}$" for each in (lines[0], lines[0].beside) if each)
            text = (
                f"The beam is smooth at ${places[0]}$, where the terms in {brackets[0]} are zero. Equal"
                f" slopes on the two sides fix {slopes}, and equal deflections then fix {deflections}."
            )
            if len(places) > 1:
                text += f" The same holds at {in_words([f'${place}$' for place in places[1:]])}."
            self.desk.say(text, *lines, topic="conditions")
        return shared

    def _continuity(self, left: Piece, right: Piece) -> Iterable[Condition]:
        if self._is_plain_joint(left, right):
            return
        node = right.segments.start
        x = self.layout.nodes[node]
        kinds: tuple[CurveKind, ...] = ("deflection",) if node in self.layout.hinges else ("slope", "deflection")
        place = f"${self.names.letters[node]}$"
        lead = (
            f"At the hinge {place} the two equations must give the same deflection, though not the same slope."
            if node in self.layout.hinges
            else f"At {place} the two equations must give the same slope and the same deflection."
        )
        if self.in_brackets:
            lead += self.dropped(right.series["deflection"], node - 1)
        lead += " The marks $-$ and $+$ mean just to the left and just to the right." * self.desk.is_new("side marks")
        if self._differing(left.series["slope"], right.series["slope"]) != left.series["slope"]:
            lead += " The terms that they share cancel."
        for kind in kinds:
            one, other = (
                left.series[kind].in_segment(node - 1),
                right.series[kind].in_segment(node - 1 if self.in_brackets else node),
            )
            before, after = (
                self._differing(*pair).at(self.pen, self.pen.value(x)) for pair in ((one, other), (other, one))
            )
            label = f"{self.names.at(kind, x, '-')} = {self.names.at(kind, x, '+')}"
            yield Condition(label, before, after, (before, after) if node in self.layout.hinges else None, lead)
