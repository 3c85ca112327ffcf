"""What each support asks of the elastic curve, in words, in symbols and in numbers."""

from collections.abc import Sequence

from hwgen.beam.model import Restraint
from hwgen.beam.response import CurveKind
from hwgen.equations.line import Line, line
from hwgen.equations.tree import NOUGHT, Algebraic, Expr, Quotient, Symbol, add, termwise
from hwgen.equations.writing import latex
from hwgen.exact.formula import ONE, symbols_in
from hwgen.figures.beam_figure import reaction_symbol
from hwgen.figures.description import in_words
from hwgen.methods.desk import Desk, once
from hwgen.methods.rigidity import Rigidity
from hwgen.notation.latex import name_latex
from hwgen.notation.units import INTENSITY, LENGTH, MOMENT

_KINDS = {"pin": "pin", "roller": "roller", "fixed": "fixed support", "guided": "guide", "spring": "spring"}


def held_kind(restraint: Restraint) -> CurveKind:
    return "slope" if restraint.is_moment else "deflection"


def gives_way(restraint: Restraint) -> bool:
    return bool(restraint.flexibility or restraint.settlement)


def support_noun(restraint: Restraint) -> str:
    is_spring = restraint.is_moment and restraint.flexibility
    return "spring" if is_spring else "rod" if restraint.support.rod else _KINDS[restraint.support.kind]


class Supports:
    """Springs and settlements are stated when they are first needed."""

    def __init__(self, desk: Desk, rigidity: Rigidity) -> None:
        self.desk, self.rigidity = desk, rigidity

    def stiffness(self, restraint: Restraint) -> Expr:
        """Its symbol; among symbols, its formula."""
        value = ONE / restraint.flexibility
        if symbols_in(value):
            return self.desk.pen.value(value)
        others = [r for _, r in self.desk.layout.restraints if r.flexibility and r.is_moment == restraint.is_moment]
        is_alone = len(others) == 1 and (restraint.is_moment or self.desk.names.can_mean("k", value))
        marks = (r"\theta " if restraint.is_moment else "") + ("" if is_alone else name_latex(restraint.support.name))
        return Symbol(f"k_{{{marks.strip()}}}" if marks else "k", value)

    def settlement(self, restraint: Restraint) -> Expr:
        """The author's name for it, or else a new one; among symbols, its formula."""
        value = restraint.settlement
        if not value or symbols_in(value):
            return self.desk.pen.value(value)
        own = next(iter(self.desk.setting.data.support(restraint.support.name, "settlement").sides), None)
        return Symbol(
            own.latex if isinstance(own, Symbol) else rf"\Delta_{{{name_latex(restraint.support.name)}}}", value
        )

    @once
    def state(self, restraint: Restraint) -> None:
        """A step if there is something to work out, and else a sentence in the next one."""
        where, sentences, lines = f"${name_latex(restraint.support.name)}$", [], list[Line]()
        if restraint.flexibility:
            stiffness, reaction = self.stiffness(restraint), Symbol(reaction_symbol(restraint))
            movement = latex(self.movement_of(stiffness, reaction))
            if restraint.support.rod and not restraint.is_moment:
                sentences.append(self._rod(restraint, stiffness))
            else:
                verb = "turns" if restraint.is_moment else "is compressed"
                sentences.append(f"Under ${reaction.latex}$, the spring at {where} {verb} by ${movement}$.")
            lines += self._given(stiffness, restraint, "k_rot" if restraint.is_moment else "k")
        if own := self._given(self.settlement(restraint), restraint, "settlement"):
            sentences.append(f"The support at {where} settles by ${latex(self.settlement(restraint))}$.")
            lines += own
        if any(len(each.sides) > 2 and len({latex(side) for side in each.sides}) > 2 for each in lines):
            self.desk.say(" ".join(sentences), *lines, topic="units")
        elif sentences:
            given = in_words([f"${latex(each.sides[0])} = {latex(each.sides[-1])}$" for each in lines])
            self.desk.say_next(" ".join(sentences) + (f" Here {given}." if given else ""))

    def _rod(self, restraint: Restraint, stiffness: Expr) -> str:
        """With the usual formula for its stretch, where the author has written its stiffness as EA/h."""
        tension = Symbol(reaction_symbol(restraint))
        stretches = [self.movement_of(stiffness, tension)]
        formula = self.desk.setting.data.support(restraint.support.name, "k").sides[:1]
        if isinstance(stiffness, Symbol) and formula and isinstance(formula[0], Quotient):
            stretches.insert(0, self.movement_of(formula[0], tension))
        return f"Under its tension ${tension.latex}$, the rod stretches by ${' = '.join(map(latex, stretches))}$."

    def movement_of(self, stiffness: Expr, reaction: Expr) -> Expr:
        """A stiffness that is a fraction is turned over."""
        spelt = stiffness.parts()[0] if isinstance(stiffness, Algebraic) else stiffness
        return reaction * spelt.bottom / spelt.top if isinstance(spelt, Quotient) else reaction / stiffness

    def _given(self, name: Expr, restraint: Restraint, key: str) -> list[Line]:
        if not isinstance(name, Symbol) or name.value is None:
            return []
        first, sides = self.desk.setting.data.support(restraint.support.name, key)
        dimension = {"k": INTENSITY, "k_rot": MOMENT, "settlement": LENGTH}[key]
        return [*first, line(name.latex, *sides, self.desk.pen.measure(name.value, dimension))]

    def movement(self, restraint: Restraint, reaction: Expr, *, in_symbols: bool = False) -> Expr:
        """How far a support moves against its reaction, which for a force is downward."""
        self.state(restraint)
        pen = self.desk.pen
        settlement = self.settlement(restraint) if in_symbols else pen.value(restraint.settlement)
        if not restraint.flexibility:
            return settlement
        stiffness = self.stiffness(restraint) if in_symbols else pen.decimal(ONE / restraint.flexibility)
        return add(settlement, self.movement_of(stiffness, reaction))

    def allowed(self, restraint: Restraint, reaction: Expr) -> Expr:
        """EI times the slope or deflection that a support allows."""
        if not gives_way(restraint):
            return NOUGHT
        movement = self.movement(restraint, reaction)
        return (self.rigidity.written * movement).signed(-self.desk.sign)

    def condition(self, restraint: Restraint, name: str = "") -> str:
        """In symbols, such as v_B = 0."""
        movement = self.movement(restraint, Symbol(reaction_symbol(restraint)), in_symbols=True)
        name = name or self.desk.names.at(held_kind(restraint), restraint.support.at)
        return f"{name} = {latex(termwise(movement, -self.desk.sign))}"

    def in_words(self, restraint: Restraint) -> str:
        """Without a capital or a full stop."""
        where, noun = f"${name_latex(restraint.support.name)}$", support_noun(restraint)
        if restraint.is_moment:
            return (
                f"the beam turns at {where} as far as the spring does"
                if restraint.flexibility
                else f"the {noun} at {where} allows no rotation"
            )
        if restraint.flexibility:
            settles = " and its base settles" if restraint.settlement else ""
            return (
                f"{where} goes down as far as the {noun}"
                f" {'stretches' if restraint.support.rod else 'is compressed'}{settles}"
            )
        if restraint.settlement:
            return f"{where} goes down as far as its support settles"
        return f"the {noun} at {where} allows no deflection"

    def reasons(self, restraints: Sequence[Restraint]) -> list[str]:
        """Like `in_words`, but with rigid supports of a kind taken together."""
        rigid = [restraint for restraint in restraints if not gives_way(restraint)]
        allowed: dict[str, list[str]] = {}
        for support in dict.fromkeys(restraint.support for restraint in rigid):
            held = " or ".join("rotation" if r.is_moment else "deflection" for r in rigid if r.support == support)
            allowed.setdefault(held, []).append(f"${name_latex(support.name)}$")
        return [
            *(
                f"the support at {places[0]} allows no {held}"
                if len(places) == 1
                else f"the supports at {in_words(places)} allow no {held}"
                for held, places in allowed.items()
            ),
            *(self.in_words(restraint) for restraint in restraints if gives_way(restraint)),
        ]


def clauses(reasons: Sequence[str]) -> str:
    """As part of one sentence."""
    return "; ".join(reasons[:-1]) + "; and " + reasons[-1] if len(reasons) > 2 else ", and ".join(reasons)
